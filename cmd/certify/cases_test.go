package main

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/certify-fair/certify/internal/sharedtest"
	"github.com/certify-fair/certify/rational"
)

func decode[T any](t *testing.T, text string) (value T) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		t.Fatalf("%v in %s", err, text)
	}
	return value
}

func TestReferenceVerdictsAreMatchedAndVerified(t *testing.T) {
	type claimCase struct {
		Name     string
		Document json.RawMessage
		Expected map[string]bool
	}
	for _, c := range decode[[]claimCase](t, string(sharedtest.Cases(t, "claims.json"))) {
		args, wantStatus := []string{"-", "--json", "--all"}, 0
		claims := slices.Sorted(maps.Keys(c.Expected))
		for _, claim := range claims {
			if args = append(args, "--claim", claim); !c.Expected[claim] {
				wantStatus = 1
			}
		}
		status, stdout, stderr := execute(string(c.Document), args...)
		if status != wantStatus {
			t.Fatalf("%s: exit status %d, want %d: %s", c.Name, status, wantStatus, stderr)
		}
		report := decode[struct {
			Claims []struct{ Claim, Verdict string }
		}](t, stdout)
		for k, claim := range claims {
			want := map[bool]string{true: "holds", false: "fails"}[c.Expected[claim]]
			if got := report.Claims[k]; got.Claim != claim || got.Verdict != want {
				t.Errorf("%s: got %v, want %s %s", c.Name, got, claim, want)
			}
		}
		if status, text, stderr := execute(stdout, "verify", "-"); status != 0 {
			t.Errorf("%s: verify exits with %d: %s%s", c.Name, status, text, stderr)
		}
		if status, _, stderr := execute(string(c.Document), slices.Delete(args, 1, 2)...); status != wantStatus {
			t.Errorf("%s: as text, exit status %d, want %d: %s", c.Name, status, wantStatus, stderr)
		}
	}
}

func TestReferenceShares(t *testing.T) {
	type shares struct{ PS, TPS, MMS rational.Number }
	type shareCase struct {
		Name    string
		Bundles int
		Values  json.RawMessage
		shares
	}
	for _, c := range decode[[]shareCase](t, string(sharedtest.Cases(t, "shares.json"))) {
		status, stdout, stderr := execute("["+string(c.Values)+"]", "shares", "-", "--json", "--bundles", fmt.Sprint(c.Bundles))
		if status != 0 {
			t.Fatalf("%s: exit status %d: %s", c.Name, status, stderr)
		}
		got := decode[struct {
			Agents []struct {
				shares
				Partition [][]string
			}
		}](t, stdout).Agents[0]
		if fmt.Sprint(got.PS, got.TPS, got.MMS) != fmt.Sprint(c.PS, c.TPS, c.MMS) {
			t.Errorf("%s: got %v %v %v, want %v %v %v", c.Name, got.PS, got.TPS, got.MMS, c.PS, c.TPS, c.MMS)
		}
		if items := len(decode[[]json.RawMessage](t, string(c.Values))); len(got.Partition) != c.Bundles || len(slices.Concat(got.Partition...)) != items {
			t.Errorf("%s: %v is not a partition of %d items into %d bundles", c.Name, got.Partition, items, c.Bundles)
		}
	}
}
