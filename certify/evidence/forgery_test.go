package evidence_test

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
)

// Each witness would prove a false verdict, but for the one check that its reason names.
func TestForgedWitnessesAreRejected(t *testing.T) {
	goods := fair.FromInts([][]int64{{3, 3, 2, 2, 2}, {3, 3, 2, 2, 2}}) // MMS 6
	chores := fair.FromInts([][]int64{{-3, -3, -2, -2, -2}, {-3, -3, -2, -2, -2}})
	three := fair.FromInts([][]int64{{5, 6, 7}, {5, 6, 7}}) // MMS 7
	pair := fair.FromInts([][]int64{{1, 3}, {1, 2}})
	crossed := fair.FromInts([][]int64{{1, 2}, {2, 1}})
	seats := limited([][]int64{{1, 3}, {1, 2}}, fair.Limits{AgentCapacities: []int{1, 1}})
	clash := limited([][]int64{{1, 3}, {1, 2}}, fair.Limits{ItemConflicts: [][]int{{1}, {}}})
	unmet := limited([][]int64{{1, 3}, {1, 2}}, fair.Limits{AgentMinimums: []int{1, 0}, AgentConflicts: [][]int{{0, 1}, {}}})
	uneven, best, split := fair.Allocation{{0, 2}, {1, 3, 4}}, fair.Allocation{{2}, {0, 1}}, fair.Allocation{{0}, {1}}
	for _, c := range []struct {
		in                     *fair.Instance
		allocation             fair.Allocation
		claim, witness, reason string
	}{
		{goods, uneven, "MMS", `{"shares": [{"upper": 5}, {"upper": 6}]}`, "a partition has every bundle above"},
		{chores, uneven, "MMS", `{"shares": [{"upper": -6}, {"upper": -7}]}`, "a partition has every bundle above"},
		{goods, uneven, "MMS", `{"shares": [{"upper": 5, "prices": [3, 3, 2, 2, 2]}, {"upper": 6}]}`, "prices do not prove"},
		{chores, uneven, "MMS", `{"shares": [{"upper": -6}, {"upper": -7, "prices": [3, 3, 2, 2, 2]}]}`, "prices do not prove"},
		{goods, uneven, "MMS", `{"shares": [{"upper": 5, "prices": [0, 0, 0, 0, 0]}, {"upper": 6}]}`, "prices do not prove"},
		{goods, uneven, "MMS", `{"shares": [{"upper": 5, "prices": [-1, -1, -1, -1, -1]}, {"upper": 6}]}`, "malformed"},
		{goods, uneven, "MMS", `{"shares": [{}, {"upper": 6}]}`, "do not settle"},
		{goods, uneven, "MMS", `{"shares": [{"upper": 6}]}`, "1 shares for 2 agents"},
		{goods, uneven, "APS", `{"shares": [{"upper": 5}, {"upper": 6}]}`, "nothing proves"},
		{three, best, "MMS", `{"shares": [{"lower": 8, "partition": [[2], [0, 1]]}, {}]}`, "worth less"},
		{three, best, "MMS", `{"shares": [{"lower": 11, "partition": [[2, 1], [0, 1]]}, {}]}`, "does not split"},
		{three, best, "MMS", `{"shares": [{"lower": 18, "partition": [[0, 1, 2]]}, {}]}`, "does not split"},
		{chores, fair.Allocation{{0, 1}, {2, 3, 4}}, "MMS", `{"shares": [{"lower": -3, "partition": [[0], [1]]}, {}]}`, "does not split"},
		{three, best, "MMS", `{"shares": [{"lower": 8, "cover": [{"weight": 1, "items": [0, 1]}]}, {}]}`, "fits no lower bound"},
		{three, best, "APS", `{"shares": [{"lower": 8, "cover": [{"weight": 1, "items": [0, 1]}]}, {}]}`, "above 1/n"},
		{three, best, "APS", `{"shares": [{"lower": 8, "cover": [{"weight": "1/2", "items": [0, 1]}]}, {}]}`, "do not sum to 1"},
		{crossed, split, "PO", `{"weights": [null]}`, "a search finds"},
		{pair, split, "fPO", `{"weights": [null]}`, "0 weights"},
		{fair.FromInts([][]int64{{3, 1}, {1, 1}}), fair.Allocation{{0}, {}}, "fPO", `{"weights": [[1, 1]]}`, "highest bidders"},
		{crossed, split, "ex-ante fNSW", `{"prices": [0, 0], "optimum": [{"agent": 7, "item": 0, "fraction": 1}]}`, "out of range"},
		{seats, split, "fPO", `{"weights": [[1, 1]], "proofs": ["Bw=="]}`, "out of range"},
		{seats, split, "fPO", `{"weights": [[1, 1]], "proofs": ["AAEBAAAAAA=="]}`, "negative multiplier"},
		{seats, split, "fPO", `{"weights": [[1, 1]], "proofs": ["AAAAAAc="]}`, "out of range"},
		{pair, split, "PO", `{"weights": [null], "seat_prices": [[0, 0]]}`, "0 weights"},
		{pair, split, "fPO", `{"weights": [[1, 1]], "seat_prices": [[9, 9]]}`, "stand alone"},
		{pair, split, "fPO", `{"weights": [[1, 1]], "proofs": ["AA=="]}`, "stand alone"},
		{seats, split, "fPO", `{"weights": [[1, 1]]}`, "stand alone"},
		{seats, split, "fPO", `{"weights": [[1, 1]], "seat_prices": [[9, 9]], "proofs": ["AA=="]}`, "stand alone"},
		{seats, split, "fPO", `{"weights": [[1, 1]], "proofs": ["AQI="]}`, "out of range"},
		{unmet, split, "fPO", `{"weights": [[1, 1]], "seat_prices": [[0, 0]]}`, "cannot reach their minimum"},
		{clash, fair.Allocation{{}, {}}, "PO", `{"dominated": 0, "mixture": [{"probability": "1/2", "bundles": [[0], [1]]},
			{"probability": "1/2", "bundles": [[1], [0]]}]}`, "several allocations"},
		{pair, split, "fPO", `{"weights": [[0, 0]]}`, "too small"},
		{pair, split, "fPO", `{"weights": [[1, 1]]}`, "highest bidders"},
		{pair, fair.Allocation{{1}, {}}, "fPO", `{"weights": [[1, 1]]}`, "highest bidders"},
		{pair, split, "PO", `{"dominated": 0, "dominating": [{"agent": 0, "item": 1, "fraction": "1/2"},
			{"agent": 1, "item": 1, "fraction": "1/2"}, {"agent": 1, "item": 0, "fraction": 1}]}`, "splits an item"},
		{pair, split, "PO", `{"dominated": 0, "dominating": [{"agent": 0, "item": 1, "fraction": 1}, {"agent": 1, "item": 1, "fraction": 1}]}`, "more than 1"},
		{pair, split, "PO", `{"dominated": 0, "dominating": [{"agent": 0, "item": 1, "fraction": 1}, {"agent": 1, "item": 0, "fraction": 1}]}`, "is worse"},
		{pair, split, "PO", `{"dominated": 0, "dominating": [{"agent": 0, "item": 0, "fraction": 1}, {"agent": 1, "item": 1, "fraction": 1}]}`, "better for nobody"},
		{chores, uneven, "PO", `{"dominated": 0, "dominating": [{"agent": 0, "item": 0, "fraction": 1}]}`, "in full"},
		{crossed, split, "ex-ante fNSW", `{"prices": [1, 1], "optimum": [{"agent": 0, "item": 0, "fraction": 1}, {"agent": 1, "item": 1, "fraction": 1}]}`, "would rather buy"},
		{crossed, split, "ex-ante fNSW", `{"prices": [2, 2], "optimum": [{"agent": 0, "item": 0, "fraction": 1}, {"agent": 1, "item": 1, "fraction": 1}]}`, "do not sum to 2"},
	} {
		rejectsForgery(t, c.in, c.allocation, c.claim, c.witness, c.reason)
	}
}

func rejectsForgery(t *testing.T, in *fair.Instance, allocation fair.Allocation, claim, forged, reason string) {
	t.Helper()
	var witness evidence.Witness
	subject, err := evidence.NewSubject(in, allocation)
	if err := errors.Join(err, json.Unmarshal([]byte(forged), &witness)); err != nil {
		t.Fatal(err)
	}
	// Concluding first makes every figure agree with the forgery.
	finding, err := subject.Conclude(t.Context(), fair.MustParseClaims(claim)[0], witness)
	if err == nil {
		err = subject.Verify(t.Context(), finding)
	}
	if !errors.Is(err, evidence.ErrRejected) || !strings.Contains(err.Error(), reason) {
		t.Errorf("%s of %v with %s: got %v, want a rejection with %q", claim, in.Values[0], forged, err, reason)
	}
}
