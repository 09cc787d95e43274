// Package modeltest helps to test the readers of MPS and LP files.
package modeltest

import (
	"errors"
	"math/big"
	"strings"
	"testing"

	"github.com/certify-fair/certify/exactlp"
	"github.com/certify-fair/certify/exactlp/mps"
)

// Show writes a model on one line, with _ for nil.
func Show(m *mps.Model) string {
	number := func(x *big.Rat) string {
		if x == nil {
			return "_"
		}
		return x.RatString()
	}
	interval := func(b exactlp.Bounds) string { return "[" + number(b.Lower) + "," + number(b.Upper) + "]" }
	text := map[bool]string{false: "min ", true: "max "}[m.Problem.Maximize] + number(m.Problem.Offset)
	for i, bounds := range m.Problem.Rows {
		text += "; " + m.Rows[i] + interval(bounds)
	}
	for j, column := range m.Problem.Columns {
		text += "; " + m.Columns[j] + interval(column.Bounds) + " " + number(column.Cost)
		for _, e := range column.Entries {
			text += " " + m.Rows[e.Row] + ":" + number(e.Value)
		}
	}
	return text
}

// Lines turns each | into a new line.
func Lines(text string) string { return strings.ReplaceAll(text, "|", "\n") }

// Expect demands that a model shows as want, and has the warning, or none if that is empty.
func Expect(t *testing.T, name string, model *mps.Model, want, warning string) {
	t.Helper()
	if got := Show(model); got != want {
		t.Errorf("%s:\n got %s\nwant %s", name, got, want)
	}
	if got := strings.Join(model.Warnings, "\n"); !strings.Contains(got, warning) || warning == "" && got != "" {
		t.Errorf("%s: warnings %q, want %q", name, got, warning)
	}
}

// ExpectFault demands a syntax error on the line, with the words.
func ExpectFault(t *testing.T, text string, err error, line int, words string) {
	t.Helper()
	var fault *mps.SyntaxError
	if !errors.As(err, &fault) || fault.Line != line || !strings.Contains(fault.Message, words) {
		t.Errorf("%q: got %v, want line %d: %s", text, err, line, words)
	}
}

// Prove demands that a model can be solved and its answer verified.
func Prove(t *testing.T, model *mps.Model) exactlp.Solution {
	t.Helper()
	if len(model.Rows) != len(model.Problem.Rows) || len(model.Columns) != len(model.Problem.Columns) {
		t.Fatal("the names do not match the problem")
	}
	s, err := exactlp.Solve(t.Context(), model.Problem, exactlp.Options{})
	if err = errors.Join(err, exactlp.Verify(model.Problem, s)); err != nil {
		t.Fatal(err)
	}
	return s
}
