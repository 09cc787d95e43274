package formula

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/certify-fair/certify/certify/evidence/proof"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/dev/sharedtest"
	"github.com/certify-fair/certify/internal/kernel/notion"
)

// These tests try each reduction on every small instance. What is a counterexample is
// decided here, in machine integers, with no use of the statements.

type matrix [][]int64

// unit makes every share a whole number.
const unit = 60

// A small is an instance, whose entitlements are whole.
type small struct {
	values  matrix
	weights []int64
}

func sum(numbers []int64) (total int64) {
	for _, x := range numbers {
		total += x
	}
	return total
}

func (s small) worth(viewer, holder int, owners []int) (total int64) {
	for j, owner := range owners {
		if owner == holder {
			total += s.values[viewer][j]
		}
	}
	return total
}

var allOwners = map[[2]int][][]int{}

// owners lists the complete allocations, each as the owner of each item.
func owners(n, m int) [][]int {
	if allOwners[[2]int{n, m}] == nil {
		allOwners[[2]int{n, m}] = slices.Collect(sharedtest.Lists(m, []int{0, 1, 2}[:n], false))
	}
	return allOwners[[2]int{n, m}]
}

func (s small) share(name string, i int) int64 {
	if name == "PS" {
		return sum(s.values[i]) * s.weights[i] / sum(s.weights)
	}
	best := int64(-1 << 62)
	for _, x := range owners(len(s.values), len(s.values[i])) {
		least := int64(1 << 62)
		for k := range s.values {
			least = min(least, s.worth(i, k, x)*s.weights[i]/s.weights[k])
		}
		best = max(best, least)
	}
	return best
}

func (s small) holds(name string, x []int) bool {
	for i := range s.values {
		own := s.worth(i, i, x)
		for k := range s.values {
			matches := func(mine, theirs int64) bool { return k == i || mine*s.weights[k] >= theirs*s.weights[i] }
			holds := true
			switch name {
			case "PS", "MMS":
				holds = k > 0 || own >= s.share(name, i)
			case "EF":
				holds = matches(own, s.worth(i, k, x))
			case "EQ":
				holds = matches(own, s.worth(k, k, x))
			case "EF1":
				holds = matches(own, s.worth(i, k, x))
				for j, v := range s.values[i] {
					holds = holds || x[j] == i && matches(own-v, s.worth(i, k, x)) || x[j] == k && matches(own, s.worth(i, k, x)-v)
				}
			case "PO":
				holds = k > 0 || !slices.ContainsFunc(owners(len(s.values), len(x)), func(y []int) bool {
					for other := range s.values {
						if s.worth(other, other, y) < s.worth(other, other, x) {
							return false
						}
					}
					return s.worth(i, i, y) > own
				})
			default:
				panic(name)
			}
			if !holds {
				return false
			}
		}
	}
	return true
}

// A question has one claim of each sort at most. With an ex-ante one, the rows' scales are the weights that refute it.
type question struct{ exPost, given, exAnte string }

func (q question) isRefutedBy(s small) bool {
	all := owners(len(s.values), len(s.values[0]))
	if q.given != "" {
		return slices.ContainsFunc(all, func(x []int) bool { return s.holds(q.given, x) && !s.holds(q.exPost, x) })
	}
	return !slices.ContainsFunc(all, func(x []int) bool {
		var surplus int64
		for i := range s.values {
			switch q.exAnte {
			case "PS":
				surplus += s.worth(i, i, x) - s.share("PS", i)
			case "EF":
				surplus += s.worth(i, i, x) - s.worth(i, 1-i, x)*s.weights[i]/s.weights[1-i]
			}
		}
		return surplus >= 0 && s.holds(q.exPost, x)
	})
}

func isShare(name string) bool { return name == "PS" || name == "MMS" }

// point gives the unknowns of a conjecture's formula the values that they stand for.
func (q question) point(c Conjecture, n *Negation, s small) []int64 {
	point := slices.Concat(s.values...)
	least, greatest := slices.Min(point), slices.Max(point)
	if c.Class.Identical && !c.Unreduced {
		point = point[:c.Items]
	}
	if c.Class.Binary && n.rowsApart {
		point = append(point, slices.Repeat([]int64{unit}, c.Agents)...)
	} else if c.Class.Binary {
		point = append(point, unit)
	}
	if c.Class.Bivalued {
		point = append(point, least, greatest)
	}
	shares := []string{q.exPost, q.given, q.exAnte}
	if c.Unreduced {
		shares = []string{q.exAnte}
	} else if q.exAnte == q.exPost {
		shares = shares[:1]
	}
	for _, name := range shares {
		for i := 0; i < c.Agents && isShare(name); i++ {
			point = append(point, s.share(name, i))
			if n.Generic {
				point[len(point)-1] -= 2 + int64(i)
			}
		}
	}
	return point
}

// satisfies reports whether a point solves a formula, with each gate as true as its clauses let it be.
func satisfies(f *proof.Formula, point []int64) bool {
	shut := make([]bool, len(f.Variables))
	holds := func(l proof.Lit) bool {
		form, value := f.Variables[l.Var()], int64(0)
		if len(form) == 0 {
			return shut[l.Var()] != l.Positive()
		}
		for _, term := range form {
			value += term.Coefficient * point[term.Unknown]
		}
		return (value > 0) == l.Positive() && (value != 0 || !f.Generic)
	}
	for _, clause := range f.Clauses {
		if slices.ContainsFunc(clause, holds) {
			continue
		}
		last := len(clause) - 1
		if last < 0 || clause[last].Positive() || len(f.Variables[clause[last].Var()]) > 0 {
			return false
		}
		shut[clause[last].Var()] = true
	}
	return true
}

var permutations = func() (all [5][][]int) {
	for n := range all {
		for p := range sharedtest.Lists(n, []int{0, 1, 2, 3}[:n], false) {
			if len(slices.Compact(slices.Sorted(slices.Values(p)))) == n {
				all[n] = append(all[n], p)
			}
		}
	}
	return all
}()

func (v matrix) renamed(agents, items []int) matrix {
	image := make(matrix, len(v))
	for i := range image {
		image[i] = make([]int64, len(items))
		for j := range items {
			image[i][j] = v[agents[i]][items[j]]
		}
	}
	return image
}

// shifted moves an instance, whose columns never rise if it is ordered, to one nearby in the same class that has no ties.
func (v matrix) shifted(c Conjecture) matrix {
	random, near := rand.New(rand.NewPCG(1, 1)), make(matrix, len(v))
	for i, row := range v {
		if c.Class.Identical && i > 0 {
			near[i] = near[0]
			continue
		}
		for j, value := range row {
			shift := int64(len(row)-j)<<20 + random.Int64N(1<<20)
			if c.Kind == fair.Chores {
				shift -= 8 << 20
			}
			near[i] = append(near[i], value<<30+unit*shift)
		}
	}
	return near
}

// A trial is a conjecture's formula, with what the claims let a counterexample be turned into.
type trial struct {
	question
	Conjecture
	*Negation
	weights []int64
}

// solvedByImage reports whether an instance solves the formula once it is renamed, or sorted, as far as the claims allow.
func (r trial) solvedByImage(v matrix) bool {
	invariant := ^notion.Invariance(0)
	for _, claim := range slices.Concat(r.Claims, r.Given) {
		invariant &= notion.Of(claim).Invariant
	}
	agentOrders, itemOrders := permutations[len(v)], permutations[len(v[0])]
	if r.Unreduced || !invariant.Has(notion.AgentOrder) {
		agentOrders = agentOrders[:1]
	}
	if r.Unreduced || !invariant.Has(notion.ItemOrder) {
		itemOrders = itemOrders[:1]
	}
	sources := []matrix{v}
	if len(itemOrders) > 1 && invariant.Has(notion.OtherRows) && r.given == "" && isShare(r.exPost) && r.exAnte != "EF" {
		sorted := v.renamed(agentOrders[0], itemOrders[0])
		for _, row := range sorted {
			slices.Sort(row)
		}
		sources = append(sources, sorted)
	}
	for _, source := range sources {
		for _, agents := range agentOrders {
			keepsWeights := slices.EqualFunc(agents, r.weights, func(k int, w int64) bool { return r.weights[k] == w })
			for k := 0; keepsWeights && k < len(itemOrders); k++ {
				if satisfies(r.Formula, r.point(r.Conjecture, r.Negation, small{source.renamed(agents, itemOrders[k]), r.weights})) {
					return true
				}
			}
		}
	}
	return false
}

// A grid is every instance of one size and kind over some values, up to the order of its items.
type grid struct {
	kind      fair.Kind
	instances []*fair.Instance
	matrices  []matrix // in units
}

func newGrid(kind fair.Kind, n, m int, falling ...int64) grid {
	g := grid{kind: kind}
	for columns := range sharedtest.Lists(m, slices.Collect(sharedtest.Lists(n, falling, false)), true) {
		plain, scaled := make(matrix, n), make(matrix, n)
		for _, column := range columns {
			for i, value := range column {
				plain[i], scaled[i] = append(plain[i], value), append(scaled[i], value*unit)
			}
		}
		g.instances, g.matrices = append(g.instances, fair.FromInts(plain)), append(g.matrices, scaled)
	}
	return g
}

var classes = []fair.Class{
	{}, {Positive: true}, {Ordered: true}, {Ordered: true, Positive: true}, {Identical: true}, {Binary: true}, {Bivalued: true},
	{AgentTypes: 1}, {AgentTypes: 2}, {ItemTypes: 1}, {ItemTypes: 2}, {Ordered: true, ItemTypes: 2},
}

// try demands that each counterexample of the grid has an image that solves the formula, and that
// nothing else solves it. Each instance is first renamed in some way, since a claim may mind that.
func (g grid) try(t *testing.T, class fair.Class, entitlements [][]int64, unreduced bool, questions ...question) (refuting int) {
	t.Helper()
	n, m := len(g.matrices[0]), len(g.matrices[0][0])
	inside := make([]bool, len(g.instances))
	for k, in := range g.instances {
		inside[k] = in.Kind() == g.kind && class.Contains(in)
	}
	for _, weights := range entitlements {
		for _, q := range questions {
			c := Conjecture{Claims: fair.MustParseClaims(q.exPost), Kind: g.kind, Agents: n, Items: m, Class: class, Unreduced: unreduced}
			for _, w := range weights {
				c.Entitlements = append(c.Entitlements, big.NewRat(w, 1))
			}
			if q.given != "" {
				c.Given = fair.MustParseClaims(q.given)
			}
			if q.exAnte != "" {
				c.Claims = append(c.Claims, fair.MustParseClaims("ex-ante "+q.exAnte)...)
			}
			negation, err := c.Negate(t.Context())
			if err != nil && (q.exAnte != "" && strings.Contains(err.Error(), ErrNotLinear.Error()) || strings.Contains(err.Error(), "entitlements")) {
				continue
			} else if err != nil {
				t.Fatal(err)
			}
			r := trial{q, c, negation, weights}
			for k, v := range g.matrices {
				rename := func(v matrix) matrix { return v.renamed(permutations[n][0], permutations[m][k%len(permutations[m])]) }
				name := func() string {
					return fmt.Sprintf("%+v of %v, %v, entitlements %v: %v", q, g.kind, class, weights, rename(v))
				}
				if !inside[k] || !q.isRefutedBy(small{v, weights}) {
					hasPoint := !class.Identical || unreduced || class.Contains(g.instances[k])
					if hasPoint && !r.Generic && satisfies(r.Formula, r.point(c, negation, small{rename(v), weights})) {
						t.Fatalf("%s solves the formula, and is no counterexample", name())
					}
					continue
				}
				image := v
				if refuting++; r.Generic {
					image = v.shifted(c)
				}
				if !r.solvedByImage(rename(image)) {
					t.Fatalf("%s is a counterexample, and no image of it solves the formula", name())
				}
			}
		}
	}
	return refuting
}

var (
	forTwo   = [][]int64{{1, 1}, {1, 2}, {2, 1}}
	forThree = [][]int64{{1, 1, 1}, {1, 2, 2}, {2, 2, 1}}

	existence    = []question{{exPost: "EF"}, {exPost: "EQ"}, {exPost: "PS"}, {exPost: "MMS"}, {"EF1", "", "PS"}, {"PS", "", "PS"}, {"PO", "", "EF"}}
	implications = []question{{"EQ", "EF", ""}, {"EF", "EQ", ""}, {"EF1", "PS", ""}, {"MMS", "EF1", ""}, {"EF", "PO", ""}, {"PO", "EF", ""}}
)

func smallGrids(n, m int) []grid {
	return []grid{newGrid(fair.Goods, n, m, 2, 1, 0), newGrid(fair.Chores, n, m, 0, -1, -2), newGrid(fair.Mixed, n, m, 1, 0, -1)}
}

func tryEachClass(t *testing.T, grids []grid, entitlements [][]int64, unreduced bool, questions []question) {
	for _, class := range classes {
		refuting := 0
		for _, g := range grids {
			refuting += g.try(t, class, entitlements, unreduced, questions...)
		}
		if refuting == 0 {
			t.Errorf("the class %q has no counterexample to try", class)
		}
	}
}

func TestReductionsKeepCounterexamplesToExistence(t *testing.T) {
	tryEachClass(t, smallGrids(2, 3), forTwo, false, existence)
}

func TestReductionsKeepCounterexamplesToImplications(t *testing.T) {
	tryEachClass(t, smallGrids(2, 3), forTwo, false, implications)
}

func TestReductionsKeepCounterexamplesAmongThree(t *testing.T) {
	tryEachClass(t, smallGrids(3, 2)[:2], forThree, false, slices.Concat(existence[:5], implications[:4]))
}

// Larger values and more items give the lexicographic order of the rows something to decide.
func TestRowsMayBeTakenInOrder(t *testing.T) {
	questions := []question{{exPost: "EF"}, {exPost: "PS"}, {exPost: "EQ"}}
	for _, class := range []fair.Class{{}, {Ordered: true}, {ItemTypes: 2}} {
		refuting := newGrid(fair.Goods, 3, 3, 3, 1, 0).try(t, class, forThree[:2], false, questions...) +
			newGrid(fair.Goods, 2, 4, 5, 2, 1).try(t, class, forTwo[:2], false, questions...)
		if refuting == 0 {
			t.Errorf("the class %q has no counterexample to try", class)
		}
	}
}

func TestTheUnreducedFormulaHoldsAtEachCounterexample(t *testing.T) {
	tryEachClass(t, smallGrids(2, 3), forTwo[:2], true, []question{existence[1], existence[2], existence[4], implications[0], implications[2]})
}

// No built-in notion minds the order of the agents or of the items, so two of them pretend to.
func TestNoReductionUsesAnInvarianceThatIsNotDeclared(t *testing.T) {
	questions := []question{{exPost: "EF"}, {exPost: "PS"}, {"EQ", "EF", ""}, {"EF1", "PS", ""}}
	ef, ps := notion.EF.Invariant, notion.PS.Invariant
	defer func() { notion.EF.Invariant, notion.PS.Invariant = ef, ps }()
	for _, withdrawn := range []notion.Invariance{notion.AgentOrder, notion.ItemOrder, notion.OtherRows, notion.RowScale} {
		notion.EF.Invariant, notion.PS.Invariant = ef&^withdrawn, ps&^withdrawn
		for _, class := range []fair.Class{{}, {Ordered: true}, {Binary: true}} {
			if smallGrids(2, 3)[0].try(t, class, forTwo[:1], false, questions...)+smallGrids(3, 2)[0].try(t, class, forThree[:1], false, questions...) == 0 {
				t.Errorf("the class %q has no counterexample to try", class)
			}
		}
	}
}
