package engine

import (
	"slices"
	"sync"

	"github.com/certify-fair/certify/counterexamples/internal/hunt/adversary"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/effort"
)

// Heuristics look for instances in which no allocation meets the wanted claims, by methods that read
// the claims. They only propose: an instance counts as tried when the judge gets it.
type heuristics struct {
	claims []fair.Claim
	rules  sync.Map // for each size, a function that compiles the rules of package veto once
	maps   sync.Map // for each number of agents, a function that finds a hardening map once
}

// An attempt is one heuristic's search at one size.
type attempt struct {
	*heuristics
	sampler
	n, m  int
	meter *effort.Meter
	// harden, if not nil, changes a row so that a counterexample stays one.
	harden func(row []int64)
	// offer hands an instance to the judge, and reports whether the turn may go on.
	offer func(candidate) bool
}

// The efforts of a turn, in the steps of an [effort.Meter].
const (
	leastEffort = 500_000 // less is not worth starting
	fullEffort  = 200_000_000
)

// heuristicEffort grows with the rounds, so that a conjecture that falls at once waits for no
// heuristic. It is small where allocations are few, since the other streams are then dense.
func heuristicEffort(round, n, m int) int64 {
	count, rounds := allocations(n, m), int64(min(round, 1<<20)+1)
	return min(
		300_000*rounds*rounds,
		max(count*count/4, 1000*rounds),
		fullEffort*min(1+rounds/64, 8))
}

// allocations returns n^m, or a million if that is less.
func allocations(n, m int) int64 {
	count := int64(1)
	for range m {
		count = min(count*int64(n), 1_000_000)
	}
	return count
}

// explore runs the heuristics that suit a size, for a part of the round's effort each.
func (h Hunt[F]) explore(t *turn[F], d sampler, s *heuristics, round int) {
	if len(s.claims) == 0 {
		return
	}
	// The work grows like n^m, so the agents lean to few.
	o := attempt{heuristics: s, sampler: d, n: d.Agents.Lo + d.Agents.Hi - d.Size(d.Agents), m: d.Size(d.Items)}
	steps := heuristicEffort(round, o.n, o.m)
	if steps < leastEffort || o.n < 2 || o.m < 2 || d.Values.Lo == d.Values.Hi {
		return
	}
	going := true
	o.harden = s.hardener(t.ctx, d.space(), o.n, round)
	o.offer = func(c candidate) bool {
		if c, ok := h.owned(t.ctx, d.reorderings(c)); ok && going {
			_, going = t.test(c, 0)
		}
		return going
	}
	run := func(steps int64, heuristic func(attempt) error) {
		if o.meter = effort.NewMeter(t.ctx, steps); going && steps >= leastEffort {
			if err := heuristic(o); err != nil && t.ctx.Err() == nil {
				t.err, going = err, false
			}
		}
	}
	if _, designs := o.shareRatio(); designs {
		run(steps, attempt.design)
		steps /= 16 // where it applies, it is by far the best
	}
	run(steps/16, attempt.find)
	if rules, like := o.vetoRules(); rules != nil {
		run(steps, func(o attempt) error { return o.vetoes(rules, like) })
		if !rules.Efficient && !o.Typed() {
			steps /= 2
		}
		run(steps, func(o attempt) error { return o.walk(rules, like) })
		steps /= 4
	}
	run(steps, attempt.minimizeCount)
}

// reorderings draws c, and then c with its items in other orders, of which some will be this shard's.
func (d sampler) reorderings(c candidate) func() candidate {
	first := true
	return func() candidate {
		c.Values = c.Values.Clone()
		for j := 0; !first && j < len(c.Values[0]); j++ {
			k := d.IntN(j + 1)
			for _, row := range c.Values {
				row[j], row[k] = row[k], row[j]
			}
		}
		first = false
		return c
	}
}

// shareRatio returns the ratio of the maximin share that is wanted, if the adversary takes the size. It passes over
// two agents, where cut and choose gives both their share, and sizes that leave at most two items a bundle.
func (o attempt) shareRatio() (ratio float64, ok bool) {
	k := slices.IndexFunc(o.claims, func(c fair.Claim) bool { return c.Notion() == fair.NotionMMS && !c.ExAnte() })
	if k < 0 || o.n < 3 || o.m <= 2*o.n || o.m > adversary.MaxItems || o.Unequal || o.Entitlements != nil || o.AgentTypes() < 2 {
		return 0, false
	}
	exact, err := o.claims[k].Ratio(o.n, o.m)
	if err != nil {
		return 0, false // the judge reports it
	}
	ratio, _ = exact.Enclose(64).Lo.Float64()
	return ratio, true
}

// design asks the adversary for an instance. Its tree grows with the unknowns, so it most often takes few types of agent.
func (o attempt) design() error {
	const comfortableUnknowns, stepsPerAdversaryStep = 30, 3
	p := adversary.Problem{
		Agents: o.n, Items: o.m, Goods: o.Kind != fair.Chores, Chores: o.Kind != fair.Goods,
		Least: int64(o.Values.Lo), Most: int64(o.Values.Hi),
	}
	p.Ratio, _ = o.shareRatio()
	most := min(o.n, o.AgentTypes())
	types, uneven := min(max(comfortableUnknowns/o.m, 2), most), o.IntN(6) == 0
	if uneven {
		types = 2 + o.IntN(most-1)
	}
	for i := range o.n {
		if p.Types = append(p.Types, i%types); uneven && i >= types {
			p.Types[i] = o.IntN(types)
		}
	}
	slices.Sort(p.Types)
	if v := adversary.Design(o.meter.Context(), p, o.Rand, int(o.meter.Limit()/stepsPerAdversaryStep)); v != nil {
		o.offer(candidate{Values: o.Conform(v)})
	}
	return nil
}
