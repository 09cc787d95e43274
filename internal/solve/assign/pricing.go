package assign

import (
	"math"
	"math/bits"
)

const (
	firstPriceRounds = 100
	priceRounds      = 20
	// A refuted node earns so many more attempts; without credit, one node in so many is priced.
	priceReward, priceRetry = 8, 64
)

// Pricing is the stronger and slower bound, which knows that items are whole. Put a price
// on each item (for a chore, a wage) and a rebate on welfare. In a solution the agents pay
// for each item at most once, and each pays at least what her cheapest sufficient bundle
// costs. Multiplier j is the price of item j, and multiplier m the rebate.
type pricing struct {
	priceUnit float64 // a multiplier of 1 as a whole number; n·m of them stay below 2^60
	bundles   []knapsack
	credit    int
}

func newPricing(n, m int) pricing {
	return pricing{priceUnit: float64(int64(1) << (60 - bits.Len64(uint64(n+1)*uint64(m+1)))), bundles: make([]knapsack, n)}
}

// worthPricing prices every node while that refutes some of them, and few otherwise.
func (s *search) worthPricing() bool {
	s.credit--
	return s.credit >= 0 || s.credit%priceRetry == -priceRetry/2
}

// price tunes the prices, and reports whether the node survives. If it does, each agent is
// banned from the items with which her bundle would cost more than the slack allows.
func (s *search) price(weights []float64, prices *[]float64) bool {
	rounds := priceRounds
	if *prices == nil {
		// At the highest bids, this bound is already as good as the other.
		*prices, rounds = make([]float64, s.m+1), firstPriceRounds
		for _, it := range s.items {
			(*prices)[it.index] = math.Abs(float64(it.top)) / s.unit
		}
		(*prices)[s.m] = weights[s.n]
	}
	s.active = s.active[:0]
	for _, it := range s.items {
		s.active = append(s.active, it.index)
	}
	if s.span[s.n] > 0 {
		s.active = append(s.active, s.m)
	}
	slack, known := s.minimize(s.priceSlack, s.priceUnit, *prices, rounds)
	if !known {
		return !s.meter.Out()
	}
	if slack < 0 {
		s.credit = min(max(s.credit, 0)+priceReward, priceRetry)
		return false
	}
	for i := range s.bundles {
		if !s.meter.Spend(s.bundles[i].work * len(s.bundles[i].choices)) {
			return false
		}
		s.bundles[i].eachTooDear(slack, func(item int) { s.ban(item*s.n + i) })
	}
	s.dropBanned()
	return true
}

// priceSlack is the [dual] in the prices: by how much their sum exceeds what the agents
// must pay.
func (s *search) priceSlack(prices, slope []float64) (int64, bool) {
	var rebate int64
	if s.span[s.n] > 0 {
		rebate = int64(prices[s.m]*s.priceUnit) / s.span[s.n]
	}
	for i := range s.bundles {
		s.bundles[i].reset(s.lack[i])
	}
	slack, welfare := -rebate*s.lack[s.n], int64(0)
	for _, it := range s.items {
		cost := s.sign[it.index] * int64(prices[it.index]*s.priceUnit)
		slack += cost
		slope[it.index] = float64(s.sign[it.index])
		for _, o := range s.options[it.from:it.to] {
			s.bundles[o.agent].offer(it.index, cost-rebate*o.gain, o.size)
		}
	}
	for i := range s.bundles {
		cost, known := s.bundles[i].cheapest()
		if !known || !s.meter.Spend(s.bundles[i].work) {
			return 0, false
		}
		if cost == insufficient {
			return -1, true
		}
		slack -= cost
		s.bundles[i].eachBought(func(item int) {
			slope[item] -= float64(s.sign[item])
			if s.span[s.n] > 0 {
				welfare += s.gain[item*s.n+i]
			}
		})
	}
	slope[s.m] = float64(welfare-s.lack[s.n]) / float64(max(s.span[s.n], 1))
	return slack, true
}
