package formula

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/dev/author"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/kernel/notion/numbers"
	"github.com/certify-fair/certify/internal/solve/lists"
)

// pointFor returns small whole values of a kind, and then the number 1.
func pointFor(a *author.Author, c Conjecture) (point []int64, in *fair.Instance) {
	for in == nil || in.Kind() != c.Kind {
		point = lists.Of(c.Agents*c.Items, func(int) int64 { return sign(c.Kind) * a.Int64N(4) })
		in = fair.FromInts(slices.Collect(slices.Chunk(point, c.Items)))
	}
	return append(point, 1), in
}

// unreduced returns a small conjecture on some definitions, all of whose assumptions it makes.
func unreduced(t *testing.T, a *author.Author, text, name string) Conjecture {
	claim := author.Claim(t, text+author.Helpers, name)
	return Conjecture{
		Claims: []fair.Claim{claim}, Assume: claim.Definitions().Assumptions(),
		Kind: fair.Kind(a.IntN(2)), Agents: 2, Items: 1 + a.IntN(3), Unreduced: true, Memory: 1 << 20,
	}
}

// faulty has an error in each place that a statement can hold one. Most are reached only for some values.
var faulty = strings.Split(strings.NewReplacer("LEAST", "min(v(i, {g}) for g in A[i] if v(i, {g}) > 1)", "OWN", "v(i, A[i])").Replace(
	`OWN > 2 or LEAST > 2
OWN > 1 and LEAST > 2
OWN < 1 or OWN < 2 or not 2 * LEAST > 5
(LEAST if OWN > 1 else 0) + (0 if OWN < 3 else LEAST) > 2
(0 if LEAST > 2 else OWN) > 1
all(LEAST > 2 for g in A[i] if v(i, {g}) > 0 if v(i, {g}) < 3)
all(OWN > 0 for g in A[i] if LEAST > 2)
max(LEAST for k in N if OWN > 1 if OWN < 5) > 2
max(0 for k in N if LEAST > 2) >= 0
max(v(i, {g + 1}) for g in A[i] | {0} if v(i, {g}) != 1) > 0
OWN < 2 or _best(i) > 2
OWN < 2 or _first(OWN > 3, LEAST)
OWN < 2 or _first(OWN, LEAST > 2) > 3
OWN < 2 or all(OWN > 3 - g for k in N for g in A[k + 1])`), "\n")

const faultyHelpers = `
def _best(k): return max(v(k, {g}) for g in M if v(k, {g}) > 2)
def _first(a, b): return a
`

// eachDefinition visits the faulty ones, and then generated ones.
func eachDefinition(a *author.Author, visit func(text, claim string)) {
	for _, expression := range slices.Repeat(faulty, 8) {
		visit("def mine(i, A): return "+expression+faultyHelpers, "mine")
	}
	visit("def mine(i): return _best(i)"+faultyHelpers, "mine")
	a.Linear = true
	for range *author.Count {
		visit(a.Notion("mine"))
	}
}

func TestADefinitionOnUnknownsReadsAsOnNumbers(t *testing.T) {
	a, seen := author.New(1), map[string]int{}
	eachDefinition(a, func(text, name string) {
		c := unreduced(t, a, text, name)
		e, err := c.encoder(t.Context())
		if err != nil {
			return
		}
		claim, agent := e.exPost[0], a.IntN(c.Agents)
		bundles := BundlesOf(lists.Of(c.Items, func(int) int { return a.IntN(c.Agents) }), c.Agents)
		statement := e.statement(claim, notion.View{Setting: claim.setting, Agent: agent, Bundles: bundles})
		conditions := map[string]Condition{"error": e.faults(statement), "true": e.read(statement, true), "false": e.read(statement, false)}
		for try := 0; try < 8 && e.err == nil; try++ {
			point, in := pointFor(a, c)
			want := author.Read(t, in, c.Claims[0], agent, bundles)
			for answer, condition := range conditions {
				// Where there is no value, the other two may say anything.
				if (want != "error" || answer == "error") && holdsAt(e.Formula, condition, point) != (answer == want) {
					t.Fatalf("%s is %s for agent %d in %v of %v, and the condition for %s disagrees, in\n%s", name, want, agent, bundles, in.Values, answer, text)
				}
			}
			seen[want]++
		}
	})
	if t.Log(seen); len(seen) != 3 {
		t.Error("the answers are one-sided")
	}
}

// findings returns whether an instance meets the assumptions, whether some allocation then meets the first claim, and whether any reading is an error.
func findings(t *testing.T, c Conjecture, in *fair.Instance) map[Finding]bool {
	for _, assumption := range c.Assume {
		if meets, err := numbers.Meets(in, assumption, func(int) error { return nil }); !meets {
			return map[Finding]bool{AllDefined: err != nil}
		}
	}
	found := map[Finding]bool{NoInstance: true}
	for bundles := range c.EachAllocation() {
		answers := lists.Of(c.Agents, func(i int) string { return author.Read(t, in, c.Claims[0], i, bundles) })
		found[AllDefined] = found[AllDefined] || slices.Contains(answers, "error")
		found[NoAllocation] = found[NoAllocation] || !slices.Contains(answers, "false")
	}
	return found
}

func TestTheFormulaOfAFindingIsSolvedJustWhereThatIsFalse(t *testing.T) {
	a, seen := author.New(2), map[string]int{}
	eachDefinition(a, func(text, name string) {
		text += a.Pick("", "", "def some(): return v(0, M) > 2\n", "def some(): return v(0, M) > 3 or v(0, M) < -3\ndef best(): return _most() > 1\n", "def best(): return _most() > 1\n")
		c := unreduced(t, a, text+"def _most(): return max(v(0, {g}) for g in M if v(0, {g}) > 0)\n", name)
		if a.IntN(4) > 0 {
			c.Given = c.Claims
		}
		for _, finding := range []Finding{AllDefined, NoInstance, NoAllocation} {
			negation, err := c.NegatePart(t.Context(), Part{Items: c.Items, Shows: finding})
			for try := 0; try < 4 && err == nil; try++ {
				point, in := pointFor(a, c)
				found := findings(t, c, in)
				if found[AllDefined] && !c.MayFault() {
					t.Fatalf("%s has no value at %v, in\n%s", c, in.Values, text)
				}
				if found[AllDefined] && finding != AllDefined {
					continue
				}
				if seen[fmt.Sprint(finding, found[finding])]++; satisfies(negation.Formula, point) != found[finding] {
					t.Fatalf("%s: want %v of %q at %v, in\n%s", c, found[finding], finding, in.Values, text)
				}
			}
		}
	})
	if t.Log(seen); len(seen) != 6 {
		t.Error("the answers are one-sided")
	}
}

// The unknown for a share that a definition calls is bounded from the side that keeps every counterexample, and adds none.
func TestACalledShareIsBoundedFromTheRightSide(t *testing.T) {
	a, bundles := author.New(3), [][]int{{1}, {0, 2}}
	for _, expression := range []string{"v(i, A[i]) >= _most(i)", "v(i, A[i]) > _most(i)", "v(i, M) - 2 * _most(i) <= v(i, A[i])"} {
		text := "def mine(i, A): return " + expression + "\ndef _most(k): return max(v(k, {g}) for g in M) if M else 0\n"
		c := conjecture(2, 3).with(func(c *Conjecture) { c.Claims = []fair.Claim{author.Claim(t, text, "mine")} })
		for _, holds := range []bool{true, false} {
			e, _ := c.encoder(t.Context())
			if e.Require(e.verdictOf(0, e.exPost, bundles, holds)); e.Formula.Unknowns != 7 {
				t.Fatalf("%s has %d unknowns", expression, e.Formula.Unknowns)
			}
			for range 30 {
				point, in := pointFor(a, c)
				isSolved := false
				for point[6] = -9; point[6] <= 9; point[6]++ {
					isSolved = isSolved || satisfies(e.Formula, point)
				}
				if want := author.Read(t, in, c.Claims[0], 0, bundles) == fmt.Sprint(holds); isSolved != want {
					t.Fatalf("%s, read as %v at %v: got %v", expression, holds, in.Values, isSolved)
				}
			}
		}
	}
}

func TestWhichPartsShowAFinding(t *testing.T) {
	text := "def mine(i, A): return " + faulty[0] + "\n"
	c := conjecture(2, 3).with(func(c *Conjecture) { c.Claims = []fair.Claim{author.Claim(t, text, "mine")} })
	zeroed := Case{Map: MapNamed("least-to-zero"), Marked: [][]int{{0}, {0}}}
	for _, p := range []Part{
		{Items: 3, Shows: "something"}, {Items: 3, Shows: NoAllocation}, {Items: 2, Shows: NoInstance}, {Items: 4, Shows: AllDefined}, {Items: 0, Shows: AllDefined},
		{Items: 3, Shows: AllDefined, Case: zeroed}, {Items: 3, Shows: NoInstance, Case: zeroed}, {Items: 3, Shows: NoInstance, Case: Case{Marked: zeroed.Marked}},
		{Items: 3, Shows: AllDefined, Listed: [][]byte{{0, 0, 1}}},
	} {
		if _, err := c.NegatePart(t.Context(), p); err == nil || !strings.Contains(err.Error(), "no such part") {
			t.Errorf("%+v: got %v", p, err)
		}
	}
	for items := 1; items <= c.Items; items++ {
		if negation, err := c.NegatePart(t.Context(), Part{Items: items, Shows: AllDefined}); err != nil || len(negation.cells[0]) != items || negation.Reductions != nil {
			t.Errorf("%d items: got %v, error %v", items, negation, err)
		}
	}
	c.Items = MaxItems + 1
	if _, err := c.NegatePart(t.Context(), Part{Items: 3, Shows: AllDefined}); !errors.Is(err, ErrTooLarge) {
		t.Errorf("got %v", err)
	}
}

func TestATheoremOnWhatMayHaveNoValueNeedsEachPart(t *testing.T) {
	text := "def mine(i, A): return " + faulty[0] + "\n"
	c, m := conjecture(2, 3).with(func(c *Conjecture) { c.Claims = []fair.Claim{author.Claim(t, text, "mine")} }), MapNamed("least-to-zero")
	parts := []Part{
		{Items: 3, Shows: AllDefined}, {Items: 3, Case: Case{Map: m}},
		{Items: 3, Case: Case{m, [][]int{{0}, {0}}, new(0)}}, {Items: 3, Case: Case{m, [][]int{{0}, {1}}, nil}},
		{Items: 2, Shows: AllDefined}, {Items: 2},
	}
	if err := c.Follows(t.Context(), parts); err != nil {
		t.Fatal(err)
	}
	for k := range parts {
		if err := c.Follows(t.Context(), slices.Delete(slices.Clone(parts), k, k+1)); err == nil || !strings.Contains(err.Error(), "there is no proof") {
			t.Errorf("without %s: got %v", parts[k], err)
		}
	}
	// The proof that all is defined would not cover the images of the rows.
	for _, narrow := range []Conjecture{
		c.with(func(c *Conjecture) { c.Agents = 1 }), c.with(func(c *Conjecture) { c.Class.Positive = true }), conjecture(2, 3, "EFX").with(func(c *Conjecture) { c.Partial = true }),
	} {
		_, errMap := narrow.Uncovered(t.Context(), m, nil)
		if _, err := narrow.Uncovered(t.Context(), Identity, nil); !errors.Is(errMap, ErrNoMap) || err != nil && narrow.Agents > 1 {
			t.Errorf("%s: got %v, and with no change %v", narrow, errMap, err)
		}
	}
}
