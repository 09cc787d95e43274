package engine

import (
	"fmt"
	"testing"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/sample"
)

func TestAHuntKeepsToTheImagesOfAHardeningMap(t *testing.T) {
	goods, chores := sample.Space{Values: span(0, 9)}, sample.Space{Kind: fair.Chores, Values: span(2, 9)}
	for _, c := range []struct {
		claim string
		sample.Space
		round int
		row   []int64
		want  string
	}{
		{"EFX", goods, 7, []int64{5, 3, 9, 3}, "[5 0 9 3]"},
		{"EFX", chores, 9, []int64{-5, -4, -9}, "[-5 -2 -9]"},
		{"EFX", goods, 7, []int64{5}, "[5]"},
		{"EF1", goods, 7, []int64{5, 3, 9, 3}, "[5 3 5 3]"},
		{"MMS", goods, 7, nil, "none"},
		{"EFX", goods, 8, nil, "none"},
		{"EFX", goods, 1, nil, "none"},
		{"EFX", sample.Space{Values: span(0, 9), Class: fair.Class{Bivalued: true}}, 7, nil, "none"},
	} {
		s, got := &heuristics{claims: fair.MustParseClaims(c.claim)}, "none"
		if harden := s.hardener(t.Context(), Space{Space: c.Space}, 3, c.round); harden != nil {
			harden(c.row)
			got = fmt.Sprint(c.row)
		}
		if got != c.want {
			t.Errorf("%s in round %d: got %s, want %s", c.claim, c.round, got, c.want)
		}
	}
}
