package properties_test

import (
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/mms"
	"github.com/certify-fair/certify/properties"
	"github.com/certify-fair/certify/rational"
)

// drawAgent draws the values of one agent, and the number of agents.
func drawAgent(t *rapid.T, kind fair.Kind, mostItems int) (row []*big.Rat, n int) {
	in := properties.Instances(properties.Shape{Kind: kind, Items: properties.Between(0, mostItems)}).Draw(t, "instance")
	return in.Values[in.N()-1], in.N()
}

func maximinShare(t *rapid.T, row []*big.Rat, n int) mms.Result {
	result, err := mms.Solve(t.Context(), row, n, mms.Options{})
	if err != nil || !result.Exact() {
		t.Fatalf("the MMS of %v in %d bundles is not settled: %+v, %v", row, n, result, err)
	}
	return result
}

func anyPriceShare(t *rapid.T, row []*big.Rat, n int) *big.Rat {
	result, err := mms.APS(t.Context(), row, n, mms.Options{})
	if err != nil || result.Lower.Cmp(result.Upper) != 0 {
		t.Fatalf("the APS of %v among %d is not settled: %+v, %v", row, n, result, err)
	}
	return result.Lower
}

// mustFall fails unless each value of the chain is at least the next.
func mustFall(t *rapid.T, statement string, chain ...*big.Rat) {
	if !slices.IsSortedFunc(chain, func(a, b *big.Rat) int { return b.Cmp(a) }) {
		t.Fatalf("%s fails: the values are %v", statement, rational.Numbers(chain))
	}
}

func mustEqual(t *rapid.T, what string, got, want *big.Rat) {
	if got.Cmp(want) != 0 {
		t.Fatalf("%s is %s, want %s", what, got.RatString(), want.RatString())
	}
}

func TestTPSDefinitionsAgree(t *testing.T) { rapid.Check(t, tpsDefinitionsAgree) }
func FuzzTPSDefinitionsAgree(f *testing.F) { properties.Fuzz(f, tpsDefinitionsAgree) }

func tpsDefinitionsAgree(t *rapid.T) {
	row, n := drawAgent(t, fair.Goods, 14)
	mustEqual(t, "TPS by the fixed point", naiveTPS(row, n), fair.TPS(row, n))

	// The recursion: the lesser of PS and the TPS without the best item and one agent.
	rest := slices.SortedFunc(slices.Values(row), (*big.Rat).Cmp)
	recursive := naivePS(rest, n)
	for agents := n - 1; agents >= 1 && len(rest) > 0; agents-- {
		rest = rest[:len(rest)-1]
		recursive = rational.Min(recursive, naivePS(rest, agents))
	}
	mustEqual(t, "TPS by the recursion", recursive, fair.TPS(row, n))

	if len(row) < n {
		mustEqual(t, "TPS with fewer items than agents", fair.TPS(row, n), new(big.Rat))
	}
	if ps := fair.PS(row, n); rational.Max(ps, row...).Cmp(ps) == 0 {
		mustEqual(t, "TPS with no item above PS", fair.TPS(row, n), ps)
	}
}

func TestDroppingNeverLowersTPS(t *testing.T) { rapid.Check(t, droppingNeverLowersTPS) }
func FuzzDroppingNeverLowersTPS(f *testing.F) { properties.Fuzz(f, droppingNeverLowersTPS) }

func droppingNeverLowersTPS(t *rapid.T) {
	in := properties.Instances(properties.Shape{Agents: properties.Between(2, 6), Items: properties.Between(1, 14)}).Draw(t, "instance")
	for _, row := range in.Values {
		for j := range row {
			mustFall(t, "TPS without an agent and an item ≥ TPS", fair.TPS(slices.Concat(row[:j], row[j+1:]), in.N()-1), fair.TPS(row, in.N()))
		}
	}
}

func TestShareChainForGoods(t *testing.T) { rapid.Check(t, shareChainForGoods) }
func FuzzShareChainForGoods(f *testing.F) { properties.Fuzz(f, shareChainForGoods) }

func shareChainForGoods(t *rapid.T) {
	row, n := drawAgent(t, fair.Goods, 14)
	tps := fair.TPS(row, n)
	mustFall(t, "PS ≥ TPS ≥ MMS ≥ n/(2n−1)·TPS",
		fair.PS(row, n), tps, maximinShare(t, row, n).Lower, rational.Mul(big.NewRat(int64(n), int64(2*n-1)), tps))
}

func TestShareChainForChores(t *testing.T) { rapid.Check(t, shareChainForChores) }
func FuzzShareChainForChores(f *testing.F) { properties.Fuzz(f, shareChainForChores) }

func shareChainForChores(t *rapid.T) {
	row, n := drawAgent(t, fair.Chores, 14)
	tps := fair.TPS(row, n)
	mustEqual(t, "TPS", tps, naiveTPS(row, n))
	mustFall(t, "0 ≥ PS ≥ TPS ≥ MMS ≥ (2−1/n)·TPS",
		new(big.Rat), fair.PS(row, n), tps, maximinShare(t, row, n).Lower, rational.Mul(big.NewRat(int64(2*n-1), int64(n)), tps))
}

func TestAPSLiesBetweenTPSAndMMS(t *testing.T) { rapid.Check(t, apsLiesBetweenTPSAndMMS) }
func FuzzAPSLiesBetweenTPSAndMMS(f *testing.F) { properties.Fuzz(f, apsLiesBetweenTPSAndMMS) }

func apsLiesBetweenTPSAndMMS(t *rapid.T) {
	row, n := drawAgent(t, fair.Goods, 12)
	mustFall(t, "TPS ≥ APS ≥ MMS", fair.TPS(row, n), anyPriceShare(t, row, n), maximinShare(t, row, n).Lower)
}

func TestAPSMatchesItsDefinition(t *testing.T) { rapid.Check(t, apsMatchesItsDefinition) }
func FuzzAPSMatchesItsDefinition(f *testing.F) { properties.Fuzz(f, apsMatchesItsDefinition) }

func apsMatchesItsDefinition(t *rapid.T) {
	row, n := drawAgent(t, fair.Goods, 7)
	mustEqual(t, "APS", anyPriceShare(t, row, n), naiveAPS(row, n))
}

func TestMMSMatchesBruteForce(t *testing.T) { rapid.Check(t, mmsMatchesBruteForce) }
func FuzzMMSMatchesBruteForce(f *testing.F) { properties.Fuzz(f, mmsMatchesBruteForce) }

func mmsMatchesBruteForce(t *rapid.T) {
	row, n := drawAgent(t, rapid.SampledFrom(kinds).Draw(t, "kind"), 10)
	result := maximinShare(t, row, n)
	mustEqual(t, "MMS", result.Lower, naiveMMS(row, n))

	twins, partition := fair.NewInstance(slices.Repeat([][]*big.Rat{row}, n)), fair.Allocation(result.Partition)
	if err := partition.Validate(twins); err != nil || slices.Contains(partition.Owners(len(row)), -1) {
		t.Fatalf("%v is not a partition into %d bundles: %v", partition, n, err)
	}
	mustEqual(t, "the least bundle of the witness", slices.MinFunc(partition.Expected(twins), rational.Cmp), result.Lower)
}

// Generated rows almost never have an APS above their MMS. This one does.
func TestAPSCanLieStrictlyAboveMMS(t *testing.T) {
	row := fair.FromInts([][]int64{{5, 5, 5, 7, 7, 7, 11, 17, 23, 23, 23, 31, 31, 31, 65}}).Values[0]
	aps, err := mms.APS(t.Context(), row, 3, mms.Options{})
	if err != nil {
		t.Fatal(err)
	}
	maximin, err := mms.Solve(t.Context(), row, 3, mms.Options{})
	if err != nil || aps.Lower.Cmp(maximin.Upper) <= 0 || aps.Upper.Cmp(fair.TPS(row, 3)) > 0 {
		t.Errorf("the APS is %v and the MMS %v, want TPS ≥ APS > MMS: %v", aps.Lower, maximin.Upper, err)
	}
}

// Each inequality of PS ≥ TPS ≥ MMS ≥ n/(2n−1)·TPS is strict on one of these
// rows for two agents, and an equality on another.
func TestShareChainIsTight(t *testing.T) {
	for _, c := range []struct {
		row  []int64
		want []int
	}{
		{[]int64{1, 1, 1}, []int{0, 1, 0}},
		{[]int64{1, 3}, []int{1, 0, 1}},
	} {
		row := fair.FromInts([][]int64{c.row}).Values[0]
		result, err := mms.Solve(t.Context(), row, 2, mms.Options{})
		if err != nil {
			t.Fatal(err)
		}
		ps, tps, maximin := fair.PS(row, 2), fair.TPS(row, 2), result.Lower
		if got := []int{ps.Cmp(tps), tps.Cmp(maximin), maximin.Cmp(rational.Mul(big.NewRat(2, 3), tps))}; !slices.Equal(got, c.want) {
			t.Errorf("%v: the three comparisons give %v, want %v", c.row, got, c.want)
		}
	}
}
