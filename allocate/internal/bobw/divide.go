package bobw

import (
	"context"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/allocate/internal/forest"
	"github.com/certify-fair/certify/allocate/internal/rounding"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/rational"
)

// Divide is the third phase's LP3. It splits the rest of the items for the most
// welfare, with at least her fraction of their value for each agent.
func (s *Instance) Divide(ctx context.Context, c Completion) (forest.Division, error) {
	floors := slices.Clone(c.Fractions)
	for i, fraction := range c.Fractions {
		if fraction.Sign() > 0 {
			floors[i] = rational.Mul(fraction, new(big.Rat).SetInt(s.valueWithout(i, c.Items)))
		}
	}
	return s.table.Divide(ctx, c.Rest, floors)
}

// A family is what the allocations from one division have in common.
type family struct {
	owner  []int     // of each item that is not split
	split  []int     // the other items
	values []big.Int // to each agent, of her items that are not split
}

// A Candidate is an allocation that meets the guarantees ex post.
type Candidate struct {
	family  *family
	winners []int     // of each split item
	shares  []float64 // close to each agent's value over her PS
}

// Round ends the third phase: it rounds a division faithfully into at most
// m + 1 allocations, each with the completion's items. Their probabilities are
// left out, since LP4 sets new ones.
func (s *Instance) Round(ctx context.Context, c Completion, d forest.Division) ([]Candidate, error) {
	f := &family{owner: slices.Repeat([]int{rounding.Nobody}, s.m), values: make([]big.Int, s.n)}
	sure := make([]float64, s.n)
	give := func(i, j int) {
		f.owner[j] = i
		f.values[i].Add(&f.values[i], s.values[i][j])
		sure[i] += float64(s.inShares(i, j))
	}
	for i, j := range c.Items {
		if j != Nothing {
			give(i, j)
		}
	}
	var parts []forest.Part
	for _, part := range d.Parts {
		if part.Amount.Cmp(d.Whole) == 0 {
			give(part.Agent, part.Item)
		} else {
			parts, f.split = append(parts, part), append(f.split, part.Item)
		}
	}
	slices.Sort(f.split)
	f.split = slices.Compact(f.split)

	problem := rounding.Problem{Items: len(f.split), Whole: d.Whole, Shares: make([][]rounding.Share, s.n)}
	for _, part := range parts {
		k, _ := slices.BinarySearch(f.split, part.Item)
		problem.Shares[part.Agent] = append(problem.Shares[part.Agent], rounding.Share{Item: k, Amount: part.Amount})
	}
	for i, shares := range problem.Shares {
		slices.SortFunc(shares, func(a, b rounding.Share) int { return falling(s.values[i])(f.split[a.Item], f.split[b.Item]) })
	}
	var candidates []Candidate
	err := rounding.Peel(ctx, problem, func(_ *big.Int, winners []int) {
		shares := slices.Clone(sure)
		for k, i := range winners {
			shares[i] += float64(s.inShares(i, f.split[k]))
		}
		candidates = append(candidates, Candidate{f, slices.Clone(winners), shares})
	})
	return candidates, err
}

// inShares is close to an agent's value for an item over her PS, or is 0.
func (s *Instance) inShares(i, j int) float64 { return float64(s.n) * s.table.Worth(i, j) }

// Allocation spells the candidate out.
func (c Candidate) Allocation() fair.Allocation {
	owner := slices.Clone(c.family.owner)
	for k, i := range c.winners {
		owner[c.family.split[k]] = i
	}
	return lists.Group(owner, len(c.shares))
}

// valuesOf returns each agent's exact value for her bundle.
func (s *Instance) valuesOf(c Candidate) []big.Int {
	values := make([]big.Int, s.n)
	for i := range values {
		values[i].Set(&c.family.values[i])
	}
	for k, i := range c.winners {
		values[i].Add(&values[i], s.values[i][c.family.split[k]])
	}
	return values
}

// candidates runs the second and third phases on a matching.
func (s *Instance) candidates(ctx context.Context, m Matching) ([]Candidate, error) {
	completion, err := s.Complete(ctx, m)
	if err != nil {
		return nil, err
	}
	division, err := s.Divide(ctx, completion)
	if err != nil {
		return nil, err
	}
	return s.Round(ctx, completion, division)
}
