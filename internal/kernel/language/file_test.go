package language_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/dev/sharedtest"
	"github.com/certify-fair/certify/internal/kernel/language"
	"github.com/certify-fair/certify/internal/kernel/notion"
)

func read(text string) (*language.File, error) {
	return language.Parse("f.py", text, func(name string) bool { _, err := fair.ParseClaim(name); return err == nil })
}

// returning is a notion whose expression starts in line 2, column 12.
func returning(expression string) string { return "def f(i, A):\n    return " + expression + "\n" }

// refusals has, for each text, the line, the column and some words of its error.
var refusals = map[string]string{
	"import math\n":                          "1:1 is there already",
	"def f() return True\n":                  "1:9 :",
	"def if(): return True\n":                "1:5 cannot stand here",
	"def f():\n    1 + 1\n    return True\n": "2:5 return",
	"def f():\n    return True\n'late'\n":    "3:1 only functions",
	"def _s(x): return M\ndef f(i, A): return len(_s(v(i, M) / m)) > 0\n": "take it out",
	"def f(i, A): return all(i(1) for k in N)\n":                          "is no function",
	returning("len(M, M) > 0"):                                            "is given 2 arguments",
	returning("len(unallocated(w)) > 0"):                                  "an allocation is needed",
	returning("all(goods)"):                                               "has no members",
	returning("len((range(2),)) > 0"):                                     "no sequences",
	returning("v(M, M) > 0"):                                              "a whole number",
	returning("v(1.0 % 2, M) + v(1 % 0.5, M) > 0"):                        "2:18 a whole number",
	returning("v(1 % 0.5, M) > 0"):                                        "a whole number",
	returning("0 == M"):                                                   "compare like with like",
	returning("A == M"):                                                   "compare like with like",
	returning("M == A"):                                                   "compare like with like",
	returning("1 < M"):                                                    "where a number is needed",
	returning("1 <= M"):                                                   "where a number is needed",
	returning("010 > 0"):                                                  "2:12 0",
	returning("1._5 > 0"):                                                 "2:12 number",
	returning("len > 0"):                                                  "call it",
	"def f():\n    'one\n    two'\n    return True\n":                     "2:5 has no end",
	"def f():\n    'ends not here\\'\n    return True\n":                  "2:5 has no end",
	"def f():\n    x 1\n    return True\n":                                "2:7 cannot stand here",
	returning("len(()) > 0"):                                              "2:16 brackets are empty",
	returning("min(1 2) > 0"):                                             "2:18 write a comma",
	returning("min(g for g in M, 1) > 0"):                                 "2:28 the only argument",
	returning("min(1, g for g in M) > 0"):                                 "2:21 cannot stand here",
	returning("all(g for g, h in M)"):                                     "2:23 one name",
	"x = 1\n":                                                             "1:1 only functions",
	"  def f(): return True\n":                                            "1:3 is in no body",
	"def f(i, A):\n    x = 1\n":                                           "1:5 has no return",
	"def f(i, A):\n    x = 1\n  return True\n":                            "3:3 indent them alike",
	"def f(i, A):\n    for k in N:\n        return True\n":                "2:5 run through a set",
	"def f(i, A):\n    if goods:\n        return True\n":                  "2:5 as an expression",
	"def f(i, A):\n    x = 1\n    x += 1\n    return True\n":              "3:7 x = x + y",
	"def f(i, A):\n    x = y\n    y = 1\n    return True\n":               "2:9 before it is bound",
	"def f(i, A):\n    n = 1\n    return True\n":                          "2:5 n is built in",
	"def f(i: int, A): return True\n":                                     "1:8 annotations",
	"def f(i, i): return True\n":                                          "1:10 two parameters",
	"def f(r=1, A): return True\n":                                        "1:12 put it first",
	"def EFX(i, A): return True\n":                                        "1:5 EFX is built in",
	"def efx(i, A): return True\n":                                        "1:5 efx is built in",
	"def len(S): return 1\n":                                              "1:5 len is built in",
	"def f(): return True\ndef F(): return True\n":                        "2:5 in line 1 already",
	"def _f(x): return _f(x)\n":                                           "1:19 no recursion",
	"def f(): return g()\ndef g(): return f()\n":                          "2:17 no recursion",
	"def _f(x): return y\n":                                               "1:19 y is not defined",
	"def _f(x=n): return x\ndef f(): return _f() > 0\n":                   "1:10 a plain number",
	"def f():\n    'never ends\n":                                         "2:5 has no end",
	"# coding: latin-1\n":                                                 "1:1 save the file as UTF-8",
	"# \xff\n":                                                            "1:3 not UTF-8",
	"# é\u202e\n":                                                         "1:4 control character",
	"def f(): return True\rdef g(): return False\n":                       "1:21 control character",
	returning("(1 > 0"):                                                   "2:12 never closed",
	returning("1 > 0)"):                                                   "2:17 closes nothing",
	returning("(1 > 0]"):                                                  "2:18 does not match",
	returning("1 >"):                                                      "2:15 ends too soon",
	returning("2n > 1"):                                                   "2:12 2 * n",
	returning("n ≥ 1"):                                                    "2:14 in ASCII",
	returning("n // 2 > 1"):                                               "2:14 floor(a / b)",
	returning("A[i].issubset(M)"):                                         "2:16 no methods",
	returning("all([True])"):                                              "2:16 no lists",
	returning("min(M, default=0) > 0"):                                    "2:26 default",
	returning("A[i] == {}"):                                               "2:20 M - M",
	returning("(lambda: 1)"):                                              "2:13 a helper",
	returning("EFZ(i, A)"):                                                "2:12 did you mean EF",
	returning("APS(i) > 0"):                                               "2:12 cannot say APS",
	returning("EFX(i)"):                                                   "2:12 is given 1 argument",
	returning("EFX"):                                                      "2:12 call it",
	returning("n(2) > 0"):                                                 "2:12 is no function",
	returning("v(i) > 0"):                                                 "2:12 v(i, S)",
	returning("v(i, 0) > 0"):                                              "2:17 write {g}",
	returning("v(1 / 2, M) > 0"):                                          "2:16 a whole number",
	returning("A[i] > 0"):                                                 "2:13 where a number is needed",
	returning("M[0] > 0"):                                                 "2:13 only a tuple",
	returning("all(g for g in 3)"):                                        "2:27 has no members",
	returning("all(g for g in M for g in M)"):                             "2:33 bound twice",
	returning("(g for g in M)"):                                           "2:12 a generator can only",
	returning("len({g for g in M if v(i, {g}) > 0}) > 0"):                 "2:16 may not depend on the values",
	returning("len(A[floor(v(i, M))]) > 0"):                               "2:24 may not depend on the values",
	returning("2 ** floor(v(i, M)) > 0"):                                  "2:23 may not depend on the values",
	returning("len(M if v(i, M) > 0 else A[i]) > 0"):                      "2:29 may not depend on the values",
	returning("(1 if goods else M) > 0"):                                  "2:15 make them alike",
	returning("(n or m) > 0"):                                             "2:13 joins conditions",
	returning("v(1 / 2 + 1, M) > 0"):                                      "a whole number",
	returning("v(1 + 1 / 2, M) > 0"):                                      "a whole number",
	returning("v(0.5 * 2, M) > 0"):                                        "a whole number",
	returning("v(2 * 0.5, M) > 0"):                                        "a whole number",
	returning("v(0 if goods else 0.5, M) > 0"):                            "a whole number",
	returning("len({0.5}) > 0"):                                           "a whole number",
	returning("len((v(i, M),)) > 0"):                                      "may not depend on the values",
	returning("len((1, M)) > 0"):                                          "must be alike",
	returning("M == 0"):                                                   "compare like with like",
	returning("len(unallocated(M)) > 0"):                                  "an allocation is needed",
	returning("all(True, False)"):                                         "is given 2 arguments",
	returning("EFX(i, A, 1, 1)"):                                          "is given 4 arguments",
	returning("all(True for g in M for h in {k} for k in M)"):             "before it is bound",
	returning("n ^ 2 > 0"):                                                "2:14 ** for a power",
	returning("1e101 > 0"):                                                "2:12 100",
	returning(strings.Repeat("9", 101) + " > 0"):                          "2:12 100",
	returning(strings.Repeat("-", 60) + "1 > 0"):                          "2:62 nested more than 50",
	returning(strings.Repeat("1+", 500) + "1 > 0"):                        "too deep",
	doubling(30):                                                          "too long or too deep",
}

// doubling returns a text whose calls expand to 2^depth nodes.
func doubling(depth int) string {
	text := "def _f0(x): return x\n"
	for k := range depth {
		text += fmt.Sprintf("def _f%d(x): return _f%d(x) + _f%[2]d(x)\n", k+1, k)
	}
	return text + fmt.Sprintf("def f(): return _f%d(n) > 0\n", depth)
}

func TestAnErrorHasItsPlaceAndItsRemedy(t *testing.T) {
	for text, want := range refusals {
		_, err := read(text)
		fault, hasPlace := errors.AsType[*language.Error](err)
		if !hasPlace {
			t.Errorf("%.80q: got %v, want %s", text, err, want)
			continue
		}
		if words := strings.TrimPrefix(want, fmt.Sprintf("%d:%d ", fault.Line, fault.Column)); !strings.Contains(err.Error(), words) {
			t.Errorf("%.80q: got %v, want %s", text, err, want)
		}
	}
	if _, err := read(strings.Repeat("#", language.MaxBytes+1)); err == nil {
		t.Error("a text beyond the limit is read")
	}
}

func TestTheParametersSayWhatAFunctionIs(t *testing.T) {
	f, err := read("\ufeff'About the file.'\r\n" + `
def each(i, A, r=1): return v(i, A[i]) >= r * _half(i)
def whole(A):
	"""One \'sentence'
	on two lines."""
	return \
		True
def share(i): return _half(i)
def narrow(): return n > 1
def _half(i): return v(i, M) / 2
def other(k, A): return True
def twice(i, A, r=2): return True
def size(A): return len(A)
def isFirst(i): return i == 0
`)
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, d := range f.Definitions() {
		got = append(got, fmt.Sprint(d.Name, " ", d.Scope, d.IsShare, d.TakesRatio(notion.Goods), " ", d.Meaning))
	}
	if want := "each 0 false true |whole 1 false false One 'sentence' on two lines.|share 0 true true |narrow 4 false false "; strings.Join(got, "|") != want {
		t.Errorf("got %q", got)
	}
	for name, want := range map[string]string{"_half": "is a helper", "OTHER": "is a helper", "twice": "is a helper", "size": "must give a condition", "isfirst": "must give a number"} {
		if !strings.Contains(f.Helper(name), want) {
			t.Errorf("%s: got %q", name, f.Helper(name))
		}
	}
	if text := f.Definitions()[2].Defined.Text; text != "def share(i): return _half(i)\n\ndef _half(i): return v(i, M) / 2\n" {
		t.Errorf("got the text %q", text)
	}
}

func TestTheSymmetriesThatAnExpressionLoses(t *testing.T) {
	const agents, items, rows, bundles = notion.AgentOrder, notion.ItemOrder, notion.OtherRows, notion.OtherBundles
	const all = agents | items | notion.CommonScale | notion.RowScale | rows | bundles
	for expression, lost := range map[string]notion.Invariance{
		"v(i, A[i]) >= v(i, M) / n":                         0,
		"v(i, A[i]) >= 0":                                   0,
		"all(v(i, A[i]) >= v(i, A[k]) for k in range(n))":   bundles,
		"v(i, A[i]) >= v(i, A[0])":                          agents | bundles,
		"v(i, A[i]) >= v(i, A[(i + 1) % n])":                agents | bundles,
		"v(n - 1, M) >= 0":                                  agents | rows,
		"all(g <= h for g in A[i] for h in M)":              items,
		"len(A[i]) == 0 or max(A[i]) > 0":                   items,
		"i in A[i]":                                         agents | items,
		"all(v(i, A[i]) >= v(k, A[i]) for k in N)":          notion.RowScale | rows,
		"v(i, A[i]) >= 1":                                   notion.CommonScale | notion.RowScale,
		"v(i, A[i]) ** 2 >= v(i, M)":                        notion.CommonScale | notion.RowScale,
		"all(v(k, A[i]) * v(i, M) >= 0 for k in N)":         rows,
		"sum(v(k, M) for k in N) >= 0":                      notion.RowScale | rows,
		"v(i, A[i]) >= v(i, unallocated(A))":                bundles,
		"any(EFX(i, B) for B in partitions(M, n))":          0,
		"any(B[0] == A[i] for B in partitions(M, n))":       0,
		"any(p[i] == i + 1 for p in permutations(N))":       agents,
		"sum(v(i, {g}) > 0 for g in A[i]) >= len(A[i]) / 2": 0,
	} {
		f, err := read(returning(expression))
		if err != nil {
			t.Fatal(err)
		}
		if got := all &^ f.Definitions()[0].Invariant; got != lost {
			t.Errorf("%s loses %06b, want %06b", expression, got, lost)
		}
	}
}

// A text is read or is refused at a place within it. What is read unfolds, with an error at worst.
func FuzzParse(f *testing.F) {
	for text := range refusals {
		f.Add(text[:min(len(text), 400)])
	}
	for text := range strings.SplitSeq(string(sharedtest.Cases(f, "papers.py")), "\n\n\n") {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		file, err := read(text)
		if fault, hasPlace := errors.AsType[*language.Error](err); hasPlace {
			if fault.Line < 1 || fault.Line > strings.Count(text, "\n")+1 || fault.Column < 1 || !utf8.ValidString(err.Error()) {
				t.Fatal(err)
			}
		}
		if err != nil {
			return
		}
		for _, d := range file.Definitions() {
			if again, err := read(d.Defined.Text); err != nil || len(again.Definitions()) == 0 {
				t.Fatalf("the excerpt %q is not read: %v", d.Defined.Text, err)
			}
			if plain, quick := readings(t, d); plain != quick && quick != "doubt" && plain != "stopped" {
				t.Fatalf("%s is %s, and compiled %s", d.Name, plain, quick)
			}
		}
	})
}

func TestWhatADefinitionMayBeUsedFor(t *testing.T) {
	f, err := read("def own(i, A): return v(i, A[i]) >= 0\ndef calls(i, A): return EF(i, A)\ndef narrow(): return n > 1\n")
	if err != nil {
		t.Fatal(err)
	}
	own, calls, narrow := f.Definitions()[0], f.Definitions()[1], f.Definitions()[2]
	if !own.Supports(notion.Limits, notion.ExPost) || calls.Supports(notion.Limits, notion.ExPost) {
		t.Error("under limits, just the definitions that call no built-in notion are read")
	}
	if own.Defined.ReadsWeights || !calls.Defined.ReadsWeights || !own.Defined.Scaled {
		t.Errorf("got %+v and %+v", own.Defined, calls.Defined)
	}
	if narrow.Invariant.Has(notion.OtherRows) {
		t.Error("an assumption is about all the rows together")
	}
}
