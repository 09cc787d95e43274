package main

import (
	"cmp"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"
)

//go:embed switches.go.txt
var switches string

// A mutant is one change. Their numbers start at 1.
type mutant struct {
	id, line           int
	file, change, text string // text is that of the line
}

// description leaves out the line's number, so that it outlasts changes elsewhere in the file.
func (m mutant) description() string { return m.file + "\t" + m.change + "\t" + m.text }

// writeMutants writes each file with all its mutants to a directory, and returns an overlay for go build.
func writeMutants(dir string, patterns []string, files *regexp.Regexp) (mutants []mutant, overlay string, err error) {
	loaded, err := packages.Load(&packages.Config{Mode: packages.LoadSyntax | packages.NeedModule}, patterns...)
	if err != nil || packages.PrintErrors(loaded) > 0 {
		return nil, "", errors.Join(errors.New("the packages do not compile"), err)
	}
	module, texts := loaded[0].Module, map[string]string{}
	texts[filepath.Join(module.Dir, "internal", "switches", "switches.go")] = switches
	for _, pkg := range loaded {
		for _, syntax := range pkg.Syntax {
			file := pkg.Fset.File(syntax.Pos())
			source, err := os.ReadFile(file.Name())
			if err != nil {
				return nil, "", err
			}
			r := &rewriter{info: pkg.TypesInfo, file: file, name: strings.TrimPrefix(file.Name(), module.Dir+"/"), source: string(source), mutants: mutants}
			if files.MatchString(r.name) {
				ast.Inspect(syntax, r.visit)
			}
			if len(r.edits) > 0 {
				r.replace(syntax.Name.End(), syntax.Name.End(), fmt.Sprintf("; import %q", module.Path+"/internal/switches"))
				texts[file.Name()], mutants = r.apply(), r.mutants
			}
		}
	}
	replace := map[string]string{}
	for name, text := range texts {
		replace[name] = filepath.Join(dir, fmt.Sprint(len(replace), ".go"))
		err = errors.Join(err, os.WriteFile(replace[name], []byte(text), 0o600))
	}
	list, _ := json.Marshal(map[string]map[string]string{"Replace": replace}) // strings always can be
	overlay = filepath.Join(dir, "overlay.json")
	return mutants, overlay, errors.Join(err, os.WriteFile(overlay, list, 0o600))
}

// A rewriter puts the mutants of one file behind switches.
type rewriter struct {
	info         *types.Info
	file         *token.File
	name, source string
	mutants      []mutant
	edits        []edit
}

// An edit replaces a range of the source. Those at one place are made in the order of their ranks.
type edit struct {
	from, to, rank int
	text           string
}

var (
	// unchanged matches the calls that only count work or word a message.
	unchanged = regexp.MustCompile(`^(\w+\.)?(step|grow|reject|rejectf|Errorf)$`)
	// opposites are the functions and methods that are exchanged.
	opposites = map[string]string{"Add": "Sub", "Sub": "Add", "Mul": "Quo", "Quo": "Mul", "Floor": "Ceil", "Ceil": "Floor", "Min": "Max", "Max": "Min"}
	operators = map[token.Token]string{token.LSS: "LSS", token.GTR: "GTR", token.LEQ: "LEQ", token.GEQ: "GEQ", token.ADD: "ADD", token.SUB: "SUB"}
)

func (r *rewriter) visit(node ast.Node) bool {
	if e, ok := node.(ast.Expr); ok && r.info.Types[e].Value != nil {
		return false // a constant
	}
	switch n := node.(type) {
	case *ast.BlockStmt:
		r.dropStatements(n.List)
	case *ast.CaseClause:
		r.dropStatements(n.Body)
	case *ast.IfStmt:
		if init, ok := n.Init.(*ast.AssignStmt); !ok || !r.isUnchanged(init.Rhs[0]) {
			r.wrap(n.Cond, "never if "+r.text(n.Cond), "(", ") && !switches.On(%d)")
		}
	case *ast.ReturnStmt:
		for _, result := range n.Results {
			if text := r.text(result); (text == "true" || text == "false") && !r.returnsError(n) {
				r.wrap(result, "not "+text, "", " != switches.On(%d)")
			}
		}
	case *ast.UnaryExpr:
		if n.Op == token.NOT && r.is(n.X, types.IsBoolean) {
			r.wrap(n, "negate "+r.text(n), "(", " != switches.On(%d))")
		}
	case *ast.BinaryExpr:
		r.changeOperator(n)
	case *ast.CallExpr:
		r.changeCall(n)
		return !r.isUnchanged(n)
	}
	return true
}

func (r *rewriter) dropStatements(list []ast.Stmt) {
	for _, statement := range list {
		droppable := false
		switch s := statement.(type) {
		case *ast.ExprStmt:
			droppable = !r.isUnchanged(s.X) && !strings.HasPrefix(r.text(s), "panic(")
		case *ast.AssignStmt:
			droppable = s.Tok != token.DEFINE
		case *ast.IncDecStmt:
			droppable = true
		}
		if droppable {
			r.wrap(statement, "drop statement", "if !switches.On(%d) { ", " }")
		}
	}
}

func (r *rewriter) changeOperator(n *ast.BinaryExpr) {
	switch n.Op {
	case token.LAND:
		r.wrap(n.X, "drop "+r.text(n.X), "(", " || switches.On(%d))")
		r.wrap(n.Y, "drop "+r.text(n.Y), "(", " || switches.On(%d))")
	case token.LOR:
		r.wrap(n.X, "drop "+r.text(n.X), "((", ") && !switches.On(%d))")
		r.wrap(n.Y, "drop "+r.text(n.Y), "((", ") && !switches.On(%d))")
	case token.EQL, token.NEQ, token.LSS, token.GTR, token.LEQ, token.GEQ:
		r.wrap(n, "negate "+r.text(n), "((", ") != switches.On(%d))")
	}
	if name := operators[n.Op]; name != "" && r.is(n.X, types.IsInteger) {
		change := map[token.Token]string{token.ADD: "subtract in ", token.SUB: "add in "}[n.Op]
		r.wrap(n, cmp.Or(change, "other tie in ")+r.text(n), fmt.Sprintf("switches.%s[%s](%%d, ", name, r.info.TypeOf(n.X)), ")")
		r.replace(n.OpPos, n.OpPos+token.Pos(len(n.Op.String())), ",")
	}
}

func (r *rewriter) changeCall(n *ast.CallExpr) {
	if name := r.text(n.Fun); (name == "min" || name == "max") && len(n.Args) == 2 && r.is(n, types.IsInteger) {
		id := r.add(n, "opposite of "+r.text(n))
		r.replace(n.Pos(), n.Lparen+1, fmt.Sprintf("switches.%s[%s](%d, ", strings.ToUpper(name), r.info.TypeOf(n), id))
	}
	selector, ok := n.Fun.(*ast.SelectorExpr)
	if !ok || opposites[selector.Sel.Name] == "" {
		return
	}
	// The receiver is evaluated twice, so it must have no effect.
	receiver, owner := r.text(selector.X), r.info.Uses[selector.Sel].Pkg().Name()
	if (owner == "big" || receiver == "rational") && !strings.Contains(strings.TrimPrefix(receiver, "new("), "(") {
		other := receiver + "." + opposites[selector.Sel.Name]
		r.wrap(selector, other+" in "+r.text(n), "switches.Pick(%d, ", ", "+other+")")
	}
}

// returnsError reports whether the last result is an error, and not nil. The others then mean nothing.
func (r *rewriter) returnsError(n *ast.ReturnStmt) bool {
	return r.info.TypeOf(n.Results[len(n.Results)-1]).String() == "error"
}

func (r *rewriter) isUnchanged(e ast.Expr) bool {
	call, ok := e.(*ast.CallExpr)
	return ok && unchanged.MatchString(r.text(call.Fun))
}

// is reports whether an expression has a basic type of some sort.
func (r *rewriter) is(e ast.Expr, sort types.BasicInfo) bool {
	basic, ok := r.info.TypeOf(e).(*types.Basic)
	return ok && basic.Info()&sort != 0 && basic.Kind() != types.UntypedInt
}

func (r *rewriter) text(n ast.Node) string {
	return strings.Join(strings.Fields(r.source[r.file.Offset(n.Pos()):r.file.Offset(n.End())]), " ")
}

// add makes a mutant, and returns its number.
func (r *rewriter) add(at ast.Node, change string) int {
	line := r.file.Line(at.Pos())
	text, _, _ := strings.Cut(r.source[r.file.Offset(r.file.LineStart(line)):], "\n")
	r.mutants = append(r.mutants, mutant{len(r.mutants) + 1, line, r.name, change, strings.TrimSpace(text)})
	return len(r.mutants)
}

// wrap makes a mutant by putting text around a node, with its number for %d. Outer nodes are wrapped first.
func (r *rewriter) wrap(n ast.Node, change, before, after string) {
	id := r.add(n, change)
	numbered := strings.NewReplacer("%d", fmt.Sprint(id))
	from, to := r.file.Offset(n.Pos()), r.file.Offset(n.End())
	r.edits = append(r.edits, edit{from, from, id, numbered.Replace(before)}, edit{to, to, -id, numbered.Replace(after)})
}

func (r *rewriter) replace(from, to token.Pos, text string) {
	r.edits = append(r.edits, edit{r.file.Offset(from), r.file.Offset(to), len(r.mutants), text})
}

func (r *rewriter) apply() string {
	slices.SortFunc(r.edits, func(a, b edit) int { return cmp.Or(a.from-b.from, a.rank-b.rank) })
	var text strings.Builder
	done := 0
	for _, e := range r.edits {
		text.WriteString(r.source[done:e.from] + e.text)
		done = e.to
	}
	return text.String() + r.source[done:]
}
