package reason

import (
	"math/big"
	"slices"
)

// A Row is an inequality on allocations: the scores of the items that each
// agent holds, less the Envy, sum to at least Least. All are whole numbers.
type Row struct {
	Scores [][]*big.Int // by agent, then item; nil for an agent who has none
	Envy   []Envy
	Least  *big.Int
}

// An Envy is a positive Factor times what the Holder's bundle of goods counts for under limits, in the Viewer's unit.
type Envy struct {
	Factor         *big.Int
	Viewer, Holder int
}

// The numbers of the rows. The floors come first, by agent.

// WeightingRow returns the number of the problem's weighting.
func (p *Problem) WeightingRow() int { return p.In.N() }

// CapacityRow returns the number of the row that an agent holds no more items than she may.
func (p *Problem) CapacityRow(agent int) int { return p.In.N() + 1 + agent }

// MinimumRow returns the number of the row that an agent holds as many items as she must.
func (p *Problem) MinimumRow(agent int) int { return 2*p.In.N() + 1 + agent }

// BoundRow returns the number of the row of a case's k-th bound.
func (p *Problem) BoundRow(k int) int { return 3*p.In.N() + 1 + k }

// Row returns a row that holds in a case. Its Least is nil if there is none of that number.
func (p *Problem) Row(c Case, number int) Row {
	of := func(holder int, scores []*big.Int, least *big.Int) Row {
		row := Row{Scores: make([][]*big.Int, holder+1), Least: least}
		row.Scores[holder] = scores
		return row
	}
	counting := func(agent int, sign, count int) Row {
		return of(agent, slices.Repeat([]*big.Int{big.NewInt(int64(sign))}, p.In.M()), big.NewInt(int64(sign*count)))
	}
	switch {
	case number < p.WeightingRow():
		return of(number, p.Values[number], p.Floors[number])
	case number == p.WeightingRow():
		return p.Weighting
	case number >= p.BoundRow(len(c.Bounds)), number < p.BoundRow(0) && p.Limits == nil:
		return Row{}
	case number < p.MinimumRow(0):
		agent := number - p.CapacityRow(0)
		return counting(agent, -1, p.Limits.Capacity(agent))
	case number < p.BoundRow(0):
		agent := number - p.MinimumRow(0)
		return counting(agent, +1, p.Limits.AgentMinimums[agent])
	}
	b := c.Bounds[number-p.BoundRow(0)]
	if b.Sign < 0 {
		return of(b.Holder, p.negated[b.Viewer], big.NewInt(b.Least))
	}
	return of(b.Holder, p.Values[b.Viewer], big.NewInt(b.Least))
}

// Lack sets z to what the open items must add to a row's scores. Envy can only grow with them.
func (p *Problem) Lack(z *big.Int, c Case, row Row) *big.Int {
	z.Set(row.Least)
	for holder, scores := range row.Scores {
		if scores == nil {
			continue
		}
		for item := range Members(c.Has[holder]) {
			z.Sub(z, scores[item])
		}
	}
	for _, e := range row.Envy {
		z.Add(z, new(big.Int).Mul(e.Factor, p.usable(e.Viewer, c.Has[e.Holder])))
	}
	return z
}
