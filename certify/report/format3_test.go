package report_test

import (
	"testing"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/certify/report"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/draw"
	"github.com/certify-fair/certify/internal/dev/author"
)

// An earlier release would misread each of these, or pass over it.
func TestEachNewFieldAloneMakesFormat3(t *testing.T) {
	in, own := fair.FromInts([][]int64{{1}}), []fair.Claim{author.Claim(t, "def f(A): return True\n", "f")}
	partial := &evidence.Existence{Partial: true}
	for k, r := range []report.Report{
		counted(in, 1),
		&report.Exists{Existence: *partial},
		&report.Exists{Document: &report.Document{Instance: in, Claims: own}},
		&report.Exists{Document: &report.Document{Instance: in, Definitions: must(fair.DefinitionsOf(own))}},
		&report.Exists{Document: &report.Document{Instance: in, Draw: &draw.Source{Round: 1}}},
		&report.Exists{Document: &report.Document{Instance: in, Claims: fair.MustParseClaims("floor(n/2)-PS")}},
		&report.Hunt{Property: report.Truthful}, &report.Hunt{Pair: &report.Pair{}}, &report.Hunt{Failure: report.PropertyFails},
		&report.Hunt{LeftOut: 1}, &report.Hunt{Unrepeated: 1}, &report.Hunt{MendingSnap: "1e-9"},
		&report.Hunt{Partial: true}, &report.Hunt{Existence: partial},
		&report.Prove{Existence: partial},
		&report.Prove{Proved: []report.ProvedSize{{Derivation: &report.Derivation{}}}},
	} {
		if format, err := report.Format(r); format != 3 {
			t.Errorf("report %d has the format %d; error %v", k, format, err)
		}
	}
}
