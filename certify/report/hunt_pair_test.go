package report_test

import (
	"errors"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/certify/report"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

func owned(values [][]int64, owners ...int) *report.Document {
	return &report.Document{Instance: fair.FromInts(values), Allocation: fair.FromOwners(owners, len(values))}
}

// pairs returns a true report on each property, for goods with the sign 1 and for chores with −1.
func pairs(sign int64) (reports []*report.Hunt) {
	add := func(property report.Property, changed, before, after int, first, second *report.Document) {
		p := &report.Pair{Changed: changed, Document: second}
		p.First.Rat, p.Second.Rat = rational.Int(before*int(sign)), rational.Int(after*int(sign))
		reports = append(reports, &report.Hunt{
			Verdict: report.Counterexample, Conjecture: report.AboutAlgorithm, Failure: report.PropertyFails, Property: property, Document: first, Pair: p,
		})
	}
	a, b, c, d := sign, 2*sign, 3*sign, 4*sign
	values := [][]int64{{a, b}, {c, d}}
	if sign > 0 {
		add(report.Truthful, 0, 1, 2, owned(values, 0, 1), owned([][]int64{{d, a}, {c, d}}, 1, 0))
	} else {
		add(report.Truthful, 0, 2, 1, owned(values, 1, 0), owned([][]int64{{d, a}, {c, d}}, 0, 1))
	}
	add(report.Anonymous, 0, 1, 2, owned(values, 0, 1), owned([][]int64{{c, d}, {a, b}}, 0, 1))
	add(report.ResourceMonotone, 0, 1, 2, owned(values, 0, 1), owned([][]int64{{b}, {d}}, 0))
	add(report.PopulationMonotone, 2, 2, 1, owned([][]int64{{a, b}, {c, d}, {a, a}}, 1, 0), owned(values, 0, 1))
	return reports
}

// emptyHanded gives all the items of the first document, or of the second, to another agent than the pair's.
func emptyHanded(r *report.Hunt, first bool) {
	d, value, other := r.Pair.Document, &r.Pair.Second, 1
	if first {
		d, value = r.Document, &r.Pair.First
	} else if r.Property == report.Anonymous {
		other = 0
	}
	d.Allocation, value.Rat = fair.FromOwners(slices.Repeat([]int{other}, d.Instance.M()), d.Instance.N()), new(big.Rat)
}

func TestTruePairsAreConfirmed(t *testing.T) {
	for _, r := range append(pairs(1), pairs(-1)...) {
		written := text(t, r)
		read, err := report.Read(strings.NewReader(written), nil)
		if err == nil {
			_, err = report.Verify(t.Context(), read)
		}
		if err != nil || !strings.Contains(written, `"format": 3`) {
			t.Errorf("%v:\n%s", err, written)
		}
	}
}

func TestAlteredPairsAreRejected(t *testing.T) {
	two := []*big.Rat{rational.Int(1), rational.Int(2), rational.Int(1)}
	for what, alter := range map[string]func(r *report.Hunt){
		"no pair":             func(r *report.Hunt) { r.Pair = nil },
		"no first document":   func(r *report.Hunt) { r.Document = nil },
		"no second document":  func(r *report.Hunt) { r.Pair.Document = nil },
		"no first outcome":    func(r *report.Hunt) { r.Document.Allocation = nil },
		"no second outcome":   func(r *report.Hunt) { r.Pair.Document.Allocation = nil },
		"an invalid outcome":  func(r *report.Hunt) { r.Pair.Document.Allocation = fair.Allocation{{0}, {0}} },
		"no property":         func(r *report.Hunt) { r.Property = "" },
		"an unknown property": func(r *report.Hunt) { r.Property = "honest" },
		"another property": func(r *report.Hunt) {
			r.Property = map[bool]report.Property{true: report.Anonymous, false: report.Truthful}[r.Property == report.Truthful]
		},
		"another verdict":      func(r *report.Hunt) { r.Verdict = report.NoneFound },
		"another conjecture":   func(r *report.Hunt) { r.Conjecture = report.AboutExistence },
		"another failure":      func(r *report.Hunt) { r.Failure = report.Crash },
		"partial":              func(r *report.Hunt) { r.Partial = true },
		"another class":        func(r *report.Hunt) { r.Range.Class.Identical = true },
		"claims":               func(r *report.Hunt) { r.Pair.Document.Claims = fair.MustParseClaims("EF") },
		"limits":               func(r *report.Hunt) { r.Pair.Document.Instance.Limits = &fair.Limits{AgentCapacities: []int{1, 1}} },
		"other entitlements":   func(r *report.Hunt) { r.Document.Instance.Entitlements = two[:r.Document.Instance.N()] },
		"a second change":      func(r *report.Hunt) { r.Pair.Document.Instance.Values[1][0] = new(big.Rat) },
		"no change":            func(r *report.Hunt) { r.Pair.Document.Instance = r.Document.Instance },
		"the change elsewhere": func(r *report.Hunt) { r.Pair.Changed = (r.Pair.Changed + 1) % 2 },
		"the change before":    func(r *report.Hunt) { r.Pair.Changed = -1 },
		"the change beyond":    func(r *report.Hunt) { r.Pair.Changed = 3 },
		"another agent":        func(r *report.Hunt) { r.Pair.Agent = 1 },
		"an agent before":      func(r *report.Hunt) { r.Pair.Agent = -1 },
		"an agent beyond":      func(r *report.Hunt) { r.Pair.Agent = r.Document.Instance.N() },
		"no first value":       func(r *report.Hunt) { r.Pair.First.Rat = nil },
		"no second value":      func(r *report.Hunt) { r.Pair.Second.Rat = nil },
		"another first value":  func(r *report.Hunt) { r.Pair.First.Rat = big.NewRat(1, 2) },
		"another second value": func(r *report.Hunt) { r.Pair.Second.Rat = big.NewRat(1, 2) },
		"no effect": func(r *report.Hunt) {
			emptyHanded(r, true)
			emptyHanded(r, false)
		},
	} {
		for _, r := range append(pairs(1), pairs(-1)...) {
			property := r.Property
			alter(r)
			if _, err := report.Verify(t.Context(), r); !errors.Is(err, evidence.ErrRejected) {
				t.Errorf("%s with %s: got %v", property, what, err)
			}
		}
	}
}

func TestAPairIsRejectedForItsOwnFault(t *testing.T) {
	const truthful, resources, population = 0, 2, 3
	mixed := func(first, second int64) func(*report.Hunt) { // what the two agents make of the item that is added
		return func(r *report.Hunt) {
			r.Document, r.Pair.Document = owned([][]int64{{first, 2}, {second, -4}}, 1, 1), owned([][]int64{{2}, {-4}}, 0)
			r.Pair.First.Rat = new(big.Rat)
		}
	}
	for _, c := range []struct {
		of    int
		alter func(r *report.Hunt)
		want  string
	}{
		{truthful, func(r *report.Hunt) { r.Pair.Agent = -1 }, "no agent -1"},
		{truthful, func(r *report.Hunt) { r.Pair.Agent = 2 }, "no agent 2"},
		{truthful, func(r *report.Hunt) { r.Pair.Agent = 1 }, "says nothing"},
		{population, func(r *report.Hunt) { r.Pair.Agent = 2 }, "says nothing"},
		{resources, func(r *report.Hunt) { r.Pair.Changed = 2 }, "says nothing"},
		{resources, func(r *report.Hunt) { r.Pair.Document = owned([][]int64{{2}, {4}, {1}}, 0) }, "just the change"},
		{resources, mixed(1, 1), ""},
		{resources, mixed(-1, -1), "allows these"},
		{resources, mixed(1, -1), "says nothing"},
	} {
		r := pairs(1)[c.of]
		c.alter(r)
		statements, err := report.Verify(t.Context(), r)
		if (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", r.Property, err, c.want)
		}
		if len(statements) != 1 || !strings.Contains(statements[0].Statement, "as given") {
			t.Errorf("the statements are %v", statements)
		}
	}
}

// With the agent's greater value taken away, each effect goes the way that the property allows. Anonymity allows neither.
func TestAllowedEffectsAreRejected(t *testing.T) {
	for _, r := range append(pairs(1), pairs(-1)...) {
		emptyHanded(r, rational.Abs(r.Pair.First.Rat).Cmp(rational.Abs(r.Pair.Second.Rat)) > 0)
		_, err := report.Verify(t.Context(), r)
		if allowed := r.Property != report.Anonymous; allowed != (err != nil) || allowed && !strings.Contains(err.Error(), "allows these expected values") {
			t.Errorf("%s for %v: got %v", r.Property, r.Document.Instance.Kind(), err)
		}
	}
}
