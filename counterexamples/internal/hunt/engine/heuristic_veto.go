package engine

import (
	"errors"
	"sync"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/counterexamples/internal/exists/existence"
	"github.com/certify-fair/certify/counterexamples/internal/hunt/veto"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/internal/solve/sample"
)

// vetoRules returns the claims as package veto reads them, or nil, and a candidate with their entitlements.
func (o attempt) vetoRules() (*veto.Rules, candidate) {
	const mostValue = 1_000_000
	c := o.Entitled(sample.MatrixOf(o.Plain(o.n, o.m)))
	if o.Class.Bivalued || o.Values.Lo > mostValue {
		return nil, c
	}
	compile := func() *veto.Rules { return veto.Compile(o.Instance(c), o.claims) }
	if !o.Unequal {
		once, _ := o.rules.LoadOrStore([2]int{o.n, o.m}, sync.OnceValue(compile))
		compile = once.(func() *veto.Rules)
	}
	return compile(), c
}

// vetoDomain leaves out values that are larger than any search needs.
func (o attempt) vetoDomain() veto.Domain {
	const ample = 1000
	return veto.Domain{
		Goods: o.Kind != fair.Chores, Chores: o.Kind != fair.Goods, Sorted: o.Class.Ordered, Harden: o.harden,
		Least: int64(o.Values.Lo), Most: o.Clamp(max(ample, 4*int64(o.Values.Lo))),
	}
}

// vetoes searches among agents who all differ. Even if some allocations are left, its result is worth
// a test: so few may fail the claims that it could not read, such as those made ex ante.
func (o attempt) vetoes(rules *veto.Rules, c candidate) error {
	if o.Typed() {
		return nil
	}
	if rules.Efficient {
		o.meter.SetLimit(o.meter.Limit() / 16) // this search does not read efficiency
	}
	if c.Values, _ = rules.Search(o.meter, o.vetoDomain(), o.Rand); c.Values != nil {
		o.offer(c)
	}
	return nil
}

// walk searches one family after another, with the existence solver as the oracle.
func (o attempt) walk(rules *veto.Rules, c candidate) error {
	const movesPerPair, mostMoves = 100, 12_000 // the pairs are of unknowns
	solver, err := o.newSolver()
	going := true
	oracle := func(values [][]int64) (support []fair.Allocation) {
		c.Values = values
		var answer existence.Result
		o.ask(solver, func() { answer, err = solver.Decide(o.meter.Context(), o.Instance(c)) })
		if answer.Verdict == evidence.Impossible {
			going = o.offer(c)
		}
		return lists.Map(answer.Lottery, func(entry fair.Entry) fair.Allocation { return entry.Allocation })
	}
	domain := o.vetoDomain()
	walker := rules.NewWalker(o.meter, domain, o.Rand)
	o.Values.Hi = int(domain.Most)
	for going && err == nil && o.meter.Spend(stepsPerCell*o.n*o.m) {
		rows := 1 // most often there are no more unknowns than in one row
		if o.IntN(8) == 0 {
			rows += o.IntN(o.n)
		}
		if f, ok := o.smallFamily(rows * o.m); ok {
			walker.Walk(f.Cells, f.DrawUnknowns(), min(movesPerPair*f.Unknowns*f.Unknowns, mostMoves), oracle)
		}
	}
	if errors.Is(err, existence.ErrUnsettled) {
		return nil // the judge counts such instances
	}
	return err
}
