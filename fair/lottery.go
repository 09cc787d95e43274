package fair

import (
	"encoding/binary"
	"fmt"
	"math/big"

	"github.com/certify-fair/certify/rational"
)

// A Lottery is a probability distribution over allocations.
type Lottery []Entry

// An Entry is one allocation of a lottery, with its probability.
type Entry struct {
	Probability *big.Rat
	Allocation  Allocation
}

// Validate implements [Outcome].
func (l Lottery) Validate(in *Instance) error {
	limited := in.hasLimits()
	complete := !limited && in.Kind() != Goods
	for k, entry := range l {
		if entry.Probability == nil {
			return fmt.Errorf("lottery[%d] has no probability; give it one", k)
		}
		if entry.Probability.Sign() < 0 {
			return fmt.Errorf("lottery[%d] has the negative probability %s; give one from 0 to 1", k, rational.Describe(entry.Probability))
		}
		if err := entry.Allocation.validate(in, limited, complete && entry.Probability.Sign() > 0); err != nil {
			return fmt.Errorf("lottery[%d]: %w", k, err)
		}
	}
	if sum := rational.Sum(l.Probabilities()); sum.Cmp(rational.Int(1)) != 0 {
		return fmt.Errorf("the probabilities sum to %s, not 1; write them as exact fractions", rational.Describe(sum))
	}
	return nil
}

// Probabilities returns the probability of each entry.
func (l Lottery) Probabilities() []*big.Rat {
	probabilities := make([]*big.Rat, len(l))
	for k, entry := range l {
		probabilities[k] = entry.Probability
	}
	return probabilities
}

// Normalize returns a copy with each bundle in rising order, without the
// entries of probability 0, and with equal allocations merged into the first.
func (l Lottery) Normalize() Lottery {
	merged := make(Lottery, 0, len(l))
	position := make(map[string]int, len(l))
	var key []byte
	for _, entry := range l {
		if entry.Probability.Sign() == 0 {
			continue
		}
		sorted := entry.Allocation.sorted()
		key = key[:0]
		for _, bundle := range sorted {
			key = binary.AppendVarint(key, int64(len(bundle)))
			for _, j := range bundle {
				key = binary.AppendVarint(key, int64(j))
			}
		}
		if k, seen := position[string(key)]; seen {
			merged[k].Probability.Add(merged[k].Probability, entry.Probability)
			continue
		}
		position[string(key)] = len(merged)
		merged = append(merged, Entry{new(big.Rat).Set(entry.Probability), sorted})
	}
	return merged
}

// Support is [Lottery.Normalize].
func (l Lottery) Support() Lottery { return l.Normalize() }

// Marginals implements [Outcome]. The cells that are 0 share a pointer.
func (l Lottery) Marginals(in *Instance) Fractional {
	weights, unit := rational.Integers(l.Probabilities())
	x, zero := make(Fractional, in.N()), new(big.Rat)
	sums := make([]big.Int, in.M())
	for i := range x {
		for k, entry := range l {
			for _, j := range entry.Allocation[i] {
				sums[j].Add(&sums[j], weights[k])
			}
		}
		x[i] = make([]*big.Rat, in.M())
		for j := range sums {
			x[i][j] = zero
			if sum := &sums[j]; sum.Sign() != 0 {
				x[i][j] = new(big.Rat).SetFrac(sum.Mul(sum, unit.Num()), unit.Denom())
				sum.SetInt64(0)
			}
		}
	}
	return x
}

// Expected implements [Outcome].
func (l Lottery) Expected(in *Instance) []*big.Rat {
	// Whole weights spare a division of long denominators in every term.
	whole, unit := rational.Integers(l.Probabilities())
	weights, values := make([]*big.Rat, len(l)), make([]*big.Rat, len(l))
	for k := range l {
		weights[k] = new(big.Rat).SetInt(whole[k])
	}
	expected := make([]*big.Rat, in.N())
	for i := range expected {
		for k, entry := range l {
			values[k] = in.Value(i, entry.Allocation[i])
		}
		expected[i] = rational.Mul(rational.Dot(weights, values), unit)
	}
	return expected
}
