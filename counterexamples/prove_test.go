package counterexamples

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"testing"

	"github.com/certify-fair/certify/certify/report"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/dev/sharedtest"
	"github.com/certify-fair/certify/internal/kernel/formula"
	"github.com/certify-fair/certify/properties"
)

func ExampleProve() {
	conjecture := Conjecture{Claims: fair.MustParseClaims("ex-ante PS", "n/(2n-1)-TPS")}
	result, err := Prove(context.Background(), conjecture, ProveOptions{Agents: properties.Between(3, 3), Items: properties.Between(5, 5)})
	if err != nil {
		panic(err)
	}
	statements, err := report.Verify(context.Background(), &result.Prove)
	fmt.Println(result.Verdict, err)
	fmt.Println(statements[0].Statement)
	// Output:
	// proved <nil>
	// goods, 3 x 5: there is always a lottery with ex-ante PS, n/(2n-1)-TPS
}

func atSize(agents, items int, kind fair.Kind) ProveOptions {
	return ProveOptions{Kind: kind, Agents: properties.Between(agents, agents), Items: properties.Between(items, items), Workers: 1}
}

// proveAndVerify checks the report as it is read back.
func proveAndVerify(t *testing.T, c Conjecture, opts ProveOptions) *ProveResult {
	t.Helper()
	result, err := Prove(t.Context(), c, opts)
	if err != nil {
		t.Fatalf("%v, %+v: %v", c, opts, err)
	}
	var text bytes.Buffer
	if err := report.Write(&text, &result.Prove); err != nil {
		t.Fatal(err)
	}
	read, err := report.Read(&text, nil)
	if err == nil {
		_, err = report.Verify(t.Context(), read)
	}
	if err != nil && (result.Verdict != report.Unsettled || !errors.Is(err, report.ErrUndecided)) {
		t.Fatalf("%v, %+v: %v", c, opts, err)
	}
	return result
}

func readProveCases[T any](t *testing.T, name string) (cases []T) {
	if err := json.Unmarshal(sharedtest.Cases(t, name), &cases); err != nil || len(cases) == 0 {
		t.Fatalf("%d cases, error %v", len(cases), err)
	}
	return cases
}

func verdictFor(proved bool) report.ProveVerdict {
	if proved {
		return report.Proved
	}
	return report.Refuted
}

func TestProveMatchesTheReferenceConjectures(t *testing.T) {
	type reference struct {
		Kind          string
		Agents, Items int
		Given, Claims []fair.Claim
		Proved        bool
	}
	for _, c := range readProveCases[reference](t, "conjectures.json") {
		kind, _ := fair.ParseKind(c.Kind)
		if result := proveAndVerify(t, Conjecture{Claims: c.Claims, Given: c.Given}, atSize(c.Agents, c.Items, kind)); result.Verdict != verdictFor(c.Proved) {
			t.Errorf("%+v: %s", c, result.Verdict)
		}
	}
}

func TestProveConfirmsTheKnownImplications(t *testing.T) {
	type implication struct {
		Given, Claim fair.Claim
		Implied      bool
	}
	taken := 0
	for _, c := range readProveCases[implication](t, "hierarchy.json") {
		conjecture := Conjecture{Claims: []fair.Claim{c.Claim}, Given: []fair.Claim{c.Given}}
		err := formula.Conjecture{Claims: conjecture.Claims, Given: conjecture.Given, Agents: 2, Items: 2}.Validate(t.Context())
		if !c.Implied || errors.Is(err, formula.ErrNotLinear) {
			continue
		}
		taken++
		for _, opts := range []ProveOptions{atSize(2, 5, fair.Goods), atSize(3, 4, fair.Goods)} {
			if result, err := Prove(t.Context(), conjecture, opts); err != nil || result.Verdict != report.Proved {
				t.Errorf("%+v at %v x %v: %+v, error %v", c, opts.Agents, opts.Items, result, err)
			}
		}
	}
	if t.Logf("%d implications", taken); taken < 50 {
		t.Error("too few implications are linear")
	}
}

func TestProveFindsTheBestRatio(t *testing.T) {
	for _, c := range []struct {
		claims, given []string
		notion        string
		opts          ProveOptions
		want          string // the verdict, the ratio, and the lower and upper bounds
	}{
		{[]string{"ex-ante PS"}, nil, "TPS", atSize(3, 5, fair.Goods), "proved 3/5 <nil> <nil>"},
		{nil, nil, "TPS", atSize(2, 3, fair.Chores), "proved 4/3 <nil> <nil>"},
		{nil, nil, "ex-post mms", atSize(2, 4, fair.Goods), "proved 1/1 <nil> <nil>"},
		{nil, nil, "1-out-of-3-MMS", atSize(2, 3, fair.Chores), "proved 2/1 <nil> <nil>"},
		{nil, nil, "EFX", atSize(2, 4, fair.Goods), "proved 1/1 <nil> <nil>"},
		{nil, nil, "PS", atSize(2, 2, fair.Goods), "proved 0/1 <nil> <nil>"},
		{nil, []string{"EF1"}, "MMS", atSize(3, 5, fair.Goods), "proved 1/3 <nil> <nil>"},
		{nil, []string{"EF1"}, "MMS", atSize(2, 4, fair.Chores), "proved 3/2 <nil> <nil>"},
		{[]string{"EF"}, nil, "MMS", atSize(2, 1, fair.Goods), "refuted <nil> <nil> <nil>"},
		{[]string{"EF"}, []string{"EF1"}, "MMS", atSize(2, 2, fair.Goods), "refuted <nil> <nil> <nil>"},
		{nil, nil, "MMS", atSize(3, 2, fair.Goods), "undecided <nil> 524288/1 <nil>"}, // every share is 0
	} {
		c.opts.Maximize = &fair.MustParseClaims(c.notion)[0]
		r := proveAndVerify(t, Conjecture{Claims: fair.MustParseClaims(c.claims...), Given: fair.MustParseClaims(c.given...)}, c.opts)
		if got := fmt.Sprintf("%s %v %v %v", r.Verdict, r.Ratio.Rat, r.Lower.Rat, r.Upper.Rat); got != c.want {
			t.Errorf("%v, given %v, best %s: got %s, want %s", c.claims, c.given, c.notion, got, c.want)
		}
	}
}

func TestProveKeepsWhatItHasWhenItStops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	opts := ProveOptions{Agents: properties.Between(3, 3), Items: properties.Between(3, 7), Progress: func(p ProveProgress) {
		if p.Items == 5 && p.Stage == "searching" {
			cancel()
		}
	}}
	conjecture := Conjecture{Claims: fair.MustParseClaims("EFX")}
	result, err := Prove(ctx, conjecture, opts)
	if err != nil || result.Verdict != report.Unsettled || result.Stopped != "interrupt" || len(result.Proved) != 2 {
		t.Fatalf("%+v, error %v", result, err)
	}
	if statements, err := report.Verify(t.Context(), &result.Prove); !errors.Is(err, report.ErrUndecided) || len(statements) != 2 {
		t.Errorf("%v, error %v", statements, err)
	}
	opts.Progress, opts.Memory = nil, 100_000
	if result := proveAndVerify(t, conjecture, opts); result.Stopped != "memory" {
		t.Errorf("%s, stopped by %q", result.Verdict, result.Stopped)
	}
}
