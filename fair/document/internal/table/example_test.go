package table_test

import (
	"fmt"
	"log"

	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/fair/document/internal/table"
	"github.com/certify-fair/certify/internal/kernel/numpool"
)

func Example() {
	t := &table.Table{Reader: &reading.Reader{Numbers: numpool.New(100)}}
	cells := []table.Cell{{Text: "Ann"}, {Text: "$2.50", Column: 1}}
	if err := t.Add(table.Record{Line: 1, Cells: cells}, cells); err != nil {
		log.Fatal(err)
	}
	in, err := t.Read()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(in.Agents, in.Items, in.Values)
	// Output:
	// [Ann] [g0] [[5/2]]
}
