// Package pareto decides whether an allocation can be improved for someone at
// nobody's expense.
//
// Among fractional allocations, [Values.Weights] decides that in polynomial time,
// and under limits [Values.Prices]. Item conflicts need [Values.Mixture].
//
// Among whole ones, [Values.Exchange] and [Values.ExchangeSeats] find the simple
// improvements. [Values.Search] is the branch and bound of package assign, and takes no limits.
// [Values.Prove] is branch and price, takes limits, and leaves a proof.
package pareto

import (
	"math/big"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/arith"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/rational"
)

// Values holds an instance with each row scaled to integers, which changes no
// agent's preferences.
type Values struct {
	in     *fair.Instance
	bounds *fair.Bounds
	rows   [][]*big.Int
	units  []*big.Rat // in.Values[i][j] = rows[i][j]·units[i]
}

// NewValues scales a valid instance.
func NewValues(in *fair.Instance) *Values {
	v := &Values{in, in.Bounds(), make([][]*big.Int, in.N()), make([]*big.Rat, in.N())}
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

// worth is an agent's whole-number value for a bundle.
func (v *Values) worth(agent int, bundle []int) *big.Int {
	return arith.Sum(lists.Select(v.rows[agent], bundle))
}

// inUnits divides each agent's figure by her unit. That turns the instance's values
// into those of the rows, and weights on the rows into weights on the instance.
func (v *Values) inUnits(figures []*big.Rat) []*big.Rat {
	return lists.Of(len(figures), func(i int) *big.Rat { return rational.Quo(figures[i], v.units[i]) })
}
