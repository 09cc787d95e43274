package evidence_test

import (
	"encoding/json"
	"errors"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/counterexamples"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/rational"
)

// An existenceQuestion is an instance, claims joined by commas, and perhaps a share to maximise.
type existenceQuestion struct {
	values        [][]int64
	claims, share string
}

// Between them, the answers have every kind of evidence.
var existenceQuestions = map[string]existenceQuestion{
	"lottery":        {[][]int64{{1, 2}, {1, 3}}, "ex-ante PS,EF1,PO", ""},
	"weights":        {[][]int64{{1, 2}, {1, 3}}, "ex-ante PS,EF1,fPO", ""},
	"certificate":    {[][]int64{{19, 16}, {2, 19}}, "ex-ante 7/5-PS", ""},
	"envy weights":   {[][]int64{{2, 3}, {3, 4}}, "ex-ante 6/5-EF", ""},
	"none":           {[][]int64{{2, 1, 0}, {2, 0, 1}}, "EFX,PO", ""},
	"partitions":     {[][]int64{{1, 2}, {1, 3}}, "ex-ante PS,1/100-MMS,fPO", ""},
	"irrational":     {[][]int64{{3, 2}, {2, 3}}, "ex-ante sqrt(3/2)-PS", ""},
	"trades":         {[][]int64{{1, 5}, {4, 5}, {4, 2}}, "ex-ante 6/5-EF,ex-ante fPO", ""},
	"support":        {[][]int64{{1, 0}, {1, 0}, {1, 1}, {2, 0}}, "ex-ante PS,support <= 2", ""},
	"one allocation": {[][]int64{{1, 2}, {1, 2}}, "ex-ante PS,support <= 1", ""},
	"best ex post":   {[][]int64{{3, 3, 2, 2, 1}, {1, 2, 3, 4, 4}}, "EF1", "MMS"},
	"best by prices": {[][]int64{{3, 3, 3, 1}, {1, 4, 4, 4}}, "complete", "APS"},
	"best ex ante":   {[][]int64{{3, 2, 1}, {2, 2, 3}}, "EF1", "ex-ante PS"},
	"least":          {[][]int64{{-1, -1, -1}, {-1, -1, -2}}, "ex-ante PS", "TPS"},
	"negative":       {[][]int64{{1, -3}, {-3, 1}}, "complete", "MMS"},
	"no ratio":       {[][]int64{{1, 0}, {1, 0}}, "EF", "PS"},
}

// An existenceReport is all that the checker is told.
type existenceReport struct {
	evidence.Existence
	Document *document.Document `json:"document"`
}

func (r *existenceReport) verify(t *testing.T) error {
	return r.Verify(t.Context(), r.Document.Instance, r.Document.Claims, r.Document.Lottery)
}

func solveExistence(t *testing.T, in *fair.Instance, claims []fair.Claim, share *fair.Claim) (*counterexamples.Existence, error) {
	if share == nil {
		return counterexamples.Exists(t.Context(), in, claims, counterexamples.ExistsOptions{})
	}
	return counterexamples.Maximize(t.Context(), in, claims, *share, counterexamples.ExistsOptions{})
}

func (q existenceQuestion) answer(t *testing.T) *existenceReport {
	t.Helper()
	return q.answerAbout(t, fair.FromInts(q.values))
}

func (q existenceQuestion) answerAbout(t *testing.T, in *fair.Instance) *existenceReport {
	t.Helper()
	var share *fair.Claim
	if q.share != "" {
		share = &fair.MustParseClaims(q.share)[0]
	}
	e, err := solveExistence(t, in, fair.MustParseClaims(strings.Split(q.claims, ",")...), share)
	if err != nil {
		t.Fatal(q, err)
	}
	r := &existenceReport{e.Existence, &document.Document{Instance: in, Claims: e.Claims, Lottery: e.Lottery}}
	if err := r.verify(t); err != nil {
		t.Fatal(q, err)
	}
	return r
}

// walked returns a copy of an answer with no reasons in its refutation, so that the frozen walk checks it.
// It is nil if there were none.
func (r *existenceReport) walked(t *testing.T) *existenceReport {
	t.Helper()
	text, err := json.Marshal(r)
	var bare existenceReport
	if err := errors.Join(err, json.Unmarshal(text, &bare)); err != nil {
		t.Fatal(err)
	}
	if !stripReasons(bare.Evidence.Refutation) {
		return nil
	}
	bare.Basis = evidence.Search
	if err := bare.verify(t); err != nil {
		t.Fatal(err)
	}
	return &bare
}

func stripReasons(r *evidence.Refutation) (hadSome bool) {
	if r == nil {
		return false
	}
	hadSome, r.Reasons = r.Reasons != nil, nil
	for _, branch := range r.Branches {
		hadSome = stripReasons(branch) || hadSome
	}
	return hadSome
}

// forms returns an answer and, if it has reasons, the same without them.
func (r *existenceReport) forms(t *testing.T) []*existenceReport {
	t.Helper()
	if bare := r.walked(t); bare != nil {
		return []*existenceReport{r, bare}
	}
	return []*existenceReport{r}
}

func TestExistenceRejects(t *testing.T) {
	number := func(k int) rational.Number { return rational.Number{Rat: rational.Int(k)} }
	claim := func(r *existenceReport, position int, text string) {
		r.Document.Claims[position] = fair.MustParseClaims(text)[0]
	}
	first := func(r *existenceReport) *evidence.Weight { return &r.Evidence.Refutation.Weightings[0][0] }
	for _, c := range []struct {
		question, reason string
		corrupt          func(r *existenceReport)
	}{
		{"lottery", "the opposite verdict", func(r *existenceReport) { r.Verdict = evidence.Impossible }},
		{"lottery", "no lottery", func(r *existenceReport) { r.Document.Lottery = nil }},
		{"lottery", "a claim with no finding", func(r *existenceReport) { r.Evidence.Claims = r.Evidence.Claims[1:] }},
		{"lottery", "bounds that go unchecked", func(r *existenceReport) { r.Evidence.MMS = []evidence.Share{{Lower: number(9)}} }},
		{"lottery", "a ratio of nothing", func(r *existenceReport) { r.Ratio = number(1) }},
		{"lottery", "an unfair lottery", func(r *existenceReport) { r.Document.Lottery = r.Document.Lottery[0].Allocation.Support() }},
		{"lottery", "an item left out", func(r *existenceReport) {
			r.Document.Lottery, r.Document.Claims, r.Evidence.Claims, r.Basis = fair.Allocation{{0}, {}}.Support(), nil, nil, evidence.Arithmetic
		}},
		{"weights", "the opposite verdict", func(r *existenceReport) { r.Verdict = evidence.Exists }},
		{"weights", "no refutation", func(r *existenceReport) { r.Evidence.Refutation = nil }},
		{"weights", "no weights", func(r *existenceReport) { r.Evidence.Refutation.Weightings = nil }},
		{"weights", "a weight on the wrong agent", func(r *existenceReport) { first(r).Agent ^= 1 }},
		{"weights", "a weight on no agent", func(r *existenceReport) { first(r).Agent = 2 }},
		{"weights", "a weight on EF1", func(r *existenceReport) { first(r).Claim = 1 }},
		{"weights", "a weight on a goal that there is not", func(r *existenceReport) { first(r).Claim = -1 }},
		{"weights", "a negative weight", func(r *existenceReport) { first(r).Weight = number(-1) }},
		{"weights", "PO taken for fPO", func(r *existenceReport) { claim(r, 2, "PO") }},
		{"weights", "the other basis", func(r *existenceReport) {
			r.Basis = map[evidence.Basis]evidence.Basis{evidence.Search: evidence.Certificate, evidence.Certificate: evidence.Search}[r.Basis]
		}},
		{"certificate", "too hard a basis", func(r *existenceReport) { r.Basis = evidence.Search }},
		{"certificate", "a weaker claim", func(r *existenceReport) { claim(r, 0, "ex-ante PS") }},
		{"envy weights", "envy of nobody", func(r *existenceReport) { first(r).Other = nil }},
		{"envy weights", "envy of oneself", func(r *existenceReport) { first(r).Other = new(first(r).Agent) }},
		{"none", "EFX+ taken for EFX", func(r *existenceReport) { claim(r, 0, "EFX+") }},
		{"partitions", "no shares", func(r *existenceReport) { r.Evidence.MMS = nil }},
		{"partitions", "a share overstated", func(r *existenceReport) { r.Evidence.MMS[0].Lower = number(2) }},
		{"partitions", "a share understated", func(r *existenceReport) { r.Evidence.MMS[0].Upper = number(0) }},
		{"partitions", "an item twice", func(r *existenceReport) { r.Evidence.MMS[0].Partition = [][]int{{1}, {1}} }},
		{"partitions", "a share for one agent only", func(r *existenceReport) { r.Evidence.MMS = r.Evidence.MMS[:1] }},
		{"best by prices", "no prices", func(r *existenceReport) {
			for i := range r.Evidence.APS {
				r.Evidence.APS[i].Prices = nil
			}
		}},
		{"best by prices", "a cover cut short", func(r *existenceReport) { r.Evidence.APS[0].Cover = r.Evidence.APS[0].Cover[1:] }},
		{"irrational", "a ratio just below the best", func(r *existenceReport) { claim(r, 0, "ex-ante sqrt(1.4399999999)-PS") }},
		{"irrational", "a ruinous precision", func(r *existenceReport) { r.Evidence.Bits = 1 << 30 }},
		{"trades", "fPO ex post only", func(r *existenceReport) { claim(r, 1, "fPO") }},
		{"trades", "a branch too few", func(r *existenceReport) { r.Evidence.Refutation.Branches = r.Evidence.Refutation.Branches[:1] }},
		{"trades", "a branch too many", func(r *existenceReport) {
			r.Evidence.Refutation.Branches = slices.Repeat(r.Evidence.Refutation.Branches, 2)
		}},
		{"trades", "branches exchanged", func(r *existenceReport) { slices.Reverse(r.Evidence.Refutation.Branches) }},
		{"trades", "a missing branch", func(r *existenceReport) { r.Evidence.Refutation.Branches[1] = nil }},
		{"trades", "a harmful trade", func(r *existenceReport) { r.Evidence.Refutation.Trade[0].Amount = number(1000) }},
		{"trades", "an idle trade", func(r *existenceReport) {
			for k, move := range r.Evidence.Refutation.Trade {
				r.Evidence.Refutation.Trade[k].To = move.From
			}
		}},
		{"support", "a larger support", func(r *existenceReport) { claim(r, 1, "support <= 4") }},
		{"support", "too few weightings", func(r *existenceReport) {
			r.Evidence.Refutation.Weightings = r.Evidence.Refutation.Weightings[:2]
		}},
		{"one allocation", "a larger support", func(r *existenceReport) { claim(r, 1, "support <= 2") }},
		{"best ex post", "a ratio not reached", func(r *existenceReport) { r.Ratio = number(2) }},
		{"best ex post", "a ratio not the best", func(r *existenceReport) { r.Ratio = number(1) }},
		{"best ex post", "another share", func(r *existenceReport) { r.Maximize = &fair.MustParseClaims("PS")[0] }},
		{"best ex post", "a share with a ratio", func(r *existenceReport) { r.Maximize = &fair.MustParseClaims("2-MMS")[0] }},
		{"best ex post", "a share only bounded", func(r *existenceReport) { r.Evidence.MMS[0].Upper = number(6) }},
		{"best ex post", "no proof of optimality", func(r *existenceReport) { r.Evidence.Refutation = nil }},
		{"best ex ante", "a ratio not the best", func(r *existenceReport) { r.Ratio = number(1) }},
		{"least", "a ratio not reached", func(r *existenceReport) { r.Ratio = number(0) }},
		{"least", "a ratio not the best", func(r *existenceReport) { r.Ratio = number(2) }},
		{"negative", "a ratio not the best", func(r *existenceReport) { r.Ratio = number(0) }},
		{"no ratio", "a claim that can be met", func(r *existenceReport) { claim(r, 0, "EF1") }},
	} {
		for form, r := range existenceQuestions[c.question].answer(t).forms(t) {
			if c.corrupt(r); !errors.Is(r.verify(t), evidence.ErrRejected) {
				t.Errorf("%s in form %d, with %s: got %v", c.question, form, c.reason, r.verify(t))
			}
		}
	}
}

// jsonVariants lists the JSON values that differ from this one in one element.
func jsonVariants(value json.RawMessage) (variants []json.RawMessage) {
	add := func(text []byte, err error) {
		if err == nil {
			variants = append(variants, text)
		}
	}
	var object map[string]json.RawMessage
	var array []json.RawMessage
	var number rational.Number
	switch {
	case json.Unmarshal(value, &object) == nil:
		for _, key := range slices.Sorted(maps.Keys(object)) {
			for _, element := range append(jsonVariants(object[key]), []byte("null")) {
				changed := maps.Clone(object)
				changed[key] = element
				add(json.Marshal(changed))
			}
		}
	case json.Unmarshal(value, &array) == nil:
		for k := range array {
			add(json.Marshal(slices.Delete(slices.Clone(array), k, k+1)))
			add(json.Marshal(append(slices.Clone(array), array[k])))
			for _, element := range jsonVariants(array[k]) {
				add(json.Marshal(slices.Replace(slices.Clone(array), k, k+1, element)))
			}
		}
	case json.Unmarshal(value, &number) == nil:
		for _, change := range []int{-1, 1, 7} {
			add(json.Marshal(rational.Number{Rat: rational.Add(number.Rat, rational.Int(change))}))
		}
		add(json.Marshal(rational.Number{Rat: rational.Mul(number.Rat, rational.Quo(rational.Int(99), rational.Int(100)))}))
	default:
		for _, word := range []string{"exists", "impossible", "undecided", "certificate", "search", "PS", "ex-ante PS", "MMS", "EF1", "PO", "fPO", "support <= 3"} {
			add(json.Marshal(word))
		}
	}
	return variants
}

// corruptEach changes each element of a report in turn. Many changes leave a
// true statement, so it asks the solver about each that the checker accepts.
func corruptEach(t *testing.T, forms []*existenceReport) {
	for _, r := range forms {
		corruptEachOf(t, r)
	}
}

func corruptEachOf(t *testing.T, r *existenceReport) {
	text, err := json.Marshal(r)
	if err != nil {
		t.Fatal(err)
	}
	rejected := 0
	for _, variant := range jsonVariants(text) {
		var changed existenceReport
		if json.Unmarshal(variant, &changed) != nil || changed.Document == nil {
			continue
		}
		if changed.verify(t) != nil {
			rejected++
			continue
		}
		truth, err := solveExistence(t, changed.Document.Instance, changed.Document.Claims, changed.Maximize)
		if err != nil || truth.Verdict != changed.Verdict || truth.Ratio.String() != changed.Ratio.String() {
			t.Fatalf("the checker accepts %s\nbut the truth is %+v, %v", variant, truth, err)
		}
	}
	if rejected == 0 {
		t.Errorf("no change to %s is rejected", text)
	}
}

func TestExistenceNeverConfirmsAFalsehood(t *testing.T) {
	for name, q := range existenceQuestions {
		t.Run(name, func(t *testing.T) { corruptEach(t, q.answer(t).forms(t)) })
	}
	t.Run("generated", func(t *testing.T) {
		r := rand.New(rand.NewPCG(7, 7))
		claims := []string{"ex-ante PS", "ex-ante EF", "ex-ante 11/10-PS", "ex-ante fPO", "EF", "EF1", "MMS", "PS", "Prop1", "PO", "fPO", "support <= 2"}
		for round := range 24 {
			q := existenceQuestion{values: make([][]int64, 2+r.IntN(2)), claims: claims[r.IntN(4)] + "," + claims[r.IntN(len(claims))]}
			for i := range q.values {
				for range 3 {
					q.values[i] = append(q.values[i], []int64{1, -5, -2}[round%3]+r.Int64N(5))
				}
			}
			if round%3 < 2 && round%2 == 0 {
				q.share = []string{"TPS", "ex-ante PS"}[r.IntN(2)]
			}
			corruptEach(t, q.answer(t).forms(t))
		}
	})
}
