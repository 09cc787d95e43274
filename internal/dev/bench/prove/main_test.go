package main

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func TestARowIsProvedAndVerified(t *testing.T) {
	certify := filepath.Join(t.TempDir(), "certify.exe")
	if output, err := exec.CommandContext(t.Context(), "go", "build", "-o", certify, "../../../../cmd/certify").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	s := settings{certify: certify, set: "table", only: "best `TPS`", limit: time.Hour}
	var out strings.Builder
	if err := s.run(t.Context(), &out, t.TempDir()); err != nil || !strings.Contains(out.String(), "3 x 5 | proved 3/5 |") {
		t.Errorf("got %q, %v", out.String(), err)
	}
}
