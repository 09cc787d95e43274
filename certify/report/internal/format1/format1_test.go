package format1

import (
	"fmt"
	"testing"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/written"
)

func Example() {
	fmt.Println(Holds("exists", []byte(`{"verdict": "impossible", "evidence": {"bits": 64}}`), nil))
	fmt.Println(Holds("exists", []byte(`{"verdict": "impossible", "evidence": {"tree": "AAEC"}}`), nil))
	// Output:
	// <nil>
	// json: unknown field "tree"
}

func TestWhatIsNewIsNotHeld(t *testing.T) {
	chores := &written.Document{Instance: fair.FromInts([][]int64{{-1}})}
	for _, c := range [][2]string{
		{"prove", `{}`},
		{"check", `{"scorecard": [{"claim": "EQ1"}]}`},
		{"check", `{"claims": [{"claim": "APS"}]}`},
		{"check", `{"claims": [{"claim": "1/2-EF1"}]}`},
		{"check", `{"claims": [{"claim": "ex-ante EF1"}]}`},
		{"check", `{"claims": [{"claim": "MMS", "basis": "proof"}]}`},
		{"check", `{"claims": [{"claim": "MMS", "evidence": {"shares": [{"proof": "AA=="}]}}]}`},
		{"check", `{"verdict": "new"}`},
		{"check", `{"claims": [{"claim": "MMS", "verdict": "new"}]}`},
		{"check", `{"claims": [{"claim": "MMS", "evidence": {"case": {"bound": "new"}}}]}`},
		{"check", `{"claims": [{"claim": "2-support"}]}`},
		{"check", `{"claims": [{"claim": "?"}]}`},
		{"exists", `{"maximize": "EF"}`},
		{"exists", `{"maximize": "APS"}`},
		{"exists", `{"verdict": "new"}`},
		{"exists", `{"basis": "new"}`},
		{"exists", `{"evidence": {"claims": [{"claim": "EQ1"}]}}`},
		{"hunt", `{"verdict": "new"}`},
		{"hunt", `{"conjecture": "new"}`},
		{"hunt", `{"existence": {"verdict": "new"}}`},
		{"exists", `{"evidence": {"refutation": {"branches": [{"cut": [1]}]}}}`},
		{"hunt", `{"failure": "infeasible"}`},
		{"hunt", `{"range": {"entitlements": "unequal"}}`},
		{"hunt", `{"given": [{"claim": "SD-EF"}]}`},
	} {
		if Holds(c[0], []byte(c[1]), chores) == nil {
			t.Errorf("format 1 holds %s", c)
		}
	}
}

func TestADocumentWithNoInstanceIsNothingNew(t *testing.T) {
	if err := Holds("check", []byte(`{}`), new(written.Document)); err != nil {
		t.Error(err)
	}
}

func TestOldSpellingsAreKnown(t *testing.T) {
	for _, claim := range []string{
		" Ex–Ante  e^(-1-1/e) - fnsw ", "expost-50%-prop", "1e-3-MMS", "sqrt(n)/2-TPS", "half-fair", "1/2-\u2009EFX+", "support≤2n", "ex-post support <= m",
	} {
		if !knowsClaim(claim, fair.Goods) {
			t.Errorf("%q is not known", claim)
		}
	}
}
