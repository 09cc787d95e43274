package mms_test

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/certify-fair/certify/mms"
	"github.com/certify-fair/certify/rational"
)

// weightedShare is the share that bundles of these values give the agent.
func weightedShare(sums, entitlements []*big.Rat, agent int) *big.Rat {
	least := sums[agent]
	for k, sum := range sums {
		least = rational.Min(least, rational.Mul(sum, rational.Quo(entitlements[agent], entitlements[k])))
	}
	return least
}

// bruteForceWeighted tries every owner for every item.
func bruteForceWeighted(values, entitlements []*big.Rat, agent int, sums []*big.Rat) (best *big.Rat) {
	if len(values) == 0 {
		return weightedShare(sums, entitlements, agent)
	}
	for k, sum := range sums {
		sums[k] = rational.Add(sum, values[0])
		if share := bruteForceWeighted(values[1:], entitlements, agent, sums); best == nil || share.Cmp(best) > 0 {
			best = share
		}
		sums[k] = sum
	}
	return best
}

// checkWeighted checks the partition and the prices, and that the share lies within the bounds.
func checkWeighted(values, entitlements []*big.Rat, agent int, share *big.Rat, r mms.Result) error {
	items := slices.Sorted(slices.Values(slices.Concat(r.Partition...)))
	if len(r.Partition) != len(entitlements) || len(items) != len(values) || len(slices.Compact(items)) != len(values) {
		return fmt.Errorf("%v is not a partition", r.Partition)
	}
	var sums, bounds []*big.Rat
	for k, bundle := range r.Partition {
		sums = append(sums, worth(values, bundle))
		bounds = append(bounds, rational.Mul(r.Upper, rational.Quo(entitlements[k], entitlements[agent])))
	}
	if weightedShare(sums, entitlements, agent).Cmp(r.Lower) != 0 || r.Upper.Cmp(share) < 0 {
		return fmt.Errorf("got [%v, %v] with bundles worth %v, and the share is %v", r.Lower, r.Upper, sums, share)
	}
	if r.Prices == nil {
		return nil
	}
	total, least, err := leastCosts(values, r.Prices, bounds)
	if err == nil && !slices.Contains(least, nil) && rational.Sum(least).Cmp(total) <= 0 {
		return fmt.Errorf("the prices %v do not prove %v", r.Prices, r.Upper)
	}
	return err
}

func TestWeightedAgainstBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 0))
	for round := range *rounds {
		entitlements := uniform(rng, 2+rng.IntN(3), []int64{3, 100, 1 << 60}[rng.IntN(3)], 1)
		values, agent := randomRow(rng, 8-len(entitlements), float64(round%3)/2), rng.IntN(len(entitlements))
		want := bruteForceWeighted(values, entitlements, agent, ints(make([]int64, len(entitlements))...))
		check := func(r mms.Result, err error) mms.Result {
			t.Helper()
			if err == nil {
				err = checkWeighted(values, entitlements, agent, want, r)
			}
			if err != nil {
				t.Fatalf("%v for agent %d of %v: %v", values, agent, entitlements, err)
			}
			return r
		}
		if r := check(mms.SolveWeighted(t.Context(), values, entitlements, agent, mms.Options{Prices: round%2 == 0})); !r.Exact() {
			t.Fatalf("%v for agent %d of %v: got [%v, %v]", values, agent, entitlements, r.Lower, r.Upper)
		}
		check(mms.SolveWeighted(t.Context(), values, entitlements, agent, mms.Options{Effort: 1 + rng.Int64N(1000)}))
		for _, offset := range []float64{-1e60, -1e-60, 0, 1} {
			threshold := rational.Add(want, new(big.Rat).SetFloat64(offset))
			r := check(mms.BoundWeighted(t.Context(), values, entitlements, agent, threshold, mms.Options{Prices: round%2 == 0}))
			if r.Lower.Cmp(threshold) <= 0 && r.Upper.Cmp(threshold) > 0 {
				t.Fatalf("%v for agent %d of %v against %v: got [%v, %v]", values, agent, entitlements, threshold, r.Lower, r.Upper)
			}
		}
	}
}

func TestWeightedRefusesBadArguments(t *testing.T) {
	for _, c := range []struct {
		entitlements []*big.Rat
		agent        int
	}{{nil, 0}, {ints(1, 0), 0}, {ints(1, -2), 0}, {[]*big.Rat{nil}, 0}, {ints(1, 2), 2}, {ints(1, 2), -1}} {
		if _, err := mms.SolveWeighted(t.Context(), ints(1, 2), c.entitlements, c.agent, mms.Options{}); err == nil {
			t.Errorf("agent %d of %v: no error", c.agent, c.entitlements)
		}
	}
}
