package veto

import (
	"context"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/kernel/notion/numbers"
	"github.com/certify-fair/certify/internal/solve/effort"
)

func ones(n, m int) *fair.Instance {
	return fair.FromInts(slices.Repeat([][]int64{slices.Repeat([]int64{1}, m)}, n))
}

func Example() {
	rules := Compile(ones(2, 3), fair.MustParseClaims("TPS"))
	_, admissible := rules.Search(effort.NewMeter(context.Background(), 1e6), Domain{Goods: true, Most: 9}, rand.New(rand.NewPCG(1, 2)))
	fmt.Println(admissible)
	// Output: 0
}

// Every notion that compiles must be judged as its statement is on exact numbers.
func TestVetoesAreThoseOfTheStatements(t *testing.T) {
	random, compiled := rand.New(rand.NewPCG(3, 4)), 0
	texts := []string{"2/3-EFX", "9/10-PMMS", "EF(1,1/2)", "1-out-of-4-MMS"}
	for _, d := range notion.List() {
		texts = append(texts, d.Name)
	}
	for _, text := range texts {
		claim, err := fair.ParseClaim(text)
		for round := 0; err == nil && round < 6; round++ {
			kind, values := fair.Kind(round%3), make([][]int64, 3)
			for i := range values {
				for range 4 {
					values[i] = append(values[i], [...]int64{random.Int64N(5), -random.Int64N(5), random.Int64N(7) - 3}[kind])
				}
			}
			in := fair.FromInts(values)
			if round >= 3 {
				in.Entitlements = []*big.Rat{big.NewRat(2, 1), big.NewRat(1, 1), big.NewRat(3, 1)}
			}
			reading, err := numbers.New(in, claim, func(int) error { return nil })
			if err != nil {
				continue
			}
			if rules := Compile(in, []fair.Claim{claim}); rules != nil {
				compiled++
				compare(t, rules, reading, values)
			}
		}
	}
	if compiled < 90 {
		t.Errorf("only %d readings were compiled", compiled)
	}
}

// compare also checks the list of what all but the first agent accept, twice, since the second relies on hints.
func compare(t *testing.T, rules *Rules, reading *numbers.Reading, values [][]int64) {
	t.Helper()
	s := &search{Rules: rules, meter: effort.NewMeter(t.Context(), 0)}
	for i, row := range values {
		s.agents = append(s.agents, newAgent(rules, i))
		s.agents[i].setValues(row)
	}
	acceptedByOthers := 0
	for bundles := range reading.Setting.Allocations() {
		x := toBits(bundles)
		vetoed := false
		for i, a := range s.agents {
			holds, err := reading.HoldsFor(i, bundles)
			if _, objects := a.objects(&x); err != nil || objects == holds {
				t.Fatalf("%s for agent %d of %v in %v: holds is %v, %v", reading.Definition.Name, i, values, bundles, holds, err)
			}
			vetoed = vetoed || i > 0 && !holds
		}
		if !vetoed {
			acceptedByOthers++
		}
	}
	for range 2 {
		if !s.list(s.agents[0]) || len(s.listed) != acceptedByOthers {
			t.Fatalf("%s on %v: listed %d allocations, want %d", reading.Definition.Name, values, len(s.listed), acceptedByOthers)
		}
	}
}

func TestCompileLeavesOutWhatItCannotRead(t *testing.T) {
	for _, text := range []string{"EQ1", "PO", "SD-EF1", "APS", "ex-ante PS", "GMMS", "MMS"} {
		if Compile(ones(3, 9), fair.MustParseClaims(text)) != nil {
			t.Errorf("%s was compiled", text)
		}
	}
}

// EFX allocations exist here, so only the trades can make every one fail.
func TestWalkHeedsEfficiency(t *testing.T) {
	claims := fair.MustParseClaims("EFX", "PO")
	walker := Compile(ones(2, 3), claims).NewWalker(effort.NewMeter(t.Context(), 1e7), Domain{Goods: true, Most: 9}, rand.New(rand.NewPCG(1, 2)))
	refuted := false
	walker.Walk([][]int{{0, 1, 2}, {0, 2, 1}}, []int64{3, 5, 7}, 10_000, func(values [][]int64) []fair.Allocation {
		in := fair.FromInts(values)
		for bundles := range notion.NewSetting(notion.Goods, in.Weights(), 3).Allocations() {
			if !slices.ContainsFunc(claims, func(claim fair.Claim) bool {
				reading, _ := numbers.New(in, claim, func(int) error { return nil })
				holds, _ := reading.HoldsIn(bundles)
				return !holds
			}) {
				return []fair.Allocation{bundles}
			}
		}
		refuted = true
		return nil
	})
	if !refuted {
		t.Error("the walk met no instance in which EFX and PO conflict")
	}
}

// BenchmarkSearch counts the instances with no PMMS allocation that runs of about a second find.
func BenchmarkSearch(b *testing.B) {
	rules, random := Compile(ones(3, 9), fair.MustParseClaims("PMMS")), rand.New(rand.NewPCG(1, 2))
	found, left := 0, 0
	for b.Loop() {
		_, admissible := rules.Search(effort.NewMeter(b.Context(), 2e8), Domain{Goods: true, Least: 1, Most: 200}, random)
		if left += admissible; admissible == 0 {
			found++
		}
	}
	b.ReportMetric(float64(found)/float64(b.N), "found/op")
	b.ReportMetric(float64(left)/float64(b.N), "admissible/op")
}
