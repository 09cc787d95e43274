package existence

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/internal/solve/arith"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/internal/solve/pareto"
	"github.com/certify-fair/certify/rational"
)

// inefficiency returns −1 if an allocation is as efficient as the filter asks. Otherwise
// it returns an item such that the owners of the items up to it already rule that
// out and, under PO alone, better owners for those items.
func (g *judge) inefficiency(owner []int) (culprit int, better []int, sure bool) {
	culprit = -1
	if !g.po && !g.fpo {
		return culprit, nil, true
	}
	if !g.fpo {
		better = g.knownDominator(owner)
	}
	if better != nil {
		return lastChange(owner, better)
	}
	trade, sure := g.improvingTrade(holdings(owner))
	if g.fpo || trade == nil {
		for _, m := range trade {
			culprit = max(culprit, m.Item)
		}
		return culprit, nil, sure
	}
	if better, sure = g.dominator(owner); better == nil {
		return culprit, nil, sure
	}
	return lastChange(owner, better)
}

// holdings returns each item with its owner.
func holdings(owner []int) []pair {
	return lists.Of(len(owner), func(j int) pair { return pair{owner[j], j} })
}

// lastChange answers as [judge.inefficiency] does, given an improvement.
func lastChange(owner, better []int) (culprit int, changed []int, sure bool) {
	culprit = len(owner) - 1
	for better[culprit] == owner[culprit] {
		culprit--
	}
	return culprit, better[:culprit+1], true
}

// betterHolder returns an agent to whom i can hand item j so that neither loses and one gains, or −1.
func (t *table) betterHolder(j, i int) int {
	mine := t.exact[j][i].Sign()
	if mine > 0 {
		return -1
	}
	return slices.IndexFunc(t.exact[j], func(v *big.Int) bool { return v.Sign() >= 0 && v.Sign() > mine })
}

// swapImproves reports whether giving item j to k would let her trade it for an
// earlier item, whole for PO or in parts for fPO, to the harm of none and the good of one.
func (g *judge) swapImproves(owner []int, j, k int) bool {
	var itemError int64 // how far a machine value may be from the truth
	if g.rounded {
		itemError = 1
	}
	values, newest, fractional := g.value, g.value[j], g.fpo
	for l, o := range owner[:j] {
		if o == k {
			continue
		}
		kGives, kGets, oGives, oGets := newest[k], values[l][k], values[l][o], newest[o]
		if a, b := kGets-kGives-itemError, oGets-oGives-itemError; a >= 0 && b >= 0 && a+b > 0 {
			return true
		}
		if !fractional {
			continue
		}
		if min(kGives, kGets, oGives, oGets) > 0 && productExceeds(kGets, oGets, kGives+itemError, oGives+itemError) ||
			max(kGives, kGets, oGives, oGets) < 0 && productExceeds(-kGives-itemError, -oGives-itemError, -kGets, -oGets) {
			return true
		}
	}
	return false
}

// productExceeds reports whether a·b > c·d, for numbers that are not negative.
func productExceeds(a, b, c, d int64) bool { return arith.CompareProducts(a, b, c, d) > 0 }

// improvingTrade returns moves, out of the held pairs, that cost no agent and
// help one. It returns nil if there are none, so that any fractional allocation
// with that support is fPO. It prefers short trades, which make fewer branches.
func (t *table) improvingTrade(held []pair) (trade []pareto.Move, sure bool) {
	if t.byAgent == nil {
		t.byAgent = lists.Of(t.n, func(i int) []*big.Int { return lists.Column(t.exact, i) })
	}
	g := pareto.NewGraph(t.byAgent)
	for _, p := range held {
		if k := t.betterHolder(p.item, p.agent); k >= 0 {
			return []pareto.Move{{Item: p.item, From: p.agent, To: k, Amount: rational.Int(1)}}, true
		}
		if g.Hold(p.agent, p.item); !t.meter.Spend(8 * t.n) {
			return nil, false
		}
	}
	if trade = g.Swap(); trade != nil {
		return trade, true
	}
	weights, trade := g.Solve(t.meter)
	return trade, weights != nil || trade != nil
}

// dominators holds the search for Pareto improvements, and the last few that it found.
type dominators struct {
	search *search
	found  []improvement
	own    []int64 // scratch
}

// An improvement is an allocation with each agent's machine value for her bundle.
type improvement struct {
	owner []int
	own   []int64
}

// mostImprovements is how many are kept. Allocations that the search meets in a row are often dominated by the same one.
const mostImprovements = 16

// dominator returns an allocation that is as good for all and better for one, or nil.
func (t *table) dominator(owner []int) (better []int, sure bool) {
	floor := lists.Of(t.n, func(i int) *big.Int { return t.worth(owner, i, i) })
	if t.dominators == nil {
		t.dominators = &dominators{search: newSearch(t, filter{}), own: make([]int64, t.n)}
	}
	s := t.dominators.search
	s.floor, s.walker, s.mayWalk = floor, nil, true
	for i := range floor {
		s.least[i] = t.machine(i, floor[i])
	}
	if s.bound.tuned {
		s.bound = weightedBound{}
		s.bound.setEven(s)
	}
	finished := s.each(nil, nil, func(other []int) bool {
		for i := range floor {
			if t.worth(other, i, i).Cmp(floor[i]) > 0 {
				better = slices.Clone(other)
				break
			}
		}
		return better == nil
	})
	if better != nil && !t.rounded {
		kept := t.dominators.found[:min(len(t.dominators.found), mostImprovements-1)]
		t.dominators.found = slices.Insert(kept, 0, improvement{better, t.ownValues(better, make([]int64, t.n))})
	}
	return better, better != nil || finished
}

// knownDominator is [table.dominator] among the improvements that are kept.
func (t *table) knownDominator(owner []int) []int {
	if t.dominators == nil {
		return nil
	}
	own := t.ownValues(owner, t.dominators.own)
	t.meter.Spend(t.m + len(t.dominators.found))
	for _, known := range t.dominators.found {
		i := 0
		for i < t.n && known.own[i] >= own[i] {
			i++
		}
		if i == t.n && !slices.Equal(known.own, own) {
			return known.owner
		}
	}
	return nil
}

func (t *table) ownValues(owner []int, own []int64) []int64 {
	clear(own)
	for j, k := range owner {
		own[k] += t.value[j][k]
	}
	return own
}
