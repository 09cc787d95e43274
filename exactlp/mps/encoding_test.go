package mps_test

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/certify-fair/certify/exactlp/mps"
)

func TestEncodingsAndLineEndsReadAlike(t *testing.T) {
	const plain = "NAME café\nROWS\n N cost\n L cap\nCOLUMNS\n x cost -1 cap 0.1\nRHS\n r cap 2\nENDATA\n"
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(plain)
	if err != nil {
		t.Fatal(err)
	}
	for form, text := range map[string]string{
		"plain": plain, "UTF-16": wide, "a byte-order mark": "\uFEFF" + plain,
		"CRLF": strings.ReplaceAll(plain, "\n", "\r\n"), "CR": strings.ReplaceAll(plain, "\n", "\r"),
	} {
		model, err := mps.Read(t.Context(), strings.NewReader(text), mps.Options{})
		if err != nil {
			t.Errorf("%s: %v", form, err)
		} else if got := fmt.Sprint(model.Name, " ", model.Problem.Columns[0].Entries[0].Value, model.Problem.Rows[0].Upper); got != "café 1/10 2/1" {
			t.Errorf("%s: got %s", form, got)
		}
	}
}
