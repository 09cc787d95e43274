package spliddit_test

import (
	"fmt"
	"log"

	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/fair/document/internal/spliddit"
	"github.com/certify-fair/certify/internal/kernel/numpool"
)

func Example() {
	r := &reading.Reader{Numbers: numpool.New(100)}
	doc, err := spliddit.Read(r, "1 2\n600 400")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(doc.Instance.Agents, doc.Instance.Items, doc.Instance.Values)
	// Output:
	// [a0] [g0 g1] [[600/1 400/1]]
}
