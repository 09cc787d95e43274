package bobw

import (
	"context"
	"math/big"

	"github.com/certify-fair/certify/allocate/internal/cover"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

// LP1Welfare is the optimum of LP1, solved a column an agent at a time if it has more than most.
func (s *Instance) LP1Welfare(ctx context.Context, most int) (*big.Rat, error) {
	optimum, err := s.solveLP1(ctx, most, 1)
	welfare := new(big.Rat)
	for i, shares := range optimum.Shares {
		for _, share := range shares {
			gain := rational.Sub(new(big.Rat).SetInt(s.values[i][share.Item]), s.tps[i])
			welfare.Add(welfare, rational.Mul(rational.Quo(gain, s.ps[i]), new(big.Rat).SetFrac(share.Amount, optimum.Whole)))
		}
	}
	return welfare, err
}

// UnguidedLottery is Lottery with no help from floating point in LP4, which
// starts with no candidates at all.
func (s *Instance) UnguidedLottery(ctx context.Context) (fair.Lottery, error) {
	matchings, err := s.Matchings(ctx)
	if err != nil {
		return nil, err
	}
	p := &pool{Instance: s, matchings: matchings}
	return p.prove(ctx, cover.Solution{Tight: make([]bool, s.n)})
}
