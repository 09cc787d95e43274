package leximin

import (
	"context"
	"fmt"
	"math/big"

	"github.com/certify-fair/certify/exactlp"
	"github.com/certify-fair/certify/rational"
)

// round raises the level of a part as far as it goes, and returns the parts that can rise further.
func (s *solver) round(ctx context.Context, p *part) ([]*part, error) {
	levelState := exactlp.AtLower
	for {
		solution, err := s.solve(ctx, p, levelState)
		if err != nil {
			return nil, err
		}
		level := solution.X[0]
		if level.Cmp(s.ceiling) == 0 {
			return nil, nil
		}
		if !s.generate(p) {
			return s.split(s.keepOptimal(p, level), level), nil
		}
		levelState = solution.Basis.Columns[0]
	}
}

func (s *solver) rows(p *part) []*row {
	var rows []*row
	for _, i := range p.agents {
		rows = append(rows, &s.agents[i].count, &s.agents[i].value)
	}
	for _, j := range p.items {
		rows = append(rows, &s.items[j])
	}
	return rows
}

// solve maximises the level, which is column 0, over the working cells. It records the
// allocation, the basis and the prices.
func (s *solver) solve(ctx context.Context, p *part, levelState exactlp.State) (exactlp.Solution, error) {
	lp, start := &exactlp.Problem{Maximize: true}, exactlp.Basis{Columns: []exactlp.State{levelState}}
	rows := s.rows(p)
	for _, r := range rows {
		r.place = lp.AddRow(r.bounds)
		start.Rows = append(start.Rows, r.state)
	}
	var entries []exactlp.Entry
	for _, i := range s.risers(p) {
		entries = append(entries, exactlp.Entry{Row: s.agents[i].value.place, Value: rational.Neg(s.agents[i].scale)})
	}
	one := rational.Int(1)
	lp.AddColumn(one, exactlp.Between(p.level, s.ceiling), entries...)
	var working []*Cell
	fraction := exactlp.Between(new(big.Rat), one)
	for _, c := range p.cells {
		if !c.Working {
			continue
		}
		a := &s.agents[c.Agent]
		lp.AddColumn(nil, fraction,
			exactlp.Entry{Row: a.count.place, Value: one},
			exactlp.Entry{Row: a.value.place, Value: new(big.Rat).SetInt(c.Value)},
			exactlp.Entry{Row: s.items[c.Item].place, Value: a.members})
		working, start.Columns = append(working, c), append(start.Columns, c.state)
	}
	solution, err := exactlp.Solve(ctx, lp, exactlp.Options{Start: start})
	if err != nil {
		return solution, err
	}
	if solution.Status != exactlp.Optimal {
		return solution, fmt.Errorf("internal error: a linear program is %v; please report the instance", solution.Status)
	}
	for k, c := range working {
		c.Amount, c.state = solution.X[1+k], solution.Basis.Columns[1+k]
	}
	prices, _ := rational.Integers(solution.Dual)
	for k, r := range rows {
		r.price, r.state = prices[k], solution.Basis.Rows[k]
	}
	return solution, nil
}

// cost sets z to the price of what a cell adds to its rows. More of it helps if that is negative.
func (s *solver) cost(z *big.Int, c *Cell) *big.Int {
	a := &s.agents[c.Agent]
	s.seats.Mul(a.members.Num(), s.items[c.Item].price)
	return z.Mul(a.value.price, c.Value).Add(z, a.count.price).Add(z, &s.seats)
}

// generate puts each agent's most helpful cell to work, and reports whether there was any.
func (s *solver) generate(p *part) (found bool) {
	var cost, least big.Int
	var best *Cell
	for k, c := range p.cells {
		if !c.Working && s.cost(&cost, c).Cmp(&least) < 0 {
			best = c
			least.Set(&cost)
		}
		if last := k+1 == len(p.cells) || p.cells[k+1].Agent != c.Agent; last && best != nil {
			best.Working, found, best = true, true, nil
			least.SetInt64(0)
		}
	}
	return found
}

// keepOptimal fixes all that no optimum of a solved part changes, and returns the cells that stay free.
func (s *solver) keepOptimal(p *part, level *big.Rat) (free []*Cell) {
	for _, r := range s.rows(p) {
		switch r.price.Sign() {
		case 1:
			r.bounds.Lower = r.bounds.Upper
		case -1:
			r.bounds.Upper = r.bounds.Lower
		}
	}
	first := true
	for _, i := range s.risers(p) {
		a := &s.agents[i]
		if a.value.price.Sign() == 0 {
			continue
		}
		a.rising = false
		a.value.shift(rational.Mul(a.scale, level))
		// The fixed rows depend on each other, so one can take the level's place in the basis.
		if first {
			a.value.state, first = exactlp.Basic, false
		}
	}
	var cost big.Int
	for _, c := range p.cells {
		if s.cost(&cost, c).Sign() == 0 {
			free = append(free, c)
		} else {
			s.pin(c)
		}
	}
	return s.withoutDetermined(free)
}
