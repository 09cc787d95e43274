package bobw

import (
	"cmp"
	"context"
	"slices"

	"github.com/certify-fair/certify/allocate/internal/forest"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/internal/solve/perm"
)

// firstBatch is about how many candidates LP4 sees at first. Instances of up to
// about ten agents have no more than that in all.
const firstBatch = 512

// A pool holds LP4's columns, and makes more on demand.
type pool struct {
	*Instance
	matchings  []Matching // the first used of them have given their candidates
	used       int
	candidates []Candidate
}

func (p *pool) exhausted() bool { return p.used == len(p.matchings) }

// grow about doubles the candidates, from the matchings that promise most at
// these prices for a proportional share, or from the likeliest if there are no
// prices yet. It must not depend on the number of workers.
func (p *pool) grow(ctx context.Context, prices []float64) error {
	unused := p.matchings[p.used:]
	promises := lists.Map(unused, func(m Matching) float64 { return p.promise(m, prices) })
	copy(unused, perm.Select(unused, byFalling(promises)))

	from := p.used
	for room := max(firstBatch, 4*p.n, len(p.candidates)); room > 0 && !p.exhausted(); p.used++ {
		room -= 1 + len(p.waiting(p.matchings[p.used]))
	}
	made := make([][]Candidate, p.used-from)
	err := p.each(ctx, "allocations", from, p.used, len(p.matchings), func(k int) (err error) {
		made[k-from], err = p.Instance.candidates(ctx, p.matchings[k])
		return err
	})
	p.candidates = append(p.candidates, slices.Concat(made...)...)
	return err
}

// promise is the least that a matching's candidates fetch on average.
func (p *pool) promise(m Matching, prices []float64) float64 {
	if prices == nil {
		return forest.Ratio(m.Chance.Num(), m.Chance.Denom())
	}
	total := 0.0
	for i, j := range m.Items {
		if j != Nothing {
			total += float64(prices[i] * p.inShares(i, j))
		} else {
			total += float64(prices[i] * p.tpsShares[i])
		}
	}
	return total
}

// byFalling returns the positions of the scores, the highest first.
func byFalling(scores []float64) []int {
	return perm.Sorted(len(scores), func(a, b int) int { return cmp.Compare(scores[b], scores[a]) })
}
