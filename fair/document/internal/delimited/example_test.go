package delimited_test

import (
	"fmt"
	"log"

	"github.com/certify-fair/certify/fair/document/internal/delimited"
	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/fair/document/internal/table"
	"github.com/certify-fair/certify/internal/kernel/numpool"
)

func Example() {
	r := &reading.Reader{Numbers: numpool.New(100)}
	doc, err := delimited.Read(r, "name;car\nAnn;0,5", table.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(doc.Instance.Agents, doc.Instance.Items, doc.Instance.Values)
	// Output:
	// [Ann] [car] [[1/2]]
}
