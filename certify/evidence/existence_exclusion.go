package evidence

import (
	"fmt"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/notion/numbers"
)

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
	if r.better != 0 {
		c := x.Finding.Evidence.Case
		isComparison := c != nil && c.Gets.Rat != nil && c.Against.Rat != nil && c.Bound != "upper"
		fits = q.sameNotion(x.Finding.Claim, r.claim) && isComparison && !numbers.Demand{Gets: c.Gets.Rat, Against: c.Against.Rat}.MayMeetBetter(r.least, r.better)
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

// excludedIn returns the keys of the allocations that a leaf excludes, or its branch bans.
func excludedIn(r *Refutation, b branch) map[string]bool {
	excluded := map[string]bool{}
	for _, x := range r.Excluded {
		excluded[allocationKey(x.Allocation)] = true
	}
	for _, allocation := range b.banned {
		excluded[allocationKey(allocation)] = true
	}
	return excluded
}

func allocationKey(allocation [][]int) string {
	sorted := make([][]int, len(allocation))
	for i, bundle := range allocation {
		sorted[i] = slices.Sorted(slices.Values(bundle))
	}
	return fmt.Sprint(sorted)
}
