package existence

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/internal/solve/arith"
	"github.com/certify-fair/certify/internal/solve/effort"
	"github.com/certify-fair/certify/rational"
)

// A move hands part of an item from one agent to another.
type move struct {
	item, from, to int
	amount         *big.Rat
}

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
	held := make([]pair, g.m)
	for j, k := range owner {
		held[j] = pair{k, j}
	}
	trade, sure := g.improvingTrade(held)
	if g.fpo || trade == nil {
		for _, m := range trade {
			culprit = max(culprit, m.item)
		}
		return culprit, nil, sure
	}
	if better, sure = g.dominator(owner); better == nil {
		return culprit, nil, sure
	}
	return lastChange(owner, better)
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
	var doubt int64 // how far a machine value may be from the truth
	if g.rounded {
		doubt = 1
	}
	values, newest, fractional := g.value, g.value[j], g.fpo
	for l, o := range owner[:j] {
		if o == k {
			continue
		}
		kGives, kGets, oGives, oGets := newest[k], values[l][k], values[l][o], newest[o]
		if a, b := kGets-kGives-doubt, oGets-oGives-doubt; a >= 0 && b >= 0 && a+b > 0 {
			return true
		}
		if !fractional {
			continue
		}
		if min(kGives, kGets, oGives, oGets) > 0 && productExceeds(kGets, oGets, kGives+doubt, oGives+doubt) ||
			max(kGives, kGets, oGives, oGets) < 0 && productExceeds(-kGives-doubt, -oGives-doubt, -kGets, -oGets) {
			return true
		}
	}
	return false
}

// productExceeds reports whether a·b > c·d, for numbers that are not negative.
func productExceeds(a, b, c, d int64) bool { return arith.CompareProducts(a, b, c, d) > 0 }

// A transfer is a move by which, for each whole item moved, one agent loses
// |loss| and another gains |gain|. The zero transfer is none.
type transfer struct {
	move       move
	loss, gain *big.Int
}

// improvingTrade returns moves, out of the held pairs, that harm no agent and
// help one. It returns nil if there are none, so that any fractional allocation
// with that support is fPO. Such a trade is one free move, or a cycle of
// transfers whose rates gain/loss multiply to more than 1.
func (t *table) improvingTrade(held []pair) (trade []move, sure bool) {
	best := matrix[transfer](t.n, t.n) // by who loses, then who gains
	var left, right big.Int
	for _, p := range held {
		i, j := p.agent, p.item
		if k := t.betterHolder(j, i); k >= 0 {
			return []move{{j, i, k, rational.Int(1)}}, true
		}
		for k, theirs := range t.exact[j] {
			mine := t.exact[j][i]
			if k == i || mine.Sign()*theirs.Sign() <= 0 {
				continue
			}
			old, next := &best[i][k], transfer{move{item: j, from: i, to: k}, mine, theirs}
			if mine.Sign() < 0 {
				old, next.loss, next.gain = &best[k][i], theirs, mine
			}
			if old.loss == nil || left.Mul(next.gain, old.loss).CmpAbs(right.Mul(old.gain, next.loss)) > 0 {
				*old = next
			}
		}
		if !t.meter.Spend(8 * t.n) {
			return nil, false
		}
	}
	cycle, sure := gainingCycle(best, t.meter)
	passed := rational.Int(1) // what the next agent may lose
	for c, a := range cycle {
		step := best[a][cycle[(c+1)%len(cycle)]]
		step.move.amount = rational.Quo(passed, rational.Abs(new(big.Rat).SetInt(step.loss)))
		passed = rational.Mul(step.move.amount, rational.Abs(new(big.Rat).SetInt(step.gain)))
		trade = append(trade, step.move)
	}
	return trade, sure
}

// gainingCycle returns agents, each of whom makes a transfer to the next, such
// that the rates multiply to more than 1; or nil. It prefers two agents, and
// otherwise follows Bellman and Ford, with products in place of sums.
func gainingCycle(best [][]transfer, meter *effort.Meter) (cycle []int, sure bool) {
	n := len(best)
	var num, den, left, right big.Int
	for a := range n {
		for b := range a {
			there, back := best[a][b], best[b][a]
			if there.loss != nil && back.loss != nil && left.Mul(there.gain, back.gain).CmpAbs(right.Mul(there.loss, back.loss)) > 0 {
				return []int{a, b}, true
			}
		}
	}
	// |nums[a]/dens[a]| is the best rate of a path from a, and next[a] its first step.
	nums, dens, next := make([]big.Int, n), make([]big.Int, n), make([]int, n)
	for a := range n {
		nums[a].SetInt64(1)
		dens[a].SetInt64(1)
	}
	improved := -1
	for range n {
		improved = -1
		for a, transfers := range best {
			if !meter.Spend(16 * n * (1 + len(nums[a].Bits()))) {
				return nil, false
			}
			for b, step := range transfers {
				if step.loss == nil {
					continue
				}
				num.Mul(&nums[b], step.gain)
				den.Mul(&dens[b], step.loss)
				if left.Mul(&num, &dens[a]).CmpAbs(right.Mul(&nums[a], &den)) > 0 {
					nums[a].Set(&num)
					dens[a].Set(&den)
					next[a], improved = b, a
				}
			}
		}
		if improved < 0 {
			return nil, true
		}
	}
	for range n {
		improved = next[improved]
	}
	for a := improved; len(cycle) == 0 || a != improved; a = next[a] {
		cycle = append(cycle, a)
	}
	return cycle, true
}
