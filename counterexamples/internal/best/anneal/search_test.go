package anneal_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/certify-fair/certify/certify"
	"github.com/certify-fair/certify/counterexamples/internal/best/anneal"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

// What the search reads by itself must mean what it means to the certifier.
func TestWhatIsFoundIsCertified(t *testing.T) {
	random, found := rand.New(rand.NewPCG(1, 1)), 0
	texts := []string{"ex-ante PS", "ex-ante EF", "EF", "EF1", "EFX", "EFX+", "MMS", "TPS", "PO", "fPO", "Prop1", "1/2-EFX"}
	const rounds = 150
	for round := range rounds {
		n, m, least := 2+random.IntN(3), 4+random.IntN(6), []int64{0, -9, -4}[round%3]
		rows := make([][]int64, n)
		for k := range n * m {
			rows[k%n] = append(rows[k%n], least+random.Int64N(10))
		}
		in := fair.FromInts(rows)
		for i := 0; i < n && round%2 == 0; i++ {
			in.Entitlements = append(in.Entitlements, rational.Int(1+random.IntN(3)))
		}
		var claims []fair.Claim
		for _, k := range random.Perm(len(texts))[:3] {
			if claim := fair.MustParseClaims(texts[k])[0]; claim.Validate(in) == nil {
				claims = append(claims, claim)
			}
		}
		search, err := anneal.NewSearch(t.Context(), in, nil)
		if err != nil {
			t.Fatal(err)
		}
		lottery, err := search.Find(t.Context(), claims, 5_000_000)
		if err != nil {
			t.Fatal(err)
		}
		if lottery == nil {
			continue
		}
		found++
		if report, err := certify.Check(t.Context(), in, lottery, claims, certify.Options{}); err != nil || report.Verdict != certify.Certified {
			t.Errorf("%v with %v: %v does not meet %v: %v", rows, in.Entitlements, lottery, claims, err)
		}
	}
	if found < rounds*2/3 {
		t.Errorf("only %d lotteries were found", found)
	}
}

func Example() {
	ctx, in := context.Background(), fair.FromInts([][]int64{{1}, {2}, {3}})
	search, _ := anneal.NewSearch(ctx, in, nil)
	lottery, _ := search.Find(ctx, fair.MustParseClaims("ex-ante EF"), 1e7)
	fmt.Println(lottery.Probabilities())
	// Output: [1/3 1/3 1/3]
}
