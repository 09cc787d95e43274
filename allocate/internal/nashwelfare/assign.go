package nashwelfare

import (
	"context"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
)

// An assignment gives each item to an agent of its own. It adds the items one by
// one, each along the alternating path that most raises the product, found by Bellman–Ford.
type assignment struct {
	in        *fair.Instance
	exponents []*big.Int
	logs      [][]int64 // w·ln(value), where the value is positive
	held      []int     // each agent's item, or nobody
}

// A shift is an alternating path, read from its end: the agent takes the item,
// which the agent before her has given up.
type shift struct {
	agent, item int
	before      *shift
	gain        int64 // in the sum of the logarithms
	length      int64
}

// assign returns the owner of each item. They can all go to different agents who value them.
func assign(ctx context.Context, in *fair.Instance) ([]int, error) {
	a := &assignment{in: in, exponents: exponents(in), held: slices.Repeat([]int{nobody}, in.N())}
	for i, weight := range in.Weights() {
		scale, logs := newLogScale(weight), make([]int64, in.M())
		for j, value := range in.Values[i] {
			if value.Sign() > 0 {
				logs[j] = scale.log(value.Num()) - scale.log(value.Denom())
			}
		}
		a.logs = append(a.logs, logs)
	}
	owners := make([]int, in.M())
	for j := range owners {
		path, err := a.bestPath(ctx, j)
		if err != nil {
			return nil, err
		}
		for ; path != nil; path = path.before {
			a.held[path.agent], owners[path.item] = path.item, path.agent
		}
	}
	return owners, nil
}

// bestPath returns the best way to place a new item, which ends at an agent who had none.
func (a *assignment) bestPath(ctx context.Context, start int) (*shift, error) {
	// paths[j] is the best known way to free item j. The last ends with nothing to free.
	end := a.in.M()
	paths := make([]*shift, end+1)
	for queue := []int{start}; len(queue) > 0; queue = queue[1:] {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		j := queue[0]
		for i, freed := range a.held {
			if a.in.Values[i][j].Sign() == 0 || freed == j {
				continue
			}
			path := shift{agent: i, item: j, before: paths[j], gain: a.logs[i][j], length: 1}
			if path.before != nil {
				path.gain += path.before.gain
				path.length += path.before.length
			}
			if freed == nobody {
				freed = end
			} else {
				path.gain -= a.logs[i][freed]
			}
			better, err := a.isBetter(&path, paths[freed])
			if err != nil {
				return nil, err
			}
			if !better {
				continue
			}
			paths[freed] = new(path)
			if freed != end && !slices.Contains(queue[1:], freed) {
				queue = append(queue, freed)
			}
		}
	}
	return paths[end], nil
}

func (a *assignment) isBetter(path, old *shift) (bool, error) {
	if old == nil {
		return true, nil
	}
	doubt := 2 * logError * (path.length + old.length)
	if lead := path.gain - old.gain; lead > doubt || lead < -doubt {
		return lead > 0, nil
	}
	var powers []power
	multiply := func(agent, item int, sign int64) {
		value, exponent := a.in.Values[agent][item], new(big.Int).Mul(a.exponents[agent], big.NewInt(sign))
		powers = append(powers, power{value.Num(), exponent}, power{value.Denom(), new(big.Int).Neg(exponent)})
	}
	multiplyAlong := func(s *shift, sign int64) {
		for ; s != nil; s = s.before {
			multiply(s.agent, s.item, sign)
			if a.held[s.agent] != nobody {
				multiply(s.agent, a.held[s.agent], -sign)
			}
		}
	}
	multiplyAlong(path, +1)
	multiplyAlong(old, -1)
	sign, err := compareWithOne(powers)
	return sign > 0, err
}
