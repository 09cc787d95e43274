// Package partition splits integers into bundles so that the least sum is greatest.
package partition

import (
	"context"
	"math/big"
	"slices"
)

type number[T any] interface {
	add(T) T
	sub(T) T
	times(int) T
	over(int) T
	cmp(T) int
	from(*big.Int) T
	big() *big.Int
}

type word int64

func (a word) add(b word) word  { return a + b }
func (a word) sub(b word) word  { return a - b }
func (a word) times(k int) word { return a * word(k) }
func (a word) over(k int) word {
	if a < 0 {
		a -= word(k - 1)
	}
	return a / word(k)
}
func (a word) cmp(b word) int     { return int(max(-1, min(1, a-b))) }
func (word) from(x *big.Int) word { return word(x.Int64()) }
func (a word) big() *big.Int      { return big.NewInt(int64(a)) }

type wide struct{ x *big.Int }

func (a wide) add(b wide) wide    { return wide{new(big.Int).Add(a.x, b.x)} }
func (a wide) sub(b wide) wide    { return wide{new(big.Int).Sub(a.x, b.x)} }
func (a wide) times(k int) wide   { return wide{new(big.Int).Mul(a.x, big.NewInt(int64(k)))} }
func (a wide) over(k int) wide    { return wide{new(big.Int).Div(a.x, big.NewInt(int64(k)))} }
func (a wide) cmp(b wide) int     { return a.x.Cmp(b.x) }
func (wide) from(x *big.Int) wide { return wide{x} }
func (a wide) big() *big.Int      { return a.x }

// Solve bounds the best least sum, and gives each item's bundle in a partition
// that reaches lower. With a goal it stops once upper <= goal or lower > goal.
func Solve(ctx context.Context, values []*big.Int, k int, goal *big.Int, effort int64) (lower, upper *big.Int, owner []int) {
	size := new(big.Int)
	for _, v := range values {
		size.Add(size, new(big.Int).Abs(v))
	}
	if size.Mul(size, big.NewInt(int64(k))).BitLen() < 60 {
		return solve[word](ctx, values, k, goal, effort)
	}
	return solve[wide](ctx, values, k, goal, effort)
}

type search[T number[T]] struct {
	ctx             context.Context
	v               []T
	owner           []int
	zero, one, need T
	steps, effort   int64
	stopped         bool
}

func solve[T number[T]](ctx context.Context, values []*big.Int, k int, goal *big.Int, effort int64) (lower, upper *big.Int, owner []int) {
	var t T
	s := search[T]{ctx: ctx, effort: effort, zero: t.from(new(big.Int)), one: t.from(big.NewInt(1))}
	var order, items []int
	for j, v := range values {
		if v.Sign() != 0 {
			items, order = append(items, len(order)), append(order, j)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int {
		if c := values[b].CmpAbs(values[a]); c != 0 {
			return c
		}
		return values[b].Cmp(values[a])
	})
	total := s.zero
	sums := slices.Repeat([]T{s.zero}, k)
	for _, j := range order {
		v, b := t.from(values[j]), 0
		for c := range sums {
			if sums[b].cmp(sums[c]) == values[j].Sign() {
				b = c
			}
		}
		s.v, s.owner, sums[b], total = append(s.v, v), append(s.owner, b), sums[b].add(v), total.add(v)
	}
	owner = make([]int, len(values))
	keep := func() T {
		sums := slices.Repeat([]T{s.zero}, k)
		for i, b := range s.owner {
			owner[order[i]], sums[b] = b, sums[b].add(s.v[i])
		}
		return slices.MinFunc(sums, T.cmp)
	}
	lo, hi := keep(), total.over(k)
	for lo.cmp(hi) < 0 && !s.stopped {
		s.need = lo.add(hi).over(2).add(s.one)
		if goal != nil {
			if hi.big().Cmp(goal) <= 0 || lo.big().Cmp(goal) > 0 {
				break
			}
			s.need = t.from(goal).add(s.one)
		}
		if s.split(items, k, total) {
			lo = keep()
		} else if !s.stopped {
			hi = s.need.sub(s.one)
		}
	}
	return lo.big(), hi.big(), owner
}

// split reports whether the items make k bundles, each worth s.need or more.
func (s *search[T]) split(items []int, k int, total T) bool {
	top := total.sub(s.need.times(k - 1))
	if top.cmp(s.need) < 0 {
		return false
	}
	if k == 1 || len(items) == 0 {
		for _, j := range items {
			s.owner[j] = 0
		}
		return true
	}
	n := len(items)
	goods, chores := make([]T, n+1), make([]T, n+1)
	goods[n], chores[n] = s.zero, s.zero
	for i := n - 1; i > 0; i-- {
		goods[i], chores[i] = goods[i+1], chores[i+1]
		if v := s.v[items[i]]; v.cmp(s.zero) > 0 {
			goods[i] = goods[i].add(v)
		} else {
			chores[i] = chores[i].add(v)
		}
	}
	rest := make([]int, 0, n)
	var extend func(i int, sum, top T) bool
	extend = func(i int, sum, top T) bool {
		if s.steps += 4; s.steps&4095 == 0 && (s.ctx.Err() != nil || s.effort > 0 && s.steps > s.effort) {
			s.stopped = true
		}
		if s.stopped || sum.add(goods[i]).cmp(s.need) < 0 || sum.add(chores[i]).cmp(top) > 0 {
			return false
		}
		if i == n {
			return s.split(rest, k-1, total.sub(sum))
		}
		// A bundle that can spare a good, or take another chore, is dominated.
		v, with, without := s.v[items[i]], top, top
		if v.cmp(s.zero) > 0 {
			if limit := s.need.add(v).sub(s.one); limit.cmp(top) < 0 {
				with = limit
			}
		} else if limit := s.need.sub(v).sub(s.one); limit.cmp(top) < 0 {
			without = limit
		}
		s.owner[items[i]] = k - 1
		if extend(i+1, sum.add(v), with) {
			return true
		}
		mark := len(rest)
		for ; i < n && s.v[items[i]].cmp(v) == 0; i++ {
			rest = append(rest, items[i])
		}
		found := extend(i, sum, without)
		rest = rest[:mark]
		return found
	}
	s.owner[items[0]] = k - 1
	return extend(1, s.v[items[0]], top)
}
