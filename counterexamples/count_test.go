package counterexamples_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log"
	"math/big"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/certify-fair/certify/certify"
	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/certify/report"
	"github.com/certify-fair/certify/counterexamples"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/dev/sharedtest"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/properties"
	"github.com/certify-fair/certify/rational"
)

func ExampleList() {
	in := fair.FromInts([][]int64{{1, 1, 2}, {1, 1, 2}})
	census, err := counterexamples.List(context.Background(), in, fair.MustParseClaims("EFX"), counterexamples.ExistsOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(census.Count, census.Allocations)
	// Output: 2 [[[0 1] [2]] [[2] [0 1]]]
}

// certifiedAllocations offers each item to every set of agents, and asks the certifier about each allocation.
func certifiedAllocations(t *testing.T, in *fair.Instance, claims []fair.Claim, partial bool) (found []string) {
	t.Helper()
	bounds := in.Bounds()
	holders := lists.Where(1<<in.N(), func(set int) bool { return bits.OnesCount(uint(set)) <= 1 || in.Has(fair.FeatureLimits) })
	for sets := range sharedtest.Lists(in.M(), holders, false) {
		allocation := make(fair.Allocation, in.N())
		for i := range allocation {
			allocation[i] = lists.Where(in.M(), func(j int) bool { return sets[j]>>i&1 == 1 })
		}
		if !partial && (!bounds.Feasible(allocation) || !bounds.Complete(allocation)) {
			continue
		}
		findings, err := certify.Check(t.Context(), in, allocation, claims, certify.Options{Workers: 1})
		if err != nil {
			t.Fatal(err)
		}
		if findings.Verdict == certify.Certified {
			found = append(found, fmt.Sprint(allocation))
		}
	}
	slices.Sort(found)
	return found
}

func TestCountAndListAreThoseOfBruteForce(t *testing.T) {
	definitions, err := fair.ParseDefinitions("papers.py", string(sharedtest.Cases(t, "papers.py")))
	if err != nil {
		t.Fatal(err)
	}
	names := strings.Fields("PO fPO EF1 (sqrt(5)-1)/2-EFX (1/sqrt(2))-MMS 3/4-TPS EFL ordinalMMS connected balanced temporalEF1 lastEnviesNobody")
	for _, d := range notion.List() {
		if d.Timing&notion.ExPost != 0 && d.Pattern == nil && (d.Scope == notion.EachAgent || d.Scope == notion.Everyone) {
			names = append(names, d.Name)
		}
	}
	all, err := definitions.ParseClaims(names...)
	if err != nil {
		t.Fatal(err)
	}
	random, seen := rand.New(rand.NewPCG(1, 2)), map[string]int{}
	for seed := range 120 {
		shape := properties.Shape{Kind: fair.Kind(max(0, seed%5-2)), Agents: properties.Between(2, 3), Items: properties.Between(2, 4), Entitlements: seed%4 == 1}
		if seed%7 != 0 {
			shape.Values = properties.Between(0, 1+seed%3) // many equal items and agents
		}
		if seed%4 == 2 {
			shape.Limits, shape.Infeasible = properties.AllLimits, true
		}
		in := properties.Instances(shape).Example(seed)
		opts := counterexamples.ExistsOptions{Workers: 1, Partial: seed%4 != 2 && seed%3 == 0 && in.Kind() == fair.Goods}
		var claims []fair.Claim
		for len(claims) < 1+seed%2 {
			if c := all[random.IntN(len(all))]; c.Validate(in) == nil && (!opts.Partial || notion.Of(c).Statement != nil) {
				claims = append(claims, c)
			}
		}
		want := certifiedAllocations(t, in, claims, opts.Partial)
		counted, errCount := counterexamples.Count(t.Context(), in, claims, opts)
		listed, errList := counterexamples.List(t.Context(), in, claims, opts)
		if err := errors.Join(errCount, errList); err != nil {
			t.Fatalf("seed %d, %v: %v", seed, claims, err)
		}
		var got []string
		for _, allocation := range listed.Allocations {
			got = append(got, fmt.Sprint(allocation))
		}
		if slices.Sort(got); !slices.Equal(got, want) || counted.Count.String() != fmt.Sprint(len(want)) {
			t.Fatalf("seed %d, %v in %v: counted %v and listed\n%v, want\n%v", seed, claims, in.Values, counted.Count, got, want)
		}
		// With no verdict, the checker has to count for itself.
		r := &report.Exists{Count: rational.Number{Rat: rational.Int(len(want))}, Allocations: listed.Allocations, Document: &report.Document{Instance: in, Claims: claims}}
		r.Partial = opts.Partial
		verdict := report.Confirmed
		if slices.ContainsFunc(claims, func(c fair.Claim) bool { return notion.Of(c).Statement == nil }) {
			verdict = report.Undecided
		}
		if statements, err := report.Verify(t.Context(), r); len(statements) != 2 || statements[1].Verdict != verdict {
			t.Fatalf("seed %d, %v: the checker says %v: %v", seed, claims, statements, err)
		}
		seen[fmt.Sprint(opts.Partial, in.Features(), len(want) > 0)]++
	}
	if len(seen) < 8 {
		t.Errorf("the cases are of too few sorts: %v", seen)
	}
}

func TestCountIsExactOrAbsent(t *testing.T) {
	in, claims := fair.FromInts([][]int64{{1, 2, 3, 4, 5, 6}, {6, 4, 2, 1, 3, 5}, {2, 2, 3, 7, 1, 1}}), fair.MustParseClaims("EF1", "ex-ante EF", "support <= 1")
	want := len(certifiedAllocations(t, in, claims[:1], false))
	for effort := int64(1); ; effort *= 2 {
		census, err := counterexamples.List(t.Context(), in, claims, counterexamples.ExistsOptions{Effort: effort})
		if err != nil || census.AtLeast.Int64() > int64(want) || census.Count == nil && census.Allocations != nil {
			t.Fatalf("effort %d: %+v, %v", effort, census, err)
		}
		if census.Count == nil {
			continue
		}
		if effort == 1 || census.Count.Int64() != int64(want) {
			t.Fatalf("effort %d: the count is %v, want %d", effort, census.Count, want)
		}
		return
	}
}

func TestManyEqualItemsAreCountedAndNotListed(t *testing.T) {
	row := slices.Repeat([]int64{1}, 100)
	in, claims := fair.FromInts([][]int64{row, row}), fair.MustParseClaims("EF")
	census, err := counterexamples.Count(t.Context(), in, claims, counterexamples.ExistsOptions{})
	if want := new(big.Int).Binomial(100, 50); err != nil || census.Count.Cmp(want) != 0 {
		t.Errorf("%+v, %v; want %v", census, err, want)
	}
	if _, err := counterexamples.List(t.Context(), in, claims, counterexamples.ExistsOptions{}); err == nil || !strings.Contains(err.Error(), "more than 49019") {
		t.Errorf("the list is not refused: %v", err)
	}
}

func TestAWrongCountOrListIsRejected(t *testing.T) {
	add := func(r *report.Exists, k int) { r.Count.Rat = rational.Add(r.Count.Rat, rational.Int(k)) }
	corruptions := map[string]func(*report.Exists){
		"none":     func(*report.Exists) {},
		"one more": func(r *report.Exists) { add(r, 1); r.Allocations = nil },
		"one less": func(r *report.Exists) { add(r, -1); r.Allocations = nil },
		"no count": func(r *report.Exists) { r.Count.Rat = nil },
		"a fraction": func(r *report.Exists) {
			r.Count.Rat, r.Allocations = rational.Quo(rational.Add(r.Count.Rat, rational.Int(1)), rational.Int(97)), nil
		},
		"a long list": func(r *report.Exists) { r.Allocations = append(r.Allocations, fair.Allocation{{0, 1, 2}, {}}) },
		"an intruder": func(r *report.Exists) {
			add(r, 1)
			r.Allocations = append(r.Allocations, fair.Allocation{{0, 1, 2}, {}})
		},
		"a repeat": func(r *report.Exists) {
			r.Allocations = append([]fair.Allocation{{{0}, {1, 2}}}, r.Allocations[:max(0, len(r.Allocations)-1)]...)
		},
	}
	in := fair.FromInts([][]int64{{1, 1, 1}, {1, 1, 1}})
	for _, claim := range []string{"EF1", "EF", "ex-ante PS", "ex-ante 2-PS"} {
		claims := fair.MustParseClaims(claim)
		e, errExists := counterexamples.Exists(t.Context(), in, claims, counterexamples.ExistsOptions{})
		census, errList := counterexamples.List(t.Context(), in, claims, counterexamples.ExistsOptions{})
		if err := errors.Join(errExists, errList); err != nil {
			t.Fatal(err)
		}
		for name, corrupt := range corruptions {
			r := &report.Exists{Existence: e.Existence, Allocations: slices.Clone(census.Allocations), Document: &report.Document{Instance: in, Claims: claims, Lottery: e.Lottery}}
			r.Count.Rat = new(big.Rat).SetInt(census.Count)
			corrupt(r)
			var text bytes.Buffer
			if err := report.Write(&text, r); err != nil || !strings.Contains(text.String(), `"format": 3`) {
				t.Fatalf("%s, %s: %v\n%s", claim, name, err, &text)
			}
			read, err := report.Read(&text, nil)
			if err == nil {
				_, err = report.Verify(t.Context(), read)
			}
			if name == "none" && err != nil || name != "none" && !errors.Is(err, evidence.ErrRejected) {
				t.Errorf("%s, %s: %v", claim, name, err)
			}
		}
	}
}
