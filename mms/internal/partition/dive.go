package partition

import (
	"math/rand/v2"

	"github.com/certify-fair/certify/mms/internal/configlp"
)

// diver works with the configuration LP.
type diver[N Number[N]] struct {
	*stock[N]
	lp    configlp.Solver
	pool  []bundle
	plain *completion[N] // finishes dives
	rng   *rand.Rand
}

func (s *solver[N]) newDiver() *diver[N] {
	st := s.newStock()
	return &diver[N]{stock: st, plain: s.newCompletion(st, nil), rng: newRand()}
}

// branchAndPrice lowers the upper bound to that of the configuration LP, which
// is nearly always the truth. Then dives, which look for a partition,
// alternate with a complete search that has the LP as its guide.
func (s *solver[N]) branchAndPrice(spend budget) {
	d := s.newDiver()
	guided := s.newCompletion(d.stock, &d.lp)
	// Without its exact fits, a large LP is often small enough to try a dive before any bound.
	if d.takeExactFits(s.target(0)); d.k < s.k*3/4 && len(d.counts) > 50 {
		d.dive(s.target(0), 0, s.while(s.target(0), spend))
	}
	d.restore(s.k)
	if !d.bound(spend) {
		return
	}
	decided := 0
	for round := 0; !s.settled() && spend(0) && (guided.fits() || round < 64); round++ {
		work := 0
		counted := func(w int) bool { work += w; return spend(w) }
		// Now and then aim lower, in case the best need is too hard to settle.
		need := s.target(decided)
		aim := need
		if round%4 == 3 {
			aim = s.target(1)
		}
		d.dive(aim, round, s.while(aim, counted))
		if !s.settled() && s.open(need) && guided.fits() {
			// The search keeps its nogoods, so little is lost when it is cut short.
			guided.decide(need, d.pool, capped(spend, (work+50_000)*(1+round/4)))
		}
		if !s.open(need) {
			decided++
		}
	}
}

// bound finds the greatest need that the LP allows, and reports whether the LP is of use.
func (d *diver[N]) bound(spend budget) bool {
	s := d.s
	allowed := s.lower
	for attempt := 0; !s.settled() && allowed.less(s.upper) && spend(0); attempt++ {
		if allowed.less(s.lower) {
			allowed = s.lower
		}
		need := s.upper
		if s.Goal != nil {
			need = s.wanted()
		} else if attempt%2 == 1 && attempt > 1 {
			need = s.onGrain(share(allowed.add(s.upper), 2)).add(s.grain)
		}
		p := d.relaxation(need)
		sol := d.lp.Solve(p, d.pool, spend)
		if sol.Status == configlp.Unknown {
			return sol.Prices.Cost != nil || attempt > 0
		}
		d.pool = sol.Pool
		if sol.Status == configlp.Feasible {
			if allowed = need; s.Goal != nil {
				break
			}
			continue
		}
		reach, prices := d.lp.Reach(p, sol.Prices, s.scaleUp(s.lower), spend)
		s.accept(d.stock, reach, prices)
	}
	return true
}

// dive makes the bundles that the LP favours, solves it for the rest, and goes
// on so. A step that leaves the LP infeasible is replaced, a few times at most.
func (d *diver[N]) dive(need N, round int, spend budget) {
	defer d.restore(d.k)
	d.takeExactFits(need)
	sol := d.lp.Solve(d.relaxation(need), d.pool, spend)
	for retries := 8 + d.k/4; sol.Status == configlp.Feasible; {
		if d.k <= 8 {
			if d.plain.search(need, nil, capped(spend, 100_000)) || d.k == 1 {
				return
			}
		}
		k, before := d.k, sol
		for try := 0; ; try++ {
			if !d.step(need, before.Columns, try, round) {
				return
			}
			if sol = d.lp.Solve(d.relaxation(need), before.Pool, spend); sol.Status == configlp.Feasible {
				break
			}
			d.restore(k)
			if retries--; retries < 0 || !spend(0) {
				return
			}
		}
	}
}

// takeExactFits makes a bundle of each item, or pair of items, that is worth
// just the need. Among goods alone or chores alone, no other bundle dominates it.
func (d *diver[N]) takeExactFits(need N) {
	if d.s.mixed() {
		return
	}
	takeAll := func(b bundle) {
		for d.k > 2 && d.holds(b) {
			d.take(b)
		}
	}
	for large, small := 0, len(d.values)-1; large <= small; {
		switch excess := d.values[large].add(d.values[small]).sub(need).sign() * need.sign(); {
		case d.values[large].sub(need).sign() == 0:
			takeAll(bundle{int32(large)})
			large++
		case excess == 0:
			takeAll(bundle{int32(large), int32(small)})
			large++
		case excess > 0:
			large++
		default:
			small--
		}
	}
}

// step makes some of the columns bundles, and reports whether it made any. The
// first try takes all whole columns and the heaviest others; later tries take one.
func (d *diver[N]) step(need N, columns []configlp.Column, try, round int) bool {
	k := d.k
	take := func(b bundle) bool {
		ok := d.k > 1 && d.holds(b) && !d.worth(b).less(need)
		if ok {
			d.take(b)
		}
		return ok
	}
	quota := 1
	if try == 0 {
		for _, c := range columns {
			for w := c.Weight; w > 1-1e-6 && (round == 0 || d.rng.IntN(2) == 0) && take(c.Bundle); w-- {
			}
		}
		quota = 1 + k/12
	}
	for i := max(0, try-1); i < len(columns) && k-d.k < quota; i++ {
		if round == 0 || d.rng.IntN(2) == 0 || i == len(columns)-1 {
			take(columns[i].Bundle)
		}
	}
	return d.k < k
}
