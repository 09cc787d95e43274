package properties_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/certify-fair/certify/allocate"
	"github.com/certify-fair/certify/counterexamples"
	"github.com/certify-fair/certify/internal/dev/sharedtest"
)

func paperPage(t *testing.T) string {
	page, err := os.ReadFile(filepath.Join(sharedtest.Root(t), "docs", "paper.md"))
	if err != nil {
		t.Fatal(err)
	}
	return string(page)
}

// moduleFunctions returns every function and test of the module, as
// package.Function or package.Type.Method.
func moduleFunctions(t *testing.T) map[string]*ast.FuncDecl {
	functions := map[string]*ast.FuncDecl{}
	err := filepath.WalkDir(sharedtest.Root(t), func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".go" {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
		if err != nil {
			return err
		}
		for _, declaration := range file.Decls {
			if function, ok := declaration.(*ast.FuncDecl); ok {
				functions[strings.TrimSuffix(file.Name.Name, "_test")+"."+receiverOf(function)+function.Name.Name] = function
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return functions
}

// receiverOf returns "Type." for a method, and nothing for a function.
func receiverOf(function *ast.FuncDecl) (name string) {
	if function.Recv != nil {
		ast.Inspect(function.Recv.List[0].Type, func(node ast.Node) bool {
			if ident, ok := node.(*ast.Ident); ok && name == "" {
				name = ident.Name + "."
			}
			return true
		})
	}
	return name
}

func TestPaperPageNamesWhatExists(t *testing.T) {
	page, functions := paperPage(t), moduleFunctions(t)
	subtests := map[string][]string{"properties.TestImplications": {"goods", "chores", "mixed"}}
	for _, rule := range allocate.Rules() {
		subtests["properties.TestRuleGuarantees"] = append(subtests["properties.TestRuleGuarantees"], rule.Name())
	}
	names := regexp.MustCompile("`([a-z]+(?:\\.\\w+)+)(?:/([^`]+))?`").FindAllStringSubmatch(page, -1)
	if len(names) == 0 {
		t.Fatal("the page names no function")
	}
	for _, name := range names {
		if functions[name[1]] == nil || name[2] != "" && !slices.Contains(subtests[name[1]], name[2]) {
			t.Errorf("the page names %s, which does not exist", name[0])
		}
	}
	for _, name := range regexp.MustCompile(`certify examples ([a-z][a-z0-9-]*)`).FindAllStringSubmatch(page, -1) {
		if _, err := counterexamples.Lookup(name[1]); err != nil {
			t.Error(err)
		}
	}
}

func TestPaperPageLeavesNothingOut(t *testing.T) {
	page := paperPage(t)
	const numberedStatements = 24
	for number := 1; number <= numberedStatements; number++ {
		cell := `(?m)^\|[^|]*(Definition|Theorem|Proposition|Lemma|Corollary|Example|Remark|Observation)s? (\d+, )?` + strconv.Itoa(number) + `\b`
		if !regexp.MustCompile(cell).MatchString(page) {
			t.Errorf("the page has no row for the paper's statement %d", number)
		}
	}
	for _, entry := range counterexamples.Catalogue() {
		if !strings.Contains(page, "`certify examples "+entry.Name+"`") {
			t.Errorf("the page does not name the example %s", entry.Name)
		}
	}
}

func TestEveryPropertyHasAFuzzTarget(t *testing.T) {
	functions := moduleFunctions(t)
	for name, function := range functions {
		property, isTest := strings.CutPrefix(name, "properties.Test")
		if !isTest || property == "MeetsFailsOnAFaultyRule" { // which is meant to fail
			continue
		}
		ast.Inspect(function, func(node ast.Node) bool {
			if call, ok := node.(*ast.SelectorExpr); ok && strings.HasSuffix(call.Sel.Name, "Check") {
				if owner, ok := call.X.(*ast.Ident); ok && owner.Name == "rapid" && functions["properties.Fuzz"+property] == nil {
					t.Errorf("%s has no Fuzz%s", name, property)
				}
			}
			return true
		})
	}
}
