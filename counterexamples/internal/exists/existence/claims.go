package existence

import (
	"fmt"
	"math/big"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/rational"
)

// A precision says how closely irrational ratios and hard shares are bounded.
type precision struct {
	bits   uint
	effort int64 // for each share; 0 for as much as it takes
}

// precisions are tried in turn. Each answers yes where the claims can be met at
// the demanding end of every bound, and no where they cannot at the lenient end.
var precisions = []precision{{16, 1 << 21}, {64, 1 << 27}, {256, 0}, {1024, 0}}

// Memory grows with the square of the number of agents, and with the cube under
// an ex-ante claim that compares them.
const mostAgents, mostEnviers = 2000, 100

// A claimSet is a list of claims, with their ratios for the last size of instance.
type claimSet struct {
	claims      []fair.Claim
	definitions []*notion.Definition
	invariant   notion.Invariance // what leaves every claim unchanged
	n, m        int
	ratios      map[uint][]rational.Interval // by bits
}

func newClaimSet(claims []fair.Claim) (*claimSet, error) {
	set := &claimSet{claims: claims, invariant: ^notion.Invariance(0)}
	for _, c := range claims {
		d := notion.Of(c)
		if d == nil {
			return nil, c.DefinedFor(fair.Goods)
		}
		if !isDecidable(c, d) {
			return nil, fmt.Errorf("claim %q: existence cannot be decided for %s, which is not linear in the probabilities; leave it out, and check the lottery found", c, d.Name)
		}
		set.definitions = append(set.definitions, d)
		set.invariant &= d.Invariant
	}
	return set, nil
}

// isDecidable reports whether a claim is about each allocation by itself, may be
// linear in the probabilities, or is one of the two that have a method of their own.
func isDecidable(c fair.Claim, d *notion.Definition) bool {
	switch {
	case d == notion.Support, d == notion.FPO, d == notion.Chance:
		return true
	case d.Scope != notion.EachAgent && d.Scope != notion.Everyone:
		return false
	case c.ExAnte():
		return d.IsShare || d.Statement != nil
	}
	return true
}

// enclose returns bounds on each claim's ratio, with terms of about so many bits if it is irrational.
func (set *claimSet) enclose(n, m int, bits uint) ([]rational.Interval, error) {
	if n > mostAgents {
		return nil, fmt.Errorf("%w: existence is decided for at most %d agents, and there are %d; take fewer, or try an allocation rule", ErrUnsettled, mostAgents, n)
	}
	if set.n != n || set.m != m {
		set.n, set.m, set.ratios = n, m, map[uint][]rational.Interval{}
	}
	if ratios, ok := set.ratios[bits]; ok {
		return ratios, nil
	}
	ratios := make([]rational.Interval, len(set.claims))
	for c, claim := range set.claims {
		if claim.ExAnte() && set.definitions[c].Pair != nil && n > mostEnviers {
			return nil, fmt.Errorf("claim %q: %w: existence is decided for at most %d agents, and there are %d; take fewer, or try the rule \"eating\"", claim, ErrUnsettled, mostEnviers, n)
		}
		ratio, err := claim.Ratio(n, m)
		if err != nil {
			return nil, err
		}
		if r, ok := ratio.Rat(); ok {
			ratios[c] = rational.Interval{Lo: r, Hi: r}
			continue
		}
		around, grid := ratio.Enclose(bits), new(big.Int).Lsh(big.NewInt(1), bits)
		scale := new(big.Rat).SetInt(grid)
		ratios[c].Lo = rational.Max(new(big.Rat), new(big.Rat).SetFrac(rational.Floor(rational.Mul(around.Lo, scale)), grid))
		ratios[c].Hi = new(big.Rat).SetFrac(rational.Ceil(rational.Mul(around.Hi, scale)), grid)
	}
	set.ratios[bits] = ratios
	return ratios, nil
}

// A reading is a set of claims with bounds on every number in them.
type reading struct {
	*claimSet
	subject *subject
	ratios  []rational.Interval
	shares  []*share // by claim; nil where it is no share
	exact   bool     // the two sides ask the same
}

func (set *claimSet) read(s *subject, p precision, opts Options) (reading, error) {
	ratios, err := set.enclose(s.in.N(), s.in.M(), p.bits)
	if err != nil {
		return reading{}, err
	}
	r := reading{set, s, ratios, make([]*share, len(ratios)), arePoints(ratios)}
	for c, claim := range set.claims {
		if err := s.admit(claim, set.definitions[c]); err != nil {
			return reading{}, err
		}
		if set.definitions[c].IsShare {
			if r.shares[c], err = s.tighten(claim, opts.forShares(p.effort)); err != nil {
				return reading{}, err
			}
			r.exact = r.exact && arePoints(r.shares[c].bounds)
		}
	}
	return r, nil
}
