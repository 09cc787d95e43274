package main

import (
	"os"
	"runtime"
	"strings"
	"testing"
	"time"
)

func TestATieThatNoTestTriesIsListed(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs a Unix shell")
	}
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{
		"go.mod": "module example.com/small\ngo 1.26\n",
		"a.go":   "package small\n\nfunc fits(a, b, room int) bool { return a+b <= room && room != 7 }\n",
		"a_test.go": `package small
			import "testing"
			func TestFits(t *testing.T) { if !fits(1, 2, 4) || fits(3, 2, 4) { t.Fail() } }
			func TestFrozen(t *testing.T) { if fits(1, 1, 7) { t.Fail() } }`,
	} {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	var out strings.Builder
	err := settings{packages: ".", tests: ".", slowest: time.Minute, least: 95}.run(t.Context(), &out)
	for _, want := range []string{"unreached\t3\ta.go\tother tie in a+b <= room", "snapshot\t3\ta.go\tdrop room != 7", "Of 6 mutants, 83.3% are caught"} {
		if !strings.Contains(out.String(), want) || err == nil {
			t.Errorf("want %q and an error, got %v and\n%s", want, err, &out)
		}
	}
}
