package existence

import (
	"encoding/binary"
	"slices"
)

// Limits on what is kept for a proof.
const (
	mostTreeBytes = 1 << 26
	mostExcluded  = 1 << 16
)

// A trace is what the checker needs to follow a search that has come to its end.
// A nil trace keeps nothing.
type trace struct {
	// tree lists the positions that no bound closed, in the encoding of [evidence.SearchProof].
	tree        []byte
	tooLong     bool
	beyondReach bool      // even the best holder for each item would not reach the cut
	weights     [][]int64 // those of the weighted bound, as they came
	excluded    []exclusion
}

// An exclusion is an allocation that fails a requirement which needs a witness.
type exclusion struct {
	owner []int
	requirement
}

func (t *trace) reset() {
	if t != nil {
		*t = trace{tree: t.tree[:0]}
	}
}

func (t *trace) write(number int) {
	if len(t.tree) >= mostTreeBytes {
		t.tooLong = true
		return
	}
	if len(t.tree) == cap(t.tree) {
		t.tree = slices.Grow(t.tree, len(t.tree)) // append would grow it in smaller steps
	}
	t.tree = binary.AppendUvarint(t.tree, uint64(number))
}

// improved replaces all that was written from mark on by the word that giving the
// next item to k is Pareto-dominated, with these owners for the items placed.
func (t *trace) improved(mark, k int, better []int) {
	t.tree = t.tree[:mark]
	if better != nil {
		t.write(2*k + 2)
		for _, owner := range better {
			t.write(owner)
		}
	}
}

func (t *trace) exclude(owner []int, r requirement) {
	if t != nil && r.needsWitness() && len(t.excluded) < mostExcluded {
		t.excluded = append(t.excluded, exclusion{slices.Clone(owner), r})
	}
}

func (t *trace) weigh(weights []int64) {
	if t != nil {
		t.weights = append(t.weights, slices.Clone(weights))
	}
}
