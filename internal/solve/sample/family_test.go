package sample

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestFamiliesHaveTypesAndSymmetries(t *testing.T) {
	d := Sampler{Space{Agents: Span{1, 6}, Items: Span{0, 9}, Values: Span{0, 1000}}, rand.New(rand.NewPCG(1, 2))}
	typed, symmetric := 0, 0
	for range 2000 {
		n, m := d.Size(d.Agents), d.Size(d.Items)
		f := d.Family(n, m)
		if used := slices.Compact(slices.Sorted(slices.Values(slices.Concat(f.Cells...)))); len(f.Cells) != n || len(f.Cells[0]) != m || len(used) != f.Unknowns {
			t.Fatalf("for %d by %d, got %v with %d unknowns", n, m, f.Cells, f.Unknowns)
		}
		c, values := f.Neighbour(f.Draw()), map[int]int64{}
		for i, row := range f.Cells {
			for j, unknown := range row {
				if value, seen := values[unknown]; seen && value != c.Values[i][j] || !d.Has(c) {
					t.Fatalf("%v is no member of %v", c.Values, f.Cells)
				}
				values[unknown] = c.Values[i][j]
			}
		}
		if lines := LineCounts(f.Cells); f.Unknowns < lines[0]*lines[1] {
			symmetric++
		} else if lines[0] < n && lines[1] < m {
			typed++
		}
	}
	if typed < 200 || symmetric < 200 {
		t.Errorf("%d families have types alone, and %d have symmetries", typed, symmetric)
	}
}
