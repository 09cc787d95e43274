package main

import (
	"encoding/xml"
	"errors"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/certify-fair/certify/certify/report"
	"github.com/certify-fair/certify/counterexamples"
)

func TestRelateSortsItsEntriesAndVerifyConfirmsEachCounterexample(t *testing.T) {
	path := filepath.Join(t.TempDir(), "d.svg")
	line := "relate EFX+ --with EF --with EF1 --with PAPS --with PO --agents 2 --items 1..4 --json --svg"
	status, stdout, stderr := execute("", append(strings.Fields(line), path)...)
	if status != 0 {
		t.Fatalf("exit status %d: %s", status, stderr)
	}
	got := decode[surveyJSON](t, stdout)
	for k, field := range []map[string]relationJSON{got.Implies, got.ImpliedBy, got.MayImply, got.MayBeImpliedBy, got.DoesNotImply, got.NotImpliedBy} {
		if names, want := strings.Join(slices.Sorted(maps.Keys(field)), " "), []string{"EF1", "EF", "", "PAPS", "EF PAPS PO", "EF1 PO"}[k]; names != want {
			t.Errorf("field %d has %q, want %q", k, names, want)
		}
		for name, entry := range field {
			if status, _, _ := execute(string(entry.Counterexample), "verify", "-"); (status == 0) != (entry.Verdict == refuted) {
				t.Errorf("%s is %s, and verify exits with %d", name, entry.Verdict, status)
			}
		}
	}
	if texts := svgTexts(t, readFile(t, path)); !slices.Contains(texts, "PAPS") || !slices.Contains(texts, "  PO") || !slices.Contains(texts, "proved at 2 x 1..4") {
		t.Errorf("the diagram says %q", texts)
	}
}

// svgTexts returns the texts of a diagram, which must be well formed and have no element of another sort than those that are drawn.
func svgTexts(t *testing.T, svg string) (texts []string) {
	for decoder := xml.NewDecoder(strings.NewReader(svg)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return texts
		}
		if err != nil {
			t.Fatalf("%v in %s", err, svg)
		}
		switch token := token.(type) {
		case xml.CharData:
			texts = append(texts, string(token))
		case xml.StartElement:
			if !slices.Contains(strings.Fields("svg title defs marker path rect g text"), token.Name.Local) {
				t.Errorf("the element %s in %s", token.Name.Local, svg)
			}
		}
	}
}

func TestTextInTheDiagramStaysText(t *testing.T) {
	const name = `</text><script>"%d&amp;`
	open := relation{counterexamples.Relation{Stopped: "effort"}, name + "\x1b\xff"}
	s := &survey{name: name, implies: []relation{open}, impliedBy: []relation{open}, existence: [3]relation{open, open, open}}
	var svg strings.Builder
	if err := s.writeSVG(&svg); err != nil || !slices.Contains(svgTexts(t, svg.String()), name) {
		t.Errorf("%v: %s", err, &svg)
	}
}

func TestOnlyFinishedWorkCountsAsPartlyProved(t *testing.T) {
	var sizes []report.ProvedSize
	for _, s := range [][2]int{{2, 1}, {3, 1}, {2, 2}, {4, 1}, {3, 2}, {4, 3}} {
		sizes = append(sizes, report.ProvedSize{Agents: s[0], Items: s[1]})
	}
	for stopped, want := range map[string]standing{"": provedInRange, "effort": partlyProved, "time-limit": undecided, "uncertified": undecided, "no-value": undecided} {
		r := relation{Relation: counterexamples.Relation{Proved: sizes, Stopped: stopped}}
		if r.standing() != want || !strings.HasSuffix(r.summary(), " 2..3 x 1..2, 4 x 1, 4 x 3") {
			t.Errorf("stopped for %q: %s, %s", stopped, r.standing(), r.summary())
		}
	}
}
