package exactlp

import (
	"context"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/exactlp/internal/sparse"
	"github.com/certify-fair/certify/internal/solve/lists"
)

// rationals is the field of big.Rat values, which it never changes.
type rationals struct{}

func (rationals) Zero() *big.Rat              { return zero }
func (rationals) IsZero(a *big.Rat) bool      { return a.Sign() == 0 }
func (rationals) Inverse(a *big.Rat) *big.Rat { return new(big.Rat).Inv(a) }

func (rationals) Mul(a, b *big.Rat) *big.Rat { return product(a, b) }

func (rationals) SubMul(a, b, c *big.Rat) *big.Rat { return subMul(a, b, c) }

func product(a, b *big.Rat) *big.Rat {
	if a.Sign() == 0 || b.Sign() == 0 {
		return zero
	}
	return new(big.Rat).Mul(a, b)
}

// subMul returns a − b·c.
func subMul(a, b, c *big.Rat) *big.Rat {
	if b.Sign() == 0 || c.Sign() == 0 {
		return a
	}
	result := new(big.Rat).Mul(b, c)
	return result.Sub(a, result)
}

type ratTerm = sparse.Term[*big.Rat]

// eta records that the basis column at a position was replaced by B·column.
type eta struct {
	position int
	inverse  *big.Rat  // of column[position]
	rest     []ratTerm // the other nonzeros of column
}

// ratInverse is the inverse of a basis matrix B: an LU factorisation and a product of updates.
type ratInverse struct {
	pivots []sparse.Pivot[*big.Rat]
	etas   []eta
}

func basicVariables(states []State) []int {
	return lists.Where(len(states), func(v int) bool { return states[v] == Basic })
}

// invert factors the Basic variables' columns, and returns those variables by position.
// If they are not a basis, it first makes them one.
func invert(ctx context.Context, p *Problem, states []State) (*ratInverse, []int, error) {
	for {
		basic := basicVariables(states)
		rows := make([][]ratTerm, len(p.Rows))
		for k, v := range basic {
			for _, e := range p.entries(v) {
				if e.Value.Sign() != 0 {
					rows[e.Row] = append(rows[e.Row], ratTerm{Index: k, Value: e.Value})
				}
			}
		}
		pivots, err := sparse.Eliminate[*big.Rat](ctx, rationals{}, rows, len(basic))
		if err != nil {
			return nil, nil, err
		}
		if len(pivots) == len(basic) && len(pivots) == len(p.Rows) {
			return &ratInverse{pivots: pivots}, basic, nil
		}
		for _, v := range basic {
			states[v] = p.bounds(v).settle(AtLower)
		}
		covered := make([]bool, len(p.Rows))
		for _, pivot := range pivots {
			states[basic[pivot.Column]], covered[pivot.Row] = Basic, true
		}
		for i := range covered {
			if !covered[i] {
				states[len(p.Columns)+i] = Basic
			}
		}
	}
}

// scatter subtracts factor·terms from v.
func scatter(ctx context.Context, v []*big.Rat, terms []ratTerm, factor *big.Rat) {
	if factor.Sign() == 0 {
		return
	}
	for _, t := range terms {
		if ctx.Err() != nil {
			return
		}
		v[t.Index] = subMul(v[t.Index], t.Value, factor)
	}
}

// gather returns start − terms·v.
func gather(ctx context.Context, start *big.Rat, terms []ratTerm, v []*big.Rat) *big.Rat {
	for _, t := range terms {
		if ctx.Err() != nil {
			break
		}
		start = subMul(start, t.Value, v[t.Index])
	}
	return start
}

// solve returns x with B·x = b. It consumes b.
func (f *ratInverse) solve(ctx context.Context, b []*big.Rat) ([]*big.Rat, error) {
	for _, p := range f.pivots {
		scatter(ctx, b, p.Lower, b[p.Row])
	}
	x := make([]*big.Rat, len(b))
	for _, p := range slices.Backward(f.pivots) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		x[p.Column] = product(gather(ctx, b[p.Row], p.Upper, x), p.Inverse)
	}
	for _, e := range f.etas {
		x[e.position] = product(x[e.position], e.inverse)
		scatter(ctx, x, e.rest, x[e.position])
	}
	return x, ctx.Err()
}

// solveTransposed returns y with y·B = c. It consumes c.
func (f *ratInverse) solveTransposed(ctx context.Context, c []*big.Rat) ([]*big.Rat, error) {
	for _, e := range slices.Backward(f.etas) {
		c[e.position] = product(gather(ctx, c[e.position], e.rest, c), e.inverse)
	}
	y := make([]*big.Rat, len(c))
	for _, p := range f.pivots {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		y[p.Row] = product(c[p.Column], p.Inverse)
		scatter(ctx, c, p.Upper, y[p.Row])
	}
	for _, p := range slices.Backward(f.pivots) {
		y[p.Row] = gather(ctx, y[p.Row], p.Lower, y)
	}
	return y, ctx.Err()
}

// replace puts the column B·column at the position.
func (f *ratInverse) replace(position int, column []*big.Rat) {
	e := eta{position: position, inverse: new(big.Rat).Inv(column[position])}
	for k, value := range column {
		if k != position && value.Sign() != 0 {
			e.rest = append(e.rest, ratTerm{Index: k, Value: value})
		}
	}
	f.etas = append(f.etas, e)
}
