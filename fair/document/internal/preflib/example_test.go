package preflib_test

import (
	"fmt"
	"log"

	"github.com/certify-fair/certify/fair/document/internal/preflib"
	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/internal/kernel/numpool"
)

func Example() {
	r := &reading.Reader{Numbers: numpool.New(100)}
	doc, err := preflib.Read(r, "# NUMBER ALTERNATIVES: 2\n# NUMBER CATEGORIES: 2\n1: 2,1", "cat")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(doc.Instance.Agents, doc.Instance.Items, doc.Instance.Values)
	// Output:
	// [a0] [g0 g1] [[0/1 1/1]]
}
