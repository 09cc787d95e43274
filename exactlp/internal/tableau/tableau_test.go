package tableau

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"testing"
)

// Minimise −x subject to 3x ≤ 2 and x ≥ 0.
func Example() {
	var t Tableau
	t.Reset(1, 1)
	t.Variables[0], t.Variables[1] = Variable{HasLower: true}, Variable{Upper: 2, HasUpper: true, State: Basic}
	t.Row(0)[0], t.Row(1)[0] = 3, -1
	verdict, _, _ := t.Solve()
	fmt.Println(verdict == Optimal, big.NewRat(t.Row(1)[1], t.Den))
	// Output: true -2/3
}

func TestWideStepIsExactOrReportsOverflow(t *testing.T) {
	r, fitted, overflowed := rand.New(rand.NewPCG(1, 1)), 0, 0
	random := func(bound int64) int64 { return r.Int64N(bound+1) >> r.IntN(62) * (2*r.Int64N(2) - 1) }
	for range 20000 {
		den := max(1, int64(magnitude(random(Limit))))
		x, a, y, b := random(Limit/den), random(Limit), random(Limit), random(Limit/den)
		want := new(big.Int).Mul(big.NewInt(x), big.NewInt(a))
		want.Add(want, new(big.Int).Mul(big.NewInt(y), big.NewInt(b)))
		row := []int64{x * den}
		fits := newDivisor(den).combineWide(row, a, []int64{y}, b*den) <= Limit
		switch {
		case fits != (want.BitLen() <= 62) || fits && row[0] != want.Int64():
			t.Fatalf("got %d (fits: %v), want %v", row[0], fits, want)
		case fits:
			fitted++
		default:
			overflowed++
		}
	}
	if fitted < 1000 || overflowed < 1000 {
		t.Errorf("%d fitted and %d overflowed", fitted, overflowed)
	}
}
