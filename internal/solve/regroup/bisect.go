package regroup

import (
	"math/big"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/effort"
	"github.com/certify-fair/certify/internal/solve/perm"
	"github.com/certify-fair/certify/rational"
)

// Least finds the least share by bisection, for the row and the agent that [New]
// was given. It returns an allocation that reaches it, or nil if there is none or the meter is out.
func (s *Solver) Least(meter *effort.Meter, row []*big.Rat, agent int) (best fair.Allocation, share *big.Rat) {
	_, unit := rational.Integers(row)
	least, probe := new(big.Rat), new(big.Rat)
	for _, v := range row {
		least, probe = rational.Min(least, rational.Add(least, v)), rational.Max(probe, rational.Add(probe, v))
	}
	for share == nil || least.Cmp(share) < 0 {
		allocation := s.AtMost(meter, probe)
		switch {
		case allocation != nil:
			best, share = allocation, rational.Sum(perm.Select(row, allocation[agent]))
		case meter.Out() || share == nil:
			return nil, nil
		default:
			least = rational.Add(probe, unit)
		}
		middle := rational.Quo(rational.Add(least, share), rational.Add(unit, unit))
		probe = rational.Mul(new(big.Rat).SetInt(rational.Floor(middle)), unit)
	}
	return best, share
}
