package prove

import (
	"testing"

	"github.com/certify-fair/certify/certify/report"
	"github.com/certify-fair/certify/counterexamples/internal/hunt"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/properties"
)

func TestEffortLeavesASizeOpenAndChangesNoVerdict(t *testing.T) {
	for claim, want := range map[string]report.ProveVerdict{"EFX": report.Proved, "MMS": report.Proved, "PS": report.Refuted} {
		for _, lazy := range []bool{false, true} {
			for effort := int64(1); ; effort *= 8 {
				opts := Options{Agents: properties.Between(2, 2), Items: properties.Between(5, 5), Effort: effort}
				p, err := newProving(hunt.Conjecture{Claims: fair.MustParseClaims(claim)}, opts)
				if err != nil {
					t.Fatal(err)
				}
				if lazy {
					p.minLazy = 1
				}
				r, err := p.run(t.Context())
				if err != nil {
					t.Fatal(err)
				}
				if r.Stopped == "effort" && r.Verdict == report.Unsettled && len(r.Proved) == 0 && effort < 1e7 {
					continue
				}
				if r.Verdict != want || effort == 1 {
					t.Errorf("%s, lazy %t, effort %d: %s, stopped for %q", claim, lazy, effort, r.Verdict, r.Stopped)
				}
				break
			}
		}
	}
}

// The formula fits in this effort, so it is the conflicts that end the search.
func TestEffortBoundsTheConflicts(t *testing.T) {
	var conflicts int64
	opts := Options{Agents: properties.Between(3, 3), Items: properties.Between(8, 8), Effort: 30_000}
	opts.Progress = func(p Progress) { conflicts = max(conflicts, p.Conflicts) }
	r, err := Prove(t.Context(), hunt.Conjecture{Given: fair.MustParseClaims("EFX+"), Claims: fair.MustParseClaims("EF1")}, opts)
	if err != nil || r.Stopped != "effort" || conflicts == 0 || conflicts > opts.Effort/stepsPerConflict {
		t.Errorf("%+v after %d conflicts: %v", r, conflicts, err)
	}
}
