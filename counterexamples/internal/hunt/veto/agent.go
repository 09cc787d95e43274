package veto

import (
	"math"
	"math/bits"
	"slices"
)

// An allocation has each agent's bundle as a set of bits.
type allocation [mostAgents]uint16

// An objection is one demand, about two particular bundles.
type objection struct {
	demand      *demand
	own, second []uint16
}

// A memory is what an agent knows of two bundles.
type memory struct {
	hint     uint32 // the demand that failed last
	accepted uint32 // the version of her values under which none failed
}

// An agent judges allocations by her values. Values change little from step to
// step, so she remembers which demand failed last, and tries that one first.
type agent struct {
	*Rules
	number   int
	sums     []float64  // her value for each set of items
	version  uint32     // counts the changes to them
	memories [][]memory // toward each agent, by the two bundles in base 3; equally entitled others share theirs
	spent    int        // demands tested
}

func newAgent(r *Rules, number int) *agent {
	a := &agent{Rules: r, number: number, sums: make([]float64, 1<<r.m), memories: make([][]memory, r.n)}
	for k, weight := range r.weights {
		for earlier := range k {
			if earlier != number && k != number && r.weights[earlier].Cmp(weight) == 0 {
				a.memories[k] = a.memories[earlier]
			}
		}
		if a.memories[k] == nil {
			a.memories[k] = make([]memory, 2*r.ternary[1<<r.m-1]+1)
		}
	}
	return a
}

func (a *agent) setValues(row []int64) {
	for j, value := range row {
		with := a.sums[1<<j : 2<<j]
		for set, sum := range a.sums[:1<<j] {
			with[set] = sum + float64(value)
		}
	}
	a.version++
	a.spent += len(a.sums) / 16
}

// toward returns her demands toward k, what she knows of them, and the second bundle.
func (a *agent) toward(k int, x *allocation) (demands []demand, known *memory, second uint16) {
	own, second := x[a.number], x[k]
	if k == a.number {
		second = 1<<a.m - 1 - own
	}
	return a.demands[a.number][k][bits.OnesCount16(own)][bits.OnesCount16(second)], &a.memories[k][a.ternary[own]+2*a.ternary[second]], second
}

// stillObjects reports whether the demand toward k that failed last fails again.
func (a *agent) stillObjects(k int, x *allocation) bool {
	a.spent += 2
	demands, known, second := a.toward(k, x)
	return len(demands) > 0 && !demands[known.hint].holds(a.sums, a.subsets[x[a.number]], a.subsets[second])
}

// objects returns a demand of hers that an allocation fails, if there is one.
func (a *agent) objects(x *allocation) (objection, bool) {
	for k := range a.n {
		demands, known, second := a.toward(k, x)
		if len(demands) == 0 || known.accepted == a.version {
			continue
		}
		o := objection{own: a.subsets[x[a.number]], second: a.subsets[second]}
		for d := range demands {
			if o.demand = &demands[d]; a.upholds(&o) {
				known.hint = uint32(d)
				return o, true
			}
		}
		known.accepted = a.version
	}
	return objection{}, false
}

// upholds reports whether the objection's demand fails.
func (a *agent) upholds(o *objection) bool {
	a.spent++
	return o.demand != nil && !o.demand.holds(a.sums, o.own, o.second)
}

// A demand is a condition that stands by itself. Most are one comparison of two
// terms, or a choice of two such, and those are tested without a branch.
type demand struct {
	general *condition // nil for that plain form
	terms   [4]term
	bounds  [2]float64
}

func newDemand(c condition) demand {
	choices := []condition{c, c}
	if c.terms == nil && c.any {
		choices = c.parts
	}
	if len(choices) != 2 || len(choices[0].terms) != 2 || len(choices[1].terms) != 2 {
		return demand{general: &c}
	}
	return demand{terms: [4]term(slices.Concat(choices[0].terms, choices[1].terms)), bounds: [2]float64{choices[0].bound, choices[1].bound}}
}

func (d *demand) holds(sums []float64, own, second []uint16) bool {
	if d.general != nil {
		return d.general.holds(sums, own, second)
	}
	first := d.terms[0].at(sums, own, second) + d.terms[1].at(sums, own, second) - d.bounds[0]
	other := d.terms[2].at(sums, own, second) + d.terms[3].at(sums, own, second) - d.bounds[1]
	return int64(math.Float64bits(first)&math.Float64bits(other)) >= 0 // not both are negative
}
