// Package problem makes small random problems of package reason, and solves them by brute force, for the tests of its checker and of its search.
package problem

import (
	"context"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/certify-fair/certify/certify"
	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/kernel/notion/numbers"
	"github.com/certify-fair/certify/internal/kernel/reason"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/rational"
)

// Free is a step that never stops.
func Free(int) error { return nil }

// Must returns a value, or panics with the error.
func Must[T interface {
	*reason.Problem | *reason.Condition | *numbers.Reading | *big.Rat | *certify.Report | fair.Claim | bool
}](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Instance returns one with up to 3 agents and 5 items, and often with equal rows or columns, entitlements, limits or long values.
func Instance(r *rand.Rand) *fair.Instance {
	n, m, offset := 1+min(r.IntN(6), 2), 1+r.IntN(5), []int64{0, 0, 4, 2}[r.IntN(4)]
	rows := lists.Of(n, func(int) []int64 { return lists.Of(m, func(int) int64 { return r.Int64N(5) - offset }) })
	for i, row := range rows {
		if r.IntN(3) == 0 {
			copy(row, rows[0])
		}
		if n == 2 && i == 1 && r.IntN(3) == 0 {
			copy(row, rows[0])
			slices.Reverse(row)
		}
	}
	if from, to := r.IntN(m), r.IntN(m); r.IntN(2) == 0 {
		for _, row := range rows {
			row[to] = row[from]
		}
	}
	in := fair.FromInts(rows)
	for i, row := range in.Values {
		unit := []string{"1", "1", "1", "1", "1", "1", "3", "2/7", "1e25"}[r.IntN(9)]
		in.Values[i] = lists.Map(row, func(v *big.Rat) *big.Rat { return rational.Mul(v, Must(rational.Parse(unit))) })
	}
	if r.IntN(20) == 0 && in.Values[0][0].Sign() != 0 {
		in.Values[0][0] = rational.Mul(in.Values[0][0], Must(rational.Parse("1e70")))
	}
	if r.IntN(5) == 0 {
		in.Entitlements = lists.Of(n, func(int) *big.Rat { return rational.Int(1 + r.IntN(2)) })
	}
	if r.IntN(4) == 0 && n*m <= 12 {
		if in.Limits = limits(r, n, m); in.Validate() != nil {
			in.Limits = nil
		}
	}
	return in
}

func limits(r *rand.Rand, n, m int) *fair.Limits {
	some := func(count, below int) []int {
		if r.IntN(2) == 0 {
			return nil
		}
		return lists.Of(count, func(int) int { return r.IntN(below) })
	}
	conflicts := func(count int, isOfItems bool) [][]int {
		return lists.Of(count, func(k int) []int {
			return lists.Where(m, func(j int) bool { return r.IntN(10) == 0 && (!isOfItems || j != k) })
		})
	}
	return &fair.Limits{
		AgentCapacities: some(n, 4), AgentMinimums: some(n, 2), ItemCapacities: some(m, 3), ItemMinimums: some(m, 2),
		AgentConflicts: conflicts(n, false), ItemConflicts: conflicts(m, true),
	}
}

var claims = []string{
	"EF", "EF", "EF1", "EFX", "EFX", "EFX+", "3/2-EF1", "2-EFX", "sqrt(2)-EFX", "2/3-EF", "EQ", "EQ1", "EQX", "Prop1", "PROPx", "PROPm", "SD-EF", "ex-ante SD-EF",
	"EF11", "half-fair", "EF(1/2,0)", "PPROP", "GPROP", "PMMS", "sqrt(3)-PMMS", "sqrt(1/2)-PMMS", "GMMS", "EEF", "EEFX", "EPMMS",
}

// Random returns a problem with some conditions, rows and barred holdings.
func Random(r *rand.Rand) *reason.Problem {
	in := Instance(r)
	p := Must(reason.New(in, Free))
	for position := range r.IntN(4) {
		if claim := Must(fair.ParseClaim(claims[r.IntN(len(claims))])); claim.Validate(in) == nil {
			addCondition(r, p, claim, position)
		}
	}
	if r.IntN(3) == 0 {
		least := r.Int64N(3)
		for i, row := range p.Values {
			sum := sumOver(row, lists.Identity(in.M()))
			p.Floors[i] = sum.Add(sum.Div(sum, big.NewInt(int64(in.N()))), big.NewInt(least-r.Int64N(5)/4))
		}
	}
	if r.IntN(4) == 0 {
		addWeighting(r, p)
	}
	if r.IntN(3) == 0 {
		p.Efficiency = []reason.Efficiency{reason.NoWholeTrades, reason.NoFractionalTrades}[r.IntN(2)]
	}
	for p.Limits == nil && r.IntN(8) == 0 {
		p.Deny(p.Root, r.IntN(in.N()), r.IntN(in.M()))
	}
	return p
}

// addCondition sometimes asks for a better ratio.
func addCondition(r *rand.Rand, p *reason.Problem, claim fair.Claim, position int) {
	condition, kind := Must(reason.NewCondition(p.In, claim, position, Free)), p.In.Kind()
	d := condition.Reading.Definition
	if _, isRational := condition.Reading.Ratio.Rat(); isRational && position == 0 && kind != fair.Mixed && d.TakesRatio(notion.Kind(kind)) && r.IntN(2) == 0 {
		condition.Position, condition.Better = -1, map[fair.Kind]int{fair.Goods: +1, fair.Chores: -1}[kind]
	}
	p.Conditions, p.Invariant = append(p.Conditions, condition), p.Invariant&d.Invariant
}

func addWeighting(r *rand.Rand, p *reason.Problem) {
	n := p.In.N()
	p.Weighting.Least = big.NewInt(r.Int64N(16) - 4)
	if p.Weighting.Scores = p.Values; r.IntN(2) == 0 {
		p.Weighting.Scores = lists.Of(n, func(int) []*big.Int {
			return lists.Of(p.In.M(), func(int) *big.Int { return big.NewInt(r.Int64N(6) - 2) })
		})
	}
	if p.Limits != nil && p.In.Kind() == fair.Goods {
		p.Weighting.Envy = []reason.Envy{{Factor: big.NewInt(1 + r.Int64N(2)), Viewer: r.IntN(n), Holder: r.IntN(n)}}
	}
}

func sumOver(values []*big.Int, items []int) *big.Int {
	sum := new(big.Int)
	for _, item := range items {
		sum.Add(sum, values[item])
	}
	return sum
}

// Allocations lists the feasible, complete allocations of an instance.
func Allocations(in *fair.Instance) (all []fair.Allocation) {
	bounds := in.Bounds()
	for a := range bounds.Allocations() {
		if bounds.Complete(a) {
			all = append(all, a)
		}
	}
	return all
}

// Lies reports whether an allocation lies in a case.
func Lies(p *reason.Problem, a fair.Allocation, c reason.Case) bool {
	for i, bundle := range a {
		if set := reason.SetOf(bundle); set&c.Has[i] != c.Has[i] || set&c.May[i] != set {
			return false
		}
	}
	return !slices.ContainsFunc(c.Bounds, func(b notion.Bound) bool {
		value := sumOver(p.Values[b.Viewer], a[b.Holder])
		return value.Mul(value, big.NewInt(b.Sign)).Cmp(big.NewInt(b.Least)) < 0
	})
}

// Solutions lists those of a problem of [Random].
func Solutions(p *reason.Problem) []fair.Allocation {
	return slices.DeleteFunc(Allocations(p.In), func(a fair.Allocation) bool {
		fails := func(c *reason.Condition) bool {
			return slices.ContainsFunc(p.Readers(c), func(agent int) bool { return !Holds(p, c, agent, a) })
		}
		return !Lies(p, a, p.Root) || !meetsRows(p, a) || slices.ContainsFunc(p.Conditions, fails) || !IsEfficient(p, a)
	})
}

func meetsRows(p *reason.Problem, a fair.Allocation) bool {
	sum := new(big.Rat)
	for i, bundle := range a {
		if floor := p.Floors[i]; floor != nil && sumOver(p.Values[i], bundle).Cmp(floor) < 0 {
			return false
		}
		if p.Weighting.Least != nil {
			sum.Add(sum, new(big.Rat).SetInt(sumOver(p.Weighting.Scores[i], bundle)))
		}
	}
	for _, e := range p.Weighting.Envy {
		reading := Must(numbers.New(p.In, Must(fair.ParseClaim("EF")), Free))
		usable := Must(reading.Value(notion.Worth{Agent: e.Viewer, Bundle: a[e.Holder], Usable: true}))
		sum.Sub(sum, rational.Mul(new(big.Rat).SetInt(e.Factor), rational.Quo(usable, p.Units[e.Viewer])))
	}
	return p.Weighting.Least == nil || sum.Cmp(new(big.Rat).SetInt(p.Weighting.Least)) >= 0
}

// Holds reads a condition's statement. A better ratio is one that is nearer than any two ratios of the values.
func Holds(p *reason.Problem, c *reason.Condition, agent int, a fair.Allocation) bool {
	reading := *c.Reading
	if ratio, _ := reading.Ratio.Rat(); c.Better != 0 {
		reading.Ratio = rational.NewReal(rational.Add(ratio, Must(rational.Parse(fmt.Sprint(c.Better, "e-200")))))
	}
	return Must(reading.HoldsFor(agent, a))
}

// IsEfficient asks the certifier, whose witness for a no is a better outcome.
func IsEfficient(p *reason.Problem, a fair.Allocation) bool {
	if p.Efficiency == reason.AnyTrades {
		return true
	}
	claim := map[reason.Efficiency]string{reason.NoWholeTrades: "PO", reason.NoFractionalTrades: "fPO"}[p.Efficiency]
	report := Must(certify.Check(context.Background(), p.In, a, fair.MustParseClaims(claim), certify.Options{Workers: 1}))
	return report.Verdict == evidence.Certified
}

// Describe prints a problem, for a test that fails.
func Describe(p *reason.Problem) string {
	conditions := lists.Map(p.Conditions, func(c *reason.Condition) string { return fmt.Sprint(c.Claim, "/", c.Better) })
	return fmt.Sprintf("values %v, entitlements %v, limits %+v, root %v, floors %v, weighting %v, conditions %v, efficiency %d",
		p.In.Values, p.In.Entitlements, p.In.Limits, p.Root, p.Floors, p.Weighting, conditions, p.Efficiency)
}
