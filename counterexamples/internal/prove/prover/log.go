package prover

import (
	"encoding/binary"
	"math/big"
	"math/bits"
	"slices"

	"github.com/certify-fair/certify/certify/evidence/proof"
)

// A log writes the steps of one node of a proof, and numbers the slots as the checker will.
type log struct {
	on     bool
	bytes  []byte
	slots  int32
	vacant []int32
}

// A lemma is a clause of atoms, with multipliers by which their opposites add up to 0 > 0.
type lemma struct {
	clause []lit
	small  []int64
	large  []*big.Int // in place of small, if not nil
}

func (g *log) fork() log { return log{on: g.on, slots: g.slots, vacant: slices.Clone(g.vacant)} }

func (g *log) number(n int) { g.bytes = binary.AppendUvarint(g.bytes, uint64(n)) }

// begin starts a step that adds a clause, and returns the clause's slot.
func (g *log) begin(sort byte, clause []lit) int32 {
	g.bytes = append(g.bytes, sort)
	g.number(len(clause))
	for _, l := range clause {
		g.number(int(l))
	}
	if last := len(g.vacant) - 1; last >= 0 {
		slot := g.vacant[last]
		g.vacant = g.vacant[:last]
		return slot
	}
	g.slots++
	return g.slots - 1
}

func (g *log) farkas(lemma *lemma) int32 {
	if !g.on {
		return 0
	}
	slot := g.begin(proof.StepFarkas, lemma.clause)
	for _, multiplier := range lemma.large {
		digits := multiplier.Bytes()
		g.number(len(digits))
		g.bytes = append(g.bytes, digits...)
	}
	for _, multiplier := range lemma.small {
		length := (bits.Len64(uint64(multiplier)) + 7) / 8
		g.number(length)
		for k := length - 1; k >= 0; k-- {
			g.bytes = append(g.bytes, byte(multiplier>>(8*k)))
		}
	}
	return slot
}

func (g *log) propagation(clause []lit, hints []int32) int32 {
	slot := g.begin(proof.StepPropagate, clause)
	last := int32(0)
	for _, hint := range hints {
		g.bytes, last = binary.AppendVarint(g.bytes, int64(hint-last)), hint
	}
	return slot
}

func (g *log) deletion(slot int32) {
	if g.on {
		g.bytes = append(g.bytes, proof.StepDelete)
		g.bytes = binary.AppendVarint(g.bytes, int64(slot))
		g.vacant = append(g.vacant, slot)
	}
}

func (g *log) split(l lit) {
	g.bytes = append(g.bytes, proof.StepSplit)
	g.number(int(l))
}
