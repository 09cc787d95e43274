package bobw

import (
	"context"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/allocate/internal/matching"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/rational"
)

// A Completion gives an item to every agent whose TPS is positive, and none
// prefers one of the rest to it.
type Completion struct {
	Items []int // the paper's e_i, or Nothing
	Rest  []int // M3

	// Fractions holds f_i, the part of her value for Rest that lifts an agent of
	// N2 to her TPS, and 0 for the others. They sum to at most 1.
	Fractions []*big.Rat
}

// Complete is the second phase. It matches the waiting agents N2 into the free
// items M2 at the greatest weight Σ v_i(e_i)/(v_i(M2) − W_i), where e_i is one
// of her |N2| best free items and W_i is their total.
func (s *Instance) Complete(ctx context.Context, m Matching) (Completion, error) {
	waiting := s.waiting(m)
	taken := make([]bool, s.m)
	for _, j := range m.Items {
		if j != Nothing {
			taken[j] = true
		}
	}
	rows, shares := make([]matching.Row, len(waiting)), make([]*big.Rat, len(waiting))
	for k, i := range waiting {
		rest := s.valueWithout(i, m.Items)
		shares[k] = new(big.Rat).SetFrac(rest, big.NewInt(int64(len(waiting))))
		row := matching.Row{Items: make([]int, 0, len(waiting)), Values: make([]*big.Int, 0, len(waiting))}
		for _, j := range s.best[i] {
			if !taken[j] && len(row.Items) < len(waiting) {
				row.Items, row.Values = append(row.Items, j), append(row.Values, s.values[i][j])
				rest.Sub(rest, s.values[i][j])
			}
		}
		row.Scale = new(big.Rat).SetFrac(big.NewInt(1), rest)
		rows[k] = row
	}
	items, err := matching.MaxWeight(ctx, rows, s.m)
	if err != nil {
		return Completion{}, err
	}
	c := Completion{Items: slices.Clone(m.Items), Fractions: slices.Repeat([]*big.Rat{new(big.Rat)}, s.n)}
	for k, i := range waiting {
		c.Items[i], taken[items[k]] = items[k], true
		c.Fractions[i] = rational.Mul(rational.Sub(shares[k], new(big.Rat).SetInt(s.values[i][items[k]])), rows[k].Scale)
	}
	c.Rest = lists.Where(s.m, func(j int) bool { return !taken[j] })
	return c, nil
}

// valueWithout is an agent's value for all but the matched items.
func (s *Instance) valueWithout(i int, matched []int) *big.Int {
	value := new(big.Int).Set(s.totals[i])
	for _, j := range matched {
		if j != Nothing {
			value.Sub(value, s.values[i][j])
		}
	}
	return value
}
