package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"
)

func runOn(t *testing.T, rows, peer string) (string, error) {
	t.Helper()
	s := settings{data: t.TempDir(), only: regexp.MustCompile("tight"), peer: peer, limit: time.Minute, peerLimit: time.Minute, peerRows: 2, verify: true}
	if err := os.Mkdir(filepath.Join(s.data, "partition"), 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(filepath.Join(s.data, "partition", "bench.jsonl"), []byte(rows), 0o600); err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	err := s.run(t.Context(), &out, t.TempDir())
	return out.String(), err
}

const twoRows = `{"family": "tight", "bundles": 2, "mms": 6, "values": [3, 3, 2, 2, 2]}
{"family": "tight", "bundles": 3, "mms": null, "values": [-5, -5, -4, -4, -3, -3, -3]}`

func TestCountsAndChecksAnswers(t *testing.T) {
	if out, err := runOn(t, twoRows, ""); err != nil || !strings.Contains(out, "| tight | 2 | 2 | 1 |") || !strings.Contains(out, "| tight | 2 | 0 |") {
		t.Errorf("got %q, %v", out, err)
	}
	if _, err := runOn(t, strings.Replace(twoRows, `"mms": 6`, `"mms": 5`, 1), ""); err == nil || !strings.Contains(err.Error(), "line 1") {
		t.Errorf("a wrong known value gave %v", err)
	}
}

func TestPeerAgrees(t *testing.T) {
	if _, err := exec.LookPath("cbc"); err != nil {
		t.Skip("cbc is not installed")
	}
	if out, err := runOn(t, twoRows, "cbc"); err != nil || !strings.Contains(out, "2 of 2 solved") {
		t.Errorf("got %q, %v", out, err)
	}
}
