package main

import (
	"regexp"
	"strings"
	"testing"
)

func TestEachTableHasItsRow(t *testing.T) {
	for _, c := range []struct{ suite, only, want string }{
		{"quick", "--claim TPS", "| `--claim TPS` | 2 × 3 |"},
		{"hierarchy", `^EF1 to EF `, "| false | 1 | 1 |"},
	} {
		s := settings{suite: c.suite, only: regexp.MustCompile(c.only), hierarchy: "../../sharedtest/cases/hierarchy.json", firstSeed: 1, lastSeed: 1}
		var out strings.Builder
		if err := s.run(t.Context(), &out, t.TempDir()); err != nil || !strings.Contains(out.String(), c.want) {
			t.Errorf("%s: got %q, %v", c.suite, out.String(), err)
		}
	}
}
