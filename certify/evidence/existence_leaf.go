package evidence

import (
	"fmt"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/kernel/notion/numbers"
	"github.com/certify-fair/certify/internal/kernel/recheck"
	"github.com/certify-fair/certify/rational"
)

// A leaf is the check that no few admissible allocations reach all of some weightings.
type leaf struct {
	*question
	branch
	inequalities []*inequality
	// open has the requirements that are left to judge in each complete allocation.
	open     []requirement
	excluded map[string]bool // by allocation
	verdicts map[string]bool // by claim, agent and her bundle, where nothing else matters to her
	reached  []string        // each set of weightings that an allocation reaches, one byte a weighting
}

// checkLeaf confirms at once a leaf where even splitting the items cannot reach
// some weighting, and otherwise obliges a walk through the allocations.
func (q *question) checkLeaf(r *Refutation, b branch) error {
	inequalities, err := q.weighAll(r.Weightings)
	if err != nil {
		return err
	}
	if q.limited && r.Search != nil {
		return reject("a tree of partitions proves nothing under limits")
	}
	unreachable := func(e *inequality) bool { return !q.limited && newBudget(e, q.unbarred(b)).spent() }
	isClosed := q.support == 0 || slices.ContainsFunc(inequalities, unreachable)
	if isClosed && r.Search == nil && len(r.Excluded) == 0 && len(r.Reasons) == 0 {
		return nil
	}
	if err := q.lendProblem(r, b); err != nil {
		return err
	}
	for _, x := range r.Excluded {
		if x.Finding.Basis == Search {
			q.restOn(Search)
		}
	}
	if len(r.Reasons) > 0 {
		return q.checkByReasons(r, b)
	}
	if r.Search == nil || len(r.Weightings) > 1 || slices.ContainsFunc(q.required, isSearchedInLeaves) {
		q.restOn(Search)
	}
	// The walk makes its own inequalities, so that only one leaf's are kept at a time.
	q.obligations = append(q.obligations, func() error { return q.walkLeaf(r, b) })
	return nil
}

// isSearchedInLeaves reports whether following a tree may take a search for this requirement.
func isSearchedInLeaves(r requirement) bool {
	return r.Definition.Costly && r.Definition != notion.PO || isDefined(r)
}

// unbarred says, by item and then agent, who may hold what in a branch.
func (q *question) unbarred(b branch) [][]bool {
	allowed := make([][]bool, q.in.M())
	for j := range allowed {
		allowed[j] = slices.Repeat([]bool{true}, q.in.N())
	}
	for _, h := range b.barred {
		allowed[h.item][h.agent] = false
	}
	return allowed
}

func (q *question) walkLeaf(r *Refutation, b branch) (err error) {
	l := &leaf{question: q, branch: b, excluded: excludedIn(r, b), verdicts: map[string]bool{}}
	if l.inequalities, err = q.weighAll(r.Weightings); err != nil {
		return err
	}
	for _, x := range r.Excluded {
		if err := l.checkExclusion(x); err != nil {
			return err
		}
	}
	if q.limited {
		err = l.walkSeats()
	} else {
		err = l.walkPartitions(r.Search)
	}
	if err != nil {
		return err
	}
	return l.checkNoCover(nil)
}

func allocationKey(allocation [][]int) string {
	sorted := make([][]int, len(allocation))
	for i, bundle := range allocation {
		sorted[i] = slices.Sorted(slices.Values(bundle))
	}
	return fmt.Sprint(sorted)
}

// checkExclusion confirms that an allocation fails a requirement.
func (q *question) checkExclusion(x Exclusion) error {
	at := slices.IndexFunc(q.required, func(r requirement) bool { return r.position == x.Claim })
	if at < 0 {
		return reject("an allocation is excluded by claim %d, which it need not meet", x.Claim)
	}
	r := q.required[at]
	if err := q.checkFails(fair.Allocation(x.Allocation), x.Finding); err != nil {
		return err
	}
	fits := x.Finding.Claim.String() == r.claim.String()
	if r.strict {
		c := x.Finding.Evidence.Case
		isComparison := c != nil && c.Gets.Rat != nil && c.Against.Rat != nil && c.Bound != "upper"
		fits = q.sameNotion(x.Finding.Claim, r.claim) && isComparison && !q.mayMeetBetter(r, numbers.Demand{Gets: c.Gets.Rat, Against: c.Against.Rat})
	}
	if !fits {
		return reject("the finding on the allocation %v does not show that it fails claim %d", x.Allocation, x.Claim)
	}
	return nil
}

// checkFails confirms a finding that an outcome fails a claim.
func (q *question) checkFails(outcome fair.Outcome, f Finding) error {
	subject, err := NewSubject(q.in, outcome)
	if err != nil || f.Verdict != Fails || subject.Admit(f.Claim) != nil {
		return reject("an outcome that should fail a claim is malformed, or is not found to fail")
	}
	return gravest([]error{subject.Verify(q.ctx, f), q.step(16 * q.in.N() * q.in.M())})
}

// record notes which weightings a complete allocation reaches, unless it is shown not to be admissible.
func (l *leaf) record(allocation fair.Allocation, reaches func(weighting int) bool) error {
	if len(l.excluded) > 0 && l.excluded[allocationKey(allocation)] {
		return nil
	}
	for _, costly := range []bool{false, true} {
		for _, r := range l.open {
			if r.Definition.Costly != costly {
				continue
			}
			if fails, err := l.fails(r, allocation); err != nil || fails {
				return undecidedIfImprecise(err)
			}
		}
	}
	reached := make([]byte, len(l.inequalities))
	for w := range reached {
		if reaches(w) {
			reached[w] = 1
		}
	}
	if !slices.Contains(reached, 0) {
		return reject("the allocation %v may be admissible, and the weights do not rule it out", allocation)
	}
	if at, known := slices.BinarySearch(l.reached, string(reached)); !known {
		l.reached = slices.Insert(l.reached, at, string(reached))
	}
	return nil
}

// fails reports whether the checker can tell, with no witness, that an allocation fails a requirement.
func (l *leaf) fails(r requirement, allocation fair.Allocation) (bool, error) {
	switch {
	case r.Definition == notion.PO && !l.limited:
		return recheck.Dominated(l.step, l.in, allocation)
	case r.Definition == notion.Chance:
		sign, decided := r.Ratio.Cmp(rational.Int(1))
		return decided && sign < 0 && len(slices.Concat(allocation...)) > 0, nil
	case r.Definition.Statement == nil:
		return false, nil
	case isDefined(r) && !r.Definition.Invariant.Has(notion.OtherBundles):
		if fails, holds := settledByIntervals(r, allocation, nil); fails || holds {
			return fails, nil
		}
	}
	for _, i := range r.Readers() {
		if holds, err := l.holdsFor(r, i, allocation); err != nil || !holds {
			return err == nil, err
		}
	}
	return false, nil
}

func (l *leaf) holdsFor(r requirement, agent int, allocation fair.Allocation) (holds bool, err error) {
	if r.Definition.Scope != notion.EachAgent || !r.Definition.Invariant.Has(notion.OtherBundles) {
		return l.read(r, agent, allocation)
	}
	key := fmt.Sprint(r.position, agent, allocation[agent])
	holds, known := l.verdicts[key]
	if !known {
		holds, err = l.read(r, agent, allocation)
		l.verdicts[key] = holds
	}
	return holds, gravest([]error{err, l.step(len(key))})
}

// read reads a requirement's statement for one agent, or searches as the check of an epistemic claim does.
func (l *leaf) read(r requirement, agent int, allocation fair.Allocation) (holds bool, err error) {
	if hasRegroupSearch(r.Definition) {
		return recheck.RegroupingExists(l.step, l.in, r.Reading, agent, allocation[agent])
	}
	if !r.strict {
		return r.HoldsFor(agent, allocation)
	}
	holds = true
	err = r.Demands(r.Definition.Statement(r.View(agent, allocation)), func(d numbers.Demand) {
		holds = holds && l.mayMeetBetter(r, d)
	})
	return holds, err
}

// mayMeetBetter reports whether a demand could be met at a better ratio.
func (q *question) mayMeetBetter(r requirement, d numbers.Demand) bool {
	return d.MayMeetBetter(r.least, q.better())
}

// better is +1 if a greater ratio is better, and −1 if a lesser one is.
func (q *question) better() int {
	if q.kind == fair.Chores {
		return -1
	}
	return +1
}

func hasRegroupSearch(d *notion.Definition) bool {
	return slices.Contains([]*notion.Definition{notion.EEF, notion.EEF1, notion.EEFX, notion.EEFXPlus, notion.EPMMS}, d)
}

// checkNoCover confirms that no permitted number of allocations, these among them, reach all the weightings.
func (l *leaf) checkNoCover(chosen []string) error {
	missed := 0
	for missed < len(l.inequalities) && slices.ContainsFunc(chosen, func(r string) bool { return r[missed] == 1 }) {
		missed++
	}
	if missed == len(l.inequalities) && len(chosen) > 0 {
		return reject("%d admissible allocations between them reach every weighting", len(chosen))
	}
	if err := l.step(1 + missed); err != nil || len(chosen) >= l.support {
		return err
	}
	for _, reached := range l.reached {
		if reached[missed] == 1 {
			if err := l.checkNoCover(append(chosen, reached)); err != nil {
				return err
			}
		}
	}
	return nil
}
