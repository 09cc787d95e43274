package main

import (
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/certify-fair/certify/internal/dev/sharedtest"
)

type definedCase struct {
	Name                  string
	Document              json.RawMessage
	Expected              map[string]bool
	Kind                  string
	Agents, Items         int
	Claims, Given, Assume []string
	Partial               bool
	Exists, Proved        bool
}

// eachDefinedCase runs a command on each case of a file, with the definitions of the papers, and has its report verified alone.
func eachDefinedCase(t *testing.T, file string, question func(definedCase) (args []string, yes bool), judge func(definedCase, string)) {
	papers := filepath.Join(t.TempDir(), "papers.py")
	var cases []definedCase
	if err := json.Unmarshal(sharedtest.Cases(t, file), &cases); err != nil || os.WriteFile(papers, sharedtest.Cases(t, "papers.py"), 0o600) != nil {
		t.Fatal(err)
	}
	for k, c := range cases {
		args, yes := question(c)
		for flag, values := range map[string][]string{"--claim": c.Claims, "--given": c.Given, "--assume": c.Assume} {
			for _, value := range values {
				args = append(args, flag, value)
			}
		}
		if args = append(args, "--define", papers, "--json"); c.Partial {
			args = append(args, "--partial")
		}
		status, report, errs := execute(string(c.Document), args...)
		if want := map[bool]int{true: 0, false: 1}[yes]; status != want {
			t.Errorf("case %d, %v: exit status %d, want %d: %s", k, args, status, want, errs)
			continue
		}
		if status, out, errs := execute(report, "verify", "-"); status != 0 {
			t.Errorf("case %d, %v: verify says %s%s", k, args, out, errs)
		}
		if judge != nil {
			judge(c, report)
		}
	}
}

func TestDefinedVerdictsMatchTheReference(t *testing.T) {
	eachDefinedCase(t, "defined.json", func(c definedCase) ([]string, bool) {
		args := []string{"check", "-"}
		for _, claim := range slices.Sorted(maps.Keys(c.Expected)) {
			args = append(args, "--claim", claim)
		}
		return args, !slices.Contains(slices.Collect(maps.Values(c.Expected)), false)
	}, func(c definedCase, text string) {
		var report struct {
			Claims []struct{ Claim, Verdict string }
		}
		if err := json.Unmarshal([]byte(text), &report); err != nil || len(report.Claims) != len(c.Expected) {
			t.Fatal(c.Name, err)
		}
		for _, f := range report.Claims {
			if want := map[bool]string{true: "holds", false: "fails"}[c.Expected[f.Claim]]; f.Verdict != want {
				t.Errorf("%s: %s %s", c.Name, f.Claim, f.Verdict)
			}
		}
	})
}

func TestDefinedExistenceMatchesTheReference(t *testing.T) {
	eachDefinedCase(t, "defined_exists.json", func(c definedCase) ([]string, bool) { return []string{"exists", "-"}, c.Exists },
		func(_ definedCase, report string) { expectNoSearch(t, report) })
}

func TestDefinedConjecturesMatchTheReference(t *testing.T) {
	eachDefinedCase(t, "defined_conjectures.json", func(c definedCase) ([]string, bool) {
		return []string{"prove", "--kind", c.Kind, "--agents", strconv.Itoa(c.Agents), "--items", strconv.Itoa(c.Items)}, c.Proved
	}, nil)
}
