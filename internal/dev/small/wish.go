package small

import (
	"cmp"
	"math/big"
	"strings"
	"testing"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/dev/sharedtest"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/kernel/notion/numbers"
	"github.com/certify-fair/certify/rational"
)

// NoLimit lets work go on.
func NoLimit(int) error { return nil }

// A Wish is a claim or, after ">", a ratio of it that must be bettered.
type Wish struct {
	Claim  fair.Claim
	Better *big.Rat
}

// ParseWish reads a text such as "EF1" or "EFX>1/2".
func ParseWish(text string) Wish {
	text, ratio, _ := strings.Cut(text, ">")
	better, _ := new(big.Rat).SetString(ratio)
	return Wish{fair.MustParseClaims(text)[0], better}
}

// Fits reports whether the wish can be made about an instance.
func (w Wish) Fits(in *fair.Instance) bool {
	return w.Claim.Validate(in) == nil && (w.Better == nil || in.Kind() != fair.Mixed && notion.Of(w.Claim).TakesRatio(notion.Kind(in.Kind())))
}

// Judge returns a test of allocations. It reads the statement, or for fPO tries each cycle of trades.
func (w Wish) Judge(t *testing.T, in *fair.Instance) func(fair.Allocation) bool {
	reading, err := numbers.New(in, w.Claim, NoLimit)
	if err != nil {
		t.Fatal(err)
	}
	return func(a fair.Allocation) bool {
		holds := true
		switch {
		case reading.Definition == notion.FPO:
			return IsFractionallyOptimal(in, a.Owners(in.M()))
		case w.Better == nil:
			holds, err = reading.HoldsIn(a)
		}
		for i := 0; w.Better != nil && i < in.N(); i++ {
			err = reading.Demands(reading.Definition.Statement(reading.View(i, a)), func(d numbers.Demand) {
				order := d.Gets.Cmp(rational.Mul(w.Better, d.Against))
				holds = holds && (order > 0 || order == 0 && d.Against.Sign() == 0)
			})
		}
		if err != nil {
			t.Fatal(err)
		}
		return holds
	}
}

// IsFractionallyOptimal takes at most three agents. It looks for weights under which each item goes to a highest
// bidder. Each pair of agents bounds the ratio of their weights, and no cycle of bounds may multiply to less than 1.
func IsFractionallyOptimal(in *fair.Instance, owners []int) bool {
	most := map[[2]int]*big.Rat{} // w_b ≤ most[a, b]·w_a
	for j, i := range owners {
		for k, row := range in.Values {
			mine, theirs, pair := in.Values[i][j], row[j], [2]int{i, k}
			if theirs.Sign() > mine.Sign() {
				return false
			}
			if theirs.Sign() != mine.Sign() || mine.Sign() == 0 {
				continue
			}
			if mine.Sign() < 0 {
				mine, theirs, pair = theirs, mine, [2]int{k, i}
			}
			most[pair] = rational.Min(rational.Quo(mine, theirs), cmp.Or(most[pair], rational.Quo(mine, theirs)))
		}
	}
	for cycle := range sharedtest.Lists(3, []int{0, 1, 2}[:in.N()], false) {
		product := rational.Int(1)
		for k := 0; k < 3 && product != nil; k++ {
			if a, b := cycle[k], cycle[(k+1)%3]; a != b && most[[2]int{a, b}] == nil {
				product = nil
			} else if a != b {
				product = rational.Mul(product, most[[2]int{a, b}])
			}
		}
		if product != nil && product.Cmp(rational.Int(1)) < 0 {
			return false
		}
	}
	return true
}
