package repository

import (
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/certify-fair/certify/internal/dev/sharedtest"
)

// A notion with no fast path. It compares two agents' values, so it is not scale-free.
const extraNotion = `package notion

import "math/big"

func init() {
	pair := func(v View, other int) Formula {
		return v.owes(v.own(), times(big.NewRat(1, 2), v.enjoyed(other)(v.Bundles[other])))
	}
	list = append(list, &Definition{
		Name: "half-glad", Formal: "v_i(A_i) ≥ v_k(A_k)/2", Meaning: "nobody is twice as well off as another",
		Timing: ExPost, Kinds: goodsOnly, Invariant: anonymous, Pair: pair, Statement: EachOther(pair),
	})
}
`

// A feature that nothing supports.
const extraFeature = `package fair

func init() {
	features = append(features, featureTest{"ghosts", "ghosts", func(in *Instance) bool { return in.Agents[0] == "ghost" }})
}
`

// extended is the command, built with two more files and no other change.
type extended struct {
	*testing.T
	program, directory string
}

func buildExtended(t *testing.T) extended {
	root, directory := sharedtest.Root(t), t.TempDir()
	e := extended{t, filepath.Join(directory, "certify.exe"), directory}
	overlay, err := json.Marshal(map[string]map[string]string{"Replace": {
		filepath.Join(root, "internal", "kernel", "notion", "extra.go"): e.write("notion.txt", extraNotion),
		filepath.Join(root, "fair", "extra.go"):                         e.write("feature.txt", extraFeature),
	}})
	if err != nil {
		t.Fatal(err)
	}
	// Without optimisation, it builds in a fraction of the time.
	build := exec.Command("go", "build", "-gcflags="+module+"...=-N -l", "-overlay", e.write("overlay.json", string(overlay)), "-o", e.program, module+"cmd/certify")
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	return e
}

func (e extended) write(name, text string) string {
	path := filepath.Join(e.directory, name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		e.Fatal(err)
	}
	return path
}

// run demands an exit status and some text, and returns the standard output.
func (e extended) run(status int, text, line string) string {
	e.Helper()
	var stdout, stderr strings.Builder
	cmd := exec.Command(e.program, strings.Fields(line)...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = e.directory, &stdout, &stderr
	if _, exited := errors.AsType[*exec.ExitError](cmd.Run()); !exited && cmd.ProcessState == nil {
		e.Fatalf("certify %s did not start", line)
	}
	if got := cmd.ProcessState.ExitCode(); got != status || !strings.Contains(stdout.String()+stderr.String(), text) {
		e.Errorf("certify %s: exit status %d, want %d with %q:\n%.500s%.500s", line, got, status, text, &stdout, &stderr)
	}
	return stdout.String()
}

// confirm runs a command with --json, and has its report verified.
func (e extended) confirm(status int, text, line string) {
	e.Helper()
	e.write("report.json", e.run(status, text, line+" --json"))
	e.run(0, "  confirmed  ", "verify report.json")
}

func TestOneFileAddsANotionAndAnUnknownFeatureIsRefused(t *testing.T) {
	e := buildExtended(t)

	e.write("even.json", `{"valuations": [[3, 0], [0, 2]], "allocation": [[0], [1]]}`)
	e.write("uneven.json", `{"valuations": [[200, 0], [0, 2]], "allocation": [[0], [1]]}`)
	e.run(0, "half-glad", "check --help")
	e.confirm(0, "certified", "check even.json --claim half-glad")
	e.confirm(1, "refuted", "check uneven.json --claim half-glad")
	e.run(0, "half-glad", "check even.json --claim EF --all")
	e.run(0, "", "check even.json --claim half-glad --html page.html")
	if page, err := os.ReadFile(filepath.Join(e.directory, "page.html")); err != nil || !strings.Contains(string(page), "twice as well off") {
		t.Errorf("the page does not explain the notion: %v", err)
	}
	e.confirm(0, "exists", "exists even.json --claim half-glad --claim PO")
	e.confirm(1, "impossible", "exists uneven.json --claim half-glad --claim PO")
	// Only the scale of a row makes this fail, so a hunt that ignored the declarations would miss it.
	e.confirm(1, "counterexample", "hunt --claim half-glad --agents 2 --items 2 --values 1..3 --exhaustive")
	e.confirm(1, "refuted", "prove --claim half-glad --agents 2 --items 2")
	e.confirm(0, "proved", "prove --given EQ --claim half-glad --agents 2 --items 3")
	e.run(2, "unequal entitlements", "check even.json --claim half-glad --entitlements 2,1")

	e.write("ghost.json", `{"agents": ["ghost", "Bob"], "valuations": [[3, 0], [0, 2]], "allocation": [[0], [1]], "claims": ["EF"]}`)
	for _, line := range []string{
		"check ghost.json", "allocate ghost.json", "allocate ghost.json --rule round-robin", "allocate ghost.json --rule best",
		"shares ghost.json", "exists ghost.json --claim EF", "draw ghost.json --seed 1",
	} {
		e.run(2, "does not support ghosts", line)
	}
	report := e.run(0, "certified", "check even.json --claim EF --json")
	e.write("report.json", strings.ReplaceAll(report, `"a0"`, `"ghost"`))
	e.run(2, "does not support ghosts", "verify report.json")
}
