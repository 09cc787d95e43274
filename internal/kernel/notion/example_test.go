package notion_test

import (
	"fmt"

	"github.com/certify-fair/certify/internal/kernel/notion"
)

func ExampleLookup() {
	d := notion.Lookup("EEF1")
	fmt.Println(d.Base.Name, d.Invariant.Has(notion.RowScale), d.Supports(notion.Limits, notion.ExPost))
	// Output: EF1 true false
}
