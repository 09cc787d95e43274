package partial_test

import (
	"math/big"
	"testing"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/dev/sharedtest"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/kernel/notion/numbers"
	"github.com/certify-fair/certify/internal/kernel/partial"
	"github.com/certify-fair/certify/rational"
)

func TestAWiderClaimSaysWhatTheClaimDoes(t *testing.T) {
	definitions, err := fair.ParseDefinitions("f", `
def owed(i): return w[i] * v(i, M) - n
def counted(i, A, r=1): return len(A) * len(A[i]) >= r * (1 + len(unallocated(A)))
`)
	if err != nil {
		t.Fatal(err)
	}
	claims, _ := definitions.ParseClaims("2/3-owed", "3/2-counted", "1/2-PS", "MMS", "3/4-EFX", "EQ1", "PO", "complete")
	in := fair.FromInts([][]int64{{5, 1, 3, 2}, {2, 4, 0, 6}})
	in.Entitlements = []*big.Rat{big.NewRat(2, 1), big.NewRat(1, 1)}
	wider, errInstance := partial.Instance(in)
	widened, errClaims := partial.Claims(claims, in.N(), in.M())
	if errInstance != nil || errClaims != nil {
		t.Fatal(errInstance, errClaims)
	}
	for k, claim := range claims {
		plain, _ := numbers.New(in, claim, func(int) error { return nil })
		reading, _ := numbers.New(wider, widened[k], func(int) error { return nil })
		for agent := 0; agent < 3 && plain.Definition.IsShare; agent++ {
			want := new(big.Rat)
			if agent < 2 {
				want, _ = plain.Share(agent)
			}
			if got, err := reading.Share(agent); err != nil || got.Cmp(want) != 0 || reading.Partial().Share(agent).Cmp(want) != 0 {
				t.Fatalf("%s for agent %d: got the share %v, and the error %v", claim, agent, got, err)
			}
		}
		// A search for the best ratio changes it after the reading is compiled.
		if reading.Partial(); plain.Definition.TakesRatio(notion.Goods) {
			plain.Ratio = rational.NewReal(big.NewRat(5, 4))
			reading.Ratio = plain.Ratio
		}
		for owners := range sharedtest.Lists(in.M(), []int{0, 1, 2}, false) {
			allocation, sets := fair.FromOwners(owners, 3), make([]uint64, 3)
			for item, owner := range owners {
				sets[owner] |= 1 << item
			}
			for agent := range 3 {
				want := true
				if agent < 2 {
					want, _ = plain.HoldsFor(agent, allocation[:2])
				}
				got, err := reading.HoldsFor(agent, allocation)
				if lo, hi := reading.Partial().Grade(agent, sets, sets, false); err != nil || got != want || (lo >= 0) != want || (hi >= 0) != want {
					t.Fatalf("%s for agent %d in %v: got %v, the grade %d to %d, and the error %v", claim, agent, allocation, got, lo, hi, err)
				}
			}
		}
	}
}

func TestWhatIsRefused(t *testing.T) {
	limited := fair.FromInts([][]int64{{1, 2}})
	limited.Limits = &fair.Limits{AgentCapacities: []int{1}}
	for _, in := range []*fair.Instance{fair.FromInts([][]int64{{-1}}), limited} {
		if _, err := partial.Instance(in); err == nil {
			t.Errorf("%v is taken", in)
		}
	}
	for _, claim := range fair.MustParseClaims("APS", "fPO", "faithful", "support <= sqrt(2)") {
		if _, err := partial.Claims([]fair.Claim{claim}, 2, 2); err == nil {
			t.Errorf("%s is taken", claim)
		}
	}
}
