package main

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"
)

func TestWithJSONAnErrorIsAnObject(t *testing.T) {
	commandLines := [][]string{
		{}, {"exsits"}, {"-"}, {"no such\x1b[31m\xff file"}, {"help", "nonsense"}, {"prove", "--claim", "fPO"},
		{"exists", "-", "--time-limit", "5"}, {"shares", "-", "--workers", "-1"},
	}
	for _, cmd := range newRootCommand().Commands() {
		commandLines = append(commandLines, []string{cmd.Name(), "--no-such-flag"})
	}
	for _, args := range commandLines {
		wantStatus, _, wantStderr := execute("[[1,", args...)
		status, stdout, stderr := execute("[[1,", slices.Concat(args, []string{"--json"})...)
		var got jsonError
		if err := json.Unmarshal([]byte(stdout), &got); err != nil || status != 2 || status != wantStatus || int(got.Status) != status {
			t.Errorf("%q: exit status %d and %q: %v", args, status, stdout, err)
		}
		if len(args) > 0 && args[0] == "help" {
			continue // it has no --json, and says so
		}
		if got.Error == "" || stderr != wantStderr || !strings.HasPrefix(stderr, "certify: "+got.Error[:5]) || strings.Contains(stdout, "\x1b") {
			t.Errorf("%q: %q beside %q, want %q", args, stdout, stderr, wantStderr)
		}
	}
}

func TestOnlyTheFlagAsksForAnErrorObject(t *testing.T) {
	for line, want := range map[string]bool{
		"exists - --claim --json": false, "exists - -o --json": false, "exists -- --json": false, "exists - --json --json=false": false,
		"exists - --partial --json": true, "exists - --claim=EF --json=true": true, "--json exists -": true, "exists - --json=perhaps": true,
	} {
		if status, stdout, _ := execute("", strings.Fields(line)...); status != 2 || (stdout != "") != want {
			t.Errorf("%s: exit status %d and %q", line, status, stdout)
		}
	}
}

func TestAResultIsNotFollowedByAnErrorObject(t *testing.T) {
	status, stdout, stderr := execute("[[1, 2], [2, 1]]", "exists", "-", "--claim", "EF1", "--json", "-o", t.TempDir()+"/"+strings.Repeat("x", 300))
	if got := decode[existsAnswer](t, stdout); status != 2 || stderr == "" || got.Verdict != "exists" {
		t.Errorf("exit status %d, %q and %q", status, stdout, stderr)
	}
}
