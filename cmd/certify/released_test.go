package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/certify-fair/certify/fair/document"
)

// The release wrote this corpus; record.sh in it says how.
const released = "testdata/released"

func readFile(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// releasedRows returns the rows of one of the corpus's tables, each of which starts with a file's path.
func releasedRows(t *testing.T, table string) (rows [][]string) {
	for line := range strings.Lines(readFile(t, filepath.Join(released, table))) {
		row := strings.Split(strings.TrimSpace(line), "\t")
		row[0] = filepath.Join(released, row[0])
		rows = append(rows, row)
	}
	if len(rows) == 0 {
		t.Fatalf("%s is empty", table)
	}
	return rows
}

func TestReleasedReportsVerify(t *testing.T) {
	for _, row := range releasedRows(t, "statuses.tsv") {
		path, want := row[0], row[1]
		if status, stdout, stderr := execute("", "verify", path); fmt.Sprint(status) != want {
			t.Errorf("%s: exit status %d, want %s: %s%s", path, status, want, stdout, stderr)
		}
	}
}

func TestReleasedDocumentsKeepTheirDigestsAndDraws(t *testing.T) {
	for _, row := range releasedRows(t, "draws.tsv") {
		path, digest, seed, drawn := row[0], row[1], row[2], row[3]
		_, stdout, stderr := execute("", "draw", path, "--seed", seed)
		if !strings.Contains(stdout, "Digest: "+digest+"\n") || !strings.Contains(stdout, "Drawn: "+drawn+",") {
			t.Errorf("%s, seed %q: want digest %s and %s, got\n%s%s", path, seed, digest, drawn, stdout, stderr)
		}
		status, stdout, stderr := execute("", "check", path, "--json")
		if status != 0 || !strings.Contains(stdout, `"format": 1,`) || !strings.Contains(stdout, digest) {
			t.Errorf("%s: want a certificate of format 1 with digest %s, got\n%s%s", path, digest, stdout, stderr)
		}
	}
}

func TestReleasedDocumentsKeepTheirBytes(t *testing.T) {
	for _, row := range releasedRows(t, "draws.tsv") {
		doc, notes, err := document.ReadFile(row[0], document.Options{})
		if err != nil || len(notes) > 0 {
			t.Fatal(row[0], notes, err)
		}
		write := document.Write
		if doc.Allocation != nil {
			write = document.WriteAllocation
		}
		var text strings.Builder
		if err := write(&text, doc); err != nil || text.String() != readFile(t, row[0]) {
			t.Errorf("%s is written as\n%s\nwith the error %v", row[0], &text, err)
		}
	}
}
