package existence

import (
	"errors"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/exactlp"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/rational"
)

// A column is an admissible allocation with its slack in each row.
type column struct {
	owner []int
	slack []*big.Int
}

func newColumn(t *table, rows []row, owner []int) column {
	return column{owner, lists.Map(rows, func(r row) *big.Int { return r.slack(t, owner) })}
}

// score returns the weighted sum of the slacks.
func (c column) score(weights []*big.Int) *big.Int {
	var sum, term big.Int
	for r, w := range weights {
		sum.Add(&sum, term.Mul(w, c.slack[r]))
	}
	return &sum
}

// A mixture is a lottery over allocations of a table.
type mixture []chance

type chance struct {
	probability *big.Rat
	owner       []int
}

// A pricer returns an admissible allocation whose weighted slacks sum to at least
// least, or nil, and whether that answer is sure.
type pricer func(weights []*big.Int, least *big.Int) (owner []int, sure bool)

// A master mixes columns. It solves
//
//	maximise t subject to Σ_c p_c·slack_rc ≥ t·d_r for each row r, Σ p_c = 1, p ≥ 0,
//
// first with each d_r positive, until t ≥ 0, and then, if some rows are strict, with d = rise.
type master struct {
	*table
	rows    []row
	columns []column
	lp      exactlp.Problem // t, and then as many of the columns as it has seen
	basis   exactlp.Basis
}

func (g *master) add(owner []int) {
	g.meter.Spend(len(g.rows) * (g.m + 16))
	g.columns = append(g.columns, newColumn(g.table, g.rows, owner))
}

// settle asks price for columns, of which it must have one to begin with, until
// it has a mixture that meets the rows or weights that no allocation reaches.
// It returns neither if the work ran out.
func (g *master) settle(price pricer) (mixture, []*big.Int) {
	var mix mixture
	for mix == nil {
		var weights []*big.Int
		if mix, weights = g.feasible(); weights != nil {
			owner, sure := price(weights, new(big.Int))
			if owner == nil {
				return nil, onlyIf(sure, weights)
			}
			g.add(owner)
		} else if mix == nil {
			return nil, nil
		}
	}
	if !slices.ContainsFunc(g.rows, isStrict) {
		return mix, nil
	}
	for {
		mix, weights, sign := g.solve(func(r row) *big.Rat { return r.rise })
		if mix == nil {
			return nil, nil
		}
		most := slices.MaxFunc(lists.Map(g.columns, func(c column) *big.Int { return c.score(weights) }), (*big.Int).Cmp)
		owner, sure := price(weights, most.Add(most, big.NewInt(1)))
		switch {
		case owner != nil:
			g.add(owner)
		case sign > 0:
			return mix, nil
		default:
			return nil, onlyIf(sure, weights)
		}
	}
}

func onlyIf(sure bool, weights []*big.Int) []*big.Int {
	if sure {
		return weights
	}
	return nil
}

// feasible returns a mixture of the columns with no negative slack, or else
// weights under which every column is negative.
func (g *master) feasible() (mixture, []*big.Int) {
	negative := func(slack *big.Int) bool { return slack.Sign() < 0 }
	for _, c := range g.columns {
		if !slices.ContainsFunc(c.slack, negative) {
			return mixture{{rational.Int(1), c.owner}}, nil
		}
	}
	// A row that every column fails needs no linear program, but makes a poor cut where cuts are dear.
	if !g.large() {
		for r := range g.rows {
			if !slices.ContainsFunc(g.columns, func(c column) bool { return !negative(c.slack[r]) }) {
				weights := slices.Repeat([]*big.Int{new(big.Int)}, len(g.rows))
				weights[r] = big.NewInt(1)
				return nil, weights
			}
		}
	}
	mix, weights, sign := g.solve(func(r row) *big.Rat {
		return new(big.Rat).SetInt(r.size(g.table))
	})
	if sign >= 0 {
		return mix, nil
	}
	return nil, weights
}

// solve returns a best mixture for the given d, the dual weights and the sign of t.
// The mixture is nil if the work ran out.
func (g *master) solve(d func(row) *big.Rat) (mix mixture, weights []*big.Int, sign int) {
	rows, one := len(g.rows), rational.Int(1)
	if !g.meter.Spend(64 * rows * (rows + len(g.columns))) {
		return nil, nil, 0
	}
	if g.lp.Rows == nil {
		g.lp = exactlp.Problem{Maximize: true, Rows: append(slices.Repeat([]exactlp.Bounds{exactlp.NonNegative()}, rows), exactlp.Exactly(one))}
		g.lp.AddColumn(one, exactlp.Bounds{})
	}
	t := &g.lp.Columns[0]
	t.Entries = t.Entries[:0]
	for r, row := range g.rows {
		if step := d(row); step != nil {
			t.Entries = append(t.Entries, exactlp.Entry{Row: r, Value: rational.Neg(step)})
		}
	}
	for _, c := range g.columns[len(g.lp.Columns)-1:] {
		entries := make([]exactlp.Entry, rows+1)
		for r, slack := range c.slack {
			entries[r] = exactlp.Entry{Row: r, Value: new(big.Rat).SetInt(slack)}
		}
		entries[rows] = exactlp.Entry{Row: rows, Value: one}
		g.lp.AddColumn(nil, g.lp.Rows[0], entries...)
	}
	solution, err := exactlp.Solve(g.meter.Context(), &g.lp, exactlp.Options{Start: g.basis})
	if err != nil || solution.Status != exactlp.Optimal {
		// The program is well formed, feasible and bounded, so only the context should stop it.
		g.meter.Poll()
		if g.meter.Context().Err() == nil {
			g.fail(errors.Join(errors.New("a linear program was not solved, which is a bug in certify; please report it with this input"), err))
		}
		return nil, nil, 0
	}
	g.basis = solution.Basis
	for c, p := range solution.X[1:] {
		if p.Sign() > 0 {
			mix = append(mix, chance{p, g.columns[c].owner})
		}
	}
	weights, _ = rational.Integers(solution.Dual[:rows])
	for r, w := range weights {
		weights[r] = new(big.Int).Neg(w)
	}
	return mix, weights, solution.Objective.Sign()
}
