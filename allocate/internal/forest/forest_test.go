package forest

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/certify-fair/certify/exactlp"
	"github.com/certify-fair/certify/rational"
)

func ExampleTable_Divide() {
	// Agent 1 is owed 7, and item 1, which she values more than agent 0 does, is worth only 6.
	values := [][]*big.Int{{big.NewInt(9), big.NewInt(1)}, {big.NewInt(4), big.NewInt(6)}}
	table, _ := NewTable(context.Background(), values, []*big.Int{big.NewInt(10), big.NewInt(10)})
	division, _ := table.Divide(context.Background(), []int{0, 1}, []*big.Rat{new(big.Rat), big.NewRat(7, 1)})
	for _, part := range division.Parts {
		fmt.Println("agent", part.Agent, "gets", new(big.Rat).SetFrac(part.Amount, division.Whole).RatString(), "of item", part.Item)
	}
	// Output:
	// agent 1 gets 1/4 of item 0
	// agent 0 gets 3/4 of item 0
	// agent 1 gets 1 of item 1
}

// A kind draws an agent's value for an item that has a common value.
type kind func(r *rand.Rand, common int64) *big.Int

func near(shift uint) kind {
	return func(r *rand.Rand, common int64) *big.Int {
		v := new(big.Int).Lsh(big.NewInt(common), shift)
		return v.Add(v, big.NewInt(r.Int64N(10)))
	}
}

var (
	independent kind = func(r *rand.Rand, _ int64) *big.Int { return big.NewInt(r.Int64N(1000)) }
	tied        kind = func(r *rand.Rand, _ int64) *big.Int { return big.NewInt(r.Int64N(3)) }
	identical   kind = func(_ *rand.Rand, common int64) *big.Int { return big.NewInt(common) }
	sparse      kind = func(r *rand.Rand, _ int64) *big.Int { return big.NewInt(max(0, r.Int64N(12)-8)) }
	vast        kind = func(r *rand.Rand, common int64) *big.Int { return near(700*r.UintN(3))(r, common) }
)

type program struct {
	*Table
	items  []int
	floors []*big.Rat
}

// randomProgram leaves out a few items. Its floors are parts of each agent's
// value for the others, and the parts sum to 1 or a little less.
func randomProgram(t *testing.T, r *rand.Rand, value kind, n, m int) program {
	t.Helper()
	var p program
	values, totals, kept := make([][]*big.Int, n), make([]*big.Int, n), make([]big.Int, n)
	for i := range totals {
		totals[i] = new(big.Int)
	}
	for j := range m {
		common, keep := 1+r.Int64N(1000), r.IntN(8) > 0
		if keep {
			p.items = append(p.items, j)
		}
		for i := range n {
			values[i] = append(values[i], value(r, common))
			if totals[i].Add(totals[i], values[i][j]); keep {
				kept[i].Add(&kept[i], values[i][j])
			}
		}
	}
	parts, whole := make([]int64, n), r.Int64N(2)
	for i := range parts {
		parts[i] = r.Int64N(4)
		whole += parts[i]
	}
	for i, part := range parts {
		p.floors = append(p.floors, rational.Mul(big.NewRat(part, max(whole, 1)), new(big.Rat).SetInt(&kept[i])))
	}
	var err error
	if p.Table, err = NewTable(t.Context(), values, totals); err != nil {
		t.Fatal(err)
	}
	return p
}

func (p program) gain(i, j int) *big.Rat {
	if p.totals[i].Sign() == 0 {
		return new(big.Rat)
	}
	return new(big.Rat).SetFrac(p.values[i][j], p.totals[i])
}

func (p program) optimum(t *testing.T) *big.Rat {
	t.Helper()
	lp := exactlp.Problem{Maximize: true}
	for _, floor := range p.floors {
		lp.AddRow(exactlp.AtLeast(floor))
	}
	for _, j := range p.items {
		once := exactlp.Entry{Row: lp.AddRow(exactlp.AtMost(rational.Int(1))), Value: rational.Int(1)}
		for i, row := range p.values {
			lp.AddColumn(p.gain(i, j), exactlp.NonNegative(), once, exactlp.Entry{Row: i, Value: new(big.Rat).SetInt(row[j])})
		}
	}
	solution, err := exactlp.Solve(t.Context(), &lp, exactlp.Options{Pure: true})
	if err != nil || solution.Status != exactlp.Optimal {
		t.Fatalf("the reference is %v: %v", solution.Status, err)
	}
	return solution.Objective
}

// welfare also checks that the division is feasible and basic.
func (p program) welfare(t *testing.T, d Division) *big.Rat {
	t.Helper()
	welfare, given, values := new(big.Rat), make([]big.Int, len(p.wanted)), make([]big.Int, len(p.values))
	for _, part := range d.Parts {
		if part.Amount.Sign() <= 0 || !slices.Contains(p.items, part.Item) {
			t.Fatalf("%v: bad part %v", p.values, part)
		}
		given[part.Item].Add(&given[part.Item], part.Amount)
		values[part.Agent].Add(&values[part.Agent], new(big.Int).Mul(part.Amount, p.values[part.Agent][part.Item]))
		welfare.Add(welfare, rational.Mul(p.gain(part.Agent, part.Item), new(big.Rat).SetFrac(part.Amount, d.Whole)))
	}
	for i, floor := range p.floors {
		if new(big.Rat).SetFrac(&values[i], d.Whole).Cmp(floor) < 0 {
			t.Fatalf("%v: agent %d is below her floor %v", p.values, i, floor)
		}
	}
	if slices.ContainsFunc(p.items, func(j int) bool { return given[j].Cmp(d.Whole) != 0 }) || len(d.Parts) > len(p.items)+len(p.floors) {
		t.Fatalf("%v: %v is not complete and basic", p.values, d)
	}
	return welfare
}

func TestDivideAgainstExactLP(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 40 {
		for _, value := range []kind{independent, tied, identical, sparse, near(0), near(45), near(600), vast} {
			p := randomProgram(t, r, value, 1+r.IntN(4), r.IntN(9))
			division, err := p.Divide(t.Context(), p.items, p.floors)
			if err != nil {
				t.Fatal(err)
			}
			if got, want := p.welfare(t, division), p.optimum(t); got.Cmp(want) != 0 {
				t.Fatalf("%v with the floors %v: the welfare is %v, want %v", p.values, p.floors, got, want)
			}
		}
	}
}

// The proof must tell optimal forests from the rest, and repair must mend any.
func TestArbitraryForests(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	verdicts := map[[2]bool]int{}
	for range 600 {
		p := randomProgram(t, r, near(0), 2+r.IntN(2), 1+r.IntN(3))
		s := newSimplex(p.Table, p.items, p.floors)
		for _, j := range s.items {
			s.owner[j] = r.IntN(len(s.above))
			if i := r.IntN(len(s.above)); i > s.owner[j] {
				s.above[i] = j
			}
		}
		s.arrange()
		rates, unit := s.rates()
		dual, err := s.isDualFeasible(t.Context(), rates, unit)
		repaired, repairErr := s.repair(t.Context(), p.items, p.floors)
		if err != nil || repairErr != nil {
			t.Fatal(err, repairErr)
		}
		want := p.optimum(t)
		if got := p.welfare(t, repaired); got.Cmp(want) != 0 {
			t.Fatalf("%v: repair reached %v, want %v", p.values, got, want)
		}
		division, primal := s.fractions(t.Context(), p.items, p.floors)
		if primal && p.welfare(t, division).Cmp(want) != 0 && dual {
			t.Fatalf("%v: %v passed for optimal", p.values, division)
		}
		verdicts[[2]bool{primal, dual}]++
	}
	if len(verdicts) < 4 {
		t.Errorf("the forests were primal and dual feasible in only these ways: %v", verdicts)
	}
}

func TestProposalsNeedNoRepair(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	for range 5 {
		for k, value := range []kind{independent, tied, identical, sparse, near(0), near(30), near(45), near(120)} {
			p := randomProgram(t, r, value, 10+r.IntN(20), 20+r.IntN(150))
			s, dual, err := p.propose(t.Context(), p.items, p.floors)
			if err != nil {
				t.Fatal(err)
			}
			if _, primal := s.fractions(t.Context(), p.items, p.floors); !primal || !dual {
				t.Errorf("kind %d: primal feasible %t, dual feasible %t", k, primal, dual)
			}
		}
	}
}

func TestDivideRefusesFloorsOutOfReach(t *testing.T) {
	p := randomProgram(t, rand.New(rand.NewPCG(4, 4)), identical, 3, 6)
	floors := slices.Repeat([]*big.Rat{new(big.Rat).SetFrac(p.totals[0], big.NewInt(2))}, 3)
	if _, err := p.Divide(t.Context(), p.items, floors); !errors.Is(err, ErrInfeasible) {
		t.Errorf("three agents who are each owed half: got %v", err)
	}
}
