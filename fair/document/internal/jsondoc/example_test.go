package jsondoc_test

import (
	"fmt"
	"log"

	"github.com/certify-fair/certify/fair/document/internal/jsondoc"
	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/internal/kernel/numpool"
)

func Example() {
	r := &reading.Reader{Numbers: numpool.New(100)}
	doc, err := jsondoc.Read(r, `{"Ann": {"car": 0.5}}`, jsondoc.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(doc.Instance.Agents, doc.Instance.Items, doc.Instance.Values)
	// Output:
	// [Ann] [car] [[1/2]]
}
