package hunt

import (
	"fmt"
	"slices"
	"testing"

	"github.com/certify-fair/certify/fair"
)

// plainly lists a space by counting through all matrices of signed values.
func plainly(s Space) (all []matrix) {
	for n := s.Agents.Lo; n <= s.Agents.Hi; n++ {
		for m := s.Items.Lo; m <= s.Items.Hi; m++ {
			v := newMatrix(n, m)
			var fill func(cell int)
			fill = func(cell int) {
				if cell == n*m {
					if fair.FromInts(v).Kind() == s.Kind {
						all = append(all, v.clone())
					}
					return
				}
				for x := int64(-s.Values.Hi); x <= int64(s.Values.Hi); x++ {
					if abs(x) >= int64(s.Values.Lo) && (x == 0 || s.Kind == fair.Mixed || (x < 0) == (s.Kind == fair.Chores)) {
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

// class names a matrix up to the order of its rows and columns and, if asked, the scale of its rows.
func class(v matrix, scale bool) string {
	v = v.clone()
	for _, row := range v {
		for d := int64(12); scale && d > 1; d-- {
			if !slices.ContainsFunc(row, func(x int64) bool { return x%d != 0 }) {
				for j := range row {
					row[j] /= d
				}
			}
		}
	}
	var names []string
	for _, order := range permutations(len(v)) {
		columns := newMatrix(len(v[0]), len(v))
		for j, column := range columns {
			for k, i := range order {
				column[k] = v[i][j]
			}
		}
		slices.SortFunc(columns, slices.Compare)
		names = append(names, fmt.Sprint(len(v), columns))
	}
	return slices.Min(names)
}

func TestEveryMeetsEachInstanceOrClassOnce(t *testing.T) {
	for _, s := range []Space{
		{fair.Goods, Span{1, 3}, Span{0, 3}, Span{0, 2}},
		{fair.Goods, Span{2, 2}, Span{2, 2}, Span{0, 9}},
		{fair.Goods, Span{4, 4}, Span{2, 2}, Span{1, 2}},
		{fair.Chores, Span{2, 2}, Span{1, 3}, Span{0, 3}},
		{fair.Chores, Span{2, 3}, Span{2, 2}, Span{2, 4}},
		{fair.Mixed, Span{1, 2}, Span{1, 2}, Span{0, 3}},
		{fair.Mixed, Span{2, 2}, Span{3, 3}, Span{2, 3}},
	} {
		for _, symmetric := range []bool{false, true} {
			name := func(v matrix) string {
				if symmetric {
					return class(v, s.Values.Lo <= 1)
				}
				return fmt.Sprint(v)
			}
			var want, got []string
			for _, v := range plainly(s) {
				want = append(want, name(v))
			}
			for v := range s.every(t.Context(), symmetric, func(_, _ int) bool { return true }) {
				got = append(got, name(v))
			}
			slices.Sort(want)
			slices.Sort(got)
			if want = slices.Compact(want); !slices.Equal(got, want) {
				t.Errorf("%v, symmetric %t: got %d instances, want %d", s, symmetric, len(got), len(want))
			}
		}
	}
}

// Four agents and eight items have 2^32 instances of 0s and 1s, none of them mixed.
func TestEveryGoesStraightToMixedInstances(t *testing.T) {
	for v := range (Space{fair.Mixed, Span{4, 4}, Span{8, 8}, Span{0, 20}}).every(t.Context(), false, func(_, _ int) bool { return true }) {
		if got := v[2][7] * v[3][7]; got != -1 {
			t.Errorf("the first instance is %v", v)
		}
		break
	}
}
