package reason_test

import (
	"errors"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/dev/author"
	"github.com/certify-fair/certify/internal/dev/problem"
	"github.com/certify-fair/certify/internal/kernel/reason"
	"github.com/certify-fair/certify/rational"
)

// firstFails is the tree that says that the first claim fails for the first agent.
var firstFails = []byte{2, 1, 0, 0}

// giving narrows the root to where the first items have these owners.
func giving(p *reason.Problem, owners ...int) *reason.Problem {
	for item, agent := range owners {
		p.Give(p.Root, agent, item)
	}
	return p
}

func defined(t *testing.T, condition string) fair.Claim {
	return author.Claim(t, "def f(i, A, r=1): return "+condition+"\n", "f")
}

// lengthened returns an instance with each value x replaced by x·2⁷⁰ + more.
func lengthened(rows [][]int64, more int) *fair.Instance {
	in, factor := fair.FromInts(rows), new(big.Rat).SetInt(new(big.Int).Lsh(big.NewInt(1), 70))
	for _, row := range in.Values {
		for j, x := range row {
			row[j] = rational.Add(rational.Mul(x, factor), rational.Int(more))
		}
	}
	return in
}

func TestOnlyATextThatComparesBundlesIsReadUnderLimits(t *testing.T) {
	in := fair.FromInts([][]int64{{3, 3, 1}, {3, 3, 1}})
	in.Limits = &fair.Limits{AgentCapacities: []int{1, 3}}
	expect(t, "envy", giving(problemOn(in, fair.MustParseClaims("EF")...), 1, 1).Check(firstFails), "")
	// The other's bundle is worth 6 to her, though she could use only 3 of that.
	expect(t, "a user's", giving(problemOn(in, defined(t, "v(i, A[1]) >= 6")), 1, 1).Check(firstFails), "may hold")
	// She is barred from the other's items, which the text of SD-EF does not know.
	in.Limits = &fair.Limits{AgentConflicts: [][]int{{0, 1}, {}}}
	expect(t, "another meaning", giving(problemOn(in, fair.MustParseClaims("ex-ante SD-EF")...), 1, 1).Check(firstFails), "may hold")
}

func TestLongValuesAreReadInUnitsOnlyWhereScaleDoesNotMatter(t *testing.T) {
	rows, envy := [][]int64{{6, 2}, {6, 2}}, fair.MustParseClaims("EF")[0]
	short, long := giving(problemOn(fair.FromInts(rows), envy), 1), giving(problemOn(lengthened(rows, 0), envy), 1)
	expect(t, "short", short.Check(firstFails), "")
	expect(t, "long", long.Check(firstFails), "")
	if short.Conditions[0].InUnits || !long.Conditions[0].InUnits {
		t.Error("only the long values are read in units")
	}
	expect(t, "a threshold", giving(problemOn(lengthened(rows, 0), defined(t, "v(i, A[i]) >= 5")), 1).Check(firstFails), "may hold")
}

func TestABetterRatioIsReadOnOneAllocationBeyondMachineWords(t *testing.T) {
	for want, row := range map[string][]int64{"": {2, 2, 1}, "may hold": {3, 2, 1}} {
		p := giving(problemOn(lengthened([][]int64{row, row, row}, 1), fair.MustParseClaims("EF")...), 0, 1, 2)
		p.Conditions[0].Better = +1
		expect(t, "a better ratio", p.Check(firstFails), want)
	}
}

func TestWhatIsReadAtTheClaimsOwnRatio(t *testing.T) {
	ones := [][]int64{{1, 1}, {1, 1}}
	expect(t, "a ratio that is no factor", problemOn(fair.FromInts(ones), defined(t, "r * r > 1")).Check(firstFails), "")
	expect(t, "no statement", giving(problemOf(ones, "fPO"), 0, 1).Check(firstFails), "may hold")
	// 665857/470832 exceeds √2 by less than 10⁻¹¹.
	expect(t, "just met", giving(problemOf([][]int64{{665857, 470832, 0}, {0, 0, 0}}, "sqrt(2)-EF"), 0, 1).Check(firstFails), "may hold")
	err := giving(problemOn(fair.FromInts(ones), defined(t, "1 / len(A[i]) > 0")), 1, 1).Check(firstFails)
	if err == nil || errors.Is(err, reason.ErrRejected) || !strings.Contains(err.Error(), "0") {
		t.Errorf("a definition with no value gives %v", err)
	}
}

func TestAUsablePartIsWorkedOutOnceAndNeverGuessed(t *testing.T) {
	in := fair.FromInts([][]int64{{5, 3, 4, 1}, {5, 3, 4, 1}})
	in.Limits = &fair.Limits{ItemConflicts: [][]int{{}, {2}, {}, {}}}
	var (
		steps   int
		stopped error
	)
	build := func(owners ...int) *reason.Problem {
		p := problem.Must(reason.New(in, func(int) error { steps++; return stopped }))
		p.Step, p.Conditions = problem.Free, problemOn(in, fair.MustParseClaims("EF")...).Conditions
		return giving(p, owners...)
	}
	p := build(1, 1)
	expect(t, "envy", p.Check(firstFails), "")
	before := steps
	if expect(t, "again", p.Check(firstFails), ""); before == 0 || steps != before {
		t.Errorf("%d steps, and then %d", before, steps)
	}
	p, stopped = build(1, 1), errors.New("stopped")
	if p.Refutes(p.Conditions[0], p.Root, 0, nil, nil) {
		t.Error("a part that is not known refutes a claim")
	}
	p = build(1, 1)
	p.Weighting = reason.Row{Least: big.NewInt(1), Envy: []reason.Envy{{Factor: big.NewInt(1), Viewer: 0, Holder: 1}}}
	p.Root.Has[1] |= 4
	if _, _, err := p.Weigh(p.Root, []reason.Term{{Row: p.WeightingRow(), Weight: big.NewInt(1)}}); !errors.Is(err, stopped) {
		t.Errorf("a row with a part that is not known gives %v", err)
	}
}

func TestWorkGrowsWithBoundsAndDigits(t *testing.T) {
	work := func(tree ...byte) (steps int) {
		p := giving(problemOf([][]int64{{0, 1}, {1, 1}}), 0)
		p.Floors[0], p.Efficiency = big.NewInt(2), reason.NoFractionalTrades
		p.Step = func(count int) error { steps += count; return nil }
		expect(t, "a tree", p.Check(tree), "")
		return steps
	}
	weights, trade, long := []byte{3, 1, 0, 0}, []byte{4, 1, 0, 0, 1}, append(slices.Repeat([]byte{0x80}, 100), 1)
	for _, node := range [][]byte{weights, trade} {
		if work(slices.Concat(node, long)...) <= work(slices.Concat(node, []byte{1})...) {
			t.Errorf("a long number in %v is no more work", node)
		}
	}
	leaf := slices.Concat(weights, []byte{1})
	if work(slices.Concat([]byte{1, 0, 0, 0, 0, 0}, leaf, leaf)...) <= 2*work(leaf...)+2 {
		t.Error("a bound is no more work")
	}
}
