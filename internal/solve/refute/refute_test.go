package refute_test

import (
	"context"
	"flag"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/dev/problem"
	"github.com/certify-fair/certify/internal/kernel/reason"
	"github.com/certify-fair/certify/internal/solve/effort"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/internal/solve/refute"
)

var problems = flag.Int("problems", 800, "how many random problems to try")

// No allocation gives each of two agents 2, when each has only one item that is worth as much.
func ExampleTree() {
	p, _ := reason.New(fair.FromInts([][]int64{{2, 1}, {2, 1}}), problem.Free)
	p.Floors = []*big.Int{big.NewInt(2), big.NewInt(2)}
	tree := refute.Tree(effort.NewMeter(context.Background(), 0), p, refute.Options{})
	fmt.Println(len(tree), p.Check(tree))
	// Output: 8 <nil>
}

// isBeyondReasons reports whether some allocation of a problem may need an exclusion.
func isBeyondReasons(p *reason.Problem) bool {
	for _, c := range p.Conditions {
		_, isRational := c.Reading.Ratio.Rat()
		isLong := slices.ContainsFunc(p.Values[0], func(value *big.Int) bool { return value.BitLen() > 60 })
		if c.Reading.Definition.Costly && (isLong || !isRational && p.In.Kind() == fair.Mixed) {
			return true
		}
	}
	return p.Limits != nil && p.Efficiency == reason.NoFractionalTrades
}

func TestATreeIsFoundJustWhereThereIsNoSolution(t *testing.T) {
	random, seen := rand.New(rand.NewPCG(1, 2)), map[bool]int{}
	for k := range *problems {
		p := problem.Random(random)
		isEmpty := len(problem.Solutions(p)) == 0
		seen[isEmpty]++
		tree := refute.Tree(effort.NewMeter(t.Context(), 0), p, refute.Options{Shorten: int64(k % 2 * 1_000_000)})
		switch {
		case tree == nil && isEmpty && !isBeyondReasons(p):
			t.Fatalf("no tree for %s", problem.Describe(p))
		case tree != nil && (!isEmpty || p.Check(tree) != nil):
			t.Fatalf("the tree %v is %v, and the problem is empty: %v; %s", tree, p.Check(tree), isEmpty, problem.Describe(p))
		}
	}
	if min(seen[true], seen[false]) < *problems/5 {
		t.Errorf("the problems are one-sided: %v", seen)
	}
}

// Here the search writes its reasons unchecked, and has long runs of symmetry and of learned trades.
func TestLargerTreesPassTheCheck(t *testing.T) {
	random, found := rand.New(rand.NewPCG(3, 4)), 0
	for range *problems / 10 {
		n, m, sign := 2+random.IntN(3), 5+random.IntN(3), int64(1-2*random.IntN(2))
		common, spread := lists.Of(m, func(int) int64 { return 1 + random.Int64N(40) }), 1+random.Int64N(3)
		in := fair.FromInts(lists.Of(n, func(int) []int64 {
			return lists.Map(common, func(value int64) int64 { return sign * (value + random.Int64N(spread)) })
		}))
		p := problem.Must(reason.New(in, problem.Free))
		claim := problem.Must(fair.ParseClaim([]string{"EF", "5/4-EFX", "3/2-EF1", "PMMS", "EEF", "EQ"}[random.IntN(6)]))
		if claim.Validate(in) != nil {
			continue
		}
		p.Conditions, p.Efficiency = []*reason.Condition{problem.Must(reason.NewCondition(in, claim, 0, problem.Free))}, reason.Efficiency(random.IntN(3))
		if p.Invariant = p.Conditions[0].Reading.Definition.Invariant; claim.String() == "PMMS" {
			p.Conditions[0].Better = int(sign)
		}
		if tree := refute.Tree(effort.NewMeter(t.Context(), 0), p, refute.Options{}); tree != nil {
			if found++; p.Check(tree) != nil {
				t.Fatalf("%v: %s", p.Check(tree), problem.Describe(p))
			}
		}
	}
	if found < *problems/30 {
		t.Errorf("only %d trees were found", found)
	}
}

func TestASearchThatIsCutShortGivesNoTree(t *testing.T) {
	in := fair.FromInts([][]int64{{9, 8, 7, 3, 2, 2}, {9, 8, 7, 3, 2, 2}, {9, 8, 7, 3, 2, 2}})
	for steps, isFound := int64(1), false; !isFound; steps += 97 {
		p := problem.Must(reason.New(in, problem.Free))
		p.Conditions = []*reason.Condition{problem.Must(reason.NewCondition(in, fair.MustParseClaims("EQ")[0], 0, problem.Free))}
		tree := refute.Tree(effort.NewMeter(t.Context(), steps), p, refute.Options{})
		if isFound = tree != nil; isFound {
			fresh := problem.Must(reason.New(in, problem.Free))
			fresh.Conditions = []*reason.Condition{problem.Must(reason.NewCondition(in, p.Conditions[0].Claim, 0, problem.Free))}
			if err := fresh.Check(tree); err != nil || steps == 1 {
				t.Fatalf("with %d steps: %v", steps, err)
			}
		}
	}
}
