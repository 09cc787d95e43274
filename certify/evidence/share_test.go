package evidence_test

import (
	"math/big"
	"testing"

	"github.com/certify-fair/certify/fair"
)

// Each witness would prove a false verdict, but for the one check that its reason names.
func TestForgedShareBoundsAreRejected(t *testing.T) {
	alike := func(n int, row ...int64) *fair.Instance {
		rows := make([][]int64, n)
		for i := range rows {
			rows[i] = row
		}
		return fair.FromInts(rows)
	}
	weighted := func(in *fair.Instance) *fair.Instance {
		in.Entitlements = []*big.Rat{big.NewRat(2, 1), big.NewRat(1, 1)}
		return in
	}
	limited := func(in *fair.Instance, limits fair.Limits) *fair.Instance {
		in.Limits = &limits
		return in
	}
	var (
		unequal = weighted(alike(2, 5, 6, 7)) // the MMS are 12 and 6, and the APS 11 and 5
		chores  = alike(2, -5, -6, -7)        // APS −11
		mixed   = alike(2, 9, -5, -2)         // MMS and APS 0
		trio    = alike(3, 3, 3, 2, 2, 2, 6)
		teams   = limited(alike(2, 10, 4, 3, 1, 1, 1), fair.Limits{AgentCapacities: []int{3, 3}}) // MMS 8, and 10 without limits
		barred  = limited(alike(2, 5, 6, 7), fair.Limits{AgentConflicts: [][]int{nil, {2}}})      // MMS 7 and 5
		apart   = limited(alike(2, 5, 6, 7), fair.Limits{ItemConflicts: [][]int{{1}, nil, nil}})  // MMS 6
		seats   = limited(alike(2, 5, 6), fair.Limits{ItemCapacities: []int{1, 2}})               // MMS 6
		duties  = limited(alike(2, -5, -6), fair.Limits{ItemCapacities: []int{1, 2}})             // MMS −11

		unfair, even, best = fair.Allocation{{0, 2}, {1, 3, 4}, {5}}, fair.Allocation{{0, 1}, {2, 3, 4}, {5}}, fair.Allocation{{0, 1}, {2}}
	)
	for _, c := range []struct {
		in                     *fair.Instance
		allocation             fair.Allocation
		claim, witness, reason string
	}{
		{unequal, fair.Allocation{{2}, {0, 1}}, "MMS", `{"shares": [{"upper": 7}, {"upper": 6}]}`, "a partition has every bundle above"},
		{unequal, fair.Allocation{{1, 2}, {0}}, "MMS", `{"shares": [{"upper": 12}, {"upper": 5}]}`, "a partition has every bundle above"},
		{unequal, fair.Allocation{{1, 2}, {0}}, "MMS", `{"shares": [{"upper": 12}, {"upper": 5, "prices": [1, 1, 1]}]}`, "prices do not prove"},
		{unequal, best, "MMS", `{"shares": [{"lower": 12, "partition": [[0, 2], [1]]}, {"lower": 8, "partition": [[2], [0, 1]]}]}`, "worth less"},
		{unequal, fair.Allocation{{1, 2}, {0}}, "APS", `{"shares": [{}, {"lower": 7, "partition": [[0, 1], [2]]}]}`, "above"},
		{unequal, fair.Allocation{{2}, {0, 1}}, "APS", `{"shares": [{"upper": 7, "prices": [1, 1, 1]}, {"upper": 6}]}`, "prices do not prove"},
		{chores, best, "APS", `{"shares": [{"lower": -7, "cover": [{"weight": "1/2", "items": [0]}, {"weight": "1/2", "items": [2]}]}, {}]}`, "chore 1 with weight below"},
		{chores, fair.Allocation{{0, 2}, {1}}, "APS", `{"shares": [{"upper": -12, "prices": [1, 1, 1]}, {"upper": -9}]}`, "prices do not prove"},
		{mixed, fair.Allocation{{2}, {0, 1}}, "APS", `{"shares": [{"upper": -2, "prices": [1, 1, 1]}, {"upper": 1}]}`, "prices do not prove"},
		{alike(2, 5, 6, 7), best, "1-out-of-3-MMS", `{"shares": [{}, {"lower": 8, "partition": [[0, 1], [2]]}]}`, "not 3"},
		{alike(2, 5, 6, 7), fair.Allocation{{0, 1, 2}, {}}, "1-out-of-3-MMS", `{"shares": [{"upper": 5}, {"upper": 0}]}`, "a partition has every bundle above"},

		{trio, unfair, "PMMS", `{}`, "do not settle"},
		{trio, unfair, "GAPS", `{"groups": [{"allocation": 0, "agent": 0, "group": [0, 1], "upper": 5}]}`, "nothing proves"},
		{trio, unfair, "PMMS", `{"groups": [{"allocation": 0, "agent": 0, "group": [0, 1], "upper": 5}]}`, "a partition has every bundle above"},
		{trio, unfair, "GMMS", `{"groups": [{"allocation": 0, "agent": 0, "group": [0, 2], "upper": 5}]}`, "do not settle"},
		{trio, even, "PMMS", `{"groups": [{"allocation": 0, "agent": 0, "group": [0, 1, 2], "upper": 6}]}`, "not a group"},
		{trio, even, "GMMS", `{"groups": [{"allocation": 0, "agent": 0, "group": [1, 2], "upper": 6}]}`, "not a group"},
		{trio, even, "GMMS", `{"groups": [{"allocation": 0, "agent": 0, "group": [0, 0], "upper": 6}]}`, "not a group"},
		{trio, even, "GMMS", `{"groups": [{"allocation": 0, "agent": 0, "group": [0, 3], "upper": 6}]}`, "not a group"},
		{trio, even, "GMMS", `{"groups": [{"allocation": 1, "agent": 0, "group": [0, 1], "upper": 6}]}`, "not a group"},
		{trio, even, "PMMS", `{"groups": [{"allocation": 0, "agent": 0, "group": [0, 1], "lower": 9, "partition": [[0, 5], [1, 2, 3, 4]]}]}`, "not there"},

		{teams, fair.Allocation{{0, 4, 5}, {1, 2, 3}}, "MMS", `{"shares": [{}, {"lower": 10, "partition": [[0], [1, 2, 3, 4, 5]]}]}`, "agent_capacities"},
		{teams, fair.Allocation{{0, 2, 5}, {1, 3, 4}}, "MMS", `{"shares": [{"upper": 10}, {"upper": 6}]}`, "a partition has every bundle above"},
		{teams, fair.Allocation{{0, 2, 5}, {1, 3, 4}}, "MMS", `{"shares": [{"upper": 10}, {"upper": 6, "prices": [1, 0, 0, 0, 0, 0]}]}`, "fit no upper bound"},
		{barred, fair.Allocation{{2}, {0}}, "MMS", `{"shares": [{}, {"lower": 7, "partition": [[0, 1], [2]]}]}`, "agent_conflicts"},
		{barred, fair.Allocation{{2}, {0}}, "MMS", `{"shares": [{}, {"lower": 7, "partition": [[2], [0, 1]]}]}`, "worth less"},
		{apart, fair.Allocation{{1}, {2}}, "MMS", `{"shares": [{"lower": 7, "partition": [[0, 1], [2]]}, {}]}`, "item_conflicts"},
		{seats, fair.Allocation{{1}, {1}}, "MMS", `{"shares": [{"lower": 11, "partition": [[0, 1], [0, 1]]}, {}]}`, "item_capacities"},
		{seats, fair.Allocation{{0}, {1}}, "MMS", `{"shares": [{"upper": 5}, {"upper": 6}]}`, "a partition has every bundle above"},
		{duties, fair.Allocation{{0, 1}, {1}}, "MMS", `{"shares": [{"lower": -6, "partition": [[0], [1]]}, {}]}`, "item_minimums"},
	} {
		rejectsForgery(t, c.in, c.allocation, c.claim, c.witness, c.reason)
	}
}
