package lifting

import (
	"context"
	"fmt"
	"log"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/certify-fair/certify/exactlp/internal/sparse"
	"github.com/certify-fair/certify/rational"
)

func terms(matrix [][]*big.Rat) [][]sparse.Term[*big.Rat] {
	rows := make([][]sparse.Term[*big.Rat], len(matrix))
	for i, row := range matrix {
		for j, value := range row {
			rows[i] = append(rows[i], sparse.Term[*big.Rat]{Index: j, Value: value})
		}
	}
	return rows
}

func Example() {
	ctx, n := context.Background(), rational.Int[int]
	system, err := Factor(ctx, terms([][]*big.Rat{{n(2), n(1)}, {n(1), n(3)}}), 2)
	if err != nil {
		log.Fatal(err)
	}
	x, err := system.Solve(ctx, []*big.Rat{n(4), n(5)})
	fmt.Println(x.Num, x.Den, err)
	// Output: [7 6] 5 <nil>
}

// solves checks both of a matrix's systems, or reports that it is singular.
func solves(t *testing.T, matrix [][]*big.Rat, b []*big.Rat) bool {
	t.Helper()
	system, err := Factor(t.Context(), terms(matrix), len(b))
	if err != nil {
		t.Fatal(err)
	}
	if len(system.Rows) < len(b) {
		return false
	}
	x, err := system.Solve(t.Context(), b)
	y, transposedErr := system.SolveTransposed(t.Context(), b)
	if err != nil || transposedErr != nil {
		t.Fatal(err, transposedErr)
	}
	for i := range b {
		row, column := new(big.Rat), new(big.Rat)
		for j := range b {
			row.Add(row, rational.Mul(matrix[i][j], new(big.Rat).SetFrac(x.Num[j], x.Den)))
			column.Add(column, rational.Mul(matrix[j][i], new(big.Rat).SetFrac(y.Num[j], y.Den)))
		}
		if row.Cmp(b[i]) != 0 || column.Cmp(b[i]) != 0 {
			t.Fatalf("equation %d: got %v and %v, want %v", i, row, column, b[i])
		}
	}
	return true
}

func TestRandomSystems(t *testing.T) {
	r, regular := rand.New(rand.NewPCG(1, 1)), 0
	for trial := range 200 {
		size, length := 1+r.IntN(9), []int{1, 20, 55, 62}[trial%4]
		vector := func() (values []*big.Rat) {
			for range size {
				values = append(values, big.NewRat(r.Int64N(1<<length)*(r.Int64N(3)-1), 1+r.Int64N(1<<r.IntN(length))))
			}
			return values
		}
		var matrix [][]*big.Rat
		for range size {
			matrix = append(matrix, vector())
		}
		if solves(t, matrix, vector()) {
			regular++
		}
	}
	if regular < 120 {
		t.Errorf("only %d systems were regular", regular)
	}
}

func TestThePrimeItself(t *testing.T) {
	one, zero, p := rational.Int(1), new(big.Rat), new(big.Rat).SetInt(primes[0].big)
	if !solves(t, [][]*big.Rat{{p}}, []*big.Rat{one}) {
		t.Error("a multiple of the first prime counts as zero")
	}
	// The first unknown is 1 + p^8, whose early digits spell 1.
	chain, b := make([][]*big.Rat, 9), make([]*big.Rat, 9)
	for i := range chain {
		chain[i], b[i] = []*big.Rat{zero, zero, zero, zero, zero, zero, zero, zero, zero, zero}, zero
		chain[i][i], chain[i][i+1] = one, p
		chain[i] = chain[i][:9]
	}
	b[0], b[8] = one, one
	if !solves(t, chain, b) {
		t.Error("a triangular matrix counts as singular")
	}
	if solves(t, [][]*big.Rat{{one, p}, {one, p}}, []*big.Rat{one, one}) {
		t.Error("equal rows count as independent")
	}
	for _, m := range []*modulus{primes[0], primes[1], witness} {
		if !m.big.ProbablyPrime(0) || m.big.BitLen() != primeBits {
			t.Errorf("%d is no prime of %d bits", m.p, primeBits)
		}
	}
}
