package prover

import (
	"context"
	"math"
	"slices"
)

const (
	minPivot      = 1e-9 // a smaller coordinate is taken for rounding error
	greedyPivots  = 30   // after so many pivots in one check, choices are random, which breaks cycles
	maxPivots     = 3000 // after so many, exact arithmetic takes over
	refactorEvery = 500  // pivots, so that rounding errors do not pile up
)

// A block is a simplex method for many rows in few unknowns. It keeps only a
// basis of d rows, for d unknowns, and the point at which they are tight: 1 for
// a strict row, which loses nothing since the forms are homogeneous, and 0 for another.
type block struct {
	unknowns []int
	rows     []row // the asserted ones
	checked  int   // so many of them are known to hold at the point

	basis   []lit     // noLit stands for a coordinate. A row that is no longer asserted stays until it is replaced.
	inverse []float64 // d vectors: the k-th raises the k-th row of the basis by 1, and keeps the others
	point   []float64
	pivots  uint64

	alpha    []float64 // the entering row, as a combination of the basis
	suspects []row     // the rows that were violated at some time in this check
}

func newBlock(unknowns []int) block {
	d := len(unknowns)
	b := block{unknowns: unknowns, basis: make([]lit, d), inverse: make([]float64, d*d), point: make([]float64, d), alpha: make([]float64, d)}
	b.dropBasis()
	return b
}

// dropBasis makes the basis one of coordinates, which leaves the point free.
func (b *block) dropBasis() {
	clear(b.inverse)
	for k := range b.basis {
		b.basis[k], b.vector(k)[k] = noLit, 1
	}
}

func (b *block) clone() block {
	c := *b
	c.rows, c.basis, c.inverse = slices.Clone(b.rows), slices.Clone(b.basis), slices.Clone(b.inverse)
	c.point, c.alpha, c.suspects = slices.Clone(b.point), slices.Clone(b.alpha), nil
	return c
}

func (b *block) vector(k int) []float64 {
	d := len(b.point)
	return b.inverse[k*d : k*d+d]
}

// repair moves the point until every row holds, or returns a lemma that shows that it cannot.
func (t *theory) repair(ctx context.Context, b *block) (*lemma, error) {
	b.suspects = slices.DeleteFunc(b.suspects[max(0, len(b.suspects)-keptSuspects):], func(r row) bool { return t.asserted[r.literal] == 0 })
	for step := 0; step < maxPivots; step++ {
		entering, violated := t.violated(b, step)
		if !violated {
			return nil, nil
		}
		t.express(b, entering)
		k := t.leaving(b, step)
		if k < 0 {
			if t.explain(b, entering) {
				return &t.lemma, nil
			}
			break
		}
		t.pivot(b, k, entering)
		b.checked = 0
		if b.pivots++; b.pivots%refactorEvery == 0 {
			t.refactor(b)
		}
	}
	_, lemma, err := t.solveBlock(ctx, b)
	return lemma, err
}

// violated returns the suspect that is violated most, and looks at all rows only if none is.
func (t *theory) violated(b *block, step int) (worst row, found bool) {
	least := math.Inf(1)
	consider := func(r row, value float64) {
		if r.least > 0 {
			value--
		}
		if t.asserted[r.literal] == 1 {
			value = float64(value * factBias)
		}
		if step > greedyPivots {
			value = float64(mix(b.pivots<<32|uint64(r.literal)) >> 11)
		}
		if value < least {
			worst, least, found = r, value, true
		}
	}
	for _, r := range b.suspects {
		if value := t.at(r, b.point); value < float64(r.least) {
			consider(r, value)
		}
	}
	t.work += len(b.suspects)
	if found {
		return worst, true
	}
	for _, r := range b.rows[b.checked:] {
		if value := t.at(r, b.point); value < float64(r.least) {
			b.suspects = append(b.suspects, r)
			consider(r, value)
		}
	}
	t.work += len(b.rows) - b.checked
	if !found {
		b.checked = len(b.rows)
	}
	return worst, found
}

func (t *theory) express(b *block, r row) {
	for k := range b.alpha {
		b.alpha[k] = t.at(r, b.vector(k))
	}
	t.work += len(b.alpha)
}

// leaving returns the place of a row of the basis that may move so that the
// entering row rises, or −1. An asserted row may only rise itself.
func (t *theory) leaving(b *block, step int) int {
	best, most := -1, 0.0
	for k, alpha := range b.alpha {
		if b.basis[k] == noLit || t.asserted[b.basis[k]] == 0 {
			alpha = math.Abs(alpha)
		}
		if alpha < minPivot {
			continue
		}
		// The steepest edge moves the point least.
		length := 0.0
		for _, x := range b.vector(k) {
			length += float64(x * x)
		}
		alpha = float64(alpha*alpha) / length
		if step > greedyPivots {
			alpha = float64(alpha * float64(1+mix(b.pivots<<8+uint64(k))%64))
		}
		if alpha > most {
			best, most = k, alpha
		}
	}
	return best
}

// pivot puts a row, which alpha expresses, at place k of the basis, and makes it tight.
func (t *theory) pivot(b *block, k int, r row) {
	along := b.vector(k)
	reciprocal := 1 / b.alpha[k]
	for j := range along {
		along[j] *= reciprocal
	}
	for other, alpha := range b.alpha {
		if other != k && math.Abs(alpha) > minPivot/1000 {
			addMultiple(b.vector(other), -alpha, along)
			t.work += 1 + len(along)/8
		}
	}
	tight := 0.0
	if r.least > 0 {
		tight = 1
	}
	addMultiple(b.point, tight-t.at(r, b.point), along)
	b.basis[k] = r.literal
}

func addMultiple(to []float64, factor float64, from []float64) {
	to = to[:len(from)]
	for j, x := range from {
		to[j] += float64(factor * x)
	}
}

// refactor computes the inverse and the point afresh from the rows of the basis.
func (t *theory) refactor(b *block) {
	basis := slices.Clone(b.basis)
	b.dropBasis()
	for _, l := range basis {
		if l == noLit {
			continue
		}
		t.express(b, t.rows[l])
		best, most := -1, minPivot
		for k, alpha := range b.alpha {
			if b.basis[k] == noLit && math.Abs(alpha) > most {
				best, most = k, math.Abs(alpha)
			}
		}
		if best >= 0 {
			t.pivot(b, best, t.rows[l])
		}
	}
}
