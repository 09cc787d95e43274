package fair

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/rational"
)

// Weights returns each agent's part of the sum of the entitlements: 1/n where
// there are none. Equal weights may share a pointer.
func (in *Instance) Weights() []*big.Rat {
	if !in.hasUnequalEntitlements() {
		return slices.Repeat([]*big.Rat{big.NewRat(1, int64(in.N()))}, in.N())
	}
	total, weights := rational.Sum(in.Entitlements), make([]*big.Rat, in.N())
	for i, entitlement := range in.Entitlements {
		weights[i] = rational.Quo(entitlement, total)
	}
	return weights
}

func (in *Instance) hasUnequalEntitlements() bool {
	return slices.ContainsFunc(in.Entitlements, func(e *big.Rat) bool { return rational.Cmp(e, in.Entitlements[0]) != 0 })
}

func (in *Instance) checkEntitlements() error {
	if in.Entitlements != nil && len(in.Entitlements) != in.N() {
		return fmt.Errorf("there are %d entitlements for %d agents; give one an agent", len(in.Entitlements), in.N())
	}
	for i, entitlement := range in.Entitlements {
		if entitlement == nil {
			return fmt.Errorf("agent %q has no entitlement; give every agent a positive one", in.Agents[i])
		}
		if entitlement.Sign() <= 0 {
			return fmt.Errorf("agent %q has the entitlement %s; give a positive one, or leave the agent out", in.Agents[i], rational.Describe(entitlement))
		}
	}
	return nil
}
