package evidence_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
)

// A writtenAnswer is one that no solver made. It must be confirmed if want is empty, and else get an error with that text.
type writtenAnswer struct {
	in                   *fair.Instance
	allocation           fair.Allocation // the lottery that exists, if any
	claims, answer, want string
}

func (w writtenAnswer) check(t *testing.T) {
	t.Helper()
	claims, e := fair.MustParseClaims(strings.Split(w.claims, ";")...), evidence.Existence{Verdict: evidence.Impossible}
	var lottery fair.Lottery
	if w.allocation != nil {
		lottery, e.Verdict = w.allocation.Support(), evidence.Exists
		subject, err := evidence.NewSubject(w.in, lottery)
		if err != nil {
			t.Fatal(err)
		}
		for _, claim := range subject.Required(claims) {
			finding, err := subject.Conclude(t.Context(), claim, evidence.Witness{})
			if e.Evidence.Claims = append(e.Evidence.Claims, finding); err != nil {
				t.Fatal(err)
			}
		}
	}
	if err := json.Unmarshal([]byte("{"+w.answer+"}"), &e); err != nil {
		t.Fatal(err)
	}
	basis := e.Basis
	err := e.Conclude(t.Context(), w.in, claims, lottery)
	if err == nil && basis != "" && e.Basis != basis {
		err = errors.New("the basis is " + string(e.Basis))
	}
	if err == nil {
		err = e.Verify(t.Context(), w.in, claims, lottery)
	}
	if (err == nil) != (w.want == "") || !strings.Contains(fmt.Sprint(err), w.want) {
		t.Errorf("%s of %v with %s: got %v, want %q", w.claims, w.in.Values, w.answer, err, w.want)
	}
}

func limited(rows [][]int64, limits fair.Limits) *fair.Instance {
	in := fair.FromInts(rows)
	in.Limits = &limits
	return in
}

const (
	bareLeaf   = `"evidence": {"refutation": {}}`
	admissible = "may be admissible"
)

// leafOn weighs the first claim, or the maximised share, for each of two agents.
func leafOn(claim int, more string) string {
	return fmt.Sprintf(`"evidence": {%s "refutation": {"weightings": [[{"claim": %d, "agent": 0, "weight": 1}, {"claim": %[2]d, "agent": 1, "weight": 1}]]}}`, more, claim)
}

func TestWrittenRefutations(t *testing.T) {
	one, two := fair.FromInts([][]int64{{1}, {1}}), fair.FromInts([][]int64{{1, 1}, {1, 1}})
	noItems := &fair.Instance{Agents: []string{"a", "b"}, Values: fair.FromInts([][]int64{{}, {}}).Values}
	seats := limited([][]int64{{1, 1}, {1, 1}}, fair.Limits{AgentCapacities: []int{1, 1}})
	shared := limited([][]int64{{1}, {1}}, fair.Limits{ItemCapacities: []int{2}})
	barred := limited([][]int64{{1}, {1}}, fair.Limits{AgentConflicts: [][]int{{0}, {0}}})
	duty := limited([][]int64{{-1}, {-1}}, fair.Limits{AgentCapacities: []int{1, 1}})
	duties := limited([][]int64{{-1}, {-1}}, fair.Limits{AgentCapacities: []int{1, 0}})
	needed := limited([][]int64{{1}, {1}}, fair.Limits{ItemMinimums: []int{1}})
	apart, worthless := fair.FromInts([][]int64{{1, 10, 1, 1}, {1, 10, 1, 1}}), fair.FromInts([][]int64{{0}, {0}})
	tree := func(root string, vectors int) string {
		order := map[bool]string{true: "0, 1", false: "0, 1, 2, 3"}[vectors > 1]
		return fmt.Sprintf(`"evidence": {"refutation": {"search_proof": {"order": [%s], "tree": %q, "weights": [%s]}}}`, order, root, strings.TrimSuffix(strings.Repeat("[1, 1],", vectors), ","))
	}
	half := `{"weight": 1, "claim": 0, "agent": 0, "other": 1}, {"weight": 1, "claim": 0, "agent": 1, "other": 0}`
	for _, w := range []writtenAnswer{
		// The least support that is claimed counts, rounded down.
		{one, nil, "ex-ante PS;support <= 1;support <= 2", bareLeaf, ""},
		{one, nil, "ex-ante PS;support <= 3/2", bareLeaf, ""},
		{one, nil, "ex-ante PS;support <= 2", bareLeaf, admissible},
		{one, nil, "chance <= 1/2;support <= 1", bareLeaf, ""},
		{one, nil, "chance <= 1;support <= 1", bareLeaf, admissible},
		{one, nil, "chance <= 2;support <= 1", bareLeaf, admissible},
		{noItems, nil, "chance <= 1/2;support <= 1", bareLeaf, admissible},
		{barred, nil, "chance <= 1/2;support <= 1", bareLeaf, admissible},
		// What is owed in each allocation is rounded up to whole units, and what is owed in expectation is not.
		{one, nil, "PS", `"basis": "certificate",` + leafOn(0, ""), ""},
		{one, nil, "ex-ante PS", leafOn(0, ""), admissible},
		{two, nil, "ex-ante sqrt(1+1/10^12)-PS", leafOn(0, `"bits": 4096,`), ""},
		{two, nil, "ex-ante sqrt(1+1/10^12)-PS", leafOn(0, ""), admissible},
		{two, nil, "ex-ante sqrt(1+1/100)-PS", leafOn(0, `"bits": 1,`), ""},
		{two, nil, "ex-ante 2-PS", leafOn(0, `"bits": 4097,`), "the precision is above"},
		// Under limits an item may have several holders or none, so no sum over the items bounds a weighting.
		{shared, nil, "2-MMS", leafOn(0, `"mms": [{"lower": 1, "partition": [[0], [0]]}, {"lower": 1, "partition": [[0], [0]]}],`), ""},
		{shared, nil, "MMS", leafOn(0, `"mms": [{"lower": 1, "partition": [[0], [0]]}, {"lower": 1, "partition": [[0], [0]]}],`), admissible},
		{duty, nil, "ex-ante EF", `"evidence": {"refutation": {"weightings": [[` + half + `]]}}`, admissible},
		{limited([][]int64{{-1, -1}, {-1, -1}}, *seats.Limits), nil, "ex-ante EF", `"evidence": {"refutation": {"weightings": [[{"weight": 1, "claim": 0, "agent": 0, "other": 1}]]}}`, admissible},
		{duties, nil, "ex-ante EF", `"evidence": {"refutation": {"weightings": [[{"weight": 1, "claim": 0, "agent": 0, "other": 1}]]}}`, ""},
		{seats, nil, "2-MMS", `"evidence": {"refutation": {}, "mms": [{"lower": 1, "partition": [[0], [1]]}, {"lower": 1, "partition": [[0], [1]]}]}`, ""},
		{seats, nil, "2-MMS", `"evidence": {"refutation": {}, "mms": [{}, {}]}`, "does not give agent 0's"},
		{seats, nil, "EF", `"evidence": {"refutation": {}, "aps": [{}, {}]}`, "do not fit the instance"},
		{one, nil, "MMS;PPROP;PS", `"evidence": {"refutation": {}, "other_shares": [{"claim": 2}]}`, ""},
		{two, nil, "2-MMS;PS", `"evidence": {"refutation": {}, "other_shares": [{"claim": 1}]}`, admissible},
		{two, nil, "2-MMS;PS", `"evidence": {"refutation": {}, "other_shares": [{"claim": 0}]}`, ""},
		{two, nil, "2-MMS", `"evidence": {"refutation": {}, "mms": [{"upper": 1}, {"upper": 1}]}`, "does not give agent 0's"},
		{two, nil, "2-MEFS", `"evidence": {"refutation": {}, "other_shares": [{"claim": 0, "shares": [{"lower": 1}, {"lower": 1}]}]}`, ""},
		{two, nil, "2-MEFS", `"evidence": {"refutation": {}, "other_shares": [{"claim": 0, "shares": [{"lower": 2}, {"lower": 1}]}]}`, "below her lower bound"},
		// Under a bound on chances, two agents cannot fill a seat.
		{needed, nil, "chance <= 1/3", `"evidence": {"shortage": {"items": [0]}}`, ""},
		{needed, nil, "chance <= 1/2;support <= 0", `"evidence": {"shortage": {"items": [0]}}`, "the shortage is none"},
		{needed, nil, "ex-ante fPO", `"evidence": {"refutation": {"branches": [{}], "dominated_lottery": {"allocations": [[[0], []]], "finding": {"claim": "fPO"}}}}`, "needs a finding on ex-ante fPO"},
		{needed, nil, "ex-ante fPO", `"evidence": {"refutation": {"branches": [{}], "dominated_lottery": {"allocations": [[[0], []]], "finding": {"claim": "ex-ante EF"}}}}`, "needs a finding on ex-ante fPO"},
		{&fair.Instance{Items: []string{"x"}}, nil, "EF", bareLeaf, "agent"},
		{one, fair.Allocation{{0}, {}}, "EF1", `"verdict": "undecided"`, "go with the verdict"},
		{one, nil, "EF1", `"verdict": "undecided", "ratio": 1`, "go with the verdict"},
		{one, nil, "EF1", `"verdict": "undecided"`, "no verdict to confirm"},
		// Agents with equal values are not exchanged if they are owed different amounts.
		{two, nil, "2-MMS", `"evidence": {"refutation": {}, "mms": [{"lower": 0, "partition": [[], [0, 1]]}, {"lower": 1, "partition": [[0], [1]]}]}`, admissible},
		{worthless, nil, "chance <= 1", `"maximize": "PS",` + bareLeaf, admissible},
		// A tree may be its root alone, where the bounds close that.
		{two, nil, "2-PS", tree("AA==", 8), ""},
		{two, nil, "PS", tree("AA==", 8), "nothing closes"},
		{two, nil, "2-PS", tree("AA==", 9), "more than 8 vectors"},
		{apart, nil, "PS", tree("AA==", 0), "nothing closes"},
		{apart, nil, "PS", tree("AA==", 1), ""},
		// A tree is a certificate, unless following it takes a search.
		{one, nil, "EF;PO", `"basis": "certificate", "evidence": {"refutation": {"search_proof": {"order": [0], "tree": "AA=="}}}`, ""},
		{one, nil, "EF;EEF", `"basis": "search", "evidence": {"refutation": {"search_proof": {"order": [0], "tree": "AA=="}}}`, ""},
		{one, nil, "EF", `"basis": "search",` + bareLeaf, ""},
		{one, nil, "EEF", bareLeaf, ""},
		{two, nil, "EEF", bareLeaf, admissible},
	} {
		w.check(t)
	}
}

func TestWrittenBestRatios(t *testing.T) {
	goods, chores := fair.FromInts([][]int64{{2, 1}, {1, 2}}), fair.FromInts([][]int64{{-1, -1, -1}, {-1, -1, -1}})
	free, worthless := fair.FromInts([][]int64{{0, -1}, {-1, 0}}), fair.FromInts([][]int64{{0, 0}, {0, 0}})
	mixed, oneCares := fair.FromInts([][]int64{{2, -1}, {1, -2}}), fair.FromInts([][]int64{{1, 1}, {0, 0}})
	seats := limited([][]int64{{1, 1}, {1, 1}}, fair.Limits{AgentCapacities: []int{1, 1}})
	split, toFirst := fair.Allocation{{0}, {1}}, fair.Allocation{{0, 1}, {}}
	best := func(notion, ratio string) string { return fmt.Sprintf(`"maximize": %q, "ratio": %q,`, notion, ratio) }
	for _, w := range []writtenAnswer{
		{goods, split, "2-EF", best("EF", "2") + bareLeaf, ""},
		{goods, split, "EF", best("EF", "1") + bareLeaf, admissible},
		{goods, split, "EF", best("EF", "2") + bareLeaf, "no claim says"},
		{goods, split, "2-EF1", best("EF", "2") + bareLeaf, "no claim says"},
		{goods, split, "ex-ante 2-EF", best("EF", "2") + bareLeaf, "no claim says"},
		{goods, split, "2-EF", best("2-EF", "2") + bareLeaf, "has one already"},
		{goods, split, "support <= 1", best("support <= 1", "1") + bareLeaf, "takes no ratio"},
		{goods, split, "ex-ante 2-EF", best("ex-ante EF", "2") + bareLeaf, "is known to be best"},
		{chores, fair.Allocation{{0, 1}, {2}}, "4/3-PPROP", best("PPROP", "4/3") + bareLeaf, ""},
		{chores, fair.Allocation{{0, 1}, {2}}, "2-PPROP", best("PPROP", "2") + bareLeaf, admissible},
		{chores, fair.Allocation{{0, 1}, {2}}, "4/3-GPROP", best("GPROP", "4/3") + bareLeaf, ""},
		{chores, fair.Allocation{{0, 1}, {2}}, "2-GPROP", best("GPROP", "2") + bareLeaf, admissible},
		{mixed, nil, "complete", `"maximize": "PPROP",` + bareLeaf, "is known to be best"},
		{oneCares, toFirst, "complete", best("ex-ante PS", "2") + leafOn(-1, ""), ""},
		{free, split, "0-PPROP", `"basis": "certificate",` + best("PPROP", "0") + bareLeaf, ""},
		{goods, split, "0-EF", best("EF", "0") + bareLeaf, admissible},
		{goods, nil, "complete", `"maximize": "EF",` + bareLeaf, admissible},
		{goods, nil, "3-EF", `"maximize": "EF",` + bareLeaf, ""},
		{goods, split, "complete", best("PS", "4/3") + bareLeaf, ""},
		{goods, split, "complete", best("ex-ante PS", "4/3") + leafOn(-1, ""), ""},
		{goods, split, "complete", best("ex-ante PS", "1") + leafOn(-1, ""), admissible},
		{goods, nil, "complete", `"maximize": "PS",` + leafOn(-1, ""), "a weight is on nothing"},
		{oneCares, toFirst, "complete", best("PS", "2") + bareLeaf, ""},
		{worthless, split, "complete", best("PS", "1") + bareLeaf, "no ratio is best"},
		{mixed, toFirst, "complete", best("PS", "1") + bareLeaf, "no ratio is best"},
		{worthless, nil, "support <= 0", `"maximize": "PS",` + bareLeaf, ""},
		{goods, nil, "3-EF", `"maximize": "MMS",` + bareLeaf, "does not give the maximised"},
		{seats, nil, "3-EF", `"maximize": "MMS",` + bareLeaf, ""},
		{seats, nil, "EF", `"maximize": "MMS",` + bareLeaf, admissible},
		{seats, split, "complete", best("MMS", "1") + bareLeaf, "does not give the maximised"},
		{seats, nil, "EF", `"maximize": "MMS", "evidence": {"refutation": {}, "mms": [{"lower": 1, "upper": 1, "partition": [[0], [1]]}, {"lower": 1, "upper": 1, "partition": [[0], [1]]}]}`, admissible},
		// An agent whose share is 0 is owed 0 at every ratio.
		{worthless, nil, "support <= 0", `"maximize": "PS",` + leafOn(-1, ""), ""},
	} {
		w.check(t)
	}
}
