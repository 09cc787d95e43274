package main

import (
	"encoding/json"
	"testing"

	"github.com/certify-fair/certify/internal/sharedtest"
	"github.com/certify-fair/certify/rational"
)

func TestReferenceExistenceIsMatchedAndVerified(t *testing.T) {
	type answer struct {
		Verdict string
		Ratio   rational.Number
	}
	type existsCase struct {
		Name, Maximize string
		Valuations     json.RawMessage
		Claims         []string
		answer
	}
	for _, c := range decode[[]existsCase](t, string(sharedtest.Cases(t, "exists.json"))) {
		args, wantStatus := []string{"exists", "-"}, 0
		for _, claim := range c.Claims {
			args = append(args, "--claim", claim)
		}
		if c.Maximize != "" {
			args, c.Verdict = append(args, "--maximize", c.Maximize), "exists"
		} else if c.Verdict == "impossible" {
			wantStatus = 1
		}
		if status, _, stderr := execute(string(c.Valuations), args...); status != wantStatus {
			t.Fatalf("%s: as text, exit status %d, want %d: %s", c.Name, status, wantStatus, stderr)
		}
		status, stdout, _ := execute(string(c.Valuations), append(args, "--json")...)
		if got := decode[answer](t, stdout); status != wantStatus || got.Verdict != c.Verdict || got.Ratio.String() != c.Ratio.String() {
			t.Errorf("%s: exit status %d and %v, want %d and %v", c.Name, status, got, wantStatus, c.answer)
		}
		if status, text, stderr := execute(stdout, "verify", "-"); status != 0 {
			t.Errorf("%s: verify exits with %d: %s%s", c.Name, status, text, stderr)
		}
	}
}
