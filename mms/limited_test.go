package mms_test

import (
	"errors"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/share"
	"github.com/certify-fair/certify/internal/solve/effort"
	"github.com/certify-fair/certify/mms"
	"github.com/certify-fair/certify/mms/internal/seats"
	"github.com/certify-fair/certify/rational"
)

// randomLimited draws a small instance. One in three has only a common capacity and minimum.
func randomLimited(rng *rand.Rand, chores float64) *fair.Instance {
	n, teams := 1+rng.IntN(3), rng.IntN(3) == 0
	row := randomRow(rng, map[bool]int{true: 6, false: 4}[teams], chores)
	in, m := fair.NewInstance(slices.Repeat([][]*big.Rat{row}, n)), len(row)
	counts := func(length, least, most int) (list []int) {
		for range length {
			list = append(list, least+rng.IntN(1+most-least))
		}
		if teams || length > 0 && rng.IntN(2) == 0 {
			return slices.Repeat(list[:1], length)
		}
		return list
	}
	l := &fair.Limits{AgentCapacities: counts(n, 2, 5), AgentMinimums: counts(n, 0, 2)}
	if teams && m > 0 {
		l.ItemMinimums = counts(m, 0, 1)
	}
	if in.Limits = l; teams || m == 0 {
		return in
	}
	if rng.IntN(2) == 0 {
		l.AgentCapacities, l.AgentMinimums = counts(n, 0, 3), nil
	}
	if rng.IntN(2) == 0 {
		l.ItemCapacities = counts(m, 1, n)
	}
	if rng.IntN(2) == 0 {
		l.ItemMinimums = counts(m, 0, 1)
	}
	l.AgentConflicts, l.ItemConflicts = make([][]int, n), make([][]int, m)
	for range rng.IntN(3) {
		i := rng.IntN(n)
		l.AgentConflicts[i] = append(l.AgentConflicts[i], rng.IntN(m))
	}
	if a, b := rng.IntN(m), rng.IntN(m); a < b {
		l.ItemConflicts[a] = []int{b}
	}
	return in
}

// leastUsable values each bundle of a feasible allocation by trying all its parts.
func leastUsable(in *fair.Instance, agent int, allocation [][]int) (least *big.Rat) {
	bounds := in.Bounds()
	for _, bundle := range allocation {
		best := in.Value(agent, bundle)
		if in.Kind() == fair.Goods {
			best = new(big.Rat)
			for set := range 1 << len(bundle) {
				var part []int
				for k, j := range bundle {
					if set>>k&1 == 1 && bounds.MayAdd(agent, part, j) {
						part = append(part, j)
					}
				}
				best = rational.Max(best, in.Value(agent, part))
			}
		}
		if least == nil || best.Cmp(least) < 0 {
			least = best
		}
	}
	return least
}

func justUnder(x *big.Rat) *big.Rat { return rational.Sub(x, new(big.Rat).SetFloat64(1e-200)) }

// checkExhaustiveSearch tries it alone, since the other methods would hide an allocation that it misses.
func checkExhaustiveSearch(t *testing.T, in *fair.Instance, agent int, want *big.Rat) {
	p := share.Problem{Values: in.Values[agent], Weights: in.Weights(), Part: agent, Limits: share.LimitsOf(in)}
	meter := effort.NewMeter(t.Context(), 0)
	best, _ := seats.Beat(meter, p, justUnder(want))
	better, _ := seats.Beat(meter, p, want)
	if better != nil || best == nil || !in.Bounds().Feasible(best) || leastUsable(in, agent, best).Cmp(want) != 0 {
		t.Fatalf("%v for agent %d under %+v has the share %v; the search reaches it by %v and beats it by %v", p.Values, agent, in.Limits, want, best, better)
	}
}

func TestLimitedAgainstBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 0))
	for round := range *rounds {
		in := randomLimited(rng, float64(round%3)/2)
		agent := rng.IntN(in.N())
		var want *big.Rat
		for allocation := range in.Bounds().Allocations() {
			if least := leastUsable(in, agent, allocation); want == nil || least.Cmp(want) > 0 {
				want = least
			}
		}
		r, err := mms.SolveLimited(t.Context(), in, agent, mms.Options{})
		if want == nil {
			if !errors.Is(err, mms.ErrInfeasible) {
				t.Fatalf("%v under %+v is infeasible; got %+v, %v", in.Values[0], in.Limits, r, err)
			}
			continue
		}
		check := func(r mms.Result, err error, settled bool) {
			t.Helper()
			reached := r.Lower == nil || in.Bounds().Feasible(r.Partition) && leastUsable(in, agent, r.Partition).Cmp(r.Lower) == 0
			if err != nil || !settled || !reached || r.Upper.Cmp(want) < 0 {
				t.Fatalf("%v for agent %d under %+v: got %+v, error %v; the share is %v", in.Values[0], agent, in.Limits, r, err, want)
			}
		}
		check(r, err, r.Exact())
		r, err = mms.SolveLimited(t.Context(), in, agent, mms.Options{Effort: 1 + rng.Int64N(30_000)})
		check(r, err, true)
		r, err = mms.BoundLimited(t.Context(), in, agent, want, mms.Options{})
		check(r, err, err == nil && r.Upper.Cmp(want) == 0)
		r, err = mms.BoundLimited(t.Context(), in, agent, justUnder(want), mms.Options{})
		check(r, err, r.Lower != nil && r.Lower.Cmp(want) == 0)
		checkExhaustiveSearch(t, in, agent, want)
	}
}
