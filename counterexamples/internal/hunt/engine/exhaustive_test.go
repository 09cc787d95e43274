package engine

import (
	"fmt"
	"math/big"
	"slices"
	"testing"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/solve/arith"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/internal/solve/sample"
)

// plainly lists a space by counting through all matrices of signed values.
func plainly(s Space) (all []matrix) {
	for n := s.Agents.Lo; n <= s.Agents.Hi; n++ {
		for m := s.Items.Lo; m <= s.Items.Hi; m++ {
			v := sample.NewMatrix(n, m)
			var fill func(cell int)
			fill = func(cell int) {
				if cell == n*m {
					if fair.FromInts(v).Kind() == s.Kind {
						all = append(all, v.Clone())
					}
					return
				}
				for x := int64(-s.Values.Hi); x <= int64(s.Values.Hi); x++ {
					if arith.Abs(x) >= int64(s.Values.Lo) && (x == 0 || s.Kind == fair.Mixed || (x < 0) == (s.Kind == fair.Chores)) {
						v[cell/m][cell%m] = x
						fill(cell + 1)
					}
				}
			}
			fill(0)
		}
	}
	return all
}

// orbit names an instance up to the changes, and up to the scale of its entitlements.
func orbit(in *fair.Instance, changes notion.Invariance) string {
	v := sample.MatrixOf(in)
	divisor := arith.GCD(slices.Concat(v...)...)
	for _, row := range v {
		if changes.Has(notion.RowScale) {
			divisor = arith.GCD(row...)
		}
		for j := 0; changes.Has(notion.CommonScale) && divisor > 0 && j < len(row); j++ {
			row[j] /= divisor
		}
	}
	orders := permutations(len(v))
	if !changes.Has(notion.AgentOrder) {
		orders = orders[:1]
	}
	var names []string
	for _, order := range orders {
		var (
			rows    matrix
			weights []*big.Rat
			columns [][]int64
		)
		for _, i := range order {
			rows, weights = append(rows, v[i]), append(weights, in.Weights()[i])
		}
		for j := range v[0] {
			columns = append(columns, lists.Column(rows, j))
		}
		if changes.Has(notion.ItemOrder) {
			slices.SortFunc(columns, slices.Compare)
		}
		names = append(names, fmt.Sprint(weights, columns))
	}
	return slices.Min(names)
}

// members lists the instances of a space plainly. Where entitlements vary, it takes 2 or 3 agents.
func members(s Space) (all []*fair.Instance) {
	for _, v := range plainly(s) {
		if !s.Class.Contains(fair.FromInts(v)) {
			continue
		}
		if !s.Unequal {
			all = append(all, s.Instance(candidate{Values: v}))
		}
		for code := int64(0); s.Unequal && code < 5*5*5; code++ {
			if e := []int64{1 + code%5, 1 + code/5%5, 1 + code/25}[:len(v)]; slices.Min(e) < slices.Max(e) {
				all = append(all, s.Instance(candidate{Values: v, Entitlements: e}))
			}
		}
	}
	return all
}

func TestEveryMeetsEachInstanceOrOrbitOnce(t *testing.T) {
	const anonymous = notion.AgentOrder | notion.ItemOrder | notion.CommonScale
	small := func(edit func(*Space)) Space {
		s := space(fair.Goods, span(3, 3), span(2, 2), span(0, 2))
		edit(&s)
		return s
	}
	for _, s := range []Space{
		space(fair.Goods, span(1, 3), span(0, 2), span(0, 2)),
		space(fair.Goods, span(3, 3), span(3, 3), span(0, 1)),
		space(fair.Goods, span(2, 2), span(2, 2), span(0, 7)),
		space(fair.Goods, span(4, 4), span(2, 2), span(1, 2)),
		space(fair.Chores, span(2, 2), span(1, 3), span(0, 3)),
		space(fair.Chores, span(2, 3), span(2, 2), span(2, 4)),
		space(fair.Mixed, span(1, 2), span(1, 2), span(0, 3)),
		space(fair.Mixed, span(2, 2), span(3, 3), span(2, 3)),
		small(func(s *Space) { s.Entitlements = []*big.Rat{big.NewRat(1, 1), big.NewRat(2, 1), big.NewRat(1, 1)} }),
		small(func(s *Space) { s.Unequal, s.Agents, s.Items = true, span(2, 2), span(0, 1) }),
		small(func(s *Space) { s.Unequal, s.Items, s.Values = true, span(1, 1), span(0, 1) }),
		small(func(s *Space) { s.Class.Bivalued = true }),
		small(func(s *Space) { s.Class.AgentTypes = 2 }),
		small(func(s *Space) {
			s.Class, s.Agents, s.Items = fair.Class{Ordered: true, ItemTypes: 2}, span(2, 2), span(3, 3)
		}),
	} {
		all := members(s)
		for _, invariant := range []notion.Invariance{0, anonymous, anonymous | notion.RowScale} {
			used := invariant
			if !s.Class.ScaleFree() {
				used &^= notion.RowScale
			}
			if s.Values.Lo > 1 {
				used &^= notion.RowScale | notion.CommonScale
			}
			var want, got []string
			for _, in := range all {
				want = append(want, orbit(in, used))
			}
			for c := range s.every(t.Context(), invariant, func(_, _ int) bool { return true }) {
				got = append(got, orbit(s.Instance(c), used))
			}
			slices.Sort(want)
			slices.Sort(got)
			if want = slices.Compact(want); !slices.Equal(got, want) {
				t.Errorf("%v, invariance %b: got %d instances, want %d", s, invariant, len(got), len(want))
			}
		}
	}
}

// Four agents and eight items have 2^32 instances of 0s and 1s, none of them mixed.
func TestEveryGoesStraightToMixedInstances(t *testing.T) {
	for c := range space(fair.Mixed, span(4, 4), span(8, 8), span(0, 20)).every(t.Context(), 0, func(_, _ int) bool { return true }) {
		if v := c.Values; v[2][7]*v[3][7] != -1 {
			t.Errorf("the first instance is %v", v)
		}
		break
	}
}
