package formula

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/dev/author"
	"github.com/certify-fair/certify/internal/dev/sharedtest"
	"github.com/certify-fair/certify/internal/kernel/notion"
)

// fromTheEnd returns a row's items from the end that a map marks.
func fromTheEnd(m *Map, row []int64) []int {
	order := upTo(len(row))
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(abs(row[a]), abs(row[b])) })
	if m.Greatest {
		slices.Reverse(order)
	}
	return order
}

func imageOf(m *Map, row []int64) []int64 {
	image, order := make([]int64, len(row)), fromTheEnd(m, row)
	for j, item := range order {
		for k, other := range order {
			image[item] += m.Coefficient(j, k) * row[other]
		}
	}
	return image
}

func TestTheMapsAreWhatTheirNamesSay(t *testing.T) {
	want := map[string]string{
		"identity": "[3 10 1 6]", "two-least-to-zero": "[0 10 0 6]", "least-to-zero": "[3 10 0 6]", "least-from-all": "[2 9 0 5]",
		"greatest-to-next": "[3 6 1 6]", "least-to-next": "[3 10 3 6]", "greatest-to-sum": "[3 20 1 6]",
	}
	for name, image := range want {
		if got := fmt.Sprint(imageOf(MapNamed(name), []int64{3, 10, 1, 6})); got != image {
			t.Errorf("%s gives %s", name, got)
		}
	}
	if len(want) != len(Maps)+1 || MapNamed("") != nil {
		t.Error("a map is not tested")
	}
}

// pointOf gives the unknowns their values, and reports false if the cells do not allow those.
func pointOf(cells [][]int, v matrix) ([]int64, bool) {
	point, known := make([]int64, len(v)*len(v[0])), map[int]int64{zeroCell: 0}
	for i, row := range cells {
		for j, unknown := range row {
			if value, ok := known[unknown]; ok && value != v[i][j] {
				return nil, false
			}
			if known[unknown] = v[i][j]; unknown != zeroCell {
				point[unknown] = v[i][j]
			}
		}
	}
	return point, true
}

func orders(count int) (all [][]int) {
	for p := range sharedtest.Lists(count, upTo(count), false) {
		if len(slices.Compact(slices.Sorted(slices.Values(p)))) == count {
			all = append(all, slices.Clone(p))
		}
	}
	return all
}

// randomValues have many ties, or none.
func randomValues(random *rand.Rand, c Conjecture) matrix {
	v, top := make(matrix, c.Agents), int64(1<<40)
	if c.Ties {
		top = 4
	}
	for i := range v {
		for range c.Items {
			v[i] = append(v[i], sign(c.Kind)*(1+random.Int64N(top)))
		}
		if c.Class.Ordered {
			slices.Sort(v[i])
		}
		if c.Class.Identical {
			v[i] = v[0]
		}
	}
	return v
}

func begun(t *testing.T, c Conjecture, k Case) *Encoder {
	t.Helper()
	c.Case = &k
	e, err := c.Begin(t.Context())
	if err != nil || e.err != nil {
		t.Fatal(err, e)
	}
	return e
}

// No clause of an allocation is there yet. So whatever the claims, the image of every instance must solve some case, once it is renamed.
func TestEveryImageLiesInSomeCase(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, weights := range [][]int64{{1, 1}, {1, 1, 1}, {1, 2, 2}, {2, 1, 2}, {1, 1, 1, 1}, {1, 2, 1, 2}} {
		for k, m := range append([]*Map{Identity, Identity}, Maps...) {
			for round, class := range []fair.Class{{}, {}, {Ordered: true}, {Identical: true}} {
				c := conjecture(len(weights), 4+round%2*(4-len(weights))/2, "EF")
				c.Entitlements, c.Kind, c.Class, c.Ties = row(weights...), fair.Kind((k+round)%2), class, (k/2+round)%2 == 0
				markings, err := c.Uncovered(t.Context(), m, nil)
				if m == Identity && class != (fair.Class{}) && errors.Is(err, ErrNoMap) {
					continue
				}
				var cases []*Encoder
				for _, marked := range markings {
					cases = append(cases, begun(t, c, Case{Map: m, Marked: marked}))
				}
				for range 12 {
					v := randomValues(random, c)
					image := slices.Clone(v)
					for i := range v {
						image[i] = imageOf(m, v[i])
					}
					if !solvesSomeCase(cases, image, weights) {
						t.Fatalf("%s: no renaming of %v, the image of %v under %s, is in a case", c, image, v, m.Name)
					}
				}
			}
		}
	}
}

func solvesSomeCase(cases []*Encoder, v matrix, weights []int64) bool {
	itemOrders := orders(len(v[0]))
	for _, agents := range orders(len(v)) {
		if !slices.EqualFunc(agents, weights, func(k int, w int64) bool { return weights[k] == w }) {
			continue
		}
		for _, items := range itemOrders {
			renamed := v.renamed(agents, items)
			for _, e := range cases {
				if point, ok := pointOf(e.cells, renamed); ok && satisfies(e.Formula, point) {
					return true
				}
			}
		}
	}
	return false
}

// Without these, the cases would be right but slow.
func TestACaseIsAsNarrowAsItsLemmasAllow(t *testing.T) {
	for _, c := range []struct {
		name   string
		marked [][]int
		values matrix
		want   bool
	}{
		{"identity", [][]int{{0}, {1}}, matrix{{9, 1, 5, 2}, {1, 9, 2, 5}}, true},
		{"identity", [][]int{{0}, {1}}, matrix{{9, 1, 2, 5}, {1, 9, 2, 5}}, false},
		{"identity", [][]int{{0}, {1}}, matrix{{9, 1, 5, 2}, {1, 4, 2, 5}}, false},
		{"identity", [][]int{{0}, {1}}, matrix{{9, -1, 5, 2}, {1, 9, 2, 5}}, false},
		{"least-to-zero", [][]int{{0}, {1}}, matrix{{0, -1, 5}, {1, 0, 2}}, false},
		{"greatest-to-sum", [][]int{{0}, {0}}, matrix{{9, 5, 3}, {9, 5, 3}}, true},
		{"greatest-to-sum", [][]int{{0}, {0}}, matrix{{9, 5, 3}, {7, 5, 3}}, false},
		{"least-to-next", [][]int{{0, 1}, {0, 1}}, matrix{{2, 2, 3}, {2, 2, 1}}, false},
	} {
		size := conjecture(2, len(c.values[0]), "EF")
		e := begun(t, size, Case{Map: MapNamed(c.name), Marked: c.marked})
		if point, _ := pointOf(e.cells, c.values); satisfies(e.Formula, point) != c.want {
			t.Errorf("%+v", c)
		}
	}
	// Each of three lone agents prefers one of the others' items. Of those eight ways, two differ by more than names.
	e, kept := begun(t, conjecture(3, 3, "EF"), Case{Map: MapNamed("least-to-zero"), Marked: [][]int{{0}, {1}, {2}}}), 0
	for ways := range int64(8) {
		a, b, c := 1+2*(ways&1), 1+2*(ways>>1&1), 1+2*(ways>>2)
		if point, _ := pointOf(e.cells, matrix{{0, a, 2}, {b, 0, 2}, {c, 2, 0}}); satisfies(e.Formula, point) {
			kept++
		}
	}
	if kept != 2 {
		t.Errorf("%d ways are kept", kept)
	}
}

// With one mark, the cases are the partitions of a number; with two, the multigraphs with so many edges.
func TestTheCasesAreCounted(t *testing.T) {
	for _, c := range []struct {
		Conjecture
		name string
		want int
	}{
		{conjecture(3, 9, "EFX"), "least-to-zero", 3}, {conjecture(4, 9, "EFX"), "least-to-zero", 5}, {conjecture(6, 7, "EFX"), "identity", 11},
		{conjecture(4, 2, "EFX"), "least-to-zero", 3}, {conjecture(3, 9, "EF1"), "greatest-to-next", 8}, {conjecture(5, 10, "EF1"), "greatest-to-next", 66},
		{conjecture(3, 9, "MXS"), "least-to-zero", 1}, {conjecture(3, 9, "EFX").with(func(c *Conjecture) { c.Entitlements = row(1, 2, 3) }), "least-to-zero", 5},
	} {
		cases, err := c.Uncovered(t.Context(), MapNamed(c.name), nil)
		if len(cases) != c.want {
			t.Errorf("%s, %s: %d cases; error %v", c.Conjecture, c.name, len(cases), err)
		}
	}
	missing, err := conjecture(3, 9, "EFX").Uncovered(t.Context(), Identity, [][][]int{{{7}, {7}, {7}}, {{2}, {5}, {2}}})
	if fmt.Sprint(missing) != "[[[0] [1] [2]]]" {
		t.Errorf("got %v, %v", missing, err)
	}
}

func TestWhereNoMapApplies(t *testing.T) {
	one, two, without := MapNamed("least-to-zero"), MapNamed("two-least-to-zero"), Case{Marked: [][]int{{0}, {0}}, Without: new(0)}
	for k, c := range []struct {
		Conjecture
		*Map
	}{
		{conjecture(2, 3, "EF").with(func(c *Conjecture) { c.Kind = fair.Mixed }), Identity},
		{conjecture(2, 3, "EF").with(func(c *Conjecture) { c.Given = c.Claims }), Identity},
		{conjecture(2, 3, "EF").with(func(c *Conjecture) { c.Unreduced = true }), Identity},
		{conjecture(2, 3, "EF").with(func(c *Conjecture) { c.Class.Binary = true }), Identity},
		{conjecture(2, 3, "EF").with(func(c *Conjecture) { c.Class.Ordered = true }), Identity},
		{conjecture(2, 3, "MMS"), Identity}, {conjecture(7, 3, "EF"), one}, {conjecture(6, 3, "EF"), two}, {conjecture(2, 2, "EF"), two},
		{conjecture(2, 3, "EF", "PO"), one}, {conjecture(2, 3, "EF", "ex-ante PS"), one},
	} {
		_, errCases := c.Uncovered(t.Context(), c.Map, nil)
		_, errLemma := c.NegateHardening(t.Context(), c.Map)
		c.Case = &Case{Map: c.Map, Marked: slices.Repeat([][]int{upTo(c.Marks)}, c.Agents)}
		if _, err := c.Negate(t.Context()); !errors.Is(errCases, ErrNoMap) || !errors.Is(errLemma, ErrNoMap) || !errors.Is(err, ErrNoMap) {
			t.Errorf("row %d: got %v; %v; %v", k, errCases, errLemma, err)
		}
	}
	for claim, m := range map[string]*Map{"MXS": one, "EF": Identity} {
		without.Map = m
		if _, err := conjecture(2, 3, claim).NegatePart(t.Context(), Part{Items: 3, Case: without}); !errors.Is(err, ErrNoMap) {
			t.Errorf("%s: got %v", claim, err)
		}
	}
	defer func(declared notion.Invariance) { notion.EF.Invariant = declared }(notion.EF.Invariant)
	notion.EF.Invariant &^= notion.ItemOrder
	if _, err := conjecture(2, 3, "EF").Uncovered(t.Context(), Identity, nil); !errors.Is(err, ErrNoMap) {
		t.Errorf("got %v", err)
	}
}

// satisfied is whether one agent has EF1, or EF. Where she values nothing, the others have both.
func satisfied(name string, agent int, row, weights []int64, x []int) bool {
	v := slices.Repeat(matrix{make([]int64, len(row))}, len(weights))
	v[agent] = row
	return small{v, weights}.holds(name, x)
}

func TestTheLemmaHasASolutionAtEachRowThatAMapMakesEasier(t *testing.T) {
	random, seen := rand.New(rand.NewPCG(1, 1)), map[bool]int{}
	for _, weights := range [][]int64{{1, 1}, {1, 3}, {1, 1, 1}, {1, 1, 3}} {
		for k, m := range slices.Repeat(Maps, 4) {
			name := []string{"EF", "EF1"}[k/len(Maps)%2]
			c := conjecture(len(weights), 4, name).with(func(c *Conjecture) { c.Entitlements, c.Kind = row(weights...), fair.Kind(2*k/(4*len(Maps))) })
			negation, err := c.NegateHardening(t.Context(), m)
			if err != nil {
				t.Fatal(err)
			}
			for range 6 {
				values := make([]int64, c.Items)
				for j := range values {
					values[j] = sign(c.Kind) * random.Int64N(9)
				}
				want, got := false, false
				for _, x := range owners(c.Agents, c.Items) {
					for i := range weights {
						want = want || satisfied(name, i, imageOf(m, values), weights, x) && !satisfied(name, i, values, weights, x)
					}
				}
				for _, order := range permutations[c.Items] {
					got = got || satisfies(negation.Formula, lemmaPoint(m, matrix{values}.renamed([]int{0}, order)[0]))
				}
				if seen[want]++; got != want {
					t.Fatalf("%s, %s at %v: got %v", c, m.Name, values, got)
				}
			}
		}
	}
	if len(seen) != 2 {
		t.Error("the answers are one-sided")
	}
}

// lemmaPoint is a row whose first items are marked, and then each value of its image that has an unknown of its own.
func lemmaPoint(m *Map, row []int64) []int64 {
	point := slices.Clone(row)
	for j := range row {
		var value, terms int64
		for k := range row {
			value, terms = value+m.Coefficient(j, k)*row[k], terms+abs(m.Coefficient(j, k))
		}
		if terms > 1 {
			point = append(point, value)
		}
	}
	return point
}

func TestTheHypothesisHoldsWhereTheOtherItemsCanBeDivided(t *testing.T) {
	random, seen := rand.New(rand.NewPCG(1, 1)), map[bool]int{}
	for k := range 400 {
		c := conjecture(2+k%2, 5, "EF").with(func(c *Conjecture) { c.Kind, c.Ties = fair.Kind(k/2%2), k%8 < 4 })
		marked := [][]int{{1}, {1 + 2*random.IntN(2)}, {3}}[:c.Agents]
		e, v := begun(t, c, Case{Map: MapNamed("least-to-zero"), Marked: marked, Without: new(1)}), randomValues(random, c)
		for i := range v {
			v[i][marked[i][0]] = 0
		}
		rest := small{v.renamed(upTo(c.Agents), []int{0, 2, 3, 4}), []int64{1, 1, 1}[:c.Agents]}
		want, got := !question{exPost: "EF"}.isRefutedBy(rest), false
		for _, order := range orders(c.Items) {
			point, ok := pointOf(e.cells, v.renamed(upTo(c.Agents), order))
			got = got || ok && order[1] == 1 && satisfies(e.Formula, point)
		}
		if seen[want]++; got != want {
			t.Fatalf("%s at %v: got %v", c, v, got)
		}
	}
	if len(seen) != 2 {
		t.Error("the answers are one-sided")
	}
}

// Chores that are all 0 are no instance of the kind, so the conjecture with one item fewer says nothing of them.
func TestTheHypothesisAsksNothingOfWorthlessChores(t *testing.T) {
	defer func(statement func(notion.View) notion.Formula) { notion.EF.Statement = statement }(notion.EF.Statement)
	notion.EF.Statement = func(notion.View) notion.Formula { return notion.Constant(false) }
	for kind, want := range map[fair.Kind]string{fair.Chores: "true false", fair.Goods: "false false"} {
		c := conjecture(2, 2, "EF").with(func(c *Conjecture) { c.Kind, c.Ties = kind, true })
		e := begun(t, c, Case{Map: MapNamed("least-to-zero"), Marked: [][]int{{0}, {0}}, Without: new(0)})
		if got := fmt.Sprint(satisfies(e.Formula, []int64{0, 0}), satisfies(e.Formula, []int64{0, sign(kind)})); got != want {
			t.Errorf("%v: got %s", kind, got)
		}
	}
}

func TestEachFormulaNamesItsReductions(t *testing.T) {
	zeroed := func(marked ...[]int) Case { return Case{Map: MapNamed("least-to-zero"), Marked: marked} }
	without := zeroed([]int{0}, []int{0}, []int{1})
	without.Without = new(0)
	efx := conjecture(3, 4, "EFX")
	for _, c := range []struct {
		Conjecture
		part Part
		want string
	}{
		{efx, Part{}, "generic sorted-row ordered-agents"},
		{efx.with(func(c *Conjecture) { c.Unreduced = true }), Part{}, ""},
		{efx.with(func(c *Conjecture) { c.Class.Identical = true }), Part{}, "one-row generic sorted-row ordered-agents"},
		{efx.with(func(c *Conjecture) { c.Class.Ordered, c.Given = true, c.Claims }), Part{}, "sorted-rows"},
		{efx.with(func(c *Conjecture) { c.Given = c.Claims }), Part{}, "runs"},
		{conjecture(2, 3, "MMS"), Part{}, "generic sorted-rows ordered-agents share-bounds"},
		{conjecture(2, 3, "ex-ante PS").with(func(c *Conjecture) { c.Unreduced = true }), Part{}, ""},
		{efx, Part{Case: zeroed()}, "least-to-zero runs"},
		{efx, Part{Case: zeroed([]int{0}, []int{1}, []int{2})}, "generic cases ordered-marks sorted-row"},
		{efx, Part{Case: without, Listed: [][]byte{{0, 1, 2, 0}}}, "generic cases one-item-fewer runs listed-allocations"},
	} {
		c.part.Items = c.Items
		negation, err := c.NegatePart(t.Context(), c.part)
		if err != nil {
			t.Fatal(err)
		}
		if got := strings.Trim(fmt.Sprint(negation.Reductions), "[]"); got != c.want {
			t.Errorf("%s, %s: got %q", c.Conjecture, c.part, got)
		}
		for _, r := range negation.Reductions {
			if checked := strings.Contains("least-to-zero cases one-item-fewer listed-allocations", string(r)); r.IsChecked() != checked || r.Meaning() == "" {
				t.Errorf("%s is described wrongly", r)
			}
		}
	}
}

func TestAnAgentMarksDifferentItems(t *testing.T) {
	twice := Case{Map: MapNamed("greatest-to-next"), Marked: [][]int{{0, 1}, {2, 2}}}
	if _, err := conjecture(2, 3, "EF").NegatePart(t.Context(), Part{Items: 3, Case: twice}); err == nil || !strings.Contains(err.Error(), "must mark") {
		t.Errorf("got %v", err)
	}
}

// A map may leave the class, so the conjecture that a case rests on is about all values.
func TestAPartWithFewerItemsHasNoClass(t *testing.T) {
	c := conjecture(2, 4, "EF").with(func(c *Conjecture) { c.Class = fair.Class{Positive: true, Identical: true} })
	for items, want := range map[int]fair.Class{4: c.Class, 3: {}, 2: {}} {
		if got := c.At(Part{Items: items}); got.Items != items || got.Class != want {
			t.Errorf("at %d items: got %s", items, got)
		}
	}
}

// A share of the image, or of fewer items, is not that of the row. So one unknown may not stand for both.
func TestAShareThatIsReadTwiceHasNoBound(t *testing.T) {
	c := conjecture(2, 3, "EF")
	c.Claims = []fair.Claim{author.Claim(t, "def mine(i, A): return v(i, A[i]) >= MMS(i) or v(i, M - A[i]) < MMS(i)", "mine")}
	m := MapNamed("least-to-zero")
	for _, row := range []struct {
		Case
		bounded bool
	}{
		{Case{}, true},
		{Case{Map: m}, false},
		{Case{Map: m, Marked: [][]int{{0}, {0}}, Without: new(0)}, false},
	} {
		part := Part{Items: c.Items, Case: row.Case}
		negation, err := c.NegatePart(t.Context(), part)
		if err != nil {
			t.Fatal(err)
		}
		if slices.Contains(negation.Reductions, ShareBounds) != row.bounded {
			t.Errorf("%s uses %v", part, negation.Reductions)
		}
	}
}
