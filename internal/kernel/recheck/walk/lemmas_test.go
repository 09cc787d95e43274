package walk

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/dev/sharedtest"
	"github.com/certify-fair/certify/internal/dev/small"
	"github.com/certify-fair/certify/rational"
)

// place runs a check with the first items placed with these owners.
func (w *partitionWalk) place(owners []int, check func() error) error {
	if len(owners) == 0 {
		return check()
	}
	return w.with(owners[0], func() error { return w.place(owners[1:], check) })
}

func startWalk(t *testing.T, in *fair.Instance, claim string) *partitionWalk {
	w, err := newLeaf(ask(t, in, small.ParseWish(claim))).newPartitionWalk()
	if err != nil {
		t.Fatal(err)
	}
	return w
}

func eachTwoByTwo(values []int64, visit func(*fair.Instance)) {
	for v := range sharedtest.Lists(4, values, false) {
		visit(fair.FromInts([][]int64{v[:2], v[2:]}))
	}
}

func TestAnImprovementIsConfirmedExactlyWhereItIsOne(t *testing.T) {
	pairs := slices.Collect(sharedtest.Lists(2, []int{0, 1}, false))
	eachTwoByTwo([]int64{-1, 0, 1, 2}, func(in *fair.Instance) {
		for _, claim := range []string{"PO", "EF1"} {
			w := startWalk(t, in, claim)
			for two := range sharedtest.Lists(2, pairs, false) {
				var a [2]fair.Allocation
				for k := range a {
					_ = w.place(two[k], func() error { a[k] = w.allocation(); return nil }) // it returns this function's error
				}
				w.unread = []byte{byte(two[1][0]), byte(two[1][1])}
				if err := w.place(two[0], w.checkImprovement); (err == nil) != (claim == "PO" && small.Dominates(in, a[1], a[0])) {
					t.Fatalf("%s of %v: from %v to %v gets %v", claim, in.Values, a[0], a[1], err)
				}
			}
		}
	})
}

// Two agents with one item each, who agree on what is a good, can improve by a trade exactly where they have no weights.
func TestTradesAndWeightsDecideFractionalOptimality(t *testing.T) {
	eachTwoByTwo([]int64{-3, -2, -1, 0, 1, 2, 3}, func(in *fair.Instance) {
		w := startWalk(t, in, "fPO")
		_ = w.place([]int{0, 1}, func() error { // it returns this function's error
			optimal := small.IsFractionallyOptimal(in, w.allocation().Owners(2))
			oneSign := !slices.ContainsFunc(slices.Concat(in.Values...), func(v *big.Rat) bool { return v.Sign()*in.Values[0][0].Sign() <= 0 })
			hasWeights, err := w.hasWeights()
			if trade := w.swapImproves(); err != nil || hasWeights != optimal || trade && optimal || oneSign && !trade && !optimal {
				t.Fatalf("%v of %v is fPO: %t; a trade improves it: %t; it has weights: %t", w.allocation(), in.Values, optimal, trade, hasWeights)
			}
			return nil
		})
	})
}

// What the bounds say in full is not read again at each leaf, which a tree's check could not afford.
func TestALeafReadsOnlyWhatTheBoundsLeaveOpen(t *testing.T) {
	in := fair.FromInts([][]int64{{1, 2}, {2, 1}})
	for text, want := range map[string]string{
		"complete": "0 0", "Prop1": "0 0", "EF1": "0 0", "EQ1": "0 0", "PMMS": "0 0", "fPO": "0 0", "PO": "1 0", "GMMS": "1 1", "EEF": "1 1", "sqrt(2)-PMMS": "1 1", "sqrt(2)-EF": "1 1",
	} {
		var open []int
		for _, proof := range []*Proof{nil, {Order: []int{0, 1}}} {
			l := newLeaf(ask(t, in, small.ParseWish(text)))
			l.Proof = proof
			if _, err := l.newPartitionWalk(); err != nil {
				t.Fatal(err)
			}
			open = append(open, len(l.open))
		}
		if fmt.Sprint(open[0], open[1]) != want {
			t.Errorf("%s: %v are left open, by search and with a tree", text, open)
		}
	}
}

func TestPairsOfTooManyDifferentItemsAreReadAtTheLeaves(t *testing.T) {
	for m, want := range map[int]int{62: 0, 63: 1} {
		row := make([]int64, m)
		for j := range row {
			row[j] = int64(1 + j)
		}
		if w := startWalk(t, fair.FromInts([][]int64{row, row}), "PPROP"); len(w.open) != want {
			t.Errorf("with %d items, %d claims are left open", m, len(w.open))
		}
	}
	if ones := slices.Repeat([]int64{1}, 100); len(startWalk(t, fair.FromInts([][]int64{ones, ones}), "PPROP").open) != 0 {
		t.Error("equal items are told apart")
	}
}

func TestAgentsAreExchangedOnlyWithEqualFloors(t *testing.T) {
	w, one, two := startWalk(t, fair.FromInts([][]int64{{1}, {1}}), "EF"), big.NewInt(1), big.NewInt(2)
	for k, floors := range [][]*big.Int{{nil, nil}, {one, one}, {one, two}, {nil, one}, {one, nil}} {
		if w.equalAgents(0, 1, floors) != (k < 2) {
			t.Errorf("the floors %v: got %t", floors, k >= 2)
		}
	}
}

func TestUnequalPairsPruneNothingAdmissible(t *testing.T) {
	random := rand.New(rand.NewPCG(10, 10))
	var instances []*fair.Instance
	for k := range 24 {
		in := small.Instance(random, fair.Kind(k%2), 3, 4)
		in.Entitlements = fair.FromInts([][]int64{{1, 2, 5}}).Values[0]
		instances = append(instances, in)
	}
	surveyEach(t, instances, "1/2-PPROP 2-PPROP PMMS")
}

func TestTheBestAdditionsAreThoseOfTheGreatestGain(t *testing.T) {
	in := fair.FromInts([][]int64{{1, 1, 1, 1, 1}})
	in.Limits = &fair.Limits{AgentCapacities: []int{3}}
	w := &seatWalk{bounds: in.Bounds(), bundles: fair.Allocation{{4}}}
	for want, gains := range map[string][]int64{"[3 1]": {1, 2, 1, 3}, "[2]": {0, -1, 1, 0}} {
		whole, _ := rational.Integers(fair.FromInts([][]int64{gains}).Values[0])
		if got := w.bestAdditions(0, []int{0, 1, 2, 3}, whole); fmt.Sprint(got) != want {
			t.Errorf("with the gains %v: got %v", gains, got)
		}
	}
	one := big.NewInt(1)
	if walk := startWalk(t, fair.FromInts([][]int64{{1}, {1}}), "EF"); !walk.equalAgents(0, 1, []*big.Int{one, big.NewInt(1)}) {
		t.Error("equal floors are told apart")
	}
}
