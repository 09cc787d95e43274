package relate_test

import (
	"context"
	"fmt"

	"github.com/certify-fair/certify/counterexamples/internal/relate"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/properties"
)

func ExampleRelate() {
	opts := relate.Options{With: fair.MustParseClaims("EF1"), Agents: properties.Between(2, 2), Items: properties.Between(1, 3)}
	r, _ := relate.Relate(context.Background(), fair.MustParseClaims("EFX")[0], opts)
	fmt.Println(len(r.Implies[0].Proved), r.ImpliedBy[0].Smallest)
	// Output: 3 true
}
