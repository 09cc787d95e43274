package main

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/certify-fair/certify/counterexamples"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/internal/text/phrase"
)

func TestVerifyRejectsAlteredHuntReports(t *testing.T) {
	type fields = map[string]json.RawMessage
	reports := map[string]string{}
	for name, args := range map[string][]string{
		"given":  {"--given", "Prop1", "--claim", "EF1"},
		"exists": {"--claim", "TPS"},
		"record": {"--maximize", "TPS", "--agents", "2", "--items", "3", "--values", "1"},
	} {
		_, reports[name], _ = execute("", append([]string{"hunt", "--json"}, args...)...)
		if status, stdout, stderr := execute(reports[name], "verify", "-"); status != 0 {
			t.Fatalf("%s: the true report gets status %d: %s%s", name, status, stdout, stderr)
		}
	}
	given := decode[fields](t, reports["given"])
	for _, c := range []struct{ report, key, value string }{
		{"given", "verdict", `"none-found"`},
		{"given", "failure", `"crash"`},
		{"given", "given", `[]`},
		{"given", "given", string(given["claims"])},
		{"given", "given", strings.ReplaceAll(string(given["given"]), "Prop1", "EF")},
		{"given", "claims", string(given["given"])},
		{"given", "document", `{"valuations": [[1, 1], [1, 1]], "allocation": [[0], [1]], "claims": ["EF1"]}`},
		{"given", "document", `null`},
		{"exists", "existence", `null`},
		{"record", "range", `{"class": {"item_types": -1}}`},
		{"record", "ratio", `"1/2"`},
		{"record", "verdict", `"none-found"`},
		{"record", "maximize", `"MMS"`},
		{"record", "existence", `null`},
		{"exists", "document", `{"valuations": [[2, 1, 1], [2, 1, 1]], "claims": ["TPS"]}`},
		{"exists", "document", `{"valuations": [[1, 1, 1], [1, 1, 1]], "claims": ["1/2-TPS"]}`},
	} {
		report := decode[fields](t, reports[c.report])
		report[c.key] = json.RawMessage(c.value)
		altered, err := json.Marshal(report)
		if err != nil {
			t.Fatal(err)
		}
		if status, stdout, stderr := execute(string(altered), "verify", "-"); status != 1 {
			t.Errorf("%s with %s = %s: status %d: %s%s", c.report, c.key, c.value, status, stdout, stderr)
		}
	}
}

// A hunt that is killed while it shrinks must leave a counterexample behind.
func TestHuntSavesAsItGoes(t *testing.T) {
	path := filepath.Join(t.TempDir(), "best.json")
	watch := (&huntCommand{path: path}).watch(&cobra.Command{})
	for _, values := range [][][]int64{{{5, 5, 5}, {5, 5, 5}}, {{1, 1, 1}, {1, 1, 1}}} {
		doc := &document.Document{Instance: fair.FromInts(values), Claims: fair.MustParseClaims("TPS")}
		watch.update(counterexamples.HuntResult{Counterexample: &counterexamples.Counterexample{Document: doc}})
		var want bytes.Buffer
		if err := document.Write(&want, doc); err != nil {
			t.Fatal(err)
		}
		if got, err := os.ReadFile(path); err != nil || string(got) != want.String() {
			t.Errorf("the file holds %s, %v", got, err)
		}
	}
	watch.line.stop()
}

func TestShellQuote(t *testing.T) {
	if got, want := phrase.ShellWord(`py "C:\my dir\" \`, "windows"), `"py ""C:\my dir\\"" \\"`; got != want {
		t.Errorf("for Windows, got %s, want %s", got, want)
	}
	if _, err := exec.LookPath("bash"); err != nil {
		t.Skip("bash is not installed")
	}
	for _, text := range []string{"1/2-TPS", "", "support <= n", "it's $HOME `id` * ~ \\ \"!\"", "a\nb\x1b1'\\\xff", "≤"} {
		quoted := phrase.ShellWord(text, "linux")
		got, err := exec.Command("bash", "-c", "printf '[%s]' "+quoted).Output()
		if err != nil || string(got) != "["+text+"]" || strings.ContainsAny(quoted, "\n\x1b") {
			t.Errorf("%q, quoted as %s, is read as %q, %v", text, quoted, got, err)
		}
	}
}

// The program under test logs each instance, so the logs show what each shard really tried.
func TestShardsUnderGNUParallel(t *testing.T) {
	if version, err := exec.Command("parallel", "--version").Output(); err != nil || !bytes.Contains(version, []byte("GNU parallel")) {
		t.Skip("GNU parallel is not installed")
	}
	dir := t.TempDir()
	rule := `{ tr -d ' \n'; echo; } >>"log$1"; echo '[[0, 1], []]'`
	if err := os.WriteFile(filepath.Join(dir, "rule.sh"), []byte(rule), 0o600); err != nil {
		t.Fatal(err)
	}
	cmd := exec.Command("parallel", "-q", "certify", "hunt", "--rule-cmd", "sh rule.sh {}", "--claim", "complete", "--agents", "2", "--items", "2",
		"--values", "0..1", "--exhaustive", "--shard", "{}/3", "--workers", "1", "--rule-timeout", "1h", "--time-limit", "0", ":::", "1", "2", "3")
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "PARALLEL_HOME="+dir)
	if out, err := cmd.CombinedOutput(); err != nil || bytes.Count(out, []byte("the whole shard was searched")) != 3 {
		t.Fatalf("%v: %s", err, out)
	}
	var tried []string
	for _, name := range []string{"log1", "log2", "log3"} {
		log, err := os.ReadFile(filepath.Join(dir, name))
		if err != nil {
			t.Fatal(err)
		}
		tried = append(tried, strings.Fields(string(log))...)
	}
	slices.Sort(tried)
	if total, distinct := len(tried), len(slices.Compact(tried)); total != 16 || distinct != 16 {
		t.Errorf("the shards tried %d instances, %d of them distinct; want each of the 16 once", total, distinct)
	}
}
