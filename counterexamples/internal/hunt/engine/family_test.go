package engine

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/certify-fair/certify/fair"
)

func TestFamiliesHaveTypesAndSymmetries(t *testing.T) {
	d := sampler{space(fair.Goods, Span{1, 6}, Span{0, 9}, Span{0, 1000}), rand.New(rand.NewPCG(1, 2))}
	typed, symmetric := 0, 0
	for range 2000 {
		n, m := d.size(d.Agents), d.size(d.Items)
		f := d.family(n, m)
		if used := slices.Compact(slices.Sorted(slices.Values(slices.Concat(f.cells...)))); len(f.cells) != n || len(f.cells[0]) != m || len(used) != f.unknowns {
			t.Fatalf("for %d by %d, got %v with %d unknowns", n, m, f.cells, f.unknowns)
		}
		c, values := f.neighbour(f.draw()), map[int]int64{}
		for i, row := range f.cells {
			for j, unknown := range row {
				if value, seen := values[unknown]; seen && value != c.values[i][j] || !d.has(c) {
					t.Fatalf("%v is no member of %v", c.values, f.cells)
				}
				values[unknown] = c.values[i][j]
			}
		}
		if lines := lineCounts(f.cells); f.unknowns < lines[0]*lines[1] {
			symmetric++
		} else if lines[0] < n && lines[1] < m {
			typed++
		}
	}
	if typed < 200 || symmetric < 200 {
		t.Errorf("%d families have types alone, and %d have symmetries", typed, symmetric)
	}
}
