package prover

import (
	"math/rand/v2"
	"testing"
)

func TestATableSumsAsTheRowDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var table sumTable
	for range 200 {
		point := make([]float64, 1+random.IntN(tableColumns))
		var entries []entry
		want := 0.0
		for column := range point {
			point[column] = float64(random.IntN(1000))
			if sign := float64(random.IntN(3) - 1); sign != 0 {
				entries, want = append(entries, entry{column, sign}), want+float64(sign*point[column])
			}
		}
		table.fill(point)
		if s := signsOf(entries); table.sum(s.plus)-table.sum(s.minus) != want {
			t.Fatalf("%v at %v is not %v", entries, point, want)
		}
	}
	for _, other := range []entry{{1, 0.5}, {tableColumns, 1}} {
		if s := signsOf([]entry{{0, 1}, other}); s != (signs{}) {
			t.Errorf("a row with %v has the signs %v", other, s)
		}
	}
}
