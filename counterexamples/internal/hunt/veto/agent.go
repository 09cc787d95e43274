package veto

import "math/bits"

// An allocation has each agent's bundle as a set of bits.
type allocation [mostAgents]uint16

// An objection is one demand, about two particular bundles.
type objection struct {
	demand      *condition
	own, second []uint16
}

// An agent judges allocations by her values. Values change little from step to
// step, so she remembers which demand failed last, and tries that one first.
type agent struct {
	*Rules
	number int
	sums   []float64  // her value for each set of items
	hints  [][]uint16 // the demand that failed last: for each other agent by the two bundles in base 3, and for herself by her own
	spent  int        // demands tested
}

func newAgent(r *Rules, number int) *agent {
	a := &agent{Rules: r, number: number, sums: make([]float64, 1<<r.m), hints: make([][]uint16, r.n)}
	for k := range a.hints {
		a.hints[k] = make([]uint16, 2*r.ternary[1<<r.m-1]+1)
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
	a.spent += len(a.sums) / 16
}

// toward returns her demands toward k, the hint for them, and the second bundle.
func (a *agent) toward(k int, x *allocation) (demands []condition, hint *uint16, second uint16) {
	own, second := x[a.number], x[k]
	if k == a.number {
		second = 1<<a.m - 1 - own
	}
	return a.demands[a.number][k][bits.OnesCount16(own)][bits.OnesCount16(second)], &a.hints[k][a.ternary[own]+2*a.ternary[second]], second
}

// stillObjects reports whether the demand toward k that failed last fails again.
func (a *agent) stillObjects(k int, x *allocation) bool {
	a.spent++
	demands, hint, second := a.toward(k, x)
	return len(demands) > 0 && !demands[*hint].holds(a.sums, a.subsets[x[a.number]], a.subsets[second])
}

// objects returns a demand of hers that an allocation fails, if there is one.
func (a *agent) objects(x *allocation) (objection, bool) {
	for k := range a.n {
		demands, hint, second := a.toward(k, x)
		o := objection{own: a.subsets[x[a.number]], second: a.subsets[second]}
		for d := range demands {
			if o.demand = &demands[d]; a.upholds(&o) {
				*hint = uint16(d)
				return o, true
			}
		}
	}
	return objection{}, false
}

// upholds reports whether the objection's demand fails.
func (a *agent) upholds(o *objection) bool {
	a.spent++
	return o.demand != nil && !o.demand.holds(a.sums, o.own, o.second)
}
