package draw

import (
	"crypto/sha256"
	"fmt"
	"math/big"
	"strings"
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
		counts[pick(lottery, "digest", fmt.Sprint(seed))]++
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
	digest := func(in *fair.Instance, outcome fair.Outcome) string {
		digest, err := Digest(in, outcome)
		if err != nil {
			t.Fatal(err)
		}
		return digest
	}
	seen := map[string]bool{}
	for k, digest := range []string{
		digest(plain, split), digest(plain, fair.Allocation{{0}, {}}), digest(plain, split.Marginals(plain)),
		digest(instance(func(in *fair.Instance) { in.Values[1][1] = big.NewRat(5, 1) }), split),
		digest(instance(func(in *fair.Instance) { in.Agents = []string{"a\nb", "c"} }), split),
		digest(instance(func(in *fair.Instance) { in.Agents = []string{"a", "b\nc"} }), split),
	} {
		if seen[digest] {
			t.Errorf("document %d has an earlier one's digest", k)
		}
		seen[digest] = true
	}
}

func TestPickRefusesInvalidInput(t *testing.T) {
	in, whole := fair.FromInts([][]int64{{1}, {1}}), fair.Allocation{{0}, {}}
	decomposed := fair.FromInts([][]int64{{1}, {1}})
	decomposed.Agents[0] = "Zoe\u0308"
	for name, c := range map[string]struct {
		in      *fair.Instance
		outcome fair.Outcome
		seed    string
	}{
		"no instance":             {nil, whole, "1"},
		"no agents":               {&fair.Instance{}, whole, "1"},
		"a name that files alter": {decomposed, whole, "1"},
		"no outcome":              {in, nil, "1"},
		"an unknown item":         {in, fair.Allocation{{1}, {}}, "1"},
		"half a lottery":          {in, fair.Lottery{{Probability: big.NewRat(1, 2), Allocation: whole}}, "1"},
		"fractions":               {in, whole.Marginals(in), "1"},
		"no seed":                 {in, whole, ""},
		"a seed in Latin-1":       {in, whole, "f\xfcr"},
	} {
		if drawn, err := Pick(c.in, c.outcome, c.seed); err == nil {
			t.Errorf("%s: %v is drawn", name, drawn)
		}
	}
}

func Example() {
	in := fair.FromInts([][]int64{{1}, {1}})
	lottery := fair.Lottery{
		{Probability: big.NewRat(1, 3), Allocation: fair.Allocation{{0}, {}}},
		{Probability: big.NewRat(2, 3), Allocation: fair.Allocation{{}, {0}}},
	}
	drawn, err := Pick(in, lottery, "4 8 15 16 23 42")
	if err != nil {
		panic(err)
	}
	fmt.Println(drawn.Digest[:16], drawn.Position, drawn.Allocation)
	// Output: b1a8cf954ac9f14e 1 [[] [0]]
}

func TestNoBlockIsTakenThatIsNotNeeded(t *testing.T) {
	for bits, want := range map[uint]int{0: 0, 256: 1, 257: 2} {
		blocks := 0
		uniform(new(big.Int).Lsh(big.NewInt(1), bits), func() (block [sha256.Size]byte) { blocks++; return block })
		if blocks != want {
			t.Errorf("%d bits take %d blocks", bits, blocks)
		}
	}
	if err := validate(nil, fair.Allocation{}); !strings.Contains(fmt.Sprint(err), "a digest needs") {
		t.Errorf("with no instance: got %v", err)
	}
}
