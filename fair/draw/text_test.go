package draw_test

import (
	"crypto/sha256"
	"fmt"
	"math/big"
	"testing"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/draw"
)

// Each text is written out from the specification.
func TestTheDigestIsThatOfTheCanonicalText(t *testing.T) {
	plain := &fair.Instance{Agents: []string{"a", "b"}, Items: []string{"x", "yy"}, Values: fair.FromInts([][]int64{{3, 0}, {1, 2}}).Values}
	plain.Values[0][1] = big.NewRat(1, 2)
	weighted, limited := *plain, *plain
	weighted.Entitlements = []*big.Rat{big.NewRat(2, 1), big.NewRat(1, 1)}
	limited.Limits = &fair.Limits{AgentCapacities: []int{1, fair.NoLimit}, ItemCapacities: []int{2, 1}, AgentConflicts: [][]int{{1}, nil}, ItemConflicts: [][]int{{1}, nil}}
	const instance = "\n2 2\n1:a\n1:b\n1:x\n2:yy\n3 1/2\n1 2\n"
	half := big.NewRat(1, 2)
	for _, c := range []struct {
		in      *fair.Instance
		outcome fair.Outcome
		text    string
	}{
		{plain, fair.Fractional{{half, half}, {half, new(big.Rat)}}, "1" + instance + "fractional\n1/2 1/2\n1/2 0\n"},
		{&weighted, fair.Allocation{{0, 1}, {}}, "2" + instance + "entitlements\n2/3 1/3\nlottery\n1\n0 1\n\n"},
		{&limited, fair.Allocation{{0}, {1}}, "2" + instance + "limits\n1 -1\n0 0\n2 1\n0 0\n1\n\n1\n0\nlottery\n1\n0\n1\n"},
	} {
		if got, err := draw.Digest(c.in, c.outcome); err != nil || got != fmt.Sprintf("%x", sha256.Sum256([]byte("certify-digest-"+c.text))) {
			t.Errorf("%q: got %s, %v", c.text, got, err)
		}
	}
	twins, garbled := *plain, *plain
	twins.Agents, garbled.Agents = []string{"a", "a"}, []string{"a", "\xff"}
	for _, in := range []*fair.Instance{&twins, &garbled} {
		if _, err := draw.Digest(in, fair.Allocation{{0}, {1}}); err == nil {
			t.Errorf("the agents %q have a digest", in.Agents)
		}
	}
}
