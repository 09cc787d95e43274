// Package small gives the tests of the checker small random instances, and judges their allocations by the definitions.
package small

import (
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

// Instance returns n agents with m items, often with equal agents, equal items or a row of fractions.
func Instance(random *rand.Rand, kind fair.Kind, n, m int) *fair.Instance {
	rows, top := make([][]int64, n), []int64{2, 4, 9}[random.IntN(3)]
	for i := range rows {
		for range m {
			rows[i] = append(rows[i], random.Int64N(top+1)-map[fair.Kind]int64{fair.Chores: top, fair.Mixed: top / 2}[kind])
		}
		if i > 0 && random.IntN(3) == 0 {
			rows[i] = slices.Clone(rows[i-1])
		}
	}
	for j := 1; j < m; j++ {
		for i, repeats := 0, random.IntN(4) == 0; repeats && i < n; i++ {
			rows[i][j] = rows[i][j-1]
		}
	}
	in := fair.FromInts(rows)
	if random.IntN(3) == 0 {
		for j, v := range in.Values[n-1] {
			in.Values[n-1][j] = rational.Mul(v, big.NewRat(2, 3))
		}
	}
	return in
}

// Limits returns limits of any sort for n agents and at least two items. They may not be valid.
func Limits(random *rand.Rand, n, m int) *fair.Limits {
	counts := func(length, least, most int) (list []int) {
		for k, given := 0, random.IntN(2) == 0; given && k < length; k++ {
			list = append(list, least+random.IntN(1+most-least))
		}
		return list
	}
	l := &fair.Limits{AgentCapacities: counts(n, 1, 3), AgentMinimums: counts(n, 0, 1), ItemCapacities: counts(m, 1, 2), ItemMinimums: counts(m, 0, 1)}
	l.AgentConflicts, l.ItemConflicts = make([][]int, n), make([][]int, m)
	l.AgentConflicts[random.IntN(n)] = []int{random.IntN(m)}
	if random.IntN(3) == 0 {
		l.ItemConflicts[0] = []int{1 + random.IntN(m-1)}
	}
	return l
}

// CompleteAllocations lists the allocations that are feasible and complete.
func CompleteAllocations(in *fair.Instance) []fair.Allocation {
	var all []fair.Allocation
	for a := range in.Bounds().Allocations() {
		if in.Bounds().Complete(a) {
			all = append(all, a)
		}
	}
	return all
}

// Dominates reports whether an allocation is as good as another for all, and better for one.
func Dominates(in *fair.Instance, better, a fair.Allocation) bool {
	var signs []int
	for i := range a {
		signs = append(signs, in.Value(i, better[i]).Cmp(in.Value(i, a[i])))
	}
	return slices.Min(signs) >= 0 && slices.Max(signs) > 0
}
