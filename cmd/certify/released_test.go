package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/certify-fair/certify/fair/document"
)

// Each release wrote one corpus; record.sh beside them says how.
var corpora = []string{"testdata/released/format1", "testdata/released/format2"}

func readFile(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// releasedRows returns the rows of a table in each corpus. A row starts with the paths of one or more files.
func releasedRows(t *testing.T, table string) (rows [][]string) {
	for _, corpus := range corpora {
		before := len(rows)
		for line := range strings.Lines(readFile(t, filepath.Join(corpus, table))) {
			row := strings.Split(strings.TrimSpace(line), "\t")
			row[0] = corpus + "/" + strings.ReplaceAll(row[0], " ", " "+corpus+"/")
			rows = append(rows, row)
		}
		if len(rows) == before {
			t.Fatalf("%s of %s is empty", table, corpus)
		}
	}
	return rows
}

func TestReleasedReportsVerify(t *testing.T) {
	for _, row := range releasedRows(t, "statuses.tsv") {
		paths, want := row[0], row[1]
		if status, stdout, stderr := execute("", strings.Fields("verify "+paths)...); fmt.Sprint(status) != want {
			t.Errorf("%s: exit status %d, want %s: %s%s", paths, status, want, stdout, stderr)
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
		format := regexp.MustCompile(`"format": \d+,`).FindString(readFile(t, strings.Replace(path, "documents/", "reports/check-", 1)))
		if format != "" && strings.Contains(stdout, `"reasons": `) { // in place of the release's search
			format = `"format": 3,`
		}
		if status != 0 || format == "" || !strings.Contains(stdout, format) || !strings.Contains(stdout, digest) {
			t.Errorf("%s: want a certificate with %s and digest %s, got\n%s%s", path, format, digest, stdout, stderr)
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
