package language_test

import (
	"fmt"
	"math/big"
	"slices"
	"testing"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/dev/author"
	"github.com/certify-fair/certify/internal/dev/sharedtest"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/kernel/notion/numbers"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/rational"
)

// A change is one of those that an invariance says do not matter to an agent's verdict.
type change struct {
	in     *fair.Instance
	owners []int
	agent  int
}

func changed(a *author.Author, before change, by notion.Invariance) change {
	n, m := before.in.N(), before.in.M()
	after := change{fair.NewInstance(lists.Map(before.in.Values, slices.Clone)), slices.Clone(before.owners), before.agent}
	after.in.Entitlements = slices.Clone(before.in.Entitlements)
	agents, items, common := append(a.Perm(n), n), a.Perm(m), big.NewRat(1+a.Int64N(7), 3)
	for i, row := range before.in.Values {
		factor := big.NewRat(1+a.Int64N(7), 3)
		for j, value := range row {
			switch by {
			case notion.AgentOrder:
				after.in.Values[agents[i]][j], after.owners[j] = value, agents[before.owners[j]]
			case notion.ItemOrder:
				after.in.Values[i][items[j]], after.owners[items[j]] = value, before.owners[j]
			case notion.CommonScale:
				after.in.Values[i][j] = rational.Mul(common, value)
			case notion.RowScale:
				after.in.Values[i][j] = rational.Mul(factor, value)
			case notion.OtherRows:
				if i != before.agent {
					after.in.Values[i][j] = rational.Mul(big.NewRat(1+a.Int64N(7), 3), value)
				}
			case notion.OtherBundles:
				if other := a.IntN(n + 1); other != before.agent && before.owners[j] != before.agent {
					after.owners[j] = other
				}
			}
		}
		if by == notion.AgentOrder && before.in.Entitlements != nil {
			after.in.Entitlements[agents[i]] = before.in.Entitlements[i]
		}
	}
	if by == notion.AgentOrder {
		after.agent = agents[before.agent]
	}
	return after
}

func TestEveryInferredSymmetryHolds(t *testing.T) {
	a, kept := author.New(2), map[notion.Invariance]int{}
	for range *author.Count {
		text, name := a.Notion("mine")
		claim := author.Claim(t, text+author.Helpers, name)
		d := notion.Of(claim)
		for by := notion.AgentOrder; by <= notion.OtherBundles; by <<= 1 {
			for try := 0; try < 8 && d.Invariant.Has(by); try++ {
				in := a.Instance()
				before := change{in, a.Owners(in), a.IntN(in.N())}
				after := changed(a, before, by)
				first := author.Read(t, in, claim, before.agent, author.Allocation(before.owners, in.N()))
				second := author.Read(t, after.in, claim, after.agent, author.Allocation(after.owners, in.N()))
				if kept[by]++; first != second && first != "error" && second != "error" || first == "error" && !d.Defined.MayFault {
					t.Fatalf("the change %d makes %s of %s, from %v to %v, in\n%s", by, second, first, before, after, text)
				}
			}
		}
	}
	for by, count := range kept {
		if count == 8**author.Count || len(kept) != 6 {
			t.Errorf("the change %d is kept %d times, of %v", by, count, kept)
		}
	}
}

func TestIntervalsAgreeWithThePlainReading(t *testing.T) {
	a, seen := author.New(3), map[string]int{}
	for range 2 * *author.Count {
		text, name := a.Notion("mine")
		claim, in := author.Claim(t, text+author.Helpers, name), a.Instance()
		reading, _ := numbers.New(in, claim, func(int) error { return nil })
		for open := range min(in.M(), 2) + 1 {
			owners, agent := a.Owners(in), a.IntN(in.N())
			has, may := make([]uint64, in.N()+1), make([]uint64, in.N()+1)
			for j, owner := range owners[open:] {
				has[owner] |= 1 << (open + j)
			}
			for k := range may {
				may[k] = has[k] | (1<<open - 1)
			}
			lo, hi := reading.Partial().Grade(agent, has[:in.N()], may[:in.N()], a.IntN(2) == 0)
			want := map[[2]bool]string{{true, true}: "true", {false, false}: "false"}[[2]bool{lo >= 0, hi >= 0}]
			seen[fmt.Sprint(open > 0, want)]++
			for first := range sharedtest.Lists(open, lists.Identity(in.N()+1), false) {
				got := author.Read(t, in, claim, agent, author.Allocation(slices.Concat(first, owners[open:]), in.N()))
				// An error among the open items may hide behind what is already false.
				if want != "" && got != want && (got != "error" || open == 0 || want == "true") {
					t.Fatalf("the intervals say %q for %v with %d open, and the plain reading %s; values %v, agent %d, claim %s of\n%s", want, owners, open, got, in.Values, agent, claim, text)
				}
			}
		}
	}
	if t.Log(seen); len(seen) != 6 {
		t.Error("the answers are one-sided")
	}
}

// The critical comparison decides the statement at every ratio, and not only at the one at which it was found.
func TestTheCriticalDemandAgreesWithThePlainReading(t *testing.T) {
	a, seen := author.New(7), map[string]int{}
	for k := range 4 * *author.Count {
		text := a.Scaled("mine")
		if k%2 == 0 {
			text = "def mine(i, A, r=1):\n    return " + joined(a, 3) + "\n"
		}
		in := a.Instance()
		allocation, agent := author.Allocation(a.Owners(in), in.N()), a.IntN(in.N())
		reading, _ := numbers.New(in, author.Claim(t, text+author.Helpers, "mine"), func(int) error { return nil })
		reading.Lenient = k%8 < 2
		statement, _ := reading.Statement(reading.View(agent, allocation))
		demand := numbers.Demand{Holds: true}
		errDemand := reading.Demands(statement, func(d numbers.Demand) { demand = d })
		for _, quarters := range []int64{4, 0, 1, 2, 3, 5, 6, 8, 12, 40} {
			reading.Ratio = rational.NewReal(big.NewRat(quarters, 4))
			want, err := reading.HoldsFor(agent, allocation)
			if quarters == 4 && err == nil && errDemand != nil {
				t.Fatalf("%v in\n%s", errDemand, text)
			}
			if err != nil || errDemand != nil {
				break
			}
			if got, _ := reading.Meets(demand); got != want {
				t.Fatalf("at %d/4 the demand %+v is %v; values %v, agent %d in %v, of\n%s", quarters, demand, got, in.Values, agent, allocation, text)
			}
			// With values of both signs, or with an error, it may have been read at the one ratio only.
			isOrdered := in.Kind() != fair.Mixed && !reading.Definition.Defined.MayFault
			if seen[fmt.Sprint(demand.Gets != nil, want)]++; reading.Lenient || demand.Gets == nil && !isOrdered {
				break
			}
		}
	}
	if t.Log(seen); len(seen) != 4 {
		t.Error("the answers are one-sided")
	}
}

// joined returns comparisons with and without the ratio, in some tree of and, or and if.
func joined(a *author.Author, depth int) string {
	worth := func() string { return "v(i, " + a.Pick("A[i]", "M", "M - A[i]", "A[min(N)]", "M - M") + ")" }
	switch {
	case depth == 0 || a.IntN(4) == 0:
		return worth() + a.Pick(" >= r * ", " >= r * ", " >= r * ", " >= ") + worth()
	case a.IntN(4) == 0:
		return fmt.Sprintf("(%s if %s > %s else %s)", joined(a, depth-1), worth(), worth(), joined(a, depth-1))
	}
	return "(" + joined(a, depth-1) + a.Pick(" and ", " or ") + joined(a, depth-1) + ")"
}

func TestAnAssumptionIsMetJustWhereThePlainReadingSays(t *testing.T) {
	a, seen := author.New(8), map[string]int{}
	for range *author.Count {
		text := a.Assumption("narrow") + "def mine(A): return narrow()\n" + author.Helpers
		claim, in := author.Claim(t, text, "mine"), a.Instance()
		meets, err := numbers.Meets(in, claim.Definitions().Assumptions()[0], func(int) error { return nil })
		got := fmt.Sprint(meets)
		if numbers.IsUndefined(err) {
			got = "error"
		}
		if seen[got]++; got != author.Read(t, in, claim, 0, make(fair.Allocation, in.N())) {
			t.Fatalf("got %s, error %v, for %v in\n%s", got, err, in.Values, text)
		}
	}
	if len(seen) != 3 {
		t.Errorf("the answers are one-sided: %v", seen)
	}
}

func TestACompiledShareIsThePlainOne(t *testing.T) {
	a, found := author.New(9), 0
	for range 4 * *author.Count {
		text, name := a.Notion("mine")
		claim, in := author.Claim(t, text+author.Helpers, name), a.Instance()
		if !notion.Of(claim).IsShare {
			continue
		}
		reading, _ := numbers.New(in, claim, func(int) error { return nil })
		want, err := reading.Share(in.N() - 1)
		if got := reading.Partial().Share(in.N() - 1); got != nil {
			if found++; err != nil || got.Cmp(want) != 0 {
				t.Fatalf("got %v, want %v with the error %v; values %v, in\n%s", got, want, err, in.Values, text)
			}
		}
	}
	if found < *author.Count/4 {
		t.Errorf("only %d shares were worked out", found)
	}
}
