package anneal

import (
	"errors"
	"math"
	"slices"

	"github.com/certify-fair/certify/certify"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/arith"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/internal/solve/pareto"
)

// A member is a complete allocation that the search has met.
type member struct {
	owners  []int
	worths  [][]float64 // of each bundle to each agent, once it has been in a pool
	optimal status
	better  []int // the owners in an allocation that dominates it, if one is known
	// others is its status under the other ex-post claims of the terms testedFor.
	others    status
	testedFor *terms
}

type status int8

const (
	untested status = iota
	passed
	failed
)

// mostKnownCells bounds the memory of the members.
const mostKnownCells = 1 << 24

func (s *Search) remember(owners []int) *member {
	hash := uint64(0)
	for j, i := range owners {
		hash ^= s.codes[j][i]
	}
	a := s.byHash[hash]
	if a == nil {
		a = &member{owners: slices.Clone(owners)}
		if len(s.known)*(s.m+s.n*s.n) < mostKnownCells {
			s.byHash[hash], s.known = a, append(s.known, a)
		}
	}
	return a
}

func (s *Search) isRejected(a *member) bool {
	return s.optimal && a.optimal == failed || a.testedFor == s.terms && a.others == failed
}

// refill makes the pool anew, for new terms.
func (s *Search) refill() {
	s.pool = slices.DeleteFunc(slices.Clone(s.known), func(a *member) bool { return !s.fits(a) })
}

// fits reports whether an allocation meets the ex-post inequalities, and has failed no other test.
func (s *Search) fits(a *member) bool {
	if s.isRejected(a) {
		return false
	}
	for j, i := range a.owners {
		if s.onlyTight && !s.tight[j][i] {
			return false
		}
	}
	s.meter.Spend(200 * s.n)
	l := s.newLayer(a.owners)
	if s.exPostPenalty(l, lists.Identity(s.n)) > 0 {
		return false
	}
	a.worths = a.worths[:0]
	for _, look := range l.looks {
		a.worths = append(a.worths, look.worth)
	}
	return true
}

// admit returns an allocation as a member of the pool, or nil if it does not fit.
func (s *Search) admit(owners []int) *member {
	a := s.remember(owners)
	if slices.Contains(s.pool, a) {
		return a
	}
	if !s.fits(a) {
		return nil
	}
	s.pool = append(s.pool, a)
	return a
}

// settle completes and mends a tuple from the pool, until it meets every claim or cannot be mended.
func (s *Search) settle(tuple []*member) []*member {
	for !s.stopped() && s.balance(tuple) {
		k := slices.IndexFunc(tuple, func(a *member) bool { return !s.passes(a) })
		if k < 0 {
			if s.holds(s.lotteryOf(tuple), s.ofAll) {
				return tuple
			}
			return nil
		}
		dropped, next := tuple[k], s.drop(tuple[k])
		for k, a := range tuple {
			if a == dropped {
				tuple[k] = next
			}
		}
	}
	return nil
}

// drop takes an allocation that has failed a test from the pool. It returns one that dominates it and fits, or nil.
func (s *Search) drop(a *member) *member {
	s.pool = slices.DeleteFunc(s.pool, func(other *member) bool { return other == a })
	for s.optimal && a.better != nil {
		if next := s.admit(a.better); next != nil {
			return next
		}
		a = s.remember(a.better)
	}
	return nil
}

// balance fills a tuple's gaps at random, and then replaces one member at a time by
// the best in the pool. It reports whether the ex-ante inequalities come to hold.
func (s *Search) balance(tuple []*member) bool {
	if !s.meter.Spend(len(tuple)*s.n*s.n) || len(s.pool) == 0 {
		return false
	}
	sums, everyone := lists.Matrix[float64](s.n, s.n), lists.Identity(s.n)
	add := func(a *member, factor float64) {
		for k, worth := range a.worths {
			arith.AddMultiple(sums[k], factor, worth)
		}
	}
	for k := range tuple {
		if tuple[k] == nil {
			tuple[k] = s.pool[s.random.IntN(len(s.pool))]
		}
		add(tuple[k], +1)
	}
	least := s.exAntePenalty(sums, len(tuple), everyone)
	for k, idle := 0, 0; least > 0 && idle < len(tuple) && !s.stopped(); k = (k + 1) % len(tuple) {
		idle++
		add(tuple[k], -1)
		for _, a := range s.pool {
			if total := s.penaltyWith(sums, a, len(tuple), least); total < least-slack {
				tuple[k], least, idle = a, total, 1
			}
		}
		add(tuple[k], +1)
	}
	return least == 0
}

// penaltyWith is the ex-ante penalty of the sums with one more member, or infinite if that is above a bound.
func (s *Search) penaltyWith(sums [][]float64, a *member, parts int, bound float64) (total float64) {
	for i := range s.n {
		s.meter.Spend(10 + 3*s.n)
		own := sums[i][i] + a.worths[i][i]
		total += penalty(float64(float64(parts)*s.expectedLevels[i]) - own)
		for k := 0; k < s.n && s.expectedEnvy; k++ {
			total += penalty(sums[k][i] + a.worths[k][i] - own)
		}
		if total > bound {
			return math.Inf(1)
		}
	}
	return total
}

// passes runs the tests that the inequalities do not cover.
func (s *Search) passes(a *member) bool {
	allocation := fair.FromOwners(a.owners, s.n)
	if s.optimal && a.optimal == untested {
		s.testOptimal(a, allocation)
	}
	if s.optimal && a.optimal != passed {
		return false
	}
	if a.testedFor != s.terms {
		a.testedFor, a.others = s.terms, failed
		if s.holds(allocation, s.ofEach) {
			a.others = passed
		}
	}
	return a.others == passed
}

const (
	// An instance is large if it has more agents and items than this.
	mostToProve = 300
	// proofSteps is the most work on the proof that one allocation is PO.
	proofSteps = 300_000_000
	// stepsPerValue is about what an exact test spends on each value of the instance.
	stepsPerValue = 400
)

func (s *Search) isLarge() bool { return s.n+s.m > mostToProve }

// testOptimal counts an allocation as failed if its PO cannot soon be proved.
func (s *Search) testOptimal(a *member, allocation fair.Allocation) {
	ctx := s.meter.Context()
	s.meter.Spend(stepsPerValue * s.n * s.m)
	support, _, err := s.pareto.Weights(ctx, allocation.Marginals(s.in))
	var better fair.Allocation
	if err == nil && support == nil {
		better, err = s.pareto.Exchange(ctx, allocation)
	}
	if err == nil && support == nil && better == nil {
		err = pareto.ErrUnsettled
		if !s.isLarge() {
			s.meter.Within(proofSteps, func() { better, _, err = s.pareto.Prove(s.meter, allocation) })
		}
	}
	switch {
	case ctx.Err() != nil || errors.Is(err, pareto.ErrUnsettled) && s.meter.Out():
		s.meter.Poll()
	case errors.Is(err, pareto.ErrUnsettled):
		a.optimal = failed
	case err != nil:
		s.err = err
	case better != nil:
		a.optimal, a.better = failed, better.Owners(s.m)
		for j, owner := range a.better {
			a.better[j] = max(owner, 0) // a good that is left over harms nobody
		}
	default:
		a.optimal = passed
	}
}

// holds asks the certifier.
func (s *Search) holds(outcome fair.Outcome, claims []fair.Claim) bool {
	if len(claims) == 0 {
		return true
	}
	s.meter.Spend(stepsPerValue * (s.n + 1) * (s.m + 1) * len(claims))
	report, err := certify.Check(s.meter.Context(), s.in, outcome, claims, certify.Options{Workers: 1})
	if err != nil {
		s.err = err
	}
	return err == nil && report.Verdict == certify.Certified
}
