// Package pareto decides whether an allocation can be improved for someone at
// nobody's expense: [Values.Weights] among fractional allocations, in polynomial
// time, and [Values.Exchange] and [Values.Search] among integral ones.
package pareto

import (
	"math/big"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

// Values holds an instance with each row scaled to integers, which changes no
// agent's preferences.
type Values struct {
	in    *fair.Instance
	rows  [][]*big.Int
	units []*big.Rat // in.Values[i][j] = rows[i][j]·units[i]
}

// NewValues scales a valid instance.
func NewValues(in *fair.Instance) *Values {
	v := &Values{in, make([][]*big.Int, in.N()), make([]*big.Rat, in.N())}
	for i, row := range in.Values {
		v.rows[i], v.units[i] = rational.Integers(row)
	}
	return v
}

const nobody = -1

// sign is the sign of an agent's value for an item; nobody values it at 0.
func (v *Values) sign(agent, item int) int {
	if agent == nobody {
		return 0
	}
	return v.rows[agent][item].Sign()
}

// taker returns an agent to whom the holder can pass an item so that one of the
// two gains and neither loses, or else nobody.
func (v *Values) taker(holder, item int) int {
	own := v.sign(holder, item)
	for k := 0; own <= 0 && k < len(v.rows); k++ {
		if other := v.sign(k, item); other >= 0 && other > own {
			return k
		}
	}
	return nobody
}
