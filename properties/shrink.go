package properties

import (
	"cmp"
	"context"
	"iter"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

// Shrink simplifies an instance of the shape for which fails is true, until no
// single step within the shape keeps it failing or the context ends. A step
// drops an agent, an item or one of each, merges two items, reorders agents or
// items, or lowers values: one, all that are equal, or a whole row or column.
// Such an instance is minimal, though a different one may be smaller. Names are
// not kept. An invalid instance is returned as it is.
func Shrink(ctx context.Context, in *fair.Instance, shape Shape, fails func(*fair.Instance) bool) *fair.Instance {
	if in.Validate() != nil {
		return in
	}
	best := table(in.Values)
	for improved := true; improved; {
		improved = false
		for candidate := range best.simpler {
			if ctx.Err() != nil {
				break
			}
			if candidate.within(shape) && candidate.precedes(best) && fails(candidate.instance()) {
				best, improved = candidate, true
				break
			}
		}
	}
	return best.instance()
}

// A table holds the values of an instance, a row for each agent. Its methods
// return new tables that share the numbers.
type table [][]*big.Rat

func (v table) instance() *fair.Instance {
	return fair.NewInstance(v.mapped(func(_, _ int, x *big.Rat) *big.Rat { return new(big.Rat).Set(x) }))
}

// within reports whether the table keeps to the shape's values and least sizes.
func (v table) within(shape Shape) bool {
	return len(v) >= max(shape.agents().lo, 1) && len(v[0]) >= shape.items().lo &&
		!slices.ContainsFunc(slices.Concat(v...), func(x *big.Rat) bool { return !shape.allows(x) })
}

// precedes orders tables by agents, then items, then the sum of all absolute
// numerators and denominators, then absolute values in reading order. No chain
// descends for ever in that order, so shrinking ends.
func (v table) precedes(w table) bool {
	if len(v) != len(w) {
		return len(v) < len(w)
	}
	if len(v[0]) != len(w[0]) {
		return len(v[0]) < len(w[0])
	}
	if c := v.weight().Cmp(w.weight()); c != 0 {
		return c < 0
	}
	return slices.CompareFunc(slices.Concat(v...), slices.Concat(w...), func(a, b *big.Rat) int {
		return cmp.Or(rational.Abs(a).Cmp(rational.Abs(b)), b.Sign()-a.Sign())
	}) < 0
}

func (v table) weight() *big.Int {
	total := new(big.Int)
	for _, x := range slices.Concat(v...) {
		total.Add(total, new(big.Int).Abs(x.Num())).Add(total, x.Denom())
	}
	return total
}

// simpler yields the tables one step away, the boldest steps first.
func (v table) simpler(yield func(table) bool) {
	for _, steps := range []iter.Seq[table]{v.smaller, v.lowered, v.reordered, v.turned} {
		for candidate := range steps {
			if !yield(candidate) {
				return
			}
		}
	}
}

// smaller yields the tables with fewer agents or items.
func (v table) smaller(yield func(table) bool) {
	n, m := len(v), len(v[0])
	for i := range n {
		if !yield(without(v, i)) {
			return
		}
	}
	for j := range m {
		rest := v.withoutItem(j)
		if !yield(rest) {
			return
		}
		for i := range n {
			if !yield(without(rest, i)) {
				return
			}
		}
		for k := range j {
			merged := rest.mapped(func(i, item int, x *big.Rat) *big.Rat {
				if item == k {
					return rational.Add(x, v[i][j])
				}
				return x
			})
			if !yield(merged) {
				return
			}
		}
	}
}

// lowered yields the tables in which a group of values is nearer to zero.
// Groups move together because a failure often hangs on a tie or a ratio.
func (v table) lowered(yield func(table) bool) {
	type group func(i, j int) bool
	groups := []group{func(_, _ int) bool { return true }}
	for agent := range v {
		groups = append(groups, func(i, _ int) bool { return i == agent })
	}
	for item := range v[0] {
		groups = append(groups, func(_, j int) bool { return j == item })
	}
	for agent, row := range v {
		for item, x := range row {
			groups = append(groups,
				func(i, j int) bool { return v[i][j].Cmp(x) == 0 },
				func(i, j int) bool { return i == agent && v[i][j].Cmp(x) == 0 },
				func(i, j int) bool { return i == agent && j == item })
		}
	}
	for _, member := range groups {
		var members []*big.Rat
		for i, row := range v {
			for j, x := range row {
				if member(i, j) {
					members = append(members, x)
				}
			}
		}
		for _, lower := range lowerings(members) {
			candidate := v.mapped(func(i, j int, x *big.Rat) *big.Rat {
				if !member(i, j) || x.Sign() == 0 {
					return x
				}
				return lower(x)
			})
			if !yield(candidate) {
				return
			}
		}
	}
}

// lowerings returns ways to simplify the nonzero members of a group: to zero,
// to the sign alone, to a whole quotient, by a halving step, or to a fraction
// with smaller terms.
func lowerings(members []*big.Rat) []func(*big.Rat) *big.Rat {
	one := rational.Int(1)
	whole := func(x *big.Rat) *big.Rat { return new(big.Rat).SetInt(new(big.Int).Quo(x.Num(), x.Denom())) }
	sign := func(x *big.Rat) *big.Rat { return rational.Int(x.Sign()) }
	ways := []func(*big.Rat) *big.Rat{func(*big.Rat) *big.Rat { return new(big.Rat) }, sign}

	_, unit := rational.Integers(members)
	for _, divisor := range []*big.Rat{unit, rational.Int(1 << 16), rational.Int(2), one} {
		ways = append(ways, func(x *big.Rat) *big.Rat { return whole(rational.Quo(x, divisor)) })
	}
	var least *big.Rat
	for _, x := range members {
		if size := rational.Abs(whole(x)); size.Sign() != 0 && (least == nil || size.Cmp(least) < 0) {
			least = size
		}
	}
	for step := least; step != nil && step.Sign() > 0; step = whole(rational.Quo(step, rational.Int(2))) {
		ways = append(ways, func(x *big.Rat) *big.Rat { return rational.Sub(x, rational.Mul(step, sign(x))) })
	}
	if slices.ContainsFunc(members, func(x *big.Rat) bool { return !x.IsInt() }) {
		for _, denominator := range []int{2, 3, 10} {
			part := rational.Quo(one, rational.Int(denominator))
			ways = append(ways,
				func(x *big.Rat) *big.Rat { return rational.Mul(sign(x), part) },
				func(x *big.Rat) *big.Rat { return rational.Mul(whole(rational.Quo(x, part)), part) })
		}
	}
	return ways
}

// reordered yields the tables with two items or two agents exchanged, which
// brings equivalent failures to one form.
func (v table) reordered(yield func(table) bool) {
	exchange := func(k, a, b int) int {
		switch k {
		case a:
			return b
		case b:
			return a
		}
		return k
	}
	for b := range v[0] {
		for a := range b {
			if !yield(v.mapped(func(i, j int, _ *big.Rat) *big.Rat { return v[i][exchange(j, a, b)] })) {
				return
			}
		}
	}
	for b := range v {
		for a := range b {
			if !yield(v.mapped(func(i, j int, _ *big.Rat) *big.Rat { return v[exchange(i, a, b)][j] })) {
				return
			}
		}
	}
}

// turned yields the tables with an item dropped and the agents rotated. Where
// agents take turns, dropping an item moves every later turn to another agent.
func (v table) turned(yield func(table) bool) {
	for j := range v[0] {
		rest := v.withoutItem(j)
		for first := 1; first < len(v); first++ {
			if !yield(slices.Concat(rest[first:], rest[:first])) {
				return
			}
		}
	}
}

func (v table) mapped(f func(i, j int, x *big.Rat) *big.Rat) table {
	w := make(table, len(v))
	for i, row := range v {
		w[i] = make([]*big.Rat, len(row))
		for j, x := range row {
			w[i][j] = f(i, j, x)
		}
	}
	return w
}

func (v table) withoutItem(j int) table {
	w := make(table, len(v))
	for i, row := range v {
		w[i] = without(row, j)
	}
	return w
}

func without[S ~[]E, E any](s S, k int) S { return slices.Concat(s[:k], s[k+1:]) }
