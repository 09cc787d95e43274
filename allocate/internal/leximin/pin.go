package leximin

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/rational"
)

// withoutDetermined pins the cells whose amounts follow from the fixed rows, and returns the others.
// Those are the only cell of a fixed count, and two cells of different values where her count and her value are fixed.
func (s *solver) withoutDetermined(cells []*Cell) []*Cell {
	for {
		takers := make([]int, len(s.items))
		for _, c := range cells {
			takers[c.Item]++
		}
		var free []*Cell
		for rest := cells; len(rest) > 0; {
			end := slices.IndexFunc(rest, func(c *Cell) bool { return c.Agent != rest[0].Agent })
			if end < 0 {
				end = len(rest)
			}
			hers, a := rest[:end], &s.agents[rest[0].Agent]
			all := a.count.isFixed() && (len(hers) == 1 || len(hers) == 2 && a.value.isFixed() && hers[0].Value.Cmp(hers[1].Value) != 0)
			for _, c := range hers {
				if all || takers[c.Item] == 1 && s.items[c.Item].isFixed() {
					s.pin(c)
				} else {
					free = append(free, c)
				}
			}
			rest = rest[end:]
		}
		if len(free) == len(cells) {
			return free
		}
		cells = free
	}
}

// pin takes a cell's amount out of its rows.
func (s *solver) pin(c *Cell) {
	if c.Amount.Sign() == 0 {
		return
	}
	a, less := &s.agents[c.Agent], rational.Neg(c.Amount)
	a.count.shift(less)
	a.value.shift(rational.Mul(less, new(big.Rat).SetInt(c.Value)))
	s.items[c.Item].shift(rational.Mul(less, a.members))
}

// shift adds to both bounds of a row.
func (r *row) shift(by *big.Rat) {
	if r.bounds.Lower != nil {
		r.bounds.Lower = rational.Add(r.bounds.Lower, by)
	}
	if r.bounds.Upper != nil {
		r.bounds.Upper = rational.Add(r.bounds.Upper, by)
	}
}

func (r *row) isFixed() bool {
	return r.bounds.Lower != nil && r.bounds.Upper != nil && rational.Cmp(r.bounds.Lower, r.bounds.Upper) == 0
}
