package evidence

import (
	"encoding/binary"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

// A welfareProof shows that no feasible allocation has Σ weight_i·value_i ≥ goal
// and, if there are floors, value_i ≥ floor_i for every agent. All are whole numbers.
//
// It is a tree of cases: an agent has an item, or she has not. A leaf has a scale
// t ≥ 0, prices, and for each agent a tree of cases about her bundle alone, with a
// multiplier λ ≥ 0 at each end. Such an allocation lies in one end for each agent, so
//
//	t·goal ≤ Σ (t·weight_i + λ_i)·value_i − λ_i·floor_i ≤ revenue + Σ (surplus_i − λ_i·floor_i),
//
// and the leaf closes if the greatest right side is below the left.
type welfareProof struct {
	*seatMarket
	weights, floors []*big.Int
	goal            *big.Int
	rest            Proof // what is still to be read
}

// checkParetoProof confirms that no feasible allocation dominates a. In whole
// numbers, one that did would raise the sum of the values by at least 1.
func (d *derivation) checkParetoProof(proof Proof, a fair.Allocation) error {
	p := &welfareProof{seatMarket: d.newSeatMarket(), goal: big.NewInt(1), rest: proof}
	for i, bundle := range a {
		floor := new(big.Int)
		for _, j := range bundle {
			floor.Add(floor, p.values[i][j])
		}
		p.weights, p.floors = append(p.weights, big.NewInt(1)), append(p.floors, floor)
		p.goal.Add(p.goal, floor)
	}
	return p.check()
}

// checkWelfareProof confirms that no feasible allocation has more than this weighted welfare.
func (d *derivation) checkWelfareProof(weights []*big.Rat, proof Proof, welfare *big.Rat) error {
	k := d.newSeatMarket()
	whole, unit := rational.Integers(k.perUnit(weights))
	goal := rational.Floor(rational.Quo(welfare, unit))
	goal.Add(goal, big.NewInt(1))
	p := &welfareProof{seatMarket: k, weights: whole, goal: goal, rest: proof}
	return p.check()
}

func (p *welfareProof) check() error {
	if err := p.checkTree(); err != nil {
		return err
	}
	if len(p.rest) > 0 {
		return reject("the proof goes on after its tree has ended")
	}
	return nil
}

// checkTree reads 0 and a leaf, or 1 + an agent, an item, and the two cases.
func (p *welfareProof) checkTree() error {
	tag, err := p.readAtMost(len(p.values))
	if err != nil {
		return err
	}
	if tag == 0 {
		return p.checkLeaf()
	}
	item, err := p.readAtMost(len(p.taken) - 1)
	if err != nil {
		return err
	}
	return p.inBothCases(tag-1, item, p.checkTree)
}

// inBothCases calls check with the item given to the agent, and then with it denied to her.
func (p *welfareProof) inBothCases(agent, item int, check func() error) error {
	if !p.mayGive(agent, item) {
		return reject("the proof branches on item %d, which is not open to agent %d", item, agent)
	}
	before := p.given[agent]
	p.settled[agent][item] = true
	p.given[agent] = append(before, item)
	p.taken[item]++
	if err := check(); err != nil {
		return err
	}
	p.given[agent] = before
	p.taken[item]--
	err := check()
	p.settled[agent][item] = false
	return err
}

func (p *welfareProof) checkLeaf() (err error) {
	scale, err := p.readMultiplier()
	if err != nil {
		return err
	}
	prices := make([]*big.Int, len(p.taken))
	for j := range prices {
		if prices[j], err = p.readNumber(); err != nil {
			return err
		}
	}
	bounds := make([]*big.Int, len(p.values))
	for i := range bounds {
		if bounds[i], err = p.agentBound(i, new(big.Int).Mul(scale, p.weights[i]), prices); err != nil {
			return err
		}
	}
	if slices.Contains(bounds, nil) {
		return nil // someone can have no bundle at all
	}
	total := p.revenue(prices)
	for _, bound := range bounds {
		total.Add(total, bound)
	}
	if total.Cmp(new(big.Int).Mul(scale, p.goal)) >= 0 {
		return reject("a leaf of the proof leaves room for an improvement")
	}
	return nil
}

// agentBound reads an agent's tree: 0 and an end, or 1 + an item and the two cases.
// It returns the greatest bound of any end, or nil if none has a bundle.
func (p *welfareProof) agentBound(agent int, weight *big.Int, prices []*big.Int) (*big.Int, error) {
	var greatest *big.Int
	var read func() error
	read = func() error {
		tag, err := p.readAtMost(len(prices))
		if err != nil {
			return err
		}
		if tag > 0 {
			return p.inBothCases(agent, tag-1, read)
		}
		bound, err := p.endBound(agent, weight, prices)
		if bound != nil && (greatest == nil || bound.Cmp(greatest) > 0) {
			greatest = bound
		}
		return err
	}
	err := read()
	return greatest, err
}

// endBound is surplus − λ·floor. Without floors, there is no λ to read.
func (p *welfareProof) endBound(agent int, weight *big.Int, prices []*big.Int) (*big.Int, error) {
	if p.floors == nil {
		return p.surplus(agent, weight, prices)
	}
	multiplier, err := p.readMultiplier()
	if err != nil {
		return nil, err
	}
	surplus, err := p.surplus(agent, new(big.Int).Add(weight, multiplier), prices)
	if surplus == nil {
		return nil, err
	}
	return surplus.Sub(surplus, new(big.Int).Mul(multiplier, p.floors[agent])), nil
}

// readAtMost reads an unsigned varint.
func (p *welfareProof) readAtMost(most int) (int, error) {
	x, size := binary.Uvarint(p.rest)
	if size <= 0 || most < 0 || x > uint64(most) {
		return 0, reject("the proof is cut short, or has a number out of range")
	}
	p.rest = p.rest[size:]
	return int(x), nil
}

// readNumber reads a signed varint, whose sign is the number's and whose size is
// the count of the big-endian bytes that follow.
func (p *welfareProof) readNumber() (*big.Int, error) {
	length, size := binary.Varint(p.rest)
	if left := int64(len(p.rest) - size); size <= 0 || length > left || length < -left {
		return nil, reject("the proof is cut short")
	}
	end := size + int(max(length, -length))
	x := new(big.Int).SetBytes(p.rest[size:end])
	if length < 0 {
		x.Neg(x)
	}
	p.rest = p.rest[end:]
	return x, nil
}

func (p *welfareProof) readMultiplier() (*big.Int, error) {
	x, err := p.readNumber()
	if err == nil && x.Sign() < 0 {
		return nil, reject("the proof has a negative multiplier")
	}
	return x, err
}
