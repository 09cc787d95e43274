package engine

import (
	"cmp"
	"math"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/arith"
	"github.com/certify-fair/certify/internal/solve/lists"
)

// A candidate is what varies among the instances of a space.
type candidate struct {
	values       matrix
	entitlements []int64 // nil unless the space varies them
}

func (c candidate) equal(d candidate) bool {
	return c.values.equal(d.values) && slices.Equal(c.entitlements, d.entitlements)
}

// hash is the same on every machine and for every seed, so that shards agree on who owns an instance.
func (c candidate) hash() uint64 {
	h := uint64(len(c.values))
	for _, row := range append(slices.Clip(c.values), c.entitlements) {
		for _, x := range row {
			h = mix(h, uint64(x))
		}
	}
	return h
}

// compareCandidates orders by agents, then items, then the sum of the entitlements,
// then that of the absolute values, then the values as they are read.
func compareCandidates(c, d candidate) int {
	a, b := slices.Concat(c.values...), slices.Concat(d.values...)
	return cmp.Or(
		cmp.Compare(len(c.values), len(d.values)), cmp.Compare(len(a), len(b)),
		compareTotals(c.entitlements, d.entitlements), compareTotals(a, b), slices.Compare(a, b))
}

func compareTotals(a, b []int64) int {
	var heavier int64 // kept within bounds, so that it cannot overflow
	for k := range min(len(a), len(b)) {
		heavier = min(max(heavier+arith.Abs(a[k])-arith.Abs(b[k]), math.MinInt64/2), math.MaxInt64/2)
	}
	return cmp.Compare(heavier, 0)
}

// A matrix holds an instance's values, a row for each agent.
type matrix [][]int64

func newMatrix(n, m int) matrix { return lists.Matrix[int64](n, m) }

// matrixOf returns the values of an instance whose values fit an int64.
func matrixOf(in *fair.Instance) matrix {
	return lists.Map(in.Values, wholeNumbers)
}

func wholeNumbers(row []*big.Rat) []int64 {
	return lists.Map(row, func(x *big.Rat) int64 { return x.Num().Int64() })
}

func (v matrix) clone() matrix {
	w := newMatrix(len(v), len(v[0]))
	for i, row := range v {
		copy(w[i], row)
	}
	return w
}

func (v matrix) equal(w matrix) bool { return slices.EqualFunc(v, w, slices.Equal) }

// corner returns the first n rows and m columns, which share v's cells.
func (v matrix) corner(n, m int) matrix {
	return lists.Of(n, func(i int) []int64 { return v[i][:m] })
}

// twins returns the cells that must change with (i, j) if equal rows and equal columns are to stay equal.
func (v matrix) twins(i, j int) (cells [][2]int) {
	for l := range v[i] {
		if !slices.Equal(lists.Column(v, l), lists.Column(v, j)) {
			continue
		}
		for k, row := range v {
			if slices.Equal(row, v[i]) {
				cells = append(cells, [2]int{k, l})
			}
		}
	}
	return cells
}

// mix folds x into h with the finaliser of SplitMix64.
func mix(h, x uint64) uint64 {
	h = (h+1)*0x9e3779b97f4a7c15 + x
	h = (h ^ h>>30) * 0xbf58476d1ce4e5b9
	h = (h ^ h>>27) * 0x94d049bb133111eb
	return h ^ h>>31
}
