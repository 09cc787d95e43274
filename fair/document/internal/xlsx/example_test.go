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
	doc, err := xlsx.Read(r, saved.String(), "", table.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(doc.Instance.Agents, doc.Instance.Items, doc.Instance.Values)
	// Output:
	// [a0] [g0] [[1/10]]
}
