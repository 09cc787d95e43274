package existence

import (
	"context"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/effort"
)

// An Implication is the conjecture that every complete allocation that meets the
// given claims meets the others. Ex-ante claims are read on that one allocation.
// It is not safe for concurrent use.
type Implication struct {
	given, claims *claimSet
	opts          Options
}

// NewImplication returns the conjecture, or an error that names a claim that it cannot decide.
func NewImplication(given, claims []fair.Claim, opts Options) (*Implication, error) {
	premises, err := newClaimSet(given)
	if err != nil {
		return nil, err
	}
	conclusions, err := newClaimSet(claims)
	if err != nil {
		return nil, err
	}
	return &Implication{premises, conclusions, opts}, nil
}

// A Breach says whether an allocation breaks an implication.
type Breach struct {
	Verdict    Verdict
	Allocation fair.Allocation // one that does, if Possible
	// Margin is that allocation's grade for the claims (see [Solver.Margin]), which
	// is negative; or, if Impossible, the least grade of any that meets the given ones.
	Margin *big.Rat
}

// Break looks for an allocation that breaks the implication. Running out of time or effort is no error.
func (im *Implication) Break(ctx context.Context, in *fair.Instance) (Breach, error) {
	meter, shares := effort.NewMeter(ctx, im.opts.Effort), newShares(in)
	for _, p := range precisions {
		given, err := im.given.read(ctx, shares, p, im.opts)
		if err != nil {
			return Breach{}, err
		}
		claims, err := im.claims.read(ctx, shares, p, im.opts)
		if err != nil {
			return Breach{}, err
		}
		b := breach(in, given.terms(lenient).certain(), claims.terms(demanding).certain(), meter)
		if b.Verdict != Possible || given.exact && claims.exact {
			return b, nil
		}
		if b = breach(in, given.terms(demanding).certain(), claims.terms(lenient).certain(), meter); b.Verdict != Impossible {
			return b, nil
		}
	}
	return Breach{}, nil
}

func breach(in *fair.Instance, given, claims terms, meter *effort.Meter) Breach {
	t := newTable(in, claims.parts)
	s, conclusion := newSearch(t, given.filter(t), meter), newJudge(t, claims.filter(t))
	s.implyFloors()
	least := bestGrade
	var found []int
	apart := func(a, b int) bool { return !sameFloor(conclusion.filter, a, b) }
	finished := given.support == 0 || s.each(nil, apart, func(owner []int) bool {
		mark := bestGrade
		if !conclusion.approximate {
			mark = conclusion.grade(s.position)
		} else if !conclusion.fair(s.position) {
			mark = worstGrade
		}
		if mark.num >= 0 {
			culprit, sure := conclusion.inefficiency(owner, meter)
			if !sure {
				return false
			}
			if culprit >= 0 || claims.support == 0 {
				mark = worstGrade
			}
		}
		if mark.below(least) {
			least = mark
		}
		if mark.num < 0 {
			found = slices.Clone(owner)
		}
		return mark.num >= 0
	})
	switch margin := big.NewRat(least.num, least.den); {
	case least.num < 0:
		return Breach{Possible, t.allocation(found), margin}
	case finished:
		return Breach{Impossible, nil, margin}
	}
	return Breach{}
}
