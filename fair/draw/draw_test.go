package draw

import (
	"crypto/sha256"
	"fmt"
	"math/big"
	"testing"

	"github.com/certify-fair/certify/fair"
)

// Over all first bytes of the stream, each ticket wins equally often.
func TestUniformHasNoBias(t *testing.T) {
	for bound := int64(2); bound <= 256; bound++ {
		wins := make([]int, bound)
		for first := range 256 {
			calls := 0
			winner := uniform(big.NewInt(bound), func() (block [sha256.Size]byte) {
				if calls++; calls == 1 {
					block[0] = byte(first)
				}
				return block
			})
			if calls == 1 {
				wins[winner.Int64()]++
			}
		}
		for ticket, count := range wins {
			if count == 0 || count != wins[0] {
				t.Fatalf("of %d tickets, number %d wins %d times and number 0 wins %d times", bound, ticket, count, wins[0])
			}
		}
	}
}

func TestPickFollowsTheProbabilities(t *testing.T) {
	lottery := fair.Lottery{{Probability: big.NewRat(1, 6)}, {Probability: big.NewRat(1, 2)}, {Probability: big.NewRat(1, 3)}}
	counts := make([]int, len(lottery))
	for seed := range 6000 {
		counts[Pick(lottery, "digest", fmt.Sprint(seed))]++
	}
	for k, want := range []int{1000, 3000, 2000} {
		if counts[k] < want-150 || counts[k] > want+150 {
			t.Errorf("the counts are %v, want about 1000, 3000 and 2000", counts)
		}
	}
}

func TestDigestCoversNamesValuesAndOutcome(t *testing.T) {
	instance := func(change func(*fair.Instance)) *fair.Instance {
		in := fair.FromInts([][]int64{{1, 2}, {3, 4}})
		change(in)
		return in
	}
	plain, split := instance(func(*fair.Instance) {}), fair.Allocation{{0}, {1}}
	seen := map[string]bool{}
	for k, digest := range []string{
		Digest(plain, split), Digest(plain, fair.Allocation{{0}, {}}), Digest(plain, split.Marginals(plain)),
		Digest(instance(func(in *fair.Instance) { in.Values[1][1] = big.NewRat(5, 1) }), split),
		Digest(instance(func(in *fair.Instance) { in.Agents = []string{"a\nb", "c"} }), split),
		Digest(instance(func(in *fair.Instance) { in.Agents = []string{"a", "b\nc"} }), split),
	} {
		if seen[digest] {
			t.Errorf("document %d has an earlier one's digest", k)
		}
		seen[digest] = true
	}
}

func Example() {
	in := fair.FromInts([][]int64{{1}, {1}})
	lottery := fair.Lottery{
		{Probability: big.NewRat(1, 3), Allocation: fair.Allocation{{0}, {}}},
		{Probability: big.NewRat(2, 3), Allocation: fair.Allocation{{}, {0}}},
	}
	digest := Digest(in, lottery)
	fmt.Println(digest[:16], Pick(lottery, digest, "4 8 15 16 23 42"))
	// Output: b1a8cf954ac9f14e 1
}
