package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestAnIndependentScriptRepeatsTheDraw(t *testing.T) {
	if _, err := exec.LookPath("python3"); err != nil {
		t.Skip("needs python3")
	}
	// A denominator just above 2^300 needs two blocks a try, and loses half its tries.
	const q = "2037035976334486086268445688409378161051468393665936250636140449354381299763336706183397377"
	const half = "1018517988167243043134222844204689080525734196832968125318070224677190649881668353091698688"
	long := filepath.Join(t.TempDir(), "long.json")
	text := fmt.Sprintf(`{"agents": ["Zoë", "A\n& B"], "items": ["é", "x"], "valuations": [[0.1, "2/6"], [7, 0]], "lottery": [
		{"probability": "%[1]s/%[2]s", "allocation": {"Zoë": ["é"]}}, {"probability": "1/%[2]s", "allocation": {}},
		{"probability": "%[1]s/%[2]s", "allocation": {"A\n& B": ["x", "é"]}}]}`, half, q)
	if err := os.WriteFile(long, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	drawn := map[string]bool{}
	for _, path := range []string{"../../examples/lottery.json", long} {
		for _, seed := range []string{"1", "2", "3", "4", "Ziehung für 2027"} {
			want, err := exec.Command("python3", "../../examples/draw.py", path, seed).CombinedOutput()
			if err != nil {
				t.Fatalf("%v: %s", err, want)
			}
			_, got, stderr := execute("", "draw", path, "--seed", seed)
			digest, pick, _ := strings.Cut(strings.TrimSpace(string(want)), "\n")
			if !strings.Contains(got, digest+"\n") || !strings.Contains(got, strings.TrimSpace(pick)+" of") {
				t.Errorf("seed %q: the script gives\n%sand the command\n%s%s", seed, want, got, stderr)
			}
			drawn[path+pick] = true
		}
	}
	if len(drawn) != 4 {
		t.Errorf("the seeds should reach both likely allocations of both lotteries, not only %v", drawn)
	}
}
