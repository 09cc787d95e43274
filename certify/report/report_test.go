package report_test

import (
	"bytes"
	"math/big"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/certify-fair/certify/certify"
	"github.com/certify-fair/certify/certify/report"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/dev/sharedtest"
)

const module = "github.com/certify-fair/certify"

// must returns a value that the test cannot do without.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func released(t testing.TB, corpus, name string) string {
	return filepath.Join(sharedtest.Root(t), "cmd", "certify", "testdata", "released", corpus, "reports", name)
}

func text(t *testing.T, r report.Report) string {
	t.Helper()
	var b strings.Builder
	if err := report.Write(&b, r); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func check(t *testing.T, in *fair.Instance, claims ...string) *report.Check {
	doc := &report.Document{Instance: in, Allocation: fair.Allocation{{0}, {1}}}
	return must(report.NewCheck(doc, must(certify.Check(t.Context(), in, doc.Outcome(), fair.MustParseClaims(claims...), certify.Options{}))))
}

func TestReleasedReportsKeepTheirBytes(t *testing.T) {
	paths := must(filepath.Glob(released(t, "format*", "*.json")))
	if len(paths) == 0 {
		t.Fatal("the corpus is missing")
	}
	for _, path := range paths {
		r := must(report.ReadFile(path))
		if name := filepath.Base(path); name == "check-proof-file.json" || name == "exists-proof-file.json" {
			file := must(os.ReadFile(strings.TrimSuffix(path, "-proof-file.json") + ".proof"))
			var proofs bytes.Buffer
			if err := report.DetachProofs(r, "reports/"+strings.TrimSuffix(name, "-proof-file.json")+".proof", &proofs); err != nil || !bytes.Equal(proofs.Bytes(), file) {
				t.Errorf("%s has the proofs %q, with the error %v", path, &proofs, err)
			}
		}
		if got := text(t, r); got != string(must(os.ReadFile(path))) {
			t.Errorf("%s is written as\n%s", path, got)
		}
	}
}

func TestTheContentDecidesTheFormat(t *testing.T) {
	goods := func() *fair.Instance { return fair.FromInts([][]int64{{1, 2}, {3, 4}}) }
	equal, unequal, limited := goods(), goods(), goods()
	equal.Entitlements = []*big.Rat{big.NewRat(2, 1), big.NewRat(2, 1)}
	equal.Limits = &fair.Limits{ItemCapacities: []int{1, 1}}
	unequal.Entitlements = []*big.Rat{big.NewRat(1, 1), big.NewRat(2, 1)}
	limited.Limits = &fair.Limits{AgentCapacities: []int{1, 1}}
	ranked := check(t, goods(), "EF1")
	ranked.Document.Places = &fair.Places{Values: []*big.Rat{big.NewRat(4, 1), big.NewRat(3, 1), big.NewRat(2, 1), big.NewRat(1, 1)}}
	for name, c := range map[string]struct {
		report *report.Check
		format string
	}{
		"old claims":         {check(t, goods(), "EF1", "ex ante 1/2-prop", "support ≤ n"), "1"},
		"equal terms":        {check(t, equal, "EF1"), "1"},
		"entitlements":       {check(t, unequal, "EF1"), "2"},
		"limits":             {check(t, limited), "2"},
		"a new notion":       {check(t, goods(), "EF1", "EQ1"), "2"},
		"a new spelling":     {check(t, goods(), "WEF1"), "2"},
		"a newer notion":     {check(t, goods(), "ex-ante ETE"), "3"},
		"places":             {ranked, "3"},
		"an old name inside": {check(t, goods(), "1-out-of-3-MMS"), "2"},
	} {
		written := text(t, c.report)
		if !strings.HasPrefix(written, "{\n  \"format\": "+c.format) {
			t.Errorf("%s: want format %s, got\n%s", name, c.format, written)
		}
		if _, err := report.Verify(t.Context(), must(report.Read(strings.NewReader(written), nil))); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		other := map[string]string{"1": "2", "2": "1", "3": "2"}[c.format]
		if _, err := report.Read(strings.NewReader(strings.Replace(written, c.format, other, 1)), nil); err == nil {
			t.Errorf("%s: it is read as format %s too", name, other)
		}
	}
}

func TestReadIsStrict(t *testing.T) {
	good := text(t, check(t, fair.FromInts([][]int64{{1, 2}, {3, 4}}), "EF1"))
	for _, c := range []struct{ old, new, want string }{
		{`"format": 1`, `"format": 4`, "install a newer"},
		{`"format": 1`, `"format": 4, "document": {"future": 1}`, "install a newer"},
		{`"format": 1,`, ``, "no report"},
		{`"check"`, `"shares"`, "no report"},
		{`"digest"`, `"extra": 1, "digest"`, "unknown field"},
		{`"gets"`, `"Gets"`, "no key of a report"},
		{`"gets"`, `"gets": 9, "gets"`, "gets"},
		{`"valuations"`, `"costs"`, "unknown key"},
		{`"digest"`, `"proof_file": {"name": "p", "sha256": ""}, "digest"`, "format 1"},
		{good, good + "{}", "line"},
	} {
		if _, err := report.Read(strings.NewReader(strings.Replace(good, c.old, c.new, 1)), nil); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("with %.40s: got %v, want %q", c.new, err, c.want)
		}
	}
}

func TestVerifyConfirmsNothingThatIsIncomplete(t *testing.T) {
	good := check(t, fair.FromInts([][]int64{{1, 2}, {3, 4}}), "EF1")
	for name, reports := range map[string][]report.Report{
		"none":        nil,
		"nil":         {nil},
		"no shards":   {good, good},
		"check":       {&report.Check{}},
		"exists":      {&report.Exists{}},
		"hunt":        {&report.Hunt{}},
		"no instance": {&report.Check{Report: good.Report, Document: &report.Document{}}},
		"no digest":   {&report.Check{Report: good.Report, Document: good.Document}},
	} {
		if _, err := report.Verify(t.Context(), reports...); err == nil {
			t.Errorf("%s: it is confirmed", name)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, name := range []string{"check-nash", "exists-trade", "hunt-implication"} {
		f.Add(must(os.ReadFile(released(f, "format1", name+".json"))))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		r, err := report.Read(bytes.NewReader(data), nil)
		if err != nil {
			return
		}
		written := text(t, r)
		if again := text(t, must(report.Read(strings.NewReader(written), nil))); again != written {
			t.Errorf("it is written as\n%s\nand then as\n%s", written, again)
		}
	})
}

// The program is the manual's, and its module can reach only the public packages.
func TestASeparateModuleVerifiesAndDraws(t *testing.T) {
	root, dir := sharedtest.Root(t), t.TempDir()
	read := func(name string) string { return string(must(os.ReadFile(filepath.Join(root, name)))) }
	for name, content := range map[string]string{
		"main.go": regexp.MustCompile("(?s)```go\n(.*?)```").FindStringSubmatch(read("docs/reports.md"))[1],
		"go.sum":  read("go.sum"),
		"go.mod": strings.Replace(read("go.mod"), module, "example.com/sceptic", 1) +
			"require " + module + " v0.0.0\nreplace " + module + " => " + strconv.Quote(root) + "\n",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	cmd := exec.Command("go", "run", ".", released(t, "format1", "check-bobw.json"), "1")
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "GOPROXY=off", "GOWORK=off")
	const want = "Digest: 7b43e79993e24909cdcff4078d3408a9c03240f17c9ea23f75d1fb2fa37571c4\nDrawn: allocation 2\n" // as the release drew
	if got, err := cmd.CombinedOutput(); err != nil || string(got) != want {
		t.Errorf("got %v and\n%s", err, got)
	}
}
