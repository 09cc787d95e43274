package evidence_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/certify/report"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/dev/sharedtest"
	"github.com/certify-fair/certify/rational"
)

// The reports that the releases wrote have every sort of evidence. These tests stop their checks, and spoil them.

func corpus(t *testing.T, command string) (reports []report.Report) {
	paths, _ := filepath.Glob(filepath.Join(sharedtest.Root(t), "cmd/certify/testdata/released/format*/reports", command+"-*.json"))
	for _, path := range paths {
		if name := filepath.Base(path); !strings.Contains(name, "undecided") && !strings.Contains(name, "proof-file") && !strings.Contains(name, "long") && !strings.Contains(name, "tree-") {
			r, err := report.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			reports = append(reports, r)
		}
	}
	if len(reports) == 0 {
		t.Fatal("the corpus is missing")
	}
	return reports
}

func eachFinding(t *testing.T, visit func(*evidence.Subject, evidence.Finding)) {
	for _, r := range corpus(t, "check") {
		check := r.(*report.Check)
		subject, err := evidence.NewSubject(check.Document.Instance, check.Document.Outcome())
		if err != nil {
			t.Fatal(err)
		}
		for _, f := range slices.Concat(check.Claims, check.Scorecard) {
			if f.Verdict != evidence.Undecided {
				visit(subject, f)
			}
		}
	}
}

func eachAnswer(t *testing.T, visit func(e *evidence.Existence, verify func(context.Context) error)) {
	for _, r := range corpus(t, "exists") {
		e, doc := &r.(*report.Exists).Existence, report.DocumentOf(r)
		visit(e, func(ctx context.Context) error { return e.Verify(ctx, doc.Instance, doc.Claims, doc.Lottery) })
	}
}

// A hiccup is a context that says just once that it has ended, so that no later look can make up for an error that is dropped.
type hiccup struct {
	context.Context
	left int
}

func (h *hiccup) Err() error {
	if h.left--; h.left == -1 {
		return context.Canceled
	}
	return nil
}

func stopEverywhere(t *testing.T, name string, verify func(context.Context) error) {
	for at := 0; ; at += 1 + at/4 {
		ctx := &hiccup{t.Context(), at}
		err := verify(ctx)
		if ctx.left >= 0 && err != nil || ctx.left < 0 && !errors.Is(err, evidence.ErrUndecided) {
			t.Fatalf("%s, stopped at look %d with %d to go: got %v", name, at, ctx.left, err)
		}
		if ctx.left >= 0 || at > 300 {
			return
		}
	}
}

func TestAStoppedCheckOfAFindingIsUndecided(t *testing.T) {
	evidence.PollAtEveryStep(t)
	eachFinding(t, func(subject *evidence.Subject, f evidence.Finding) {
		stopEverywhere(t, f.Claim.String(), func(ctx context.Context) error { return subject.Verify(ctx, f) })
	})
}

func TestAStoppedCheckOfAnAnswerIsUndecided(t *testing.T) {
	evidence.PollAtEveryStep(t)
	eachAnswer(t, func(e *evidence.Existence, verify func(context.Context) error) {
		stopEverywhere(t, fmt.Sprint(e.Verdict, e.Maximize, e.Ratio), verify)
	})
}

var otherClaims = fair.MustParseClaims("PS", "ex-ante fPO", "2-MMS")

// spoil changes each part of a value in turn, in place, and calls try. Of a long list it takes the ends.
// It leaves the fields of some names as they are.
func spoil(v reflect.Value, spared []string, try func()) {
	with := func(others ...reflect.Value) {
		before := reflect.New(v.Type()).Elem()
		before.Set(v)
		for _, other := range others {
			v.Set(other.Convert(v.Type()))
			try()
		}
		v.Set(before)
	}
	of := reflect.ValueOf
	switch x := v.Interface().(type) {
	case rational.Number:
		number := func(k int) reflect.Value { return of(rational.Number{Rat: rational.Int(k)}) }
		if with(of(rational.Number{}), number(0), number(-1)); x.Rat != nil {
			with(of(rational.Number{Rat: rational.Add(x.Rat, rational.Int(1))}), of(rational.Number{Rat: rational.Quo(x.Rat, rational.Int(2))}))
		}
		return
	case fair.Claim:
		with(of(otherClaims[0]), of(otherClaims[1]), of(otherClaims[2]))
		return
	}
	switch v.Kind() {
	case reflect.Int:
		with(of(-2), of(v.Int()-1), of(v.Int()+1), of(v.Int()+2), of(v.Int()+3))
	case reflect.Uint8, reflect.Uint:
		with(of(0), of(v.Uint()+1), of(v.Uint()+2), of(255))
	case reflect.String:
		with(of("search"), of("upper"))
	case reflect.Pointer:
		if v.IsNil() {
			if v.Type().Elem() != reflect.TypeFor[fair.Claim]() {
				with(reflect.New(v.Type().Elem()))
			}
			return
		}
		with(reflect.Zero(v.Type()))
		spoil(v.Elem(), spared, try)
	case reflect.Struct:
		for k := range v.NumField() {
			if !slices.Contains(spared, v.Type().Field(k).Name) {
				spoil(v.Field(k), spared, try)
			}
		}
	case reflect.Slice:
		if v.Len() == 0 {
			with(reflect.MakeSlice(v.Type(), 1, 1))
			return
		}
		with(reflect.Zero(v.Type()), v.Slice(1, v.Len()), v.Slice(0, v.Len()-1), reflect.Append(v.Slice3(0, v.Len(), v.Len()), v.Index(0)))
		for k := range v.Len() {
			if k == 0 || k == v.Len()-1 || v.Type().Elem().Kind() == reflect.Uint8 && k < 40 {
				spoil(v.Index(k), spared, try)
			}
		}
	}
}

// spoilWitnesses lets each spoilt witness draw its own figures, as a forger would. It returns what the checker says of each.
func spoilWitnesses(t *testing.T, spared ...string) (results []string) {
	eachFinding(t, func(subject *evidence.Subject, f evidence.Finding) {
		if f.Basis == evidence.Arithmetic && f.Evidence.Shares == nil {
			return
		}
		spoil(reflect.ValueOf(&f.Evidence.Witness).Elem(), spared, func() {
			forged, err := subject.Conclude(t.Context(), f.Claim, f.Evidence.Witness)
			if err == nil {
				err = subject.Verify(t.Context(), forged)
			}
			if err == nil && forged.Verdict != f.Verdict || err != nil && !errors.Is(err, evidence.ErrRejected) {
				witness, _ := json.Marshal(f.Evidence.Witness)
				t.Fatalf("%v %v, and with %s it %v; error %v", f.Claim, f.Verdict, witness, forged.Verdict, err)
			}
			results = append(results, fmt.Sprint(err, forged.Basis, forged.Evidence.BestRatio))
		})
	})
	return results
}

func spoilAnswers(t *testing.T, spared ...string) (results []string) {
	eachAnswer(t, func(e *evidence.Existence, verify func(context.Context) error) {
		truth := fmt.Sprint(e.Verdict, e.Ratio)
		spoil(reflect.ValueOf(e).Elem(), spared, func() {
			err := verify(t.Context())
			if err == nil && fmt.Sprint(e.Verdict, e.Ratio) != truth {
				t.Fatalf("the truth is %s, and %v with the ratio %v is confirmed", truth, e.Verdict, e.Ratio)
			}
			results = append(results, fmt.Sprint(err))
		})
	})
	return results
}

func TestASpoiltWitnessGivesNoOtherVerdict(t *testing.T) { spoilWitnesses(t) }
func TestASpoiltAnswerGivesNoOtherVerdict(t *testing.T)  { spoilAnswers(t) }

// Evidence that is malformed may still support a true verdict, so only a record shows that each fault is found.
func TestTheRejectionsAreFrozen(t *testing.T) {
	results := slices.Concat(spoilWitnesses(t, "Reasons"), spoilAnswers(t, "Reasons")) // which no release knows
	if got, want := crc32.ChecksumIEEE(fmt.Append(nil, results)), uint32(812018160); got != want {
		t.Errorf("what the checker says of %d spoilt reports has the checksum %d, not %d", len(results), got, want)
	}
}

func TestAStoppedCheckOfEqualTreatmentIsUndecided(t *testing.T) {
	evidence.PollAtEveryStep(t)
	subject, err := evidence.NewSubject(fair.FromInts([][]int64{{2, 1}, {2, 1}}), fair.Allocation{{0}, {1}})
	if err != nil {
		t.Fatal(err)
	}
	f, err := subject.Conclude(t.Context(), fair.MustParseClaims("ex-ante ETE")[0], evidence.Witness{})
	if err != nil || f.Verdict != evidence.Fails {
		t.Fatalf("the verdict is %v; error %v", f.Verdict, err)
	}
	stopEverywhere(t, "ETE", func(ctx context.Context) error { return subject.Verify(ctx, f) })
}
