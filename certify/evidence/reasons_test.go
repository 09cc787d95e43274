package evidence_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/certify-fair/certify/certify"
	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/certify/report"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/dev/author"
	"github.com/certify-fair/certify/internal/dev/small"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/kernel/notion/numbers"
	"github.com/certify-fair/certify/internal/kernel/reason"
	"github.com/certify-fair/certify/internal/solve/refute"
	"github.com/certify-fair/certify/rational"
)

// These tests show that each place for a tree of reasons states the right problem to the kernel.

// A word is a statement that only a tree can prove, with its truth by the definitions.
type word struct {
	name   string
	isTrue bool
	find   func() evidence.Proof
	verify func(tree evidence.Proof) error
}

const findingSteps = 100_000_000

// exchangeTrees demands that a tree is found for each true word, which confirms it. Given to any false word, it must be rejected.
func exchangeTrees(t *testing.T, words []word) (rejected int) {
	t.Helper()
	for _, source := range words {
		tree := source.find()
		if (tree != nil) != source.isTrue {
			t.Fatalf("%s is %t, and gets the tree %v", source.name, source.isTrue, tree)
		}
		if tree == nil {
			continue
		}
		if err := source.verify(tree); err != nil {
			t.Fatalf("%s: %v", source.name, err)
		}
		for _, target := range words {
			if target.isTrue {
				continue
			}
			if err := target.verify(tree); !errors.Is(err, evidence.ErrRejected) {
				t.Fatalf("%s is false, and with the tree of %s gets %v", target.name, source.name, err)
			}
			rejected++
		}
	}
	return rejected
}

// exchangeTreesInPairs takes the words about two small instances of one size together, for each of some rounds.
func exchangeTreesInPairs(t *testing.T, rounds, items int, wordsOn func(*rand.Rand, *fair.Instance) []word) {
	t.Helper()
	random, rejected := rand.New(rand.NewPCG(25, 25)), 0
	for k := range rounds {
		var words []word
		for range 2 {
			words = append(words, wordsOn(random, small.Instance(random, fair.Kind(k%3), 2+k%2, items))...)
		}
		random.Shuffle(len(words), func(a, b int) { words[a], words[b] = words[b], words[a] })
		rejected += exchangeTrees(t, words[:min(len(words), 20)])
	}
	if rejected < 200 {
		t.Errorf("only %d trees were tried on false words", rejected)
	}
}

// verifyWitness lets a witness draw its own figures, and demands a verdict by certificate.
func verifyWitness(t *testing.T, in *fair.Instance, a fair.Allocation, claim fair.Claim, want evidence.Verdict, w evidence.Witness) error {
	subject, err := evidence.NewSubject(in, a)
	if err != nil {
		t.Fatal(err)
	}
	f, err := subject.Conclude(t.Context(), claim, w)
	if err != nil || f.Verdict != want || f.Basis != evidence.Certificate {
		t.Fatalf("%v of %v %v by %s; error %v", claim, in.Values, f.Verdict, f.Basis, err)
	}
	return subject.Verify(t.Context(), f)
}

func readingOf(t *testing.T, in *fair.Instance, claim fair.Claim) *numbers.Reading {
	reading, err := numbers.New(in, claim, small.NoLimit)
	if err != nil {
		t.Fatal(err)
	}
	return reading
}

func claimsFor(in *fair.Instance, texts string) []fair.Claim {
	return slices.DeleteFunc(fair.MustParseClaims(strings.Fields(texts)...), func(c fair.Claim) bool { return c.Validate(in) != nil })
}

// addLimits reports whether the instance is still valid, and has an allocation.
func addLimits(random *rand.Rand, in *fair.Instance) bool {
	in.Limits = small.Limits(random, in.N(), in.M())
	return in.Validate() == nil && len(small.CompleteAllocations(in)) > 0
}

func TestATreeProvesNoOtherLeaf(t *testing.T) {
	exchangeTreesInPairs(t, 24, 3, func(random *rand.Rand, in *fair.Instance) (words []word) {
		if random.IntN(3) == 0 && !addLimits(random, in) {
			return nil
		}
		for _, claim := range claimsFor(in, "EF 2-EF 1/2-EF EF1 EFX EQ EQX PROPx EEF") {
			for _, claims := range [][]fair.Claim{{claim}, {claim, fair.MustParseClaims("PO")[0]}} {
				words = append(words, noAllocationMeets(t, in, claims))
			}
		}
		return words
	})
}

func TestALeafsProblemHasAllThatItsClaimsAndBranchSay(t *testing.T) {
	var (
		trades   = evidence.Proof{0, 0, 2, 4, 1, 2, 0, 1, 1, 0, 1, 1, 4, 1, 1, 1, 0, 1, 0, 0, 0, 2, 1, 1, 0, 2, 1, 0, 0}
		floors   = evidence.Proof{3, 2, 0, 0, 1, 1, 0, 1}
		renaming = evidence.Proof{0, 0, 0, 2, 1, 0, 0, 5, 0, 1, 0, 1, 0}
		conflict = [][]int64{{2, 1, 0}, {2, 0, 1}}
	)
	own := func(condition string) []fair.Claim {
		return []fair.Claim{author.Claim(t, "def f(A): return "+condition+"\n", "f")}
	}
	// The second agent would give the first item away, so under ex-ante fPO she never has it.
	barred := &evidence.Refutation{
		Trade:    []evidence.Move{{Item: 0, From: 1, To: 0, Amount: rational.Number{Rat: rational.Int(1)}}},
		Branches: []*evidence.Refutation{{Reasons: evidence.Proof{2, 1, 0, 0}}},
	}
	for _, c := range []struct {
		rows       [][]int64
		claims     []fair.Claim
		refutation *evidence.Refutation
		want       error
	}{
		{conflict, fair.MustParseClaims("EFX", "PO"), &evidence.Refutation{Reasons: trades}, nil},
		{conflict, fair.MustParseClaims("EFX", "fPO"), &evidence.Refutation{Reasons: trades}, nil},
		{conflict, fair.MustParseClaims("EFX"), &evidence.Refutation{Reasons: trades}, evidence.ErrRejected},
		{[][]int64{{1, 2, 2}, {1, 2, 2}}, fair.MustParseClaims("PS"), &evidence.Refutation{Reasons: floors}, nil},
		{[][]int64{{1}, {1}}, own("all(len(S) > 0 for S in A)"), &evidence.Refutation{Reasons: renaming}, nil},
		{[][]int64{{1}, {1}}, own("len(A[1]) > 0"), &evidence.Refutation{Reasons: renaming}, evidence.ErrRejected},
		{[][]int64{{1, 0}, {0, 1}}, append(own("0 in A[1]"), fair.MustParseClaims("ex-ante fPO")...), barred, nil},
	} {
		e := evidence.Existence{Verdict: evidence.Impossible, Basis: evidence.Certificate}
		e.Evidence.Refutation = c.refutation
		if err := e.Verify(t.Context(), fair.FromInts(c.rows), c.claims, nil); !errors.Is(err, c.want) {
			t.Errorf("%v of %v: got %v, want %v", c.claims, c.rows, err, c.want)
		}
	}
}

func TestAFinderIsLentOnlyALeafThatATreeCanClose(t *testing.T) {
	weighting := []evidence.Weight{{Weight: rational.Number{Rat: rational.Int(1)}}}
	for _, c := range []struct{ agents, weightings, want int }{{2, 1, 1}, {2, 2, 0}, {33, 1, 0}} {
		lent := 0
		ctx := reason.WithFinder(t.Context(), func(*reason.Problem, *evidence.Refutation) { lent++ })
		e := evidence.Existence{Verdict: evidence.Impossible}
		e.Evidence.Refutation = &evidence.Refutation{Weightings: slices.Repeat([][]evidence.Weight{weighting}, c.weightings)}
		err := e.Conclude(ctx, fair.FromInts(slices.Repeat([][]int64{{1}}, c.agents)), fair.MustParseClaims("ex-ante PS", "support <= 1"), nil)
		if err != nil || lent != c.want {
			t.Errorf("%+v: lent %d times; error %v", c, lent, err)
		}
	}
}

func noAllocationMeets(t *testing.T, in *fair.Instance, claims []fair.Claim) word {
	admitted := small.CompleteAllocations(in)
	for _, claim := range claims {
		meets := small.Wish{Claim: claim}.Judge(t, in)
		admitted = slices.DeleteFunc(admitted, func(a fair.Allocation) bool { return !meets(a) })
	}
	var excluded []evidence.Exclusion
	return word{
		name: fmt.Sprintf("that nothing meets %v of %v under %+v", claims, in.Values, in.Limits), isTrue: len(admitted) == 0,
		find: func() evidence.Proof {
			e, err := solveExistence(t, in, claims, nil)
			if err != nil {
				t.Fatal(err)
			}
			if e.Evidence.Refutation == nil {
				return nil
			}
			excluded = e.Evidence.Refutation.Excluded
			return e.Evidence.Refutation.Reasons
		},
		verify: func(tree evidence.Proof) error {
			e := evidence.Existence{Verdict: evidence.Impossible, Basis: evidence.Certificate}
			e.Evidence.Refutation = &evidence.Refutation{Reasons: tree, Excluded: excluded}
			return e.Verify(t.Context(), in, claims, nil)
		},
	}
}

func isOptimal(t *testing.T, in *fair.Instance) (words []word) {
	claim := fair.MustParseClaims("PO")[0]
	meets := small.Wish{Claim: claim}.Judge(t, in)
	for bundles := range in.Bounds().Allocations() {
		a := fair.Allocation(bundles)
		words = append(words, word{
			name: fmt.Sprintf("that %v of %v under %+v is PO", a, in.Values, in.Limits), isTrue: meets(a),
			find: func() evidence.Proof { return refute.Undominated(t.Context(), findingSteps, in, a) },
			verify: func(tree evidence.Proof) error {
				return verifyWitness(t, in, a, claim, evidence.Holds, evidence.Witness{Weights: [][]rational.Number{nil}, Reasons: []evidence.Proof{tree}})
			},
		})
	}
	return words
}

func TestATreeProvesNoOtherOptimality(t *testing.T) {
	exchangeTreesInPairs(t, 18, 3, func(_ *rand.Rand, in *fair.Instance) []word { return isOptimal(t, in) })
}

func TestATreeProvesNoOtherOptimalityUnderLimits(t *testing.T) {
	exchangeTreesInPairs(t, 30, 3, func(random *rand.Rand, in *fair.Instance) []word {
		if !addLimits(random, in) {
			return nil
		}
		return isOptimal(t, in)
	})
}

func TestATreeProvesNoOtherEpistemicFailure(t *testing.T) {
	exchangeTreesInPairs(t, 18, 4, func(random *rand.Rand, in *fair.Instance) (words []word) {
		all := small.CompleteAllocations(in)
		for _, claim := range slices.Repeat(claimsFor(in, "EEF EEF1 EEFX EEFX+ EPMMS"), 3) {
			a, i := all[random.IntN(len(all))], random.IntN(in.N())
			holds, err := readingOf(t, in, claim).HoldsFor(i, a)
			if err != nil {
				t.Fatal(err)
			}
			words = append(words, word{
				name: fmt.Sprintf("that %v fails for agent %d in %v of %v", claim, i, a, in.Values), isTrue: !holds,
				find: func() evidence.Proof {
					return refute.NoRegrouping(t.Context(), findingSteps, in, notion.Of(claim).Base, i, a[i])
				},
				verify: func(tree evidence.Proof) error {
					return verifyWitness(t, in, a, claim, evidence.Fails, evidence.Witness{Regroupings: []evidence.Regrouping{{Agent: i, Reasons: tree}}})
				},
			})
		}
		return words
	})
}

func TestATreeProvesNoOtherBoundOnALeastShare(t *testing.T) {
	exchangeTreesInPairs(t, 18, 4, func(random *rand.Rand, in *fair.Instance) (words []word) {
		for _, claim := range claimsFor(in, "MEFS M1S MXS MXS+") {
			i, owners := random.IntN(in.N()), make([]int, in.M())
			share, err := readingOf(t, in, claim).Share(i)
			if err != nil {
				t.Fatal(err)
			}
			for j, v := range in.Values[i] { // she gets the least that she can, so a bound above that refutes the claim
				owners[j] = (i + max(v.Sign(), 0)) % in.N()
			}
			a := fair.FromOwners(owners, in.N())
			for _, more := range []int{-1, 0, 1, 7} {
				bound := rational.Add(share, rational.Quo(rational.Int(more), rational.Int(7)))
				if in.Value(i, a[i]).Cmp(bound) >= 0 {
					continue
				}
				words = append(words, word{
					name: fmt.Sprintf("that agent %d's %v of %v is at least %v", i, claim, in.Values, bound), isTrue: more <= 0,
					find: func() evidence.Proof {
						return refute.NoneBelow(t.Context(), findingSteps, in, notion.Of(claim).Base, i, bound)
					},
					verify: func(tree evidence.Proof) error {
						shares := make([]evidence.Share, in.N())
						shares[i].Lower.Rat, shares[i].Reasons = bound, tree
						return verifyWitness(t, in, a, claim, evidence.Fails, evidence.Witness{Shares: shares})
					},
				})
			}
		}
		return words
	})
}

// reasonedReports has a report for each place where a tree of reasons can stand.
func reasonedReports(t *testing.T) map[string]report.Report {
	t.Helper()
	reports := map[string]report.Report{}
	for name, r := range map[string]*existenceReport{
		"a leaf": existenceQuestions["none"].answer(t), "a weighted leaf": existenceQuestions["weights"].answer(t),
		"exclusions": featuredQuestions["exclusions"].answer(t), "branches": featuredQuestions["dominated"].answer(t),
		"a maximised least share": featuredQuestions["least share"].answer(t),
	} {
		reports[name] = &report.Exists{Existence: r.Existence, Document: (*report.Document)(r.Document)}
	}
	pair, split := [][]int64{{1, 3}, {1, 2}}, fair.Allocation{{0}, {1}}
	for name, in := range map[string]*fair.Instance{
		"PO": fair.FromInts(pair), "PO under limits": limited(pair, fair.Limits{AgentCapacities: []int{2, 2}}),
		"EEF": fair.FromInts(pair), "MEFS": fair.FromInts(pair),
	} {
		doc := &report.Document{Instance: in, Allocation: split, Claims: fair.MustParseClaims(strings.Fields(name)[0])}
		findings, err := certify.Check(t.Context(), in, split, doc.Claims, certify.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if reports[name], err = report.NewCheck(doc, findings); err != nil {
			t.Fatal(err)
		}
	}
	return reports
}

func verifyReport(ctx context.Context, r report.Report) error {
	_, err := report.Verify(ctx, r)
	return err
}

func TestAStoppedCheckOfReasonsIsUndecided(t *testing.T) {
	reports := reasonedReports(t)
	evidence.PollAtEveryStep(t)
	for name, r := range reports {
		for at := 0; ; at += 1 + at/100 {
			ctx := &hiccup{t.Context(), at}
			err := verifyReport(ctx, r)
			if ctx.left >= 0 && err != nil || ctx.left < 0 && !errors.Is(err, evidence.ErrUndecided) {
				t.Fatalf("%s, stopped at look %d with %d to go: got %v", name, at, ctx.left, err)
			}
			if ctx.left >= 0 {
				break
			}
		}
	}
}

func TestAReportWithReasonsHasFormat3(t *testing.T) {
	for name, r := range reasonedReports(t) {
		for _, place := range []string{"inline", "in a file"} {
			var text bytes.Buffer
			if place != "inline" {
				if err := report.DetachProofs(r, "reasons.proof", io.Discard); err != nil {
					t.Fatal(err)
				}
			}
			if err := report.Write(&text, r); err != nil || !strings.Contains(text.String(), `"format": 3,`) {
				t.Errorf("%s, %s: got %.40q; error %v", name, place, &text, err)
			}
		}
	}
}

// Each tree is right, and stands beside something with which it may not.
func TestReasonsStandAlone(t *testing.T) {
	one := rational.Number{Rat: rational.Int(1)}
	leaf := func(r report.Report) *evidence.Refutation { return r.(*report.Exists).Evidence.Refutation }
	finding := func(r report.Report) *evidence.Finding {
		return &r.(*report.Check).Claims[len(r.(*report.Check).Claims)-1]
	}
	reports := reasonedReports(t)
	for _, c := range []struct {
		name, want string
		corrupt    func(r report.Report)
	}{
		{"a leaf", "with no other tree", func(r report.Report) { leaf(r).Search = &evidence.SearchProof{Order: []int{0, 1, 2}} }},
		{"a weighted leaf", "at most one weighting", func(r report.Report) { leaf(r).Weightings = slices.Repeat(leaf(r).Weightings, 2) }},
		{"branches", "neither a trade nor a leaf", func(r report.Report) { leaf(r).Reasons = evidence.Proof{6} }},
		{"PO", "takes the place of", func(r report.Report) { finding(r).Evidence.Weights[0] = []rational.Number{one, one} }},
		{"PO", "takes the place of", func(r report.Report) { finding(r).Evidence.Proofs = []evidence.Proof{{0}} }},
		{"PO", "do not match", func(r report.Report) { finding(r).Evidence.Reasons = slices.Repeat(finding(r).Evidence.Reasons, 2) }},
		{"PO", "needs them", func(r report.Report) { finding(r).Claim = fair.MustParseClaims("fPO")[0] }},
		{"PO under limits", "takes the place of", func(r report.Report) { finding(r).Evidence.Proofs = []evidence.Proof{{0}} }},
		{"PO under limits", "needs them", func(r report.Report) { finding(r).Evidence.SeatPrices = [][]rational.Number{{one, one}} }},
		{"EEF", "has no regrouping", func(r report.Report) { finding(r).Evidence.Regroupings[0].Bundles = [][]int{{0}, {1}} }},
		{"MEFS", "fits no bound", func(r report.Report) { finding(r).Evidence.Shares[0].Lower.Rat = nil }},
		{"MEFS", "only a least share", func(r report.Report) { finding(r).Claim = fair.MustParseClaims("MMS")[0] }},
	} {
		var text bytes.Buffer
		err := report.Write(&text, reports[c.name])
		r, readErr := report.Read(&text, nil)
		if err := errors.Join(err, readErr); err != nil {
			t.Fatal(err)
		}
		c.corrupt(r)
		if check, ok := r.(*report.Check); ok {
			subject, _ := evidence.NewSubject(check.Document.Instance, check.Document.Outcome())
			err = subject.Verify(t.Context(), *finding(r))
		} else {
			err = verifyReport(t.Context(), r)
		}
		if !errors.Is(err, evidence.ErrRejected) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want a rejection with %q", c.name, err, c.want)
		}
	}
}
