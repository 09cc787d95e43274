package repository

import (
	"os"
	"testing"

	"golang.org/x/tools/go/packages"
)

// To check types from source is far quicker than a build, which would compile the standard library for each system.
func TestTheCodeTypeChecksForOtherSystems(t *testing.T) {
	for _, c := range []struct{ system, processor, pattern string }{
		{"windows", "amd64", "..."},
		{"darwin", "arm64", "cmd/..."},   // .ci/fusion-check builds the library.
		{"js", "wasm", "certify/report"}, // So a page can verify a report.
	} {
		config := &packages.Config{Mode: packages.LoadAllSyntax &^ packages.NeedTypesInfo, Env: append(os.Environ(), "CGO_ENABLED=0", "GOOS="+c.system, "GOARCH="+c.processor)}
		loaded, err := packages.Load(config, module+c.pattern)
		if err != nil || len(loaded) == 0 || packages.PrintErrors(loaded) > 0 {
			t.Errorf("%s does not build for %s: %v", c.pattern, c.system, err)
		}
	}
}
