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
	t, err := delimited.Read(r, "name;car\nAnn;0,5", table.Options{})
	if err != nil {
		log.Fatal(err)
	}
	in, err := t.Read()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(in.Agents, in.Items, in.Values)
	// Output:
	// [Ann] [car] [[1/2]]
}
