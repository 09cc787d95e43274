package main

import (
	"bytes"
	"compress/gzip"
	"errors"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// These forms are bytes that a script file cannot hold.
func TestBinaryFormsGiveTheSameDocument(t *testing.T) {
	const clean = "name,café,car\nZoë,0.1,3\nBob,5,4\n"
	encode := func(e encoding.Encoding) string {
		text, err := e.NewEncoder().String(strings.ReplaceAll(clean, "\n", "\r\n"))
		if err != nil {
			t.Fatal(err)
		}
		return text
	}
	var packed, workbook bytes.Buffer
	packer := gzip.NewWriter(&packed)
	_, writeErr := packer.Write([]byte(clean))
	f := excelize.NewFile()
	_, sheetErr := f.NewSheet("Bids")
	if err := errors.Join(writeErr, packer.Close(), sheetErr,
		f.SetCellValue("Sheet1", "A1", 2024),
		f.SetSheetRow("Bids", "A1", &[]any{"name", "café", "car"}),
		f.SetSheetRow("Bids", "A2", &[]any{"Zoë", 0.1, 3}),
		f.SetSheetRow("Bids", "A3", &[]any{"Bob", 5, 4}),
		f.Write(&workbook)); err != nil {
		t.Fatal(err)
	}
	_, want, _ := execute(clean, "allocate", "-")
	for _, form := range []struct{ name, data, flags string }{
		{"a byte-order mark", encode(unicode.UTF8BOM), ""},
		{"UTF-16", encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)), ""},
		{"Windows-1252", encode(charmap.Windows1252), ""},
		{"Mac Roman", encode(charmap.Macintosh), "--encoding macintosh"},
		{"decomposed accents", strings.ReplaceAll(clean, "é", "e\u0301"), ""},
		{"gzip", packed.String(), ""},
		{"xlsx", workbook.String(), "--sheet Bids"},
	} {
		status, got, stderr := execute(form.data, strings.Fields("allocate - "+form.flags)...)
		if status != 0 || got != want {
			t.Errorf("%s: status %d, %s\n%s", form.name, status, stderr, got)
		}
	}
}
