package fair_test

import (
	"fmt"
	"math/big"
	"strings"
	"testing"

	"github.com/certify-fair/certify/fair"
)

func TestBadOutcomesNameThePlace(t *testing.T) {
	goods, chores := fair.FromInts([][]int64{{1, 2}, {3, 4}}), fair.FromInts([][]int64{{-1, -2}, {-3, -4}})
	zero, half, one, split := new(big.Rat), big.NewRat(1, 2), big.NewRat(1, 1), fair.Allocation{{0}, {1}}
	entry := func(p *big.Rat, a fair.Allocation) fair.Entry { return fair.Entry{Probability: p, Allocation: a} }
	for _, c := range []struct {
		in      *fair.Instance
		outcome fair.Outcome
		cause   string
	}{
		{goods, fair.Allocation{{0, 1}}, "1 bundles for 2 agents"},
		{goods, fair.Allocation{{2}, {}}, `"a0" gets item 2`},
		{goods, fair.Allocation{{0}, {0}}, `"g0" is given twice`},
		{chores, fair.Allocation{{0}, {}}, `"g1" is not allocated`},
		{goods, fair.Lottery{}, "sum to 0"},
		{goods, fair.Lottery{entry(half, split), entry(big.NewRat(1, 3), split)}, "sum to 5/6"},
		{goods, fair.Lottery{entry(big.NewRat(2, 1), split), entry(big.NewRat(-1, 1), split)}, "lottery[1] has the negative"},
		{goods, fair.Lottery{entry(nil, split)}, "no probability"},
		{goods, fair.Fractional{{one, zero}, {half, zero}}, `"g0" sum to 3/2`},
		{goods, fair.Fractional{{one, big.NewRat(-1, 2)}, {zero, one}}, "negative fraction"},
		{goods, fair.Fractional{{one}, {zero, one}}, `"a0" has 1 fractions`},
		{chores, fair.Fractional{{one, zero}, {zero, half}}, "in full"},
	} {
		if err := c.outcome.Validate(c.in); err == nil || !strings.Contains(err.Error(), c.cause) {
			t.Errorf("%#v: got %v, want an error with %q", c.outcome, err, c.cause)
		}
	}
}

func TestBadInstancesNameThePlace(t *testing.T) {
	twins := fair.FromInts([][]int64{{1}, {2}})
	twins.Agents[1] = "a0"
	for cause, in := range map[string]*fair.Instance{
		"no agents": nil, `"a1" has 1 values`: fair.FromInts([][]int64{{1, 2}, {3}}),
		`called "a0"`: twins, `no number for item "g0"`: fair.NewInstance([][]*big.Rat{{nil}}),
	} {
		if err := in.Validate(); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%#v: got %v, want an error with %q", in, err, cause)
		}
	}
}

func TestNormalizeMergesDropsAndCopies(t *testing.T) {
	third := big.NewRat(1, 3)
	lottery := fair.Lottery{
		{Probability: third, Allocation: fair.Allocation{{1, 0}, nil}},
		{Probability: new(big.Rat), Allocation: fair.Allocation{{0}, {1}}},
		{Probability: third, Allocation: fair.Allocation{{}, {0, 1}}},
		{Probability: third, Allocation: fair.Allocation{{0, 1}, {}}},
	}
	before := fmt.Sprintf("%#v", lottery)
	if got, want := fmt.Sprintf("%#v", lottery.Normalize()), "fair.Lottery{{2/3 [[0 1] []]}, {1/3 [[] [0 1]]}}"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if after := fmt.Sprintf("%#v", lottery); after != before {
		t.Errorf("the lottery changed to %s", after)
	}
}
