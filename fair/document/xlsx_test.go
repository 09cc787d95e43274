package document

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

// saved returns a workbook as another program writes it.
func saved(t *testing.T, fill func(f *excelize.File) error) string {
	t.Helper()
	f := excelize.NewFile()
	if err := fill(f); err != nil {
		t.Fatal(err)
	}
	b, err := f.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func setRows(f *excelize.File, sheet, column string, first int, rows ...[]any) error {
	if _, err := f.NewSheet(sheet); err != nil {
		return err
	}
	for i, row := range rows {
		if err := f.SetSheetRow(sheet, fmt.Sprint(column, first+i), &row); err != nil {
			return err
		}
	}
	return nil
}

func TestSavedWorkbooks(t *testing.T) {
	usual := [][]any{{"name", "piano", "car"}, {"Ann", 6, 3}, {"Bob", 5, "4"}}
	sheet := func(rows ...[]any) string {
		return saved(t, func(f *excelize.File) error { return setRows(f, "Sheet1", "A", 1, rows...) })
	}
	three := saved(t, func(f *excelize.File) error {
		if err := setRows(f, "Bids", "C", 2, append([][]any{{"Estate"}, {}}, usual...)...); err != nil {
			return err
		}
		if err := setRows(f, "Sheet1", "A", 1, []any{"Read me"}); err != nil {
			return err
		}
		return setRows(f, "Other", "A", 1, []any{7})
	})
	tenth, day := 0.1, time.Date(2024, 1, 2, 0, 0, 0, 0, time.UTC)
	runCases(t, "-", []readCase{
		{reason: "plain", text: sheet(usual...), want: named},
		{reason: "doubles", text: sheet([]any{tenth, tenth + 0.2, 1.234, -1e-7, 1 << 53}), want: "a0|g0,g1,g2,g3,g4|1/10 3/10 617/500 -1/10000000 9007199254740992"},
		{reason: "numbers keep their point", text: sheet([]any{1.234, "1,5"}), want: "a0|g0,g1|617/500 3/2"},
		{reason: "short rows", text: sheet([]any{6, 3}, []any{5}), want: "a0,a1|g0,g1|6 3;5 0", note: "cell B2"},
		{reason: "dates as names", text: sheet([]any{"x", day}, []any{"Ann", 6}), want: "Ann|2024-01-02|6"},
		{reason: "a date as a value", text: sheet(usual[0], []any{"Ann", 6, day}), err: `cell C2: "2024-01-02" is a date`},
		{reason: "a truth value", text: sheet([]any{6, true}), err: `cell B1: "TRUE" is not a number`},
		{reason: "first sheet with numbers", text: three, want: named, note: `reading the sheet "Bids"; --sheet`},
		{reason: "sheet by name", text: three, opts: Options{Sheet: "other"}, want: "a0|g0|7"},
		{reason: "sheet by number", text: three, opts: Options{Sheet: "2", Skip: 2}, want: named},
		{reason: "sheet without numbers", text: three, opts: Options{Sheet: "1"}, err: "no values"},
		{reason: "unknown sheet", text: three, opts: Options{Sheet: "Bid"}, err: `unknown sheet "Bid": did you mean "Bids"?`},
		{reason: "cut short", text: three[:len(three)/2], err: "damaged"},
	})
}

func TestWhatASheetDeclares(t *testing.T) {
	const (
		ann = `<row><c t="s"><v>0</v></c><c><v>6</v></c><c><v>3</v></c></row>`
		bob = `<row%s><c t="str"><v>Bob</v></c>%s<c r="C2"><v>4</v></c></row>`
	)
	book := func(rowAttributes, cell, after string, more map[string]string) string {
		parts := workbookParts("")
		parts["xl/s.xml"] = "<worksheet><sheetData>" + ann + fmt.Sprintf(bob, rowAttributes, cell) + "</sheetData>" + after + "</worksheet>"
		maps.Copy(parts, more)
		return zipped(parts)
	}
	const five, formula = "<c><v>5</v></c>", "<c><f>B1-1</f><v>0</v></c>"
	uncalculated := book("", formula, "", map[string]string{"xl/book.xml": `<workbook><sheets><sheet name="S" r:id="1"/></sheets><calcPr fullCalcOnLoad="1"/></workbook>`})
	totals := book("", five, "<tableParts><tablePart/></tableParts>", map[string]string{
		"xl/_rels/s.xml.rels": `<Relationships><Relationship Type="x/table" Target="t.xml"/></Relationships>`,
		"xl/t.xml":            `<table ref="A1:C2" totalsRowCount="1"/>`,
	})
	const both, zero = "Ann,Bob|g0,g1|6 3;5 4", "Ann,Bob|g0,g1|6 3;0 4"
	runCases(t, "x.xlsx", []readCase{
		{reason: "a formula that gives 0", text: book("", formula, "", nil), want: zero},
		{reason: "a 0 in place of a result", text: uncalculated, err: "cell B2: this formula has no stored result"},
		{reason: "that 0, as it is", text: uncalculated, opts: asIs, want: zero},
		{reason: "a row of totals", text: totals, err: `row 2, "Bob", may hold totals`},
		{reason: "dropped", text: totals, opts: Options{Totals: Yes}, want: "Ann|g0,g1|6 3", note: "as totals"},
		{reason: "kept", text: totals, opts: Options{Totals: No}, want: both},
		{reason: "hidden", text: book(` hidden="1"`, five, `<cols><col hidden="1"/></cols>`, nil), want: both, note: "hidden rows and columns"},
		{reason: "merged", text: book("", "", `<mergeCells><mergeCell ref="B1:B2"/></mergeCells>`, nil), want: zero, note: "B1:B2 are merged"},
		{reason: "a duration", text: book("", `<c s="4"><v>1.5</v></c>`, "", nil), opts: Options{Header: No}, err: `"36:00" is a duration`},
	})
}

func zipped(parts map[string]string) string {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	for _, name := range slices.Sorted(maps.Keys(parts)) {
		part, _ := w.CreateHeader(&zip.FileHeader{Name: name}) // A buffer takes everything.
		_, _ = io.WriteString(part, parts[name])
	}
	_ = w.Close()
	return b.String()
}

// withSheet returns the least workbook that has these rows.
func withSheet(rows string) string { return zipped(workbookParts(rows)) }

func workbookParts(rows string) map[string]string {
	return map[string]string{
		"_rels/.rels": `<Relationships><Relationship Type="x/officeDocument" Target="/xl/book.xml"/></Relationships>`,
		"xl/book.xml": `<workbook><sheets><sheet name="S" r:id="1"/></sheets></workbook>`,
		"xl/_rels/book.xml.rels": `<Relationships><Relationship Id="1" Type="x/worksheet" Target="s.xml"/>
			<Relationship Type="x/styles" Target="styles.xml"/><Relationship Type="x/sharedStrings" Target="strings.xml"/></Relationships>`,
		"xl/styles.xml": `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="0.0 &quot;days&quot;;[Red]-0.0"/><numFmt numFmtId="165" formatCode="d\-mmm"/></numFmts>
			<cellXfs><xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="165"/><xf numFmtId="12"/><xf numFmtId="46"/></cellXfs></styleSheet>`,
		"xl/strings.xml": `<sst><si><r><t>A</t></r><r><t>n_x006E_</t></r><rPh><t>an</t></rPh></si></sst>`,
		"xl/s.xml":       `<worksheet><sheetData>` + rows + `</sheetData></worksheet>`,
	}
}

// sheetCases hold the rows of a sheet as their text.
var sheetCases = []readCase{
	{reason: "as Excel stores doubles", text: `<row><c><v>0.10000000000000001</v></c><c><v>7.0000000000000007E-2</v></c><c><v>0.0099999999999999985</v></c><c><v>1234.5599999999999</v></c></row>`,
		want: "a0|g0,g1,g2,g3|1/10 7/100 1/100 30864/25"},
	{reason: "formats", text: `<row><c s="1"><v>0.25</v></c><c s="3"><v>0.33333333333333331</v></c></row>`, want: "a0|g0,g1|1/4 1/3"},
	{reason: "rich text", text: `<row><c t="s"><v>0</v></c><c t="inlineStr"><is><t> 6 </t></is></c></row>`, want: "Ann|g0|6"},
	{reason: "formula", text: `<row><c><f>2*3</f><v>6</v></c></row>`, want: "a0|g0|6"},
	{reason: "formula without a result", text: `<row><c><v>1</v></c><c><f>2*3</f><v/></c></row>`, err: "cell B1: this formula has no stored result"},
	{reason: "1/2 turned into a date", text: `<row><c t="s"><v>0</v></c><c><v>1</v></c></row><row><c t="str"><v>B</v></c><c s="2"><v>45293</v></c></row>`, err: "cell B2"},
	{reason: "hidden row", text: `<row hidden="1"><c><v>6</v></c></row>`, want: "a0|g0|6", note: "hidden rows"},
	{reason: "far corner", text: `<row r="1048576"><c r="XFD1048576"><v>6</v></c></row>`, want: "a0|g0|6"},
	{reason: "broken XML", text: `<row><c><v>6</v></c></row><row><c>`, err: "damaged"},
	{reason: "cells out of order", text: `<row><c r="B1"/><c r="A1"/></row>`, err: "misplaced cell"},
	{reason: "unknown string", text: `<row><c t="s"><v>1</v></c></row>`, err: "no string"},
	{reason: "nesting", text: strings.Repeat("<a>", 200), err: "nested too deeply"},
}

func TestSheets(t *testing.T) {
	cases := slices.Clone(sheetCases)
	for k := range cases {
		cases[k].text = withSheet(cases[k].text)
	}
	var bomb bytes.Buffer
	w := zip.NewWriter(&bomb)
	if _, err := w.CreateRaw(&zip.FileHeader{Name: "_rels/.rels", UncompressedSize64: 1 << 31}); err != nil || w.Close() != nil {
		t.Fatal(err)
	}
	runCases(t, "x.xlsx", append(cases,
		readCase{reason: "bomb", text: bomb.String(), err: "too large"},
		readCase{reason: "endless text", text: withSheet(strings.Repeat("a", 2<<20)), err: "too large"},
		readCase{reason: "another archive", text: zipped(map[string]string{"t.csv": plainCSV}), err: "unpack it"},
	))
}
