package repository

import (
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/certify-fair/certify/"

// list runs "go list" with a template, and returns the words that it prints.
func list(template string, args ...string) []string {
	out, err := exec.Command("go", append([]string{"list", "-f", template}, args...)...).Output()
	if err != nil {
		log.Fatalf("go list %v: %v", args, err)
	}
	return strings.Fields(strings.ReplaceAll(string(out), module, ""))
}

// reached returns a package and all that it imports at any depth, but for the standard library.
func reached(pkg string) []string {
	return list("{{if not .Standard}}{{.ImportPath}}{{end}}", "-deps", module+pkg)
}

// The vocabulary's whole base. Package rational proves each guess of bigfloat's.
func Example() {
	fmt.Println(reached("fair"))
	// Output: [github.com/ALTree/bigfloat rational internal/kernel/notion fair]
}

func TestEvidenceImportsNoSolver(t *testing.T) {
	for _, pkg := range list(`{{join .Imports " "}}`, module+"certify/evidence") {
		if !slices.Contains([]string{"fair", "rational", "internal/kernel/notion", "internal/kernel/notion/numbers", "internal/kernel/share"}, pkg) && !slices.Contains(list("{{.Standard}}", pkg), "true") {
			t.Errorf("certify/evidence imports %s", pkg)
		}
	}
}


func TestImportsPointOneWay(t *testing.T) {
	layers := [][]string{{"rational"}, {"exactlp", "fair"}, {"mms"}, {"allocate", "certify"}, {"properties"}, {"counterexamples"}}
	for k, layer := range layers {
		for _, pkg := range layer {
			for _, other := range reached(pkg) {
				if other != pkg && slices.Contains(slices.Concat(layers[k:]...), other) {
					t.Errorf("%s reaches %s", pkg, other)
				}
			}
		}
	}
}

func TestEveryLibraryPackageHasARunnableExample(t *testing.T) {
	example := regexp.MustCompile(`(?ms)^func Example.*// Output:`)
	for _, pkg := range list(`{{if ne .Name "main"}}{{.ImportPath}}{{end}}`, module+"...") {
		files, _ := filepath.Glob(filepath.Join("..", "..", "..", pkg, "*_test.go"))
		if !slices.ContainsFunc(files, func(file string) bool {
			source, err := os.ReadFile(file)
			return err == nil && example.Match(source)
		}) {
			t.Errorf("%s has no example", pkg)
		}
	}
}
