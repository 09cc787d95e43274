package evidence_test

import (
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/rational"
)

// A featuredQuestion may have entitlements or limits.
type featuredQuestion struct {
	existenceQuestion
	entitlements []int64
	limits       *fair.Limits
}

var (
	twoSorts = [][]int64{
		{-20, -20, -20, -1, -1, -1, -1, -1, -7, -7, -7, -7, -7}, {-20, -20, -20, -1, -1, -1, -1, -1, -7, -7, -7, -7, -7},
		{-20, -20, -20, -7, -7, -7, -7, -7, -1, -1, -1, -1, -1}, {-20, -20, -20, -7, -7, -7, -7, -7, -1, -1, -1, -1, -1},
	}
	oneEach = &fair.Limits{AgentCapacities: []int{1, 1}}
)

// Between them, the answers have every sort of evidence that needs a report of format 2.
var featuredQuestions = map[string]featuredQuestion{
	"tree":         {existenceQuestion: existenceQuestion{twoSorts, "EFX", ""}},
	"improvements": {existenceQuestion: existenceQuestion{[][]int64{{10, 6, 6, 1}, {13, 6, 6, 2}, {1, 1, 1, 9}}, "PO", "PMMS"}},
	"best envy":    {existenceQuestion: existenceQuestion{[][]int64{{5, 3, 2, 2}, {4, 4, 3, 1}}, "complete", "EFX"}},
	"exclusions":   {existenceQuestion: existenceQuestion{[][]int64{{3, 2}, {3, 1}}, "complete", "PAPS"}, entitlements: []int64{3, 2}},
	"least share":  {existenceQuestion: existenceQuestion{[][]int64{{3, 2, 2}, {3, 2, 1}}, "1-out-of-3-MMS", "MXS"}},
	"stated":       {existenceQuestion: existenceQuestion{[][]int64{{1, 2}, {10, 20}}, "ex-ante EQ,ex-ante PS", ""}},
	"chances":      {existenceQuestion: existenceQuestion{[][]int64{{1, 2}, {2, 1}}, "chance <= 1/2,ex-ante 11/10-PS", ""}},
	"shortage":     {existenceQuestion: existenceQuestion{[][]int64{{-1, -2, -3}, {-2, -1, -1}}, "EF1", ""}, limits: oneEach},
	"conflicts":    {existenceQuestion: existenceQuestion{[][]int64{{-1, -2}}, "MMS", ""}, limits: &fair.Limits{ItemConflicts: [][]int{{1}, nil}}},
	"seats":        {existenceQuestion: existenceQuestion{[][]int64{{3, 1, 1}, {3, 1, 2}}, "fPO", "MMS"}, limits: oneEach},
	"dominated": {
		existenceQuestion: existenceQuestion{[][]int64{{3, 2, 0}, {3, 1, 0}, {3, 1, 0}}, "chance <= 1/3,ex-ante fPO", ""},
		limits:            &fair.Limits{AgentCapacities: []int{1, 1, 1}},
	},
}

func (q featuredQuestion) answer(t *testing.T) *existenceReport {
	t.Helper()
	in := fair.FromInts(q.values)
	if in.Limits = q.limits; q.entitlements != nil {
		in.Entitlements = fair.FromInts([][]int64{q.entitlements}).Values[0]
	}
	return q.answerAbout(t, in)
}

// featuredForms returns an answer with its reasons, and then as the frozen walk checks it.
// Where that takes a search proof, it is the one that the solver left before it gave reasons.
func featuredForms(t *testing.T, name string) []*existenceReport {
	t.Helper()
	r := featuredQuestions[name].answer(t)
	text, err := os.ReadFile(filepath.Join("testdata", "walked", name+".json"))
	if errors.Is(err, fs.ErrNotExist) {
		return r.forms(t)
	}
	old := featuredQuestions[name].answer(t)
	old.Evidence.Refutation = nil
	if err := errors.Join(err, json.Unmarshal(text, &old.Evidence.Refutation)); err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(old.Conclude(t.Context(), old.Document.Instance, old.Document.Claims, old.Document.Lottery), old.verify(t)); err != nil {
		t.Fatal(err)
	}
	return []*existenceReport{r, old}
}

func TestFaultySearchProofsAreRejected(t *testing.T) {
	r := featuredForms(t, "tree")[1]
	right := *r.Evidence.Refutation.Search
	for reason, corrupt := range map[string]func(p *evidence.SearchProof){
		"no tree":                      func(p *evidence.SearchProof) { p.Tree = nil },
		"only a root":                  func(p *evidence.SearchProof) { p.Tree = evidence.Proof{0} },
		"a tree cut short":             func(p *evidence.SearchProof) { p.Tree = p.Tree[:len(p.Tree)-1] },
		"a tree that goes on":          func(p *evidence.SearchProof) { p.Tree = append(slices.Clip(p.Tree), 0) },
		"a child twice":                func(p *evidence.SearchProof) { p.Tree = evidence.Proof{1, 1, 0, 1, 0, 0, 0} },
		"a tree deeper than the items": func(p *evidence.SearchProof) { p.Tree = slices.Repeat(evidence.Proof{1}, 99) },
		"an item twice":                func(p *evidence.SearchProof) { p.Order = slices.Concat(p.Order[1:2], p.Order[1:]) },
		"an item left out":             func(p *evidence.SearchProof) { p.Order = p.Order[1:] },
		"a negative weight": func(p *evidence.SearchProof) {
			p.Weights = [][]rational.Number{slices.Concat([]rational.Number{{Rat: rational.Int(-1)}}, p.Weights[0][1:])}
		},
	} {
		r.Evidence.Refutation.Search = new(right)
		corrupt(r.Evidence.Refutation.Search)
		if err := r.verify(t); !errors.Is(err, evidence.ErrRejected) {
			t.Errorf("with %s: got %v", reason, err)
		}
	}
}

func TestExistenceRejectsFaultyProofs(t *testing.T) {
	claim := func(r *existenceReport, position int, text string) {
		r.Document.Claims[position] = fair.MustParseClaims(text)[0]
	}
	for _, c := range []struct {
		question, reason string
		corrupt          func(r *existenceReport)
	}{
		{"tree", "a weaker claim", func(r *existenceReport) { claim(r, 0, "EF1") }},
		{"tree", "agents who are not equal", func(r *existenceReport) { r.Document.Instance.Values[1][0] = rational.Int(-1) }},
		{"tree", "entitlements", func(r *existenceReport) {
			r.Document.Instance.Entitlements = fair.FromInts([][]int64{{1, 2, 1, 2}}).Values[0]
		}},
		{"tree", "limits", func(r *existenceReport) {
			r.Document.Instance.Limits = &fair.Limits{AgentCapacities: []int{9, 9, 9, 9}}
		}},
		{"improvements", "no claim of PO", func(r *existenceReport) { claim(r, 0, "complete") }},
		{"best envy", "a ratio that no claim states", func(r *existenceReport) { r.Ratio.Rat = rational.Int(9) }},
		{"best envy", "another notion", func(r *existenceReport) { r.Maximize = &fair.MustParseClaims("EF1")[0] }},
		{"exclusions", "none", func(r *existenceReport) { r.Evidence.Refutation.Excluded = nil }},
		{"exclusions", "one by a claim that holds", func(r *existenceReport) { r.Evidence.Refutation.Excluded[0].Claim = 0 }},
		{"exclusions", "one that is not found to fail", func(r *existenceReport) { r.Evidence.Refutation.Excluded[0].Finding.Verdict = evidence.Holds }},
		{"least share", "a share overstated", func(r *existenceReport) { r.Evidence.OtherShares[1].Shares[0].Lower.Rat = rational.Int(3) }},
		{"least share", "no maximised share", func(r *existenceReport) { r.Evidence.OtherShares = r.Evidence.OtherShares[1:] }},
		{"least share", "shares for no share", func(r *existenceReport) { r.Evidence.OtherShares[1].Claim = 7 }},
		{"stated", "envy for equitability", func(r *existenceReport) { claim(r, 0, "ex-ante EF") }},
		{"stated", "a demand that is not there", func(r *existenceReport) { r.Evidence.Refutation.Weightings[0][0].Demand = 5 }},
		{"chances", "a looser bound", func(r *existenceReport) { claim(r, 0, "chance <= 3/4") }},
		{"shortage", "too few items", func(r *existenceReport) { r.Evidence.Shortage.Items = r.Evidence.Shortage.Items[1:] }},
		{"shortage", "an item twice", func(r *existenceReport) { r.Evidence.Shortage.Items = []int{0, 0, 0} }},
		{"shortage", "no such item", func(r *existenceReport) { r.Evidence.Shortage.Items = []int{0, 1, 3} }},
		{"shortage", "agents too", func(r *existenceReport) { r.Evidence.Shortage.Agents = []int{0} }},
		{"shortage", "room enough", func(r *existenceReport) { r.Document.Instance.Limits = &fair.Limits{AgentCapacities: []int{1, 2}} }},
		{"conflicts", "no conflict", func(r *existenceReport) { r.Document.Instance.Limits = &fair.Limits{AgentCapacities: []int{2}} }},
		{"dominated", "fPO ex post only", func(r *existenceReport) { claim(r, 1, "fPO") }},
		{"dominated", "a branch too few", func(r *existenceReport) { r.Evidence.Refutation.Branches = r.Evidence.Refutation.Branches[1:] }},
	} {
		for form, r := range featuredForms(t, c.question) {
			c.corrupt(r)
			if err := r.verify(t); !errors.Is(err, evidence.ErrRejected) {
				t.Errorf("%s in form %d, with %s: got %v", c.question, form, c.reason, err)
			}
		}
	}
}

func TestExistenceNeverConfirmsAFalsehoodWithProofs(t *testing.T) {
	for name := range featuredQuestions {
		if name != "tree" && name != "dominated" { // their reports are long
			t.Run(name, func(t *testing.T) {
				forms := featuredForms(t, name)
				if name == "exclusions" { // both forms have the same long findings
					forms = forms[1:]
				}
				corruptEach(t, forms)
			})
		}
	}
}

// A third agent of the first sort makes an allocation possible, so whatever becomes of the tree, it must not be accepted.
func TestNoChangeToATreeProvesAFalsehood(t *testing.T) {
	r := featuredForms(t, "tree")[1]
	r.Document.Instance.Values[3] = r.Document.Instance.Values[0]
	if truth, err := solveExistence(t, r.Document.Instance, r.Document.Claims, nil); err != nil || truth.Verdict != evidence.Exists {
		t.Fatal(truth, err)
	}
	search := r.Evidence.Refutation.Search
	tree := search.Tree
	for at := 0; at < len(tree); at += 7 {
		for _, changed := range [][]byte{nil, {0}, {tree[at] + 1}, {tree[at] + 2}} {
			search.Tree = slices.Concat(tree[:at], changed, tree[at+1:])
			if err := r.verify(t); !errors.Is(err, evidence.ErrRejected) {
				t.Fatalf("with byte %d changed to %v: got %v", at, changed, err)
			}
		}
	}
}

// Without limits, a gift or a trade would improve every one of these allocations.
func TestTradesRuleNothingOutUnderLimits(t *testing.T) {
	for _, c := range []struct {
		values [][]int64
		limits *fair.Limits
	}{
		{[][]int64{{2, 1}, {0, 0}}, oneEach},
		{[][]int64{{2, 1}, {1, 2}}, &fair.Limits{AgentConflicts: [][]int{{0}, {1}}}},
	} {
		for _, claim := range strings.Split("PO,fPO,ex-ante fPO", ",") {
			if r := (featuredQuestion{existenceQuestion{c.values, claim, ""}, nil, c.limits}).answer(t); r.Verdict != evidence.Exists {
				t.Errorf("%v with %s: %v", c.values, claim, r.Verdict)
			}
			in := fair.FromInts(c.values)
			in.Limits = c.limits
			forged := &existenceReport{Document: &document.Document{Instance: in, Claims: fair.MustParseClaims(claim)}}
			forged.Verdict, forged.Basis, forged.Evidence.Refutation = evidence.Impossible, evidence.Search, &evidence.Refutation{}
			if err := forged.verify(t); !errors.Is(err, evidence.ErrRejected) {
				t.Errorf("%v with %s: a false no gives %v", c.values, claim, err)
			}
		}
	}
}
