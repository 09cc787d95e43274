package lu

import "math"

// Entry is one nonzero of a row or column.
type Entry struct {
	Index int32
	Value float64
}

// Vector is a dense array with a list of the places that may be nonzero, each listed once.
type Vector struct {
	Values  []float64
	Support []int32
}

const (
	// negligible is the size below which a computed value counts as zero.
	negligible = 1e-14

	// cancelled stands for a zero whose place is in the support, so that it is not listed again.
	cancelled = 1e-100
)

// NewVector returns a zero vector of length n.
func NewVector(n int) *Vector {
	return &Vector{Values: make([]float64, n), Support: make([]int32, 0, n+1)}
}

// Clear sets v to zero.
func (v *Vector) Clear() {
	if len(v.Support) > len(v.Values)/8 {
		clear(v.Values)
	} else {
		for _, i := range v.Support {
			v.Values[i] = 0
		}
	}
	v.Support = v.Support[:0]
}

// Add adds a value at one place.
func (v *Vector) Add(i int32, value float64) {
	old := v.Values[i]
	if old == 0 {
		v.Support = append(v.Support, i)
	}
	if value += old; value == 0 {
		value = cancelled
	}
	v.Values[i] = value
}

// Drop makes the value at a place of the support negligible.
func (v *Vector) Drop(i int32) { v.Values[i] = cancelled }

// AddMultiple adds factor·entries to v.
func (v *Vector) AddMultiple(factor float64, entries []Entry) {
	values, support, n := v.Values, v.Support[:cap(v.Support)], len(v.Support)
	for _, e := range entries {
		old := values[e.Index]
		support[n] = e.Index
		if isZero(old) {
			n++
		}
		sum := old + float64(factor*e.Value)
		if sum == 0 {
			sum = cancelled
		}
		values[e.Index] = sum
	}
	v.Support = support[:n]
}

// isZero compares bits, which compiles to a conditional move where == 0 would branch.
func isZero(x float64) bool { return math.Float64bits(x)<<1 == 0 }

// Set makes v a copy of w.
func (v *Vector) Set(w *Vector) {
	v.Clear()
	v.Support = append(v.Support, w.Support...)
	for _, i := range w.Support {
		v.Values[i] = w.Values[i]
	}
}

// SquaredNorm returns v·v.
func (v *Vector) SquaredNorm() float64 {
	sum := 0.0
	for _, i := range v.Support {
		sum += float64(v.Values[i] * v.Values[i])
	}
	return sum
}

// Dot returns entries·values.
func Dot(entries []Entry, values []float64) float64 {
	sum := 0.0
	for _, e := range entries {
		sum += float64(e.Value * values[e.Index])
	}
	return sum
}

// Subtract takes factor·entries from values.
func Subtract(values []float64, factor float64, entries []Entry) {
	for _, e := range entries {
		values[e.Index] -= float64(factor * e.Value)
	}
}

// pack appends the nonzeros of v to entries.
func (v *Vector) pack(entries []Entry) []Entry {
	for _, i := range v.Support {
		if value := v.Values[i]; math.Abs(value) > negligible {
			entries = append(entries, Entry{i, value})
		}
	}
	return entries
}

// arena hands out slices from blocks, and reuses its last and largest block after a reset.
type arena[T any] struct{ block []T }

func (a *arena[T]) reset() { a.block = a.block[:0] }

// take returns an empty slice with room for n.
func (a *arena[T]) take(n int) []T {
	if len(a.block)+n > cap(a.block) {
		a.block = make([]T, 0, 2*cap(a.block)+n+64)
	}
	used := len(a.block)
	a.block = a.block[:used+n]
	return a.block[used : used : used+n]
}

// push is append, growing within the arena.
func (a *arena[T]) push(list []T, item T) []T {
	if len(list) == cap(list) {
		list = append(a.take(2*len(list)+2), list...)
	}
	return append(list, item)
}
