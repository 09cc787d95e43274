package share_test

import (
	"fmt"
	"testing"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/share"
	"github.com/certify-fair/certify/rational"
)

// Each row is worked out from the specification, for the first of two agents.
func TestTheRelaxationIsAsSpecified(t *testing.T) {
	for _, c := range []struct {
		row    []int64
		limits fair.Limits
		want   string // the values, and then the offset
	}{
		{[]int64{1, 4, 2}, fair.Limits{AgentCapacities: []int{1, 2}}, "[16 14] 12"},
		{[]int64{1, 4, 2}, fair.Limits{AgentCapacities: []int{2, 2}}, "[24 22 21 20] 40"},
		{[]int64{1, 4, 2}, fair.Limits{AgentMinimums: []int{1, 1}}, "[24 22 21 20] 40"},
		{[]int64{1, 4, 2}, fair.Limits{AgentConflicts: [][]int{{1}, nil}}, "[16 15 14 14 14 14] 42"},
		{[]int64{0, 0}, fair.Limits{AgentCapacities: []int{1, 1}}, "[1 1] 1"},
		{[]int64{-1, 0, -3}, fair.Limits{ItemCapacities: []int{1, 3, 1}, ItemMinimums: []int{0, 0, 1}}, "[21 21 18 21 21 21] 63"},
		{[]int64{-1, -2, -3}, fair.Limits{ItemMinimums: []int{0, 1, 1}}, "[-2 -3] 0"},
	} {
		in := fair.FromInts([][]int64{c.row, c.row})
		in.Limits = &c.limits
		problems, _ := share.Of(in, fair.MustParseClaims("MMS")[0])
		if r := problems[0].Relax(); fmt.Sprint(rational.Numbers(r.Values), " ", r.Offset.RatString()) != c.want {
			t.Errorf("%v under %+v: got %v and %v", c.row, c.limits, rational.Numbers(r.Values), r.Offset)
		}
	}
}

func TestAClaimOfAnotherSortIsRefused(t *testing.T) {
	in := fair.FromInts([][]int64{{1}, {1}})
	for _, claim := range fair.MustParseClaims("EF", "PPROP", "MXS", "1-out-of-(n-2)-MMS") {
		_, errPools := share.PoolsOf(in, nil, claim)
		if _, err := share.Of(in, claim); err == nil || errPools == nil {
			t.Errorf("%v: got %v and %v", claim, err, errPools)
		}
	}
	if problems, _ := share.Of(in, fair.MustParseClaims("MMS")[0]); problems[0].Size() != 3 {
		t.Errorf("an item and two parts have the size %d", problems[0].Size())
	}
}
