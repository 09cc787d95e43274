package evidence

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

// A seatMarket bounds weighted welfare by prices. In a feasible allocation, the
// welfare is what the agents pay for their seats plus what they keep. The first
// is at most the revenue, and each agent keeps at most her surplus.
type seatMarket struct {
	*pace
	bounds *fair.Bounds
	values [][]*big.Int // each row in whole numbers
	units  []*big.Rat   // what 1 stands for in each row
	// The bound is for the allocations in which each agent has the items that she
	// is given here, and has none of her other settled items.
	given   [][]int
	settled [][]bool
	taken   []int // how many agents are given each item
}

func (d *derivation) newSeatMarket() *seatMarket {
	k := &seatMarket{pace: &d.pace, bounds: d.in.Bounds(), given: make([][]int, d.in.N()), taken: make([]int, d.in.M())}
	for _, row := range d.in.Values {
		values, unit := rational.Integers(row)
		k.values, k.units = append(k.values, values), append(k.units, unit)
		k.settled = append(k.settled, make([]bool, d.in.M()))
	}
	return k
}

// perUnit turns weights on the instance's values into weights on the whole numbers.
func (k *seatMarket) perUnit(weights []*big.Rat) []*big.Rat {
	scaled := make([]*big.Rat, len(weights))
	for i, weight := range weights {
		scaled[i] = rational.Mul(weight, k.units[i])
	}
	return scaled
}

// revenue is the most that the seats can bring in.
func (k *seatMarket) revenue(prices []*big.Int) *big.Int {
	total := new(big.Int)
	for j, price := range prices {
		seats := k.bounds.ItemCapacities[j]
		if price.Sign() < 0 {
			seats = k.bounds.ItemMinimums[j]
		}
		total.Add(total, new(big.Int).Mul(price, big.NewInt(int64(seats))))
	}
	return total
}

// surplus bounds weight times value, less price, over the bundles that an agent
// may hold. It is nil if there can be none. To her given items it adds the most
// profitable of the others, as if those did not conflict with each other.
func (k *seatMarket) surplus(agent int, weight *big.Int, prices []*big.Int) (*big.Int, error) {
	profit := func(j int) *big.Int {
		bid := new(big.Int).Mul(weight, k.values[agent][j])
		return bid.Sub(bid, prices[j])
	}
	total, given := new(big.Int), k.given[agent]
	for _, j := range given {
		total.Add(total, profit(j))
	}
	var others []*big.Int
	for j := range prices {
		if k.mayGive(agent, j) {
			others = append(others, profit(j))
		}
	}
	if err := k.step(len(prices) * (4 + len(weight.Bits()))); err != nil {
		return nil, err
	}
	slices.SortFunc(others, func(a, b *big.Int) int { return b.Cmp(a) })
	count, fewest, most := len(given), k.bounds.AgentMinimums[agent], k.bounds.AgentCapacities[agent]
	for _, other := range others {
		if count < fewest || count < most && other.Sign() > 0 {
			total.Add(total, other)
			count++
		}
	}
	if count < fewest {
		return nil, nil
	}
	return total, nil
}

// mayGive reports whether an item is still open to an agent.
func (k *seatMarket) mayGive(agent, item int) bool {
	hasSeat := k.taken[item] < k.bounds.ItemCapacities[item]
	return hasSeat && !k.settled[agent][item] && k.bounds.MayAdd(agent, k.given[agent], item)
}

// checkSeatPrices confirms that no feasible allocation has more than this weighted welfare.
func (d *derivation) checkSeatPrices(weights []*big.Rat, prices []rational.Number, welfare *big.Rat) error {
	seatPrices, err := signedNumbers("seat prices", prices, d.in.M(), -1)
	if err != nil {
		return err
	}
	k := d.newSeatMarket()
	whole, unit := rational.Integers(slices.Concat(k.perUnit(weights), seatPrices))
	wholeWeights, wholePrices := whole[:d.in.N()], whole[d.in.N():]
	bound := k.revenue(wholePrices)
	for i, weight := range wholeWeights {
		surplus, err := k.surplus(i, weight, wholePrices)
		if err != nil {
			return err
		}
		if surplus == nil {
			return reject("agent %q cannot reach their minimum", d.in.Agents[i])
		}
		bound.Add(bound, surplus)
	}
	if new(big.Rat).SetInt(bound).Cmp(rational.Quo(welfare, unit)) > 0 {
		return reject("the seat prices leave room for more weighted welfare")
	}
	return nil
}
