package pareto

import (
	"errors"
	"math"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/arith"
	"github.com/certify-fair/certify/internal/solve/effort"
	"github.com/certify-fair/certify/internal/solve/lists"
)

// ErrUnsettled says that a search ran out of time, effort or memory.
var ErrUnsettled = errors.New("the search was cut short")

const (
	// mostRows bounds the master program, whose inverse is dense.
	mostRows = 2500
	// mostProofBytes bounds the memory that a long search takes.
	mostProofBytes = 256 << 20
)

// Prove returns a feasible allocation that Pareto-dominates the feasible
// allocation a, or else a proof that none does.
func (v *Values) Prove(meter *effort.Meter, a fair.Allocation) (better fair.Allocation, proof []byte, err error) {
	t := target{goal: big.NewInt(1)}
	for i, bundle := range a {
		t.weights, t.floors = append(t.weights, big.NewInt(1)), append(t.floors, v.worth(i, bundle))
		t.goal.Add(t.goal, t.floors[i])
	}
	return v.reach(meter, t, a)
}

// A target asks for Σ weight_i·value_i ≥ goal and, if there are floors, for
// value_i ≥ floor_i. Values are those of the whole-number rows.
type target struct {
	weights, floors []*big.Int
	goal            *big.Int
}

// A tree is a branch-and-price search for a target. The master program mixes
// bundles, each of which meets its agent's floor, and its prices bound a case.
// Floats steer it all: an allocation is tested exactly here, and the proof by the checker.
type tree struct {
	*Values
	target
	*cases
	meter   *effort.Meter
	pricers []*pricer
	master  *master
	proof   tape
	// Welfare is in units of 2^shift. A bound closes a case if it is below need.
	shift int
	need  float64
}

// reach returns a feasible allocation that meets the target, or a proof that none
// does. The start is feasible and meets the floors.
func (v *Values) reach(meter *effort.Meter, goal target, start fair.Allocation) (fair.Allocation, []byte, error) {
	if v.in.N()+v.in.M() > mostRows {
		return nil, nil, ErrUnsettled
	}
	t := &tree{Values: v, target: goal, cases: newCases(v.bounds), meter: meter}
	for i, weight := range t.weights {
		t.shift = max(t.shift, arith.BitLen(v.rows[i])+weight.BitLen())
	}
	// The margin covers the rounding of every price and multiplier in a leaf.
	margin := math.Ldexp(float64((v.in.N()+1)*(v.in.M()+1)), 2-precision)
	t.need = toFloat(t.goal, t.shift) - margin
	prices := make([]float64, v.in.M())
	for i, bundle := range start {
		t.pricers = append(t.pricers, t.newPricer(i))
		for _, j := range bundle {
			prices[j] = t.pricers[i].bids[j]
		}
	}
	t.master = newMaster(t.cases, meter, start, t.pricers)
	a, err := t.search(prices)
	if a != nil || err != nil {
		return a, nil, err
	}
	return nil, t.proof, nil
}

// search settles the present case, from prices that were good for its parent.
func (t *tree) search(prices []float64) (fair.Allocation, error) {
	prices, closed := t.tighten(prices)
	if t.meter.Out() || len(t.proof) > mostProofBytes {
		return nil, ErrUnsettled
	}
	if closed {
		return nil, t.writeLeaf(prices)
	}
	x := t.master.marginals()
	if a := rounded(x); t.meets(a) {
		return a, nil
	}
	agent, item := t.branchingPair(x)
	if agent == nobody {
		return t.settleGiven(), nil
	}
	t.proof.index(1 + agent)
	t.proof.index(item)
	t.give(agent, item)
	if a, err := t.search(prices); a != nil || err != nil {
		return a, err
	}
	t.deny(agent, item)
	defer t.reopen(agent, item)
	return t.search(prices)
}

// tighten generates columns until prices close the case, or cannot. It prices at a
// point between the master's prices and the best so far (Wentges's smoothing).
func (t *tree) tighten(best []float64) (prices []float64, closed bool) {
	const smoothing = 0.7
	t.master.enterCase()
	least, _ := t.price(best)
	for part := smoothing; least >= t.need && !t.meter.Out(); {
		value := t.master.solve()
		if value >= t.need && t.master.raisePenalty() {
			continue
		}
		if value >= t.need && t.master.isWhole() || value >= t.need && least-value < value-t.need {
			break
		}
		prices = t.master.prices()
		for j := range prices {
			prices[j] += float64(part * (best[j] - prices[j]))
		}
		bound, improving := t.price(prices)
		if bound < least {
			least, best = bound, prices
		}
		switch {
		case improving:
			part = smoothing
		case part == 0:
			return best, least < t.need
		default:
			part = max(0, part-(1-smoothing))
		}
	}
	return best, least < t.need
}

// price offers the master each agent's best bundle at the prices. It returns the
// bound that they give, and whether some bundle improves the master.
func (t *tree) price(prices []float64) (bound float64, improving bool) {
	for j, price := range prices {
		if price > 0 {
			bound += float64(price * float64(t.limits.ItemCapacities[j]))
		} else {
			bound += float64(price * float64(t.limits.ItemMinimums[j]))
		}
	}
	for _, s := range t.pricers {
		s.price(prices, noSurplus, nil)
		bound += s.surplus
		if s.surplus > noSurplus && t.master.offer(s, s.best) {
			improving = true
		}
	}
	return bound, improving
}

// writeLeaf proves that the prices close the case. Each agent may overstate her
// surplus by a part of the room that is left, which keeps her tree short.
func (t *tree) writeLeaf(prices []float64) error {
	bound, _ := t.price(prices)
	room := (t.need - bound) / float64(len(t.pricers)+1)
	t.proof.index(0)
	t.proof.number(big.NewInt(1 << precision))
	for _, price := range prices {
		t.proof.number(toInt(price, t.shift+precision))
	}
	for _, s := range t.pricers {
		s.price(prices, s.surplus+room, &t.proof)
	}
	if t.meter.Out() {
		return ErrUnsettled
	}
	return nil
}

// branchingPair returns an open pair: one that the master splits, with a large bid
// at stake; else one that it uses; else any. The agent is nobody if none is open.
func (t *tree) branchingPair(x [][]float64) (agent, item int) {
	agent, item = nobody, nobody
	top := -1.0
	for i, row := range x {
		for j, part := range row {
			score := float64(min(part, 1-part)*math.Abs(t.pricers[i].values[j])) + float64(tolerance*part)
			if score > top && t.isOpen(i, j) {
				agent, item, top = i, j, score
			}
		}
	}
	return agent, item
}

func rounded(x [][]float64) fair.Allocation {
	return lists.Map(x, func(row []float64) []int {
		return lists.Where(len(row), func(j int) bool { return row[j] > 0.5 })
	})
}

func (t *tree) meets(a fair.Allocation) bool {
	welfare := new(big.Int)
	for i, bundle := range a {
		welfare.Add(welfare, new(big.Int).Mul(t.weights[i], t.worth(i, bundle)))
	}
	return welfare.Cmp(t.goal) >= 0 && t.belowFloor(a) == nobody && t.limits.Feasible(a)
}

// belowFloor returns an agent who gets less than her floor, or nobody.
func (t *tree) belowFloor(a fair.Allocation) int {
	for i, floor := range t.floors {
		if t.worth(i, a[i]).Cmp(floor) < 0 {
			return i
		}
	}
	return nobody
}

// settleGiven settles a case with nothing open, which floats could not. It returns
// its one allocation, or writes a leaf whose only multiplier is on what that misses.
func (t *tree) settleGiven() fair.Allocation {
	if t.meets(t.given) {
		return fair.Allocation(t.given).Support()[0].Allocation
	}
	unfilled, below := nobody, t.belowFloor(t.given)
	for j, taken := range t.taken {
		if taken < t.limits.ItemMinimums[j] && below == nobody {
			unfilled = j
		}
	}
	write := func(x int64, when bool) {
		if !when {
			x = 0
		}
		t.proof.number(big.NewInt(x))
	}
	t.proof.index(0)
	write(1, unfilled == nobody && below == nobody)
	for j := range t.taken {
		write(-1, j == unfilled)
	}
	for i := range t.given {
		t.proof.index(0)
		if t.floors != nil {
			write(1, i == below)
		}
	}
	return nil
}

// The cases are what a branch has settled: items given to an agent, and denied to her.
type cases struct {
	limits  *fair.Bounds
	given   [][]int
	settled [][]bool
	taken   []int // how many agents are given each item
}

func newCases(limits *fair.Bounds) *cases {
	n, m := len(limits.AgentMinimums), len(limits.ItemMinimums)
	return &cases{limits: limits, given: make([][]int, n), settled: lists.Matrix[bool](n, m), taken: make([]int, m)}
}

func (c *cases) isOpen(agent, item int) bool {
	return !c.settled[agent][item] && c.taken[item] < c.limits.ItemCapacities[item] && c.limits.MayAdd(agent, c.given[agent], item)
}

func (c *cases) give(agent, item int) {
	c.given[agent], c.settled[agent][item] = append(c.given[agent], item), true
	c.taken[item]++
}

// deny takes back the last item given.
func (c *cases) deny(agent, item int) {
	c.given[agent] = c.given[agent][:len(c.given[agent])-1]
	c.taken[item]--
}

func (c *cases) reopen(agent, item int) { c.settled[agent][item] = false }

// allows reports whether an agent's bundle, which is within her own limits, fits the case.
func (c *cases) allows(agent int, bundle []int) bool {
	given := 0
	for _, j := range bundle {
		if slices.Contains(c.given[agent], j) {
			given++
		} else if c.settled[agent][j] || c.taken[j] >= c.limits.ItemCapacities[j] {
			return false
		}
	}
	return given == len(c.given[agent])
}
