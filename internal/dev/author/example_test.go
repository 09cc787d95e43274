package author_test

import (
	"fmt"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/dev/author"
)

func Example() {
	text, claim := author.New(1).Notion("mine")
	definitions, err := fair.ParseDefinitions("generated", text+author.Helpers)
	if err == nil {
		_, err = definitions.ParseClaim(claim)
	}
	fmt.Println(err)
	// Output: <nil>
}
