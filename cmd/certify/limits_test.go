package main

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/certify/evidence/proof"
	"github.com/certify-fair/certify/certify/report"
)

// expectCapped runs the command in a process that dies if it asks for more than 512 MiB.
func expectCapped(t *testing.T, status int, text, stdin string, args ...string) {
	t.Helper()
	if runtime.GOOS != "linux" {
		t.Skip("needs Linux, where ulimit -d caps all of a process's memory")
	}
	cmd := exec.CommandContext(t.Context(), "sh", append([]string{"-c", `ulimit -d 524288 && exec certify "$@"`, "sh"}, args...)...)
	cmd.Stdin, cmd.Env = strings.NewReader(stdin), append(os.Environ(), "GOMAXPROCS=2") // each thread's stack counts
	out, _ := cmd.CombinedOutput()
	if got := cmd.ProcessState.ExitCode(); got != status || !strings.Contains(string(out), text) {
		t.Errorf("%v: exit status %d, want %d with %q:\n%.600s", args, got, status, text, out)
	}
}

// forgedProof is a report that EFX is proved for two agents, by these steps.
func forgedProof(items int, steps string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	fmt.Fprint(w, proof.Header, steps)
	_ = w.Close() // a buffer takes everything
	return fmt.Sprintf(`{"format": 2, "command": "prove", "verdict": "proved", "document": null,
		"conjecture": {"claims": ["EFX"], "kind": "goods", "agents": {"from": 2, "to": 2}, "items": {"from": %d, "to": %[1]d}},
		"proved": [{"agents": 2, "items": %[1]d, "bytes": %d}], "proof": %q}`, items, packed.Len(), base64.StdEncoding.EncodeToString(packed.Bytes()))
}

func TestVerifyKeepsToItsMemory(t *testing.T) {
	const (
		truth  = "p\x01\x00\x00" // variable 0 is true, by clause 0
		split  = "s\x02"
		absurd = "p\x00\x00"
	)
	for _, steps := range []string{"o", split + "oo", "f\x01\x02\x01\x01d\x00o"} {
		expectCapped(t, 1, "leaves some cases open", forgedProof(20, steps), "verify", "-")
	}
	expectCapped(t, 1, "no sort of step", forgedProof(20, "x"), "verify", "-")
	expectCapped(t, 1, "ends too soon", forgedProof(20, split+"o"), "verify", "-")
	expectCapped(t, 3, "raise --memory", forgedProof(20, absurd), "verify", "-", "--memory", "64")

	nested := strings.Repeat(truth, 2_000_000) + strings.Repeat(split, 63) + strings.Repeat("o", 64)
	expectCapped(t, 3, "raise --memory", forgedProof(3, nested), "verify", "-", "--memory", "64")
	expectCapped(t, 1, "leaves some cases open", forgedProof(3, nested[4_000_000:]), "verify", "-")
	expectCapped(t, 2, "--memory is 0", forgedProof(3, "o"), "verify", "-", "--memory", "0")
}

// The bound lies just under the share, so the check lists the sums of all subsets of each half of the row.
func TestVerifyKeepsToItsMemoryInAKnapsack(t *testing.T) {
	random, row := rand.New(rand.NewPCG(1, 1)), make([]string, 42)
	for j := range row {
		row[j] = fmt.Sprint(1<<40 + random.Int64N(1<<40))
	}
	values := "[" + strings.Join(row, ",") + "]"
	share := fmt.Sprintf(`{"upper": %d, "prices": %s}`, 30<<40, values)
	text := fmt.Sprintf(`{"format": 1, "command": "exists", "verdict": "impossible", "basis": "certificate",
		"evidence": {"refutation": {}, "aps": [%s, %[1]s]}, "document": {"valuations": [%s, %[2]s], "claims": ["support <= 0"]}}`, share, values)
	expectCapped(t, 3, "raise --memory", text, "verify", "-", "--memory", "16")
}

func TestDecomposeBoundsItsResultFirst(t *testing.T) {
	matrix := func(n int, cell func(i, j int) string) string {
		var text strings.Builder
		for k := range n * n {
			text.WriteString(cell(k/n, k%n) + map[bool]string{true: "\n", false: ","}[k%n == n-1])
		}
		return text.String()
	}
	random := rand.New(rand.NewPCG(1, 1))
	expectCapped(t, 2, "the lottery is too large", matrix(500, func(int, int) string { return fmt.Sprintf("0.00%07d", random.IntN(2e6)) }), "decompose", "-")
	expectCapped(t, 2, "the lottery is too large", matrix(200, func(int, int) string { return fmt.Sprintf("0.%09d", random.IntN(1e9)) }), "decompose", "-")
	// The bound is as high here, but the fractions repeat.
	checkered := func(i, j int) string { return []string{"0.400000001", "0.599999999"}[(i+j)%2] }
	expectCapped(t, 0, "certified", matrix(160, checkered), "decompose", "-", "-o", filepath.Join(t.TempDir(), "lottery.json"))
}

// The formula and its solver would pass the cap, so the command must stop before it has built them.
func TestProveStopsWhileItBuilds(t *testing.T) {
	expectCapped(t, 3, "UNDECIDED", "", "prove", "--claim", "PS", "--agents", "11", "--items", "6", "--unreduced", "--time-limit", "50ms")
}

func TestProveRefutesAtTheEdgesOfRatios(t *testing.T) {
	for _, line := range []string{
		"--kind chores --agents 2 --items 1 --maximize MEFS",
		"--claim 1.000000000000001-MMS --agents 3 --items 4",
		"--claim 0.999999999999999-MMS --kind chores --agents 2 --items 3",
		"--given EF --claim 1.0000000000000001-PS --agents 2 --items 2",
		"--claim 1/10000000000000000-EF --class positive --agents 2 --items 2", // no counterexample has short values
	} {
		status, stdout, stderr := execute("", strings.Fields("prove --json "+line)...)
		if status != 1 {
			t.Errorf("%s: exit status %d: %s%s", line, status, stdout, stderr)
		} else if status, stdout, _ := execute(stdout, "verify", "-"); status != 0 {
			t.Errorf("%s: %s", line, stdout)
		}
	}
}

func TestANotionThatNoRatioMeetsIsNamed(t *testing.T) {
	for command, want := range map[string]string{"prove": "meets MEFS at any ratio.", "hunt": "meets 1000-MEFS."} {
		if status, stdout, _ := execute("", strings.Fields(command+" --kind chores --agents 2 --items 1 --maximize MEFS")...); status != 1 || !strings.Contains(stdout, want) {
			t.Errorf("%s: exit status %d: %s", command, status, stdout)
		}
	}
}

func TestTwoNamesOfOneOutputAreRefused(t *testing.T) {
	dir := t.TempDir()
	t.Chdir(dir)
	err := errors.Join(
		os.WriteFile("in.json", []byte(`{"valuations": [[1], [1]], "allocation": [[0], []], "claims": ["EF1"]}`), 0o600),
		os.WriteFile("old", []byte("kept"), 0o600), os.Link("old", "hard"), os.Symlink("new", "soft"), os.Symlink(".", "here"),
	)
	if err != nil {
		t.Skip("needs links:", err)
	}
	for _, names := range [][2]string{{filepath.Join(dir, "new"), "new"}, {"soft", "new"}, {"here/new", "./new"}, {"hard", "old"}} {
		for _, line := range []string{
			"prove --claim EF --proof A -o B", "prove --claim EF --agents 2 --items 1 --smt2 A --proof B", "prove --claim EF --agents 2 --items 1 --smt2 A -o B",
			"hunt --claim EF --json --proof A -o B", "exists in.json --json --proof A -o B", "check in.json --json --proof A --html B",
		} {
			args := strings.Fields(line)
			for k, arg := range args {
				if arg == "A" || arg == "B" {
					args[k] = names[arg[0]-'A']
				}
			}
			if status, _, stderr := execute("", args...); status != 2 || !strings.Contains(stderr, "the same file") {
				t.Errorf("%v: exit status %d: %s", args, status, stderr)
			}
		}
	}
	redirected, err := os.OpenFile("old", os.O_WRONLY, 0)
	if err != nil {
		t.Fatal(err)
	}
	var stderr strings.Builder
	if status := run(strings.Fields("check in.json --json --proof hard"), nil, redirected, &stderr); status != 2 || !strings.Contains(stderr.String(), "standard output") {
		t.Errorf("a proof over the report: exit status %d: %s", status, &stderr)
	}
	if _, err := os.Stat("new"); redirected.Close() != nil || err == nil || readFile(t, "old") != "kept" {
		t.Error("a refused command wrote a file")
	}
}

// A solver that understated a share would make this finding, which the certifier takes on trust.
func TestTheSelfCheckCatchesAWrongShare(t *testing.T) {
	_, text, _ := execute(`{"valuations": [[3, 3, 2, 2, 2], [3, 3, 2, 2, 2]], "allocation": [[0, 2], [1, 3, 4]]}`, "check", "-", "--claim", "MMS", "--json")
	read, err := report.Read(strings.NewReader(text), nil)
	if err != nil {
		t.Fatal(err)
	}
	r := read.(*report.Check)
	if err := selfCheckFindings(t.Context(), time.Now(), r); err != nil {
		t.Fatal(err)
	}
	subject, _ := evidence.NewSubject(r.Document.Instance, r.Document.Outcome())
	shares := []evidence.Share{{Upper: r.Agents[0].Worst}, {Upper: r.Agents[1].Worst}}
	if r.Claims[0], err = subject.Conclude(t.Context(), r.Claims[0].Claim, evidence.Witness{Shares: shares}); err != nil || r.Claims[0].Verdict != evidence.Holds {
		t.Fatal(r.Claims[0].Verdict, err)
	}
	if err := selfCheckFindings(t.Context(), time.Now().Add(-time.Hour), r); !errors.Is(err, evidence.ErrRejected) {
		t.Errorf("got %v", err)
	}
	outOfTime := func(context.Context) error { return evidence.ErrUndecided }
	if err := selfCheck(t.Context(), time.Now(), outOfTime); err != nil {
		t.Errorf("a check that is not cheap gives %v", err)
	}
}

// The certifier takes a tree of reasons on trust too, though its basis is a certificate.
func TestTheSelfCheckCatchesAWrongTree(t *testing.T) {
	for claim, tree := range map[string]func(e evidence.Evidence) *evidence.Proof{
		"PO":  func(e evidence.Evidence) *evidence.Proof { return &e.Reasons[0] },
		"EEF": func(e evidence.Evidence) *evidence.Proof { return &e.Regroupings[0].Reasons },
	} {
		_, text, _ := execute(`{"valuations": [[1, 3], [1, 2]], "allocation": [[0], [1]]}`, "check", "-", "--claim", claim, "--json")
		read, err := report.Read(strings.NewReader(text), nil)
		if err != nil {
			t.Fatal(err)
		}
		r := read.(*report.Check)
		*tree(r.Claims[0].Evidence) = evidence.Proof{7}
		if err := selfCheckFindings(t.Context(), time.Now().Add(-time.Hour), r); !errors.Is(err, evidence.ErrRejected) {
			t.Errorf("%s: got %v", claim, err)
		}
	}
}
