package properties_test

import (
	"cmp"
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/certify-fair/certify/allocate"
	"github.com/certify-fair/certify/exactlp"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/properties"
	"github.com/certify-fair/certify/rational"
)

// wishful draws people who each wish for a few items, often the same ones. Some have other limits, and some no wish.
func wishful(t *rapid.T, mostPeople, mostItems int) *fair.Instance {
	n, m := rapid.IntRange(1, mostPeople).Draw(t, "people"), rapid.IntRange(1, mostItems).Draw(t, "items")
	lists := rapid.SliceOfN(rapid.SliceOfNDistinct(rapid.IntRange(0, m-1), 0, min(m, 3), rapid.ID), 1, n).Draw(t, "lists")
	limits := &fair.Limits{ItemCapacities: rapid.SliceOfN(rapid.SampledFrom([]int{1, 1, 2, 0, 3}), m, m).Draw(t, "seats")}
	values := make([][]int64, n)
	for i := range values {
		values[i] = make([]int64, m)
		for place, j := range rapid.SampledFrom(lists).Draw(t, "wishes") {
			values[i][j] = int64(m - place)
		}
		limits.AgentCapacities = append(limits.AgentCapacities, rapid.SampledFrom([]int{1, 1, 1, 1, 2}).Draw(t, "room"))
		limits.AgentConflicts = append(limits.AgentConflicts, rapid.SampledFrom([][]int{nil, nil, nil, {0}, {m - 1}}).Draw(t, "barred"))
	}
	in := fair.FromInts(values)
	in.Limits = limits
	return in
}

// granted returns how many wishes an allocation grants, and their total value.
func granted(in *fair.Instance, a [][]int) (count int, total *big.Rat) {
	total = new(big.Rat)
	for i, bundle := range a {
		for _, j := range bundle {
			count += in.Values[i][j].Sign()
			total.Add(total, in.Values[i][j])
		}
	}
	return count, total
}

func compareGranted(in *fair.Instance, a, b [][]int) int {
	countA, totalA := granted(in, a)
	countB, totalB := granted(in, b)
	return cmp.Or(cmp.Compare(countA, countB), totalA.Cmp(totalB))
}

// overAllocations is the linear program whose columns are the probabilities of some allocations.
// Row i is the mean of agent i's measure, and row n + i·m + j is her chance of item j.
func overAllocations(in *fair.Instance, allocations [][][]int, measure func(i int, bundle []int) *big.Rat) *exactlp.Problem {
	n, m, one := in.N(), in.M(), rational.Int(1)
	lp := &exactlp.Problem{Maximize: true, Rows: make([]exactlp.Bounds, n+n*m)}
	total := lp.AddRow(exactlp.Exactly(one))
	for _, allocation := range allocations {
		entries := []exactlp.Entry{{Row: total, Value: one}}
		for i, bundle := range allocation {
			entries = append(entries, exactlp.Entry{Row: i, Value: measure(i, bundle)})
			for _, j := range bundle {
				entries = append(entries, exactlp.Entry{Row: n + i*m + j, Value: one})
			}
		}
		lp.AddColumn(nil, exactlp.NonNegative(), entries...)
	}
	return lp
}

// mustBeLeximin raises all who have a scale together, and then tries each alone to see who is stuck.
func mustBeLeximin(t *rapid.T, lp *exactlp.Problem, scales, got []*big.Rat) {
	var rising []int
	for i, scale := range scales {
		if scale.Sign() > 0 {
			rising = append(rising, i)
		}
	}
	for len(rising) > 0 {
		level := greatest(t, lp, scales, rising...)
		for _, i := range rising {
			lp.Rows[i] = exactlp.AtLeast(rational.Mul(level, scales[i]))
		}
		rising = slices.DeleteFunc(rising, func(i int) bool {
			stuck := greatest(t, lp, scales, i).Cmp(level) == 0
			if stuck && got[i].Cmp(lp.Rows[i].Lower) != 0 {
				t.Fatalf("agent %d expects %v, and should expect %v", i, got[i], lp.Rows[i].Lower)
			}
			return stuck
		})
	}
}

func TestPlacementMatchesABruteForce(t *testing.T) { rapid.Check(t, placementMatchesABruteForce) }
func FuzzPlacementMatchesABruteForce(f *testing.F) { properties.Fuzz(f, placementMatchesABruteForce) }

func placementMatchesABruteForce(t *rapid.T) {
	var in *fair.Instance
	if rapid.Bool().Draw(t, "wishes") {
		in = wishful(t, 5, 4)
	} else {
		in = properties.Instances(properties.Shape{
			Agents: properties.Between(1, 4), Items: properties.Between(0, 4), Limits: properties.FlowLimits, Infeasible: rapid.Bool().Draw(t, "any limits"),
		}).Draw(t, "instance")
	}
	all := slices.Collect(in.Bounds().Allocations())
	result := runUnlessInfeasible(t, "placement", in, allocate.Options{}, len(all) > 0)
	if len(all) == 0 {
		return
	}
	top := slices.MaxFunc(all, func(a, b [][]int) int { return compareGranted(in, a, b) })
	for _, entry := range result.Lottery {
		if compareGranted(in, entry.Allocation, top) != 0 {
			t.Fatalf("%v grants less than %v", entry.Allocation, top)
		}
	}
	best := slices.DeleteFunc(all, func(a [][]int) bool { return compareGranted(in, a, top) < 0 })
	mustBeLeximin(t, overAllocations(in, best, in.Value), slices.Repeat([]*big.Rat{rational.Int(1)}, in.N()), result.Lottery.Expected(in))
	mustShareTheRestEqually(t, in, best, result.Lottery.Marginals(in))
}

// mustShareTheRestEqually keeps the chances of all wishes, and raises the expected number of other items over the chance of having room.
func mustShareTheRestEqually(t *rapid.T, in *fair.Instance, best [][][]int, x fair.Fractional) {
	lp := overAllocations(in, best, func(i int, bundle []int) *big.Rat {
		return rational.Int(len(slices.DeleteFunc(slices.Clone(bundle), func(j int) bool { return in.Values[i][j].Sign() > 0 })))
	})
	var scales, got []*big.Rat
	for i, row := range x {
		room, others := rational.Int(in.Bounds().Capacity(i)), new(big.Rat)
		for j, chance := range row {
			if in.Values[i][j].Sign() == 0 {
				others.Add(others, chance)
				continue
			}
			room.Sub(room, chance)
			lp.Rows[in.N()+i*in.M()+j] = exactlp.Exactly(chance)
		}
		scales, got = append(scales, rational.Min(room, rational.Int(1))), append(got, others)
	}
	mustBeLeximin(t, lp, scales, got)
}

func TestPlacementKeepsItsWordOnWishes(t *testing.T) { rapid.Check(t, placementKeepsItsWordOnWishes) }
func FuzzPlacementKeepsItsWordOnWishes(f *testing.F) {
	properties.Fuzz(f, placementKeepsItsWordOnWishes)
}

func placementKeepsItsWordOnWishes(t *rapid.T) {
	in := wishful(t, 30, 12)
	mustKeepItsWord(t, in)
}

// With so many people and free seats, the chances of those seats are not spread.
func TestPlacementOfACrowd(t *testing.T) {
	setFlag(t, "rapid.checks", 12)
	rapid.Check(t, placementOfACrowd)
}

func FuzzPlacementOfACrowd(f *testing.F) { properties.Fuzz(f, placementOfACrowd) }

func placementOfACrowd(t *rapid.T) {
	const people, items = 130, 24
	lists := [][]int64{{3, 2, 1}, {2, 3, 1}, {0, 3, 0}, {0, 0, 0}}
	values := make([][]int64, people)
	for i := range values {
		values[i] = append(slices.Clone(rapid.SampledFrom(lists).Draw(t, "wishes")), make([]int64, items-3)...)
	}
	in := fair.FromInts(values)
	in.Limits = &fair.Limits{
		AgentCapacities: slices.Repeat([]int{1}, people),
		ItemCapacities:  rapid.SliceOfN(rapid.IntRange(1, 9), items, items).Draw(t, "seats"),
	}
	var chanceWithRoom *big.Rat
	for i, row := range mustKeepItsWord(t, in) {
		room, others := rational.Int(1), rational.Sum(row)
		for j, v := range in.Values[i] {
			if v.Sign() > 0 {
				room, others = rational.Sub(room, row[j]), rational.Sub(others, row[j])
			}
		}
		if room.Sign() == 0 {
			continue
		}
		chance := rational.Quo(others, room)
		if chanceWithRoom = cmp.Or(chanceWithRoom, chance); chance.Cmp(chanceWithRoom) != 0 {
			t.Fatalf("given room, agent %d has a seat with the chance %v, and another with %v", i, chance, chanceWithRoom)
		}
	}
}

func mustKeepItsWord(t *rapid.T, in *fair.Instance) fair.Fractional {
	result := runUnlessInfeasible(t, "placement", in, allocate.Options{}, true)
	if err := certified(t.Context(), in, result.Lottery, result.Claims); err != nil {
		t.Fatal(err)
	}
	x, b := result.Lottery.Marginals(in), in.Bounds()
	same := func(a, b []*big.Rat) bool { return slices.CompareFunc(a, b, rational.Cmp) == 0 }
	for i := range in.N() {
		for k := range i {
			if same(in.Values[i], in.Values[k]) && b.SameLimits(i, k) && !same(x[i], x[k]) {
				t.Fatalf("agents %d and %d are equals, with the chances %v and %v", i, k, x[i], x[k])
			}
		}
	}
	return x
}
