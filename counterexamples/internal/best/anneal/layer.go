package anneal

import (
	"math"
	"slices"
)

const (
	nobody = -1
	// slack is the excess that is put down to rounding.
	slack = 1e-11
	// breach is what any broken inequality costs, beside its excess.
	breach = 0.05
)

// A layer is one allocation of a tuple, with how each bundle looks to each agent.
type layer struct {
	owners  []int
	bundles [][]int
	looks   []look
	hash    uint64
}

// A look is one bundle in every agent's eyes, over its holder's weight.
type look struct {
	worth []float64
	// spared is the good that each may overlook in it, and shed the chore that its holder may.
	spared []float64
	shed   float64
}

func (s *Search) newLook() look {
	return look{worth: make([]float64, s.n), spared: make([]float64, s.n)}
}

func (s *Search) newLayer(owners []int) *layer {
	l := &layer{owners: slices.Clone(owners), bundles: make([][]int, s.n)}
	for j, i := range owners {
		l.bundles[i] = append(l.bundles[i], j)
		l.hash ^= s.codes[j][i]
	}
	for k, bundle := range l.bundles {
		l.looks = append(l.looks, s.newLook())
		s.appraise(&l.looks[k], k, bundle)
	}
	return l
}

// pass gives an item to an agent, and leaves the looks as they were.
func (s *Search) pass(l *layer, item, to int) {
	from := l.owners[item]
	bundle := l.bundles[from]
	bundle[slices.Index(bundle, item)] = bundle[len(bundle)-1]
	l.bundles[from] = bundle[:len(bundle)-1]
	l.bundles[to], l.owners[item] = append(l.bundles[to], item), to
	l.hash ^= s.codes[item][from] ^ s.codes[item][to]
}

func (s *Search) appraise(into *look, holder int, bundle []int) {
	s.meter.Spend(2 * s.n * (len(bundle) + 1))
	stretch := s.stretch[holder]
	for i := range into.worth {
		sum, least, most := 0.0, math.Inf(1), math.Inf(-1)
		for _, j := range bundle {
			value := s.values[j][i]
			sum += value
			if value == 0 && s.envy == upToLeastValued {
				continue
			}
			if value < least {
				least = value
			}
			if value > most {
				most = value
			}
		}
		var good, chore float64
		switch {
		case least > most || s.envy == noEnvy:
		case s.envy == upToLargest:
			good, chore = most, -least
		default:
			good, chore = least, -most
		}
		into.worth[i], into.spared[i] = float64(sum*stretch), float64(positive(good)*stretch)
		if i == holder {
			into.shed = float64(positive(chore) * stretch)
		}
	}
}

func positive(x float64) float64 {
	if x > 0 {
		return x
	}
	return 0
}

// penalty is what an inequality costs whose wrong side is larger by the excess.
func penalty(excess float64) float64 {
	if excess > slack {
		return breach + excess
	}
	return 0
}

func (l *layer) envyPenalty(i, k int) float64 {
	own, other := &l.looks[i], &l.looks[k]
	excess := other.worth[i] - own.worth[i]
	if excess <= slack {
		return 0
	}
	return penalty(excess - max(other.spared[i], own.shed))
}

// exPostPenalty is for the inequalities of a layer that involve any of the agents.
func (s *Search) exPostPenalty(l *layer, agents []int) (total float64) {
	for _, i := range agents {
		total += penalty(s.floors[i] - l.looks[i].worth[i])
		for k := 0; k < s.n && s.envy != anyEnvy; k++ {
			total += l.envyPenalty(i, k)
			if !slices.Contains(agents, k) {
				total += l.envyPenalty(k, i)
			}
		}
	}
	return total
}

// exAntePenalty is likewise for the sums, over so many layers, of each bundle's worth to each agent.
func (s *Search) exAntePenalty(sums [][]float64, parts int, agents []int) (total float64) {
	for _, i := range agents {
		total += penalty(float64(float64(parts)*s.expectedLevels[i]) - sums[i][i])
		for k := 0; k < s.n && s.expectedEnvy; k++ {
			total += penalty(sums[k][i] - sums[i][i])
			if !slices.Contains(agents, k) {
				total += penalty(sums[i][k] - sums[k][k])
			}
		}
	}
	return total
}
