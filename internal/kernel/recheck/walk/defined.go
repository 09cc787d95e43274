package walk

import (
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/reason"
)

// isDefined reports whether a requirement has a reading on partial allocations, or would have in a smaller instance.
func isDefined(r Requirement) bool { return r.Definition.Defined != nil }

// settledByIntervals reads a user's definition on a partial allocation, whose open items may go to anyone. It reports
// whether the requirement fails in every completion, or holds in every one.
func settledByIntervals(r Requirement, allocation fair.Allocation, open []int) (fails, holds bool) {
	reading := r.Partial()
	if reading == nil || r.isStrict() {
		return false, false
	}
	has, may := make([]uint64, len(allocation)), make([]uint64, len(allocation))
	for k, bundle := range allocation {
		has[k] = reason.SetOf(bundle)
		may[k] = has[k] | reason.SetOf(open)
	}
	holds = true
	for _, agent := range r.Readers() {
		lo, hi := reading.Grade(agent, has, may, false)
		if hi < 0 {
			return true, false
		}
		holds = holds && lo >= 0
	}
	return false, holds
}

// definitionsFail reports whether some user's definition fails in every completion of the items placed.
func (w *partitionWalk) definitionsFail() bool {
	return len(w.owners) < len(w.order) && slices.ContainsFunc(w.open, func(r Requirement) bool {
		if !isDefined(r) {
			return false
		}
		fails, _ := settledByIntervals(r, w.allocation(), w.order[len(w.owners):])
		return fails
	})
}
