package exactlp

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/certify-fair/certify/rational"
)

func solved(t *testing.T, p *Problem, options Options) Solution {
	t.Helper()
	s, err := Solve(t.Context(), p, options)
	if err == nil {
		err = Verify(p, s)
	}
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestMalformedInput(t *testing.T) {
	with := func(entries ...Entry) *Problem {
		return &Problem{Rows: []Bounds{{}}, Columns: []Column{{Entries: entries}}}
	}
	for _, c := range []struct {
		p     *Problem
		start Basis
		fault string
	}{
		{nil, Basis{}, "is nil"},
		{with(Entry{1, one}), Basis{}, "row 1, but there are 1 rows"},
		{with(Entry{-1, one}), Basis{}, "row -1"},
		{with(Entry{0, nil}), Basis{}, "nil value"},
		{with(Entry{0, one}, Entry{0, one}), Basis{}, "two entries"},
		{with(), Basis{Rows: make([]State, 2)}, "0 columns and 2 rows"},
		{with(), Basis{Columns: []State{7}}, "state 7"},
	} {
		if _, err := Solve(t.Context(), c.p, Options{Start: c.start}); err == nil || !strings.Contains(err.Error(), c.fault) {
			t.Errorf("got %v, want %q", err, c.fault)
		}
	}
}

func TestCrossedBoundsAreInfeasible(t *testing.T) {
	crossed := Between(one, zero)
	for _, p := range []*Problem{{Rows: []Bounds{crossed}}, {Columns: []Column{{Bounds: crossed}}}} {
		if s := solved(t, p, Options{}); s.Status != Infeasible {
			t.Errorf("got %v", s.Status)
		}
	}
}

// Beale's example cycles under the steepest rule with ties broken by the least index.
func TestNoCycling(t *testing.T) {
	q := big.NewRat
	p := dense([]*big.Rat{q(-3, 4), q(20, 1), q(-1, 2), q(6, 1)}, []Bounds{AtMost(zero), AtMost(zero), AtMost(one)},
		[]*big.Rat{q(1, 4), q(-8, 1), q(-1, 1), q(9, 1)}, []*big.Rat{q(1, 2), q(-12, 1), q(-1, 2), q(3, 1)}, rats(0, 0, 1, 0))
	for _, method := range methods {
		states, _ := Basis{}.states(p)
		if s, err := method.solve(t.Context(), p, states); err != nil || s.Status != Optimal || s.Objective.Cmp(q(-5, 4)) != 0 {
			t.Errorf("%s: got %v %v, %v", method.name, s.Status, s.Objective, err)
		}
	}
}

// The Hilbert matrix of order 25 is singular to floating point.
func TestIllConditioned(t *testing.T) {
	const order = 25
	rows, bounds := make([][]*big.Rat, order), make([]Bounds, order)
	for i := range rows {
		for j := range order {
			rows[i] = append(rows[i], big.NewRat(1, int64(i+j+1)))
		}
		bounds[i] = Exactly(rational.Sum(rows[i]))
	}
	if s := solved(t, dense(filled(order, one), bounds, rows...), Options{}); s.Objective.Cmp(rational.Int(order)) != 0 {
		t.Errorf("got %v", s.Objective)
	}
}

func TestWarmStarts(t *testing.T) {
	for _, agents := range []int{4, 60} {
		r := rand.New(rand.NewPCG(4, 4))
		whole := maximin(r, agents, 3*agents, 50)
		p := &Problem{Maximize: true, Rows: whole.Rows}
		var s Solution
		for k := range 6 {
			p.Columns = whole.Columns[:1+k*agents/2]
			s = solved(t, p, Options{Start: s.Basis})
			if again := solved(t, p, Options{Start: s.Basis}); !slices.Equal(again.Basis.Columns, s.Basis.Columns) {
				t.Errorf("%d agents: left a final basis", agents)
			}
		}
		before := s.Objective
		cut := p.AddRow(AtMost(rational.Quo(before, rational.Int(2))))
		p.Columns[0].Entries = append(p.Columns[0].Entries, Entry{cut, one})
		if s = solved(t, p, Options{Start: s.Basis}); rational.Add(s.Objective, s.Objective).Cmp(before) != 0 {
			t.Errorf("%d agents: got %v under a cut at half of %v", agents, s.Objective, before)
		}
	}
}

func TestRepeatableAndReadOnly(t *testing.T) {
	for _, agents := range []int{3, 12} {
		p := market(rand.New(rand.NewPCG(5, 5)), agents, 5*agents, 990)
		before := fmt.Sprint(p)
		if first, second := solved(t, p, Options{}), solved(t, p, Options{}); fmt.Sprint(first) != fmt.Sprint(second) {
			t.Error("two solves differ")
		}
		if fmt.Sprint(p) != before {
			t.Error("the problem changed")
		}
	}
}

// Wide problems take their own path through the floating-point simplex.
func TestWideProblems(t *testing.T) {
	p := market(rand.New(rand.NewPCG(7, 7)), 60, 350, 900)
	for _, want := range []Status{Optimal, Infeasible} {
		states, _ := Basis{}.states(p)
		s, err := solveGuided(t.Context(), p, states, false)
		if err = errors.Join(err, Verify(p, s)); err != nil || s.Status != want {
			t.Fatalf("got %v, %v; want %v", s.Status, err, want)
		}
		for i := range 60 {
			p.Rows[i].Lower = rational.Mul(p.Rows[i].Lower, big.NewRat(5, 4))
		}
	}
}

// countdown is a context that ends once it has been asked so many times.
type countdown struct {
	context.Context
	left int
}

func (c *countdown) Err() error {
	if c.left--; c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestCancellationAnywhere(t *testing.T) {
	r := rand.New(rand.NewPCG(6, 6))
	for trial := range 24 {
		p := shape{rows: 8, columns: 10, largest: 3, density: 70, planted: trial%4 > 0, noise: 70}.draw(r)
		options := Options{Pure: trial%3 == 0}
		want := solved(t, p, options)
		for checks := 0; ; checks += 1 + checks/6 {
			s, err := Solve(&countdown{t.Context(), checks}, p, options)
			if err == nil {
				if err := Verify(p, s); err != nil {
					t.Fatalf("trial %d, after %d checks: %v", trial, checks, err)
				}
				break
			}
			if !errors.Is(err, context.Canceled) || s.Status != Undecided {
				t.Fatalf("trial %d, after %d checks: %v, %v", trial, checks, s.Status, err)
			}
			if resumed := solved(t, p, Options{Start: s.Basis}); resumed.Status != want.Status {
				t.Fatalf("trial %d: resumed to %v, want %v", trial, resumed.Status, want.Status)
			}
		}
	}
}

func FuzzSolve(f *testing.F) {
	f.Add(uint64(1), uint8(2), uint8(0), uint8(0))
	f.Add(uint64(2), uint8(200), uint8(30), uint8(0))
	f.Add(uint64(3), uint8(3), uint8(0), uint8(45))
	f.Fuzz(func(t *testing.T, seed uint64, largest, spread, noise uint8) {
		r := rand.New(rand.NewPCG(seed, 0))
		p := shape{rows: 8, columns: 10, largest: int(largest), denominators: 3, density: 60, planted: seed%4 > 0, spread: 5 * int(spread), noise: int(noise)}.draw(r)
		fast, pure := solved(t, p, Options{Start: randomBasis(r, p)}), solved(t, p, Options{Pure: true})
		if fast.Status != pure.Status || fast.Status == Optimal && fast.Objective.Cmp(pure.Objective) != 0 {
			t.Errorf("got %v %v, but pure pivots give %v %v", fast.Status, fast.Objective, pure.Status, pure.Objective)
		}
	})
}
