package lp_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"strings"
	"testing"

	"github.com/certify-fair/certify/exactlp"
	"github.com/certify-fair/certify/exactlp/internal/modeltest"
	"github.com/certify-fair/certify/exactlp/lp"
	"github.com/certify-fair/certify/exactlp/mps"
)

func Example() {
	const text = `Minimize
 cost: 0.1 x
Subject To
 need: 0.3 x >= 1
End`
	model, err := lp.Read(context.Background(), strings.NewReader(text), mps.Options{})
	if err != nil {
		log.Fatal(err)
	}
	s, err := exactlp.Solve(context.Background(), model.Problem, exactlp.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(s.Objective, model.Columns[0], s.X[0])
	// Output: 1/3 x 10/3
}

func read(t *testing.T, text string) (*mps.Model, error) {
	return lp.Read(t.Context(), strings.NewReader(modeltest.Lines(text)), mps.Options{})
}

const head = "max x|st|"

var readable = []struct{ name, text, want, warning string }{
	{
		"in the style of CPLEX", "\\ENCODING=ISO-8859-1|\\Problem name: ||Minimize| obj1: caf\xe9#0|      + 2 v_{}|Subject To| r#0:  caf\xe9#0 - Rgr  = 1|Bounds| 0 <= Rgr <= 2|      v_{} Free|End",
		"min _; r#0[1,1]; café#0[0,_] 1 r#0:1; v_{}[_,_] 2; Rgr[0,2] _ r#0:-1", "",
	},
	{
		"in the style of Gurobi", "Maximize|  x[a-b,08:00] + 5 Constant|Subject To| 1st-row[0]: x[a-b,08:00]|   <= 1e+01| none: = 0|Bounds| -infinity <= x[a-b,08:00] <= 4| Constant = 1|End",
		"max _; 1st-row[0][_,10]; none[0,0]; x[a-b,08:00][_,4] 1 1st-row[0]:1; Constant[1,1] 5", "",
	},
	{
		"in the style of HiGHS", "min| obj: -1 x +2.5 e1 |st| r: +1 x -1 e1 >= -0|bounds| +0 <= x <= +1|bin|gen|semi|end",
		"min _; r[0,_]; x[0,1] -1 r:1; e1[0,_] 5/2 r:-1", "",
	},
	{
		"in the style of Pyomo", "\\* Source Pyomo model name=unknown *\\||max |max:|+5 x(1_a)||s.t.||c_u_r_:|+4 x(1_a)|<= 6||bounds|   -inf <= x(1_a) <= +inf|end",
		"max _; c_u_r_[_,6]; x(1_a)[_,_] 5 c_u_r_:4", "",
	},
	{
		"in the style of PuLP", "\\* plan *\\|Minimize|OBJ: __dummy|Subject To|_C1: - x_('a',_1) = -2|Bounds| __dummy = 0| 1 <= x_('a',_1)|End",
		"min _; _C1[-2,-2]; __dummy[0,0] 1; x_('a',_1)[1,_] _ _C1:-1", "",
	},
	{"in the style of GLPK", "Minimize| obj: + x|\\* constant term = 7 *\\|Subject To| r: + x - ~r_1 = 1|End", "min _; r[1,1]; x[0,_] 1 r:1; ~r_1[0,_] _ r:-1", `line 3: the constant term "7"`},
	{"colons", "MAXIMISE: -x|subject  to: x < 1|Bounds:|x > -1|end", "max _; c1[_,1]; x[-1,_] -1 c1:1", ""},
	{"pasted from a page", "\uFEFFmax\u00a0x − y\r|s.t. x ≤ 1\ry ≥ –2\r|bounds|−∞ ≤ y|end", "max _; c1[_,1]; c2[-2,_]; x[0,_] 1 c1:1; y[_,_] -1 c2:1", ""},
	{"no objective", "min|st|x => 1 b : x =< 2|x == 1.|end", "min _; c1[1,_]; b[_,2]; c3[1,1]; x[0,_] _ c1:1 b:1 c3:1", ""},
	{"a row that starts with a sign", head + "x <= 5|-x <= -1|c2: x <= inf|end", "max _; c1[_,5]; c2_[_,-1]; c2[_,_]; x[0,_] 1 c1:1 c2_:-1 c2:1", ""},
	{"headings as names", "max bin + end|st|gen: bin <= 1|end - bin <= 2|bounds|end free|bin >= 1|end", "max _; gen[_,1]; c2[_,2]; bin[1,_] 1 gen:1 c2:-1; end[_,_] 1 c2:1", ""},
	{"no blank after a number", "max 2x|end", "max _; x[0,_] 2", `"2x" is read as in algebra`},
	{"no blank before a sign", "max x-y|end", "max _; x[0,_] 1; y[0,_] -1", `"x-" is read`},
	{"product", "max 2 * x|end", "max _; x[0,_] 2", "algebra"},
	{"quotient", "max 1/3 x|end", "max _; x[0,_] 1/3", "algebra"},
	{"two minuses", "max x - -2 y|end", "max _; x[0,_] 1; y[0,_] 2", "algebra"},
	{"plus and minus", "max x + -2 y|end", "max _; x[0,_] 1; y[0,_] -2", ""},
	{"exponent", "max 3e+2f|end", "max _; f[0,_] 300", "one number"},
	{"exponent alone", "max 2e1|end", "max 20", "one number"},
	{"constant", "max 1 + x + 4|end", "max 5; x[0,_] 1", "objective's constant"},
	{"repeated", head + "x + 2 x <= 1|end", "max _; c1[_,1]; x[0,_] 1 c1:3", "twice"},
	{"constant on the left", head + "1 <= x + 3 <= 5|end", "max _; c1[-2,2]; x[0,_] 1 c1:1", "other side"},
	{"reversed", head + "5 >= x >= -1|4 >= x|end", "max _; c1[-1,5]; c2[_,4]; x[0,_] 1 c1:1 c2:1", "line 3: the number before"},
	{"one row or two", head + "1 <= x|-y <= 3|end", "max _; c1[1,3]; x[0,_] 1 c1:1; y[0,_] _ c1:-1", "label each"},
	{"huge", head + "x <= 1e20|end", "max _; c1[_,100000000000000000000]; x[0,_] 1 c1:1", "finite"},
	{"negative upper", "max x|bounds|x <= -1|end", "max _; x[0,-1] 1", "keeps the lower bound 0"},
	{"bound again", "max x|bounds|x <= 1|x free|end", "max _; x[_,_] 1", "given again"},
	{"misspelt", "max x|bounds|X <= 1|end", "max _; x[0,_] 1; X[0,1] _", "misspelt"},
	{"divided", "max x/2|end", "max _; x/2[0,_] 1", "one variable"},
	{"half a parenthesis", "max a(x + y)|end", "max _; a(x[0,_] 1; y)[0,_] 1", "do not group"},
	{"listed", head + "x,y <= 1|end", "max _; c1[_,1]; x[0,_] 1; x,y[0,_] _ c1:1", "one variable"},
	{"a row named bounds", head + "Bounds: x >= -1|end", "max _; Bounds[-1,_]; x[0,_] 1 Bounds:1", "drop the colon"},
	{"after a comment", head + "\\* a *\\ x <= 1|end", "max _; x[0,_] 1", "ignored"},
	{"bounds on one line", "max x + y|bounds|1 <= x <= 4 -2 <= y <= 2|end", "max _; x[1,4] 1; y[-2,2] 1", "on the same line"},
	{"one label twice", head + "r: x <= 1|r: x <= 2|end", "max _; r[_,1]; c2[_,2]; x[0,_] 1 r:1 c2:1", "both count"},
	{"a sign in Gurobi's name", "\\ LP format - for model browsing.|max 3 go_A-B - y|st|r: go_A-B <= 1|end", "max _; r[_,1]; go_A-B[0,_] 3 r:1; y[0,_] -1", "one name"},
	{"PuLP's tuple for a name", "max 3 (1,_2)|st|r: (1,_2) <= 1|end", "max _; r[_,1]; (1,_2)[0,_] 3 r:1", ""},
	{"OR-Tools' upper bound alone", "\\ Generated by MPModelProtoExporter|min x|bounds|x <= 5|end", "min _; x[0,5] 1", "means no lower bound"},
	{"no end", "max x", "max _; x[0,_] 1", "cut short"},
}

func TestRead(t *testing.T) {
	for _, c := range readable {
		if model, err := read(t, c.text); err != nil {
			t.Errorf("%s: %v", c.name, err)
		} else {
			modeltest.Expect(t, c.name, model, c.want, c.warning)
		}
	}
}

var faulty = []struct {
	text  string
	line  int
	fault string
}{
	{"", 1, "needs Minimize"},
	{"Subject To|x <= 1", 1, "expected Minimize"},
	{"max x|r: x <= 1", 2, "Subject To"},
	{"max x +|end", 2, "a term"},
	{"max inf", 1, "a term"},
	{"max: 3 x + 2 y;", 1, "lp_solve"},
	{"/* plan */", 1, "lp_solve"},
	{"Maximize multi-objectives", 1, "several objectives"},
	{head + "min|x", 3, "second objective"},
	{head + "x y <= 1", 3, `found "y" after "x"`},
	{head + "x <= 2 y|z <= 3", 3, "to the left"},
	{head + "x <= 2 + y", 3, "to the left"},
	{head + "x <= y", 3, "on the left"},
	{head + "x <= 1,000", 3, "neither a name nor a number"},
	{head + "1,5x <= 1", 3, "neither a name nor a number"},
	{head + "x² <= 1", 3, "neither a name nor a number"},
	{head + "2(x + y) <= 1", 3, "multiply them out"},
	{head + "1 <= x >= 0", 3, "two relations"},
	{head + "1 <= 2", 3, "a variable"},
	{head + "x >= inf", 3, "infinite bound"},
	{head + "x <= 1/0", 3, "zero"},
	{head + "x <= 1e9999", 3, "1e9999"},
	{head + "2 (x) <= 1", 3, "multiply them out"},
	{head + "bounds|x <= 2 y|z <= 3", 5, "expected <="},
	{head + "x <=", 3, "the file ends"},
	{head + "bounds|2 x <= 1", 4, "one variable"},
	{head + "end|x <= 1", 4, "nothing more"},
	{"min x + [ x ^ 2 ] / 2", 1, "quadratic"},
	{head + "x^2 <= 1", 3, "quadratic"},
	{head + "x * y <= 1", 3, "products of variables"},
	{head + "r: b = 1 -> x <= 0", 3, "indicator"},
	{head + "Generals| x", 3, "relaxation"},
	{head + "bin x", 3, "relaxation"},
	{head + "Semi-Continuous| x", 3, "not supported"},
	{head + "SOS| s: S1:: x:1", 3, `"SOS" is not supported`},
	{head + "Lazy Constraints| x <= 1", 3, "not supported"},
	{head + "General Constraints| g: x = MAX ( y )", 3, `"General Constraints" is not`},
}

func TestFaultsNameTheirLine(t *testing.T) {
	for _, c := range faulty {
		_, err := read(t, c.text)
		modeltest.ExpectFault(t, c.text, err, c.line, c.fault)
	}
}

func TestContentTellsTheFormatBeforeTheName(t *testing.T) {
	for _, c := range []struct{ name, text, fault string }{
		{"a.mps", "\n Maximize\nEnd", ""},
		{"a", "\\ note\nmin\nend", ""},
		{"a.lp", "* note\nROWS\nENDATA", ""},
		{"A.LP.gz", "x y", "Minimize"},
		{"a.txt", "x y", "ROWS"},
	} {
		_, err := lp.ReadEither(t.Context(), strings.NewReader(c.text), c.name, mps.Options{})
		if (err == nil) != (c.fault == "") || !strings.Contains(fmt.Sprint(err), c.fault) {
			t.Errorf("%s: got %v, want %q", c.name, err, c.fault)
		}
	}
}

func TestLimits(t *testing.T) {
	for _, text := range []string{strings.Repeat(" ", 501), "max 1e999 x + 2e999 y", "max 1e500 x + x + x"} {
		if _, err := lp.Read(t.Context(), strings.NewReader(text), mps.Options{MaxBytes: 500}); !errors.Is(err, mps.ErrTooLarge) {
			t.Errorf("%q: %v", text, err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := lp.Read(ctx, strings.NewReader("max x"), mps.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
}

// FuzzRead demands that whatever is read can be solved and proven.
func FuzzRead(f *testing.F) {
	for _, c := range readable {
		f.Add(modeltest.Lines(c.text))
	}
	for _, c := range faulty {
		f.Add(modeltest.Lines(c.text))
	}
	f.Fuzz(func(t *testing.T, text string) {
		if model, err := lp.Read(t.Context(), strings.NewReader(text), mps.Options{MaxBytes: 4096}); err == nil {
			modeltest.Prove(t, model)
		}
	})
}
