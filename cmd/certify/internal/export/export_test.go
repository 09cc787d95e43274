package export_test

import (
	"bytes"
	"fmt"
	"log"
	"math/big"
	"os"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/certify-fair/certify/cmd/certify/internal/export"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
)

func ExampleFor() {
	write, err := export.For("result.csv")
	if err == nil {
		err = write(os.Stdout, &document.Document{Instance: fair.FromInts([][]int64{{6, 3}, {5, 4}}), Allocation: fair.Allocation{{0, 1}, {}}})
	}
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// agent,item,value
	// a0,g0,6
	// a0,g1,3
	// a1,,0
}

// toss has names that are markup somewhere, and one item that nobody gets.
func toss() *document.Document {
	in := fair.FromInts([][]int64{{2, 1}, {2, 0}})
	in.Agents, in.Items = []string{"=1+1", "Lee;@Kim"}, []string{"-50% & $5", `\input{x}`}
	return &document.Document{
		Instance: in, Places: &fair.Places{Values: []*big.Rat{big.NewRat(2, 1), big.NewRat(1, 1)}},
		Lottery: fair.Lottery{{Probability: big.NewRat(1, 3), Allocation: fair.Allocation{{0}, {}}}, {Probability: big.NewRat(2, 3), Allocation: fair.Allocation{{}, {0}}}},
	}
}

func drawn() *document.Document {
	doc := toss()
	doc.Lottery, doc.Allocation = nil, doc.Lottery[0].Allocation
	return doc
}

func exported(t *testing.T, name string, doc *document.Document) *bytes.Buffer {
	write, err := export.For(name)
	if err != nil {
		t.Fatal(err)
	}
	var out bytes.Buffer
	if err := write(&out, doc); err != nil {
		t.Fatal(err)
	}
	return &out
}

func TestTexts(t *testing.T) {
	for _, c := range []struct {
		name string
		doc  *document.Document
		want string
	}{
		{"x.csv", toss(), "agent,item,chance\n'=1+1,'-50% & $5,100/300\nLee;'@Kim,'-50% & $5,200/300\n"},
		{"x.TSV", drawn(), "agent\titem\tvalue\tplace\n'=1+1\t'-50% & $5\t2\t1\nLee;'@Kim\t\t0\t\n"},
		{"x.tex", drawn(), ` & -50\% \& \$5 & \textbackslash{}input\{x\} \\` + "\n\\midrule\n" + `=1+1 & \fbox{$2$} & $1$ \\` + "\n" + `Lee;@Kim & $2$ & $0$ \\`},
		{"x.tex", toss(), `$\frac{2}{3}$ & $\emptyset$ & -50\% \& \$5 \\`},
	} {
		if got := exported(t, c.name, c.doc).String(); !strings.Contains(got, c.want) {
			t.Errorf("%s is\n%s\nwithout\n%s", c.name, got, c.want)
		}
	}
}

func TestAWorkbookHasNoFormulas(t *testing.T) {
	book, err := excelize.OpenReader(exported(t, "x.xlsx", toss()))
	if err != nil {
		t.Fatal(err)
	}
	for sheet, want := range map[string]string{
		"By person": `["=1+1" "-50% & $5" "33.33%" "1/3" "1"] ["=1+1" "(nothing)" "66.67%" "2/3"]`,
		"By item":   `["-50% & $5" "Lee;@Kim" "66.67%" "2/3" "1"] ["\\input{x}" "(nobody)"]`,
		"Summary":   `"Digest of this result"`,
	} {
		rows, err := book.GetRows(sheet)
		if got := fmt.Sprintf("%q", rows); err != nil || !strings.Contains(got, want) {
			t.Errorf("%s is %s, without %s; error %v", sheet, got, want, err)
		}
	}
	if formula, err := book.GetCellFormula("By person", "A2"); formula != "" || err != nil {
		t.Errorf("a name is the formula %q; error %v", formula, err)
	}
}

func TestRefusals(t *testing.T) {
	if _, err := export.For("result.ods"); err == nil || !strings.Contains(err.Error(), ".xlsx") {
		t.Errorf("an unknown extension gives %v", err)
	}
	write, _ := export.For("x.csv")
	if err := write(&bytes.Buffer{}, &document.Document{Instance: toss().Instance}); err == nil {
		t.Error("an instance alone was exported")
	}
}
