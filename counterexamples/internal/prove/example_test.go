package prove_test

import (
	"context"
	"fmt"

	"github.com/certify-fair/certify/counterexamples/internal/hunt"
	"github.com/certify-fair/certify/counterexamples/internal/prove"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/properties"
)

func ExampleProve() {
	opts := prove.Options{Agents: properties.Between(2, 2), Items: properties.Between(1, 3)}
	result, _ := prove.Prove(context.Background(), hunt.Conjecture{Claims: fair.MustParseClaims("EFX")}, opts)
	fmt.Println(result.Verdict, len(result.Proved))
	// Output: proved 3
}
