package bobw

import (
	"context"

	"github.com/certify-fair/certify/allocate/internal/cover"
	"github.com/certify-fair/certify/fair"
)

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
