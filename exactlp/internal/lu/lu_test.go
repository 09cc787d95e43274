package lu

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"testing"
)

func Example() {
	f := New(2)
	rowOf, err := f.Factor(context.Background(), [][]Entry{{{0, 2}, {1, 1}}, {{1, 4}}})
	if err != nil {
		log.Fatal(err)
	}
	v := NewVector(2)
	v.Add(0, 6)
	v.Add(1, 5)
	f.Solve(v)
	fmt.Println(v.Values[rowOf[0]], v.Values[rowOf[1]])
	// Output: 3 0.5
}

// TestSolvesAcrossUpdates starts from too many columns, of which some are equal.
func TestSolvesAcrossUpdates(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, c := range []struct{ size, perColumn int }{{5, 2}, {30, 25}, {80, 5}, {300, 2}} {
		random := func() (column []Entry) {
			for _, i := range r.Perm(c.size)[:1+r.IntN(c.perColumn)] {
				column = append(column, Entry{int32(i), 1 + r.Float64()})
			}
			return column
		}
		f, basis, columns := New(c.size), make([][]Entry, c.size), [][]Entry{}
		for i := range basis {
			basis[i], columns = []Entry{{int32(i), -1}}, append(columns, random())
		}
		columns = append(columns, columns[0], nil)
		rowOf, err := f.Factor(t.Context(), columns)
		if err != nil {
			t.Fatal(err)
		}
		for j, row := range rowOf {
			if row >= 0 {
				basis[row] = columns[j]
			}
		}
		x, y := NewVector(c.size), NewVector(c.size)
		for range 70 {
			entering, residual := random(), make([]float64, c.size)
			x.Clear()
			x.AddMultiple(1, entering)
			f.SolveEntering(x)
			position := x.Support[0]
			Subtract(residual, -1, entering)
			for _, k := range x.Support {
				if Subtract(residual, x.Values[k], basis[k]); math.Abs(x.Values[k]) > math.Abs(x.Values[position]) {
					position = k
				}
			}
			f.SolveLeaving(position, y)
			for k, column := range basis {
				product := Dot(column, y.Values)
				if int32(k) == position {
					product--
				}
				if !(math.Abs(residual[k])+math.Abs(product) < 1e-7) {
					t.Fatalf("size %d, update %d: errors %g and %g", c.size, f.Updates(), residual[k], product)
				}
			}
			f.Update(position, x.Values[position])
			basis[position] = entering
		}
	}
}
