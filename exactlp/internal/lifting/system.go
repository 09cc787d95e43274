// Package lifting solves sparse or dense rational linear systems by Dixon's p-adic lifting: one
// factorisation modulo a prime yields the solution a digit at a time, in machine words, until the
// digits suffice to reconstruct its fractions. The cost follows the size of the answer.
//
// A reconstruction is accepted on overwhelming evidence, not on proof. Callers check the result.
package lifting

import (
	"context"
	"errors"
	"math/big"
	"math/bits"

	"github.com/certify-fair/certify/exactlp/internal/fraction"
	"github.com/certify-fair/certify/exactlp/internal/sparse"
)

// ErrGaveUp reports a system that this method cannot solve.
var ErrGaveUp = errors.New("lifting: the system is beyond this method")

// System is a factored matrix.
type System struct {
	// Rows and Columns list a largest set of each that is independent, in pivot order.
	// Solving needs them to be all the rows and all the columns.
	Rows, Columns []int

	field  *modulus
	scale  []big.Int // what made each row integral
	digits []digit
	bits   int // bounds the length of any minor, after Hadamard
	pivots []sparse.Pivot[uint64]
}

// digit is part of an entry of the integer matrix: value·p^lag.
type digit struct {
	row, column, lag int32
	value            int64
}

// Factor factors the matrix with the given rows.
func Factor(ctx context.Context, rows [][]sparse.Term[*big.Rat], columns int) (*System, error) {
	var best *System
	for _, field := range primes {
		s := &System{field: field, scale: make([]big.Int, len(rows))}
		residues, err := s.load(ctx, rows)
		if err != nil {
			return nil, err
		}
		if s.pivots, err = sparse.Eliminate[uint64](ctx, field, residues, columns); err != nil {
			return nil, err
		}
		if best == nil || len(s.pivots) > len(best.pivots) {
			best = s
		}
		if len(s.pivots) == min(len(rows), columns) {
			break
		}
	}
	for _, p := range best.pivots {
		best.Rows, best.Columns = append(best.Rows, p.Row), append(best.Columns, p.Column)
	}
	return best, nil
}

// load scales each row to integers, splits them into digits, and returns the rows modulo p.
func (s *System) load(ctx context.Context, rows [][]sparse.Term[*big.Rat]) ([][]sparse.Term[uint64], error) {
	total := 0
	for _, row := range rows {
		total += len(row)
	}
	s.digits = make([]digit, 0, total)
	residues, store := make([][]sparse.Term[uint64], len(rows)), make([]sparse.Term[uint64], total)
	var factor, scaled big.Int
	var digits []int64
	for i, row := range rows {
		scale, longest := s.scale[i].SetInt64(1), 0
		for _, t := range row {
			fraction.Include(scale, fraction.Denominator(t.Value), &factor)
		}
		residues[i], store = store[:0:len(row)], store[len(row):]
		for _, t := range row {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			entry := t.Value.Num()
			if scale.BitLen() > 1 {
				entry = scaled.Mul(entry, factor.Quo(scale, fraction.Denominator(t.Value)))
			}
			longest = max(longest, entry.BitLen())
			digits = s.field.digits(digits[:0], entry)
			for lag, value := range digits {
				if value != 0 {
					s.digits = append(s.digits, digit{int32(i), int32(t.Index), int32(lag), value})
				}
			}
			if digits[0] != 0 {
				residues[i] = append(residues[i], sparse.Term[uint64]{Index: t.Index, Value: s.field.element(digits[0])})
			}
		}
		s.bits += longest + bits.Len(uint(len(row)))
	}
	return residues, nil
}

// Solve returns x with A·x = b.
func (s *System) Solve(ctx context.Context, b []*big.Rat) (fraction.Vector, error) {
	right := fraction.Common(b)
	for i, num := range right.Num {
		if num.Sign() != 0 {
			right.Num[i] = new(big.Int).Mul(num, &s.scale[i])
		}
	}
	return s.lift(ctx, right, false)
}

// SolveTransposed returns y with y·A = c.
func (s *System) SolveTransposed(ctx context.Context, c []*big.Rat) (fraction.Vector, error) {
	y, err := s.lift(ctx, fraction.Common(c), true)
	for i, num := range y.Num {
		num.Mul(num, &s.scale[i])
	}
	return y, err
}

// grouped stores lists end to end.
type grouped[T any] struct {
	start []int32
	items []T
}

func (g *grouped[T]) list(k int) []T { return g.items[g.start[k]:g.start[k+1]] }

// term is a coefficient and the place of what it multiplies.
type term struct {
	place int
	value int64
}

// group collects into lists the terms that each adds; it runs each twice.
func group(lists int, each func(add func(list int32, item term))) grouped[term] {
	start := make([]int32, lists+2)
	each(func(list int32, _ term) { start[list+2]++ })
	for k := range lists {
		start[k+2] += start[k+1]
	}
	items := make([]term, start[lists+1])
	each(func(list int32, item term) {
		items[start[list+1]] = item
		start[list+1]++
	})
	return grouped[term]{start[:lists+1], items}
}

// arranged is the system, or its transpose, with equations and unknowns in pivot order.
type arranged struct {
	equations, unknowns []int         // the original index of each
	current, earlier    grouped[term] // the matrix: first digits, and the others, placed lag·size back
	forward, backward   grouped[term] // the unit triangles of L·D·U, by rows
	diagonal            []uint64      // R/D, which undoes the 1/R of a residue
	longestLag          int
}

func (s *System) arrange(transposed bool) (*arranged, error) {
	size, field := len(s.pivots), s.field
	a := &arranged{equations: s.Rows, unknowns: s.Columns, diagonal: make([]uint64, size)}
	rowStep, columnStep := make([]int32, size), make([]int32, size)
	for k, p := range s.pivots {
		rowStep[p.Row], columnStep[p.Column] = int32(k), int32(k)
		a.diagonal[k] = field.Mul(p.Inverse, field.r2)
	}
	put := func(add func(int32, term), row, column int32, back int, value int64) {
		if transposed {
			row, column = column, row
		}
		add(row, term{int(column) - back, value})
	}
	matrix := func(lagged bool) grouped[term] {
		return group(size, func(add func(int32, term)) {
			for _, d := range s.digits {
				if (d.lag > 0) == lagged {
					put(add, rowStep[d.row], columnStep[d.column], int(d.lag)*size, d.value)
					a.longestLag = max(a.longestLag, int(d.lag))
				}
			}
		})
	}
	a.current, a.earlier = matrix(false), matrix(true)
	a.forward = group(size, func(add func(int32, term)) {
		for k, p := range s.pivots {
			for _, t := range p.Lower {
				put(add, rowStep[t.Index], int32(k), 0, int64(t.Value))
			}
		}
	})
	a.backward = group(size, func(add func(int32, term)) {
		for k, p := range s.pivots {
			for _, t := range p.Upper {
				put(add, int32(k), columnStep[t.Index], 0, int64(field.Mul(t.Value, p.Inverse)))
			}
		}
	})
	if transposed {
		a.equations, a.unknowns, a.forward, a.backward = a.unknowns, a.equations, a.backward, a.forward
	}
	for k := range size {
		if size > mostTerms || len(a.current.list(k))+len(a.earlier.list(k)) > mostTerms {
			return nil, ErrGaveUp
		}
	}
	return a, nil
}
