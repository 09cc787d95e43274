package recheck

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/dev/sharedtest"
	"github.com/certify-fair/certify/internal/kernel/notion/numbers"
	"github.com/certify-fair/certify/internal/kernel/share"
	"github.com/certify-fair/certify/rational"
)

// A search is one question, with the answer that the statements give.
type search struct {
	name string
	run  func(Step) (bool, error)
	want bool
}

// A source makes searches.
type source func(t *testing.T, try func(search))

func agree(t *testing.T, searches source) {
	answers := map[bool]int{}
	searches(t, func(s search) {
		got, err := s.run(unlimited)
		if answers[got]++; got != s.want || err != nil {
			t.Fatalf("%s: got %t, %v", s.name, got, err)
		}
	})
	if len(answers) < 2 {
		t.Errorf("the answers are one-sided: %v", answers)
	}
}

// alike gives all the agents one row, since a share depends on no other.
func alike(row []int64, entitlements ...int64) *fair.Instance {
	in := fair.FromInts(slices.Repeat([][]int64{row}, len(entitlements)))
	in.Entitlements = fair.FromInts([][]int64{entitlements}).Values[0]
	return in
}

func read(t *testing.T, in *fair.Instance, claim string) *numbers.Reading {
	reading, err := numbers.New(in, fair.MustParseClaims(claim)[0], unlimited)
	if err != nil {
		t.Fatal(err)
	}
	return reading
}

var hair = big.NewRat(1, 1000)

// aroundShare asks for a partition above the first agent's share, and above a little less.
func aroundShare(t *testing.T, in *fair.Instance, try func(search)) {
	problems, _ := share.Of(in, fair.MustParseClaims("MMS")[0])
	name, above := fmt.Sprint(in.Values[0], in.Entitlements, in.Limits), func(bound *big.Rat) func(Step) (bool, error) {
		return func(step Step) (bool, error) { return PartitionAbove(step, problems[0], bound) }
	}
	truth, err := read(t, in, "MMS").Share(0)
	if err != nil { // no allocation is feasible
		try(search{name, func(step Step) (bool, error) { return step.searchSeats(problems[0], rational.Int(-99)) != nil, nil }, false})
		return
	}
	if bound := problems[0].UpperBound(); bound.Cmp(truth) < 0 || problems[0].Floor(truth).Cmp(truth) != 0 {
		t.Fatalf("%s: the share is %v, and the bound that needs no search is %v", name, truth, bound)
	}
	if in.Limits != nil {
		var best *big.Rat
		for a := range in.Bounds().Allocations() {
			reached, _ := problems[0].Reached(a)
			best = rational.Max(reached, cmp.Or(best, reached))
		}
		if best.Cmp(truth) != 0 {
			t.Fatalf("%s: the share is %v, and the best allocation reaches %v", name, truth, best)
		}
	}
	try(search{name, above(truth), false})
	try(search{name, above(rational.Sub(truth, hair)), true})
}

func maximinSearches(t *testing.T, try func(search)) {
	for m := range 5 {
		for row := range sharedtest.Lists(m, []int64{5, 3, 2, 0, -1, -4}, true) {
			for _, entitlements := range [][]int64{{1}, {1, 1}, {2, 1}, {1, 1, 1}, {1, 2, 3}} {
				aroundShare(t, alike(row, entitlements...), try)
			}
		}
	}
}

func limitedSearches(t *testing.T, try func(search)) {
	random := rand.New(rand.NewPCG(1, 1))
	counts := func(length, least, most int) (list []int) {
		for k, sort := 0, random.IntN(3); sort > 0 && k < length; k++ {
			if list = append(list, least+random.IntN(1+most-least)); sort == 2 {
				list[k] = list[0]
			}
		}
		return list
	}
	for k := range 1500 {
		n, row := 2+k%2, make([]int64, 4-k%2+k%5/4)
		for j := range row {
			row[j] = random.Int64N(7) - []int64{0, 6, 0, 3}[k/2%4]
		}
		in, m := fair.FromInts(slices.Repeat([][]int64{row}, n)), len(row)
		in.Limits = &fair.Limits{
			AgentCapacities: counts(n, 1, 4), AgentMinimums: counts(n, 0, 2), ItemCapacities: counts(m, 1, 3), ItemMinimums: counts(m, 0, 1+k%7/6*2),
			AgentConflicts: make([][]int, n), ItemConflicts: make([][]int, m),
		}
		for range random.IntN(3) {
			in.Limits.AgentConflicts[random.IntN(n)] = []int{random.IntN(m)}
		}
		if random.IntN(3) == 0 {
			in.Limits.ItemConflicts[0] = []int{1 + random.IntN(m-1)}
		}
		if in.Validate() == nil && in.Has(fair.FeatureLimits) {
			aroundShare(t, in, try)
		}
	}
}

func relaxedSearches(t *testing.T, try func(search)) {
	defer func(steps int) { quickSteps = steps }(quickSteps)
	quickSteps = 0
	limitedSearches(t, try)
}

// shortListSearches has lists so short that the subsets need all three, or are too many.
func shortListSearches(t *testing.T, try func(search)) {
	defer func(most int) { mostListed = most }(mostListed)
	for _, mostListed = range []int{2, 4, 8} {
		for row := range sharedtest.Lists(6, []int64{7, 4, 3, 1, -2}, true) {
			aroundShare(t, alike(row, 1, 1), try)
		}
	}
}

func paretoSearches(t *testing.T, try func(search)) {
	for _, size := range [][2]int{{2, 3}, {3, 2}} {
		for rows := range sharedtest.Lists(size[0], slices.Collect(sharedtest.Lists(size[1], []int64{-1, 0, 2}, false)), true) {
			in := fair.FromInts(rows)
			reading := read(t, in, "PO")
			for a := range in.Bounds().Allocations() {
				optimal, _ := reading.HoldsIn(a)
				try(search{fmt.Sprint(rows, a), func(step Step) (bool, error) { return Dominated(step, in, a) }, !optimal})
			}
		}
	}
}

// eachRow gives every short row of each kind, with and without entitlements, and then some longer ones.
func eachRow(most int, visit func(*fair.Instance)) {
	random := rand.New(rand.NewPCG(2, 2))
	for _, palette := range [][]int64{{0, 1, 2, 5}, {0, -1, -2, -5}, {-3, -1, 0, 2}} {
		for row := range sharedtest.Lists(4, palette, true) {
			visit(alike(row, [][]int64{{1, 1}, {1, 1, 1}, {2, 1, 3}, {1, 2, 2}, {1}}[random.IntN(5)]...))
		}
	}
	for k := range 60 {
		row := make([]int64, most)
		for j := range row {
			row[j] = random.Int64N(9) - []int64{0, 0, 0, 8, 3}[k%5]
		}
		visit(alike(row, [][]int64{{1, 1, 1}, {1, 1, 1, 1}, {2, 1, 3}, {1, 1, 2, 2}}[k%4]...))
	}
}

func regroupingSearches(t *testing.T, try func(search)) {
	eachRow(6, func(in *fair.Instance) {
		for k, claim := range fair.MustParseClaims("EEF", "EEF1", "EEFX", "EEFX+", "EPMMS") {
			if claim.Validate(in) != nil {
				continue
			}
			reading, count := read(t, in, claim.String()), 0
			for owners := range sharedtest.Lists(in.M(), []int{0, 1}[:min(2, in.N())], false) {
				if count++; in.M() > 4 && count%11 != k {
					continue
				}
				a := fair.FromOwners(owners, in.N())
				holds, _ := reading.HoldsFor(0, a)
				try(search{fmt.Sprint(claim, in.Values[0], in.Entitlements, a[0]), func(step Step) (bool, error) { return RegroupingExists(step, in, reading, 0, a[0]) }, holds})
			}
		}
	})
}

func leastShareSearches(t *testing.T, try func(search)) {
	eachRow(5, func(in *fair.Instance) {
		for _, claim := range fair.MustParseClaims("MEFS", "M1S", "MXS", "MXS+") {
			if claim.Validate(in) != nil {
				continue
			}
			reading := read(t, in, claim.String())
			truth, _ := reading.Share(0)
			for _, bound := range []*big.Rat{truth, rational.Add(truth, hair), rational.Add(truth, rational.Int(3))} {
				below := func(step Step) (bool, error) { return LeastShareBelow(step, in, reading, 0, bound) }
				try(search{fmt.Sprint(claim, in.Values[0], in.Entitlements, bound), below, bound != truth})
			}
		}
	})
}

func TestMaximinSearchesMatchTheStatement(t *testing.T)     { agree(t, maximinSearches) }
func TestSearchesUnderLimitsMatchTheStatement(t *testing.T) { agree(t, limitedSearches) }
func TestTheRelaxationLosesNoAllocation(t *testing.T)       { agree(t, relaxedSearches) }
func TestShortListsLoseNoPartition(t *testing.T)            { agree(t, shortListSearches) }
func TestParetoSearchesMatchTheStatement(t *testing.T)      { agree(t, paretoSearches) }
func TestRegroupingSearchesMatchTheStatement(t *testing.T)  { agree(t, regroupingSearches) }
func TestLeastShareSearchesMatchTheStatement(t *testing.T)  { agree(t, leastShareSearches) }

// sampled has searches of each sort, too large for the statements, whose answers are not known.
func sampled(t *testing.T, try func(search)) {
	random := rand.New(rand.NewPCG(3, 3))
	for k := range 90 {
		row := make([]int64, 8+k%3)
		for j := range row {
			row[j] = random.Int64N([]int64{9, 60}[k%2]) - []int64{0, 0, 60, 0, 4}[k%5]
		}
		in := alike(row, [][]int64{{1, 1, 1}, {1, 1, 1, 1}, {2, 1, 3}}[k%7%3]...)
		even := fair.WeightedPS(in.Values[0], in.Weights()[0])
		bound, a := rational.Sub(even, rational.Int(k%4)), fair.FromOwners([]int{0, 1, 2, 2, 1, 0, 1, 2, 1, 2}[:len(row)], in.N())
		add := func(run func(Step) (bool, error)) { try(search{name: fmt.Sprint(k), run: run}) }
		for _, claim := range fair.MustParseClaims("EEF", "EEF1", "EEFX", "EEFX+", "EPMMS", "MEFS", "M1S", "MXS") {
			if claim.Validate(in) == nil && claim.Notion().IsShare() {
				add(func(step Step) (bool, error) {
					return LeastShareBelow(step, in, read(t, in, claim.String()), 0, rational.Sub(bound, rational.Int(9)))
				})
			} else if claim.Validate(in) == nil {
				add(func(step Step) (bool, error) { return RegroupingExists(step, in, read(t, in, claim.String()), 0, a[0]) })
			}
		}
		add(func(step Step) (bool, error) {
			return Dominated(step, fair.FromInts([][]int64{row[:5], row[1:6]}), fair.Allocation{{0, 2}, {1, 3, 4}})
		})
		limited := fair.FromInts(slices.Repeat([][]int64{row}, in.N()))
		limited.Limits = &fair.Limits{AgentCapacities: []int{4, 4, 3, 3}[:in.N()], AgentMinimums: slices.Repeat([]int{k % 3}, in.N())}
		huge := alike(row, 1, 1, 1)
		huge.Values[0][0] = rational.Add(huge.Values[0][0], new(big.Rat).SetFloat64(1e-30))
		for _, in := range []*fair.Instance{in, limited, huge} {
			problems, _ := share.Of(in, fair.MustParseClaims("MMS")[0])
			add(func(step Step) (bool, error) { return PartitionAbove(step, problems[0], bound) })
		}
	}
}

// Whichever step fails, its error must come out, and no answer in its place.
func TestAStoppedSearchGivesNoAnswer(t *testing.T) {
	stop := errors.New("stop")
	sampled(t, func(s search) {
		for at := 0; ; at += 1 + 2*at {
			left := at
			_, err := s.run(func(int) error {
				if left--; left == -1 {
					return stop
				}
				return nil
			})
			if left >= 0 || at > 100 {
				return
			}
			if !errors.Is(err, stop) {
				t.Fatalf("case %s, stopped at step %d: got %v", s.name, at, err)
			}
		}
	})
}

// If a search comes to need more work, a report that exists may no longer verify in its time.
func expectWork(t *testing.T, searches source, want int) {
	work := 0
	searches(t, func(s search) {
		if _, err := s.run(func(count int) error { work += count; return nil }); err != nil {
			t.Fatal(err)
		}
	})
	if work != want {
		t.Errorf("the searches take %d steps, not %d", work, want)
	}
}

func TestTheWorkOfSamplesIsFrozen(t *testing.T)             { expectWork(t, sampled, 1080815) }
func TestTheWorkOfMaximinSearchesIsFrozen(t *testing.T)     { expectWork(t, maximinSearches, 17376) }
func TestTheWorkOfSearchesUnderLimitsIsFrozen(t *testing.T) { expectWork(t, limitedSearches, 193758) }
func TestTheWorkOfTheRelaxationIsFrozen(t *testing.T)       { expectWork(t, relaxedSearches, 188239) }
func TestTheWorkOfShortListsIsFrozen(t *testing.T)          { expectWork(t, shortListSearches, 17926) }
func TestTheWorkOfParetoSearchesIsFrozen(t *testing.T)      { expectWork(t, paretoSearches, 69456) }
func TestTheWorkOfRegroupingSearchesIsFrozen(t *testing.T)  { expectWork(t, regroupingSearches, 265444) }
func TestTheWorkOfLeastShareSearchesIsFrozen(t *testing.T)  { expectWork(t, leastShareSearches, 194668) }

func TestTooManySumsAreUndecided(t *testing.T) {
	var powers []*big.Int
	for k := range 22 {
		powers = append(powers, big.NewInt(1<<k))
	}
	if _, err := SubsetSums(unlimited, powers); !errors.Is(err, ErrUndecided) {
		t.Errorf("got %v", err)
	}
}

// The search in machine words has a bit for each item.
func TestRowsBeyondAWordOfItems(t *testing.T) {
	for m := 62; m <= 66; m++ {
		problem := share.Problem{Values: fair.FromInts([][]int64{slices.Repeat([]int64{1}, m)}).Values[0], Weights: share.EqualWeights(2)}
		for bound, want := range map[int]bool{m/2 - 1: true, m / 2: false} {
			if got, err := PartitionAbove(unlimited, problem, rational.Int(bound)); got != want || err != nil {
				t.Errorf("%d items, above %d: got %t, %v", m, bound, got, err)
			}
		}
	}
}
