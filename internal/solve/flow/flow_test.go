package flow_test

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/flow"
	"github.com/certify-fair/certify/rational"
)

func ExampleMaximize() {
	in := fair.FromInts([][]int64{{5, 4}, {3, 1}})
	in.Limits = &fair.Limits{AgentCapacities: []int{1, 1}}
	best, err := flow.Maximize(context.Background(), in, nil, big.NewRat(3, 4))
	fmt.Println(best.X, err)
	// Output: [[1/4 3/4] [3/4 1/4]] <nil>
}

func ExampleFindShortage() {
	in := fair.FromInts([][]int64{{1, 1, 1}, {1, 1, 1}})
	for _, limits := range []fair.Limits{
		{AgentCapacities: []int{1, 1}, ItemMinimums: []int{1, 1, 1}},
		{AgentConflicts: [][]int{{2}, {2}}, ItemMinimums: []int{1, 1, 1}},
		{AgentConflicts: [][]int{{0, 1}, {}}, AgentMinimums: []int{2, 0}},
	} {
		in.Limits = &limits
		fmt.Println(flow.FindShortage(context.Background(), in, nil))
	}
	in.Limits = &fair.Limits{ItemMinimums: []int{0, 1, 0}}
	fmt.Println(flow.FindShortage(context.Background(), in, big.NewRat(1, 3)))
	// Output:
	// 3 items ("g0", "g1", "g2") need 3 holders in all, and the 2 agents who may hold them can take only 2; to make up the 1 missing, raise agent capacities, add agents or lower item minimums <nil>
	// item "g2" needs 1 holder, and there is no agent without a conflict; to make up the 1 missing, lift conflicts, add agents or lower item minimums <nil>
	// agent "a0" needs 2 items, and the 1 item that they may hold can seat only 1; to make up the 1 missing, lift conflicts, add items or lower agent minimums <nil>
	// item "g1" needs 1 holder, and the 2 agents who may hold it can take only 2/3 on average, with no chance above 1/3; to make up the 1/3 missing, allow a greater chance, add agents or lower item minimums <nil>
}

// randomInstance has ties, both signs, and differences that no machine integer shows.
func randomInstance(r *rand.Rand, n, m int) *fair.Instance {
	tiny := new(big.Rat).SetFrac(big.NewInt(r.Int64N(2)), new(big.Int).Lsh(big.NewInt(3), 100))
	least := -r.IntN(2) * r.IntN(6)
	values := make([][]*big.Rat, n)
	l := &fair.Limits{AgentConflicts: make([][]int, n)}
	for i := range values {
		for j := range m {
			values[i] = append(values[i], rational.Add(rational.Int(least+r.IntN(4)), rational.Mul(tiny, rational.Int(r.IntN(9)))))
			if r.IntN(5) == 0 {
				l.AgentConflicts[i] = append(l.AgentConflicts[i], j)
			}
		}
		capacity := r.IntN(m + 2)
		l.AgentCapacities, l.AgentMinimums = append(l.AgentCapacities, capacity), append(l.AgentMinimums, r.IntN(2)*r.IntN(capacity/2+1))
	}
	for range m {
		capacity := r.IntN(n + 1)
		l.ItemCapacities, l.ItemMinimums = append(l.ItemCapacities, capacity), append(l.ItemMinimums, r.IntN(2)*r.IntN(capacity+1))
	}
	in := fair.NewInstance(values)
	in.Limits = l
	return in
}

func TestAgainstEnumeration(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for trial := range 1000 {
		in := randomInstance(r, 1+r.IntN(3), r.IntN(4))
		var most *big.Rat
		for a := range in.Bounds().Allocations() {
			if total := rational.Sum(fair.Allocation(a).Expected(in)); most == nil || total.Cmp(most) > 0 {
				most = total
			}
		}
		best, err := flow.Maximize(t.Context(), in, nil, nil)
		if (err != nil) != (most == nil) || err == nil && rational.Sum(best.X.Expected(in)).Cmp(most) != 0 {
			t.Fatalf("trial %d: got %v, %v; the best total is %v", trial, best.X, err, most)
		}
	}
}

func TestEveryAnswerCarriesItsProof(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	const trials = 2000
	shortages := 0
	for trial := range trials {
		in := randomInstance(r, 1+r.IntN(9), r.IntN(10))
		chance := big.NewRat(1+r.Int64N(3), 3)
		var weights []*big.Rat
		for range in.N() {
			weights = append(weights, big.NewRat(1+r.Int64N(3), 1+r.Int64N(3)))
		}
		found, err := flow.FindShortage(t.Context(), in, chance)
		if err != nil {
			t.Fatal(err)
		}
		best, err := flow.Maximize(t.Context(), in, weights, chance)
		if met, short := errors.AsType[*flow.Shortage](err); short && found != nil {
			shortages++
			if met.Need.Cmp(met.Supply) <= 0 || found.Need.Cmp(found.Supply) <= 0 {
				t.Fatalf("trial %d: %v, or %v, is no shortage", trial, met, found)
			}
			continue
		}
		if err != nil || found != nil {
			t.Fatalf("trial %d: Maximize says %v, and FindShortage %v", trial, err, found)
		}
		if err := errors.Join(best.X.Validate(in), checkPrices(in, weights, chance, best)); err != nil {
			t.Fatalf("trial %d: %v", trial, err)
		}
	}
	if shortages < trials/10 || shortages > trials*9/10 {
		t.Errorf("%d of %d instances have a shortage", shortages, trials)
	}
}

// checkPrices checks complementary slackness.
func checkPrices(in *fair.Instance, weights []*big.Rat, chance *big.Rat, best flow.Optimum) error {
	slack := func(price, amount, least, most *big.Rat) bool {
		return amount.Cmp(most) > 0 || price.Sign() > 0 && amount.Cmp(most) != 0 || price.Sign() < 0 && amount.Cmp(least) != 0
	}
	b := in.Bounds()
	for i, row := range best.X {
		if slack(best.AgentPrices[i], rational.Sum(row), rational.Int(b.AgentMinimums[i]), rational.Int(b.AgentCapacities[i])) {
			return fmt.Errorf("the price of agent %d", i)
		}
		for j, part := range row {
			surplus := rational.Sub(rational.Mul(weights[i], in.Values[i][j]), rational.Add(best.AgentPrices[i], best.ItemPrices[j]))
			if !b.Barred(i, j) && slack(surplus, part, new(big.Rat), chance) {
				return fmt.Errorf("the surplus of agent %d on item %d", i, j)
			}
		}
	}
	for j, price := range best.ItemPrices {
		if slack(price, best.X.Allocated(j), rational.Int(b.ItemMinimums[j]), rational.Int(b.ItemCapacities[j])) {
			return fmt.Errorf("the price of item %d", j)
		}
	}
	return nil
}

func TestHugeLimitsDoNotOverflow(t *testing.T) {
	const billion = 1_000_000_000
	in := fair.FromInts([][]int64{{1}, {2}})
	in.Limits = &fair.Limits{AgentMinimums: []int{billion, billion}, ItemCapacities: []int{billion}}
	s, err := flow.FindShortage(t.Context(), in, big.NewRat(billion-1, billion))
	if err != nil || s == nil || s.Need.Cmp(rational.Int(2*billion)) != 0 {
		t.Errorf("got %v, %v", s, err)
	}
}

func TestBadChancesAndEndedContexts(t *testing.T) {
	in := fair.FromInts([][]int64{{1}})
	for _, chance := range []*big.Rat{new(big.Rat), big.NewRat(3, 2), big.NewRat(1, 1<<40)} {
		if _, err := flow.Maximize(t.Context(), in, nil, chance); err == nil {
			t.Errorf("the chance %v is taken", chance)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := flow.Maximize(ctx, in, nil, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
