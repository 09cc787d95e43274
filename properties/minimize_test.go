package properties

import (
	"math/big"
	"testing"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

// Two values that must stay near a ratio fall by a few units a step, and these have 10^12 units to go.
func TestMinimizeEndsOnValuesThatFallSlowly(t *testing.T) {
	const floor = int64(1e12)
	tried := 0
	judge := func(in *fair.Instance, _ uint32) result {
		if tried++; in.M() != 2 {
			return result{}
		}
		a, b := in.Values[0][0], in.Values[0][1]
		gap := rational.Sub(rational.Mul(a, rational.Int(7)), rational.Mul(b, rational.Int(11)))
		if b.Cmp(rational.Int(floor)) < 0 || rational.Abs(gap).Cmp(rational.Int(11)) > 0 {
			return result{}
		}
		return failed(in, "near 11 to 7")
	}
	start := fair.NewInstance([][]*big.Rat{{rational.Int(11 * floor / 4), rational.Int(7 * floor / 4)}})
	tr := &trial{shape: Shape{Agents: Between(1, 1), Items: Between(2, 2)}, judge: judge}
	found := tr.minimize(t.Context(), judge(start, 0).violation)
	if tried < shrinkRuns || tried > 2*shrinkRuns {
		t.Errorf("%d instances were tried, want about %d", tried, shrinkRuns)
	}
	if judge(found.source, 0).violation == nil || !precedes(found.source, start) {
		t.Errorf("%v is not a smaller failure", found.source.Values)
	}
}

func TestShrinkKeepsTheLastDigitsOfLargeValues(t *testing.T) {
	limit := machineLimits[len(machineLimits)-1]
	large := func(q, r int) *big.Rat { return rational.Add(rational.Mul(limit, rational.Int(q)), rational.Int(r)) }
	tried := 0
	fails := func(in *fair.Instance) bool { // 7a − 11b = 3, whose least solution is 2 and 1
		tried++
		return in.M() == 2 && tried < 5000 &&
			rational.Sub(rational.Mul(in.Values[0][0], rational.Int(7)), rational.Mul(in.Values[0][1], rational.Int(11))).Cmp(rational.Int(3)) == 0
	}
	got := Shrink(t.Context(), fair.NewInstance([][]*big.Rat{{large(11, 2), large(7, 1)}}), Shape{}, fails)
	if a := got.Values[0][0]; a.Cmp(rational.Int(1000)) > 0 {
		t.Errorf("shrunk to %v, want values below 1000", got.Values)
	}
}
