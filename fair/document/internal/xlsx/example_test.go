package xlsx_test

import (
	"errors"
	"fmt"
	"log"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/fair/document/internal/table"
	"github.com/certify-fair/certify/fair/document/internal/xlsx"
	"github.com/certify-fair/certify/internal/kernel/numpool"
)

func Example() {
	var saved strings.Builder
	book := excelize.NewFile()
	if err := errors.Join(book.SetCellValue("Sheet1", "A1", 0.1), book.Write(&saved)); err != nil {
		log.Fatal(err)
	}
	r := &reading.Reader{Numbers: numpool.New(100)}
	err := xlsx.Read(r, saved.String(), "", table.Options{}, func(t *table.Table) error {
		in, err := t.Read()
		if err == nil {
			fmt.Println(in.Agents, in.Items, in.Values)
		}
		return err
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// [a0] [g0] [[1/10]]
}
