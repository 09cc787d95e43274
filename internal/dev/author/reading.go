package author

import (
	"flag"
	"fmt"
	"math/big"
	"testing"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/notion/numbers"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/rational"
)

// Count is how many definitions each test takes.
var Count = flag.Int("definitions", 200, "how many generated definitions each test of the language takes")

// Claim parses a claim on some definitions.
func Claim(t testing.TB, text, claim string) fair.Claim {
	t.Helper()
	definitions, err := fair.ParseDefinitions("generated", text)
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	parsed, err := definitions.ParseClaim(claim)
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	return parsed
}

// Instance returns a small one of any kind, now and then with entitlements.
func (a *Author) Instance() *fair.Instance {
	n, m, kind := 1+min(a.IntN(5), 2), a.IntN(5), a.IntN(4)
	in := fair.NewInstance(lists.Of(n, func(int) []*big.Rat {
		return lists.Of(m, func(int) *big.Rat { return big.NewRat(a.Int64N(5)-[]int64{0, 0, 4, 2}[kind], 1+a.Int64N(5)/4) })
	}))
	if a.IntN(4) == 0 {
		in.Entitlements = lists.Of(n, func(int) *big.Rat { return rational.Int(1 + a.IntN(3)) })
	}
	return in
}

// Owners gives each item to an agent or, now and then, a good to nobody.
func (a *Author) Owners(in *fair.Instance) []int {
	holders := in.N()
	if in.Kind() == fair.Goods {
		holders += a.IntN(4) / 3
	}
	return lists.Of(in.M(), func(int) int { return a.IntN(holders) })
}

// Allocation returns the one in which the items have these owners. One more than the last agent is nobody.
func Allocation(owners []int, agents int) fair.Allocation {
	return fair.FromOwners(owners, agents+1)[:agents]
}

// Read gives the plain reading of a claim for one agent: "true", "false" or "error".
func Read(t testing.TB, in *fair.Instance, claim fair.Claim, agent int, allocation fair.Allocation) string {
	reading, err := numbers.New(in, claim, func(int) error { return nil })
	if err != nil {
		t.Fatal(err)
	}
	holds, err := reading.HoldsFor(agent, allocation)
	if numbers.IsUndefined(err) {
		return "error"
	} else if err != nil {
		t.Fatal(err)
	}
	return fmt.Sprint(holds)
}
