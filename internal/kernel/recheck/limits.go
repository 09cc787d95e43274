package recheck

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/internal/kernel/share"

	"github.com/certify-fair/certify/rational"
)

// searchSeats is searchAbove for a problem with limits, by trying each feasible allocation that could serve.
func (step Step) searchSeats(p share.Problem, bound *big.Rat) error {
	n := len(p.Weights)
	s := &seatSearch{Limits: p.Limits, step: step, counted: p.Counted(), items: p.FallingItems(), taken: make([]int, len(p.Values))}
	row := make([]*big.Rat, len(s.items))
	for at, j := range s.items {
		row[at] = p.ItemWorth(j)
	}
	values, unit := rational.Integers(row)
	s.values, s.need = values, rational.Floor(rational.Quo(bound, unit))
	s.need.Add(s.need, big.NewInt(1))

	// An agent who falls short even with the first pick would be found out late.
	s.alone = true
	for k := range n {
		s.bundles = make([][]int, n)
		clear(s.taken)
		if found, err := s.extend(k, 0, new(big.Int), false); !found {
			return err
		}
	}
	s.alone, s.bundles = false, make([][]int, n)
	clear(s.taken)
	if found, err := s.begin(0); !found {
		return err
	}
	return errMet
}

// A seatSearch makes the bundles one after another, each from the best item to the worst.
type seatSearch struct {
	*share.Limits
	step    Step
	counted int
	items   []int      // in falling order of value
	values  []*big.Int // in that order
	need    *big.Int

	bundles [][]int
	taken   []int // the seats of each item
	alone   bool  // the search is for one bundle only
}

// begin reports whether the agents from k on can complete the allocation.
func (s *seatSearch) begin(k int) (bool, error) {
	left := len(s.bundles) - k
	if err := s.step(len(s.items) + left); err != nil {
		return false, err
	}
	var required, free, room, wanted int64
	supply := new(big.Int) // the most that their bundles can be worth together
	for at, j := range s.items {
		fewest, most := max(0, s.ItemMinimums[j]-s.taken[j]), min(left, s.ItemCapacities[j]-s.taken[j])
		if fewest > most {
			return false, nil
		}
		required, free = required+int64(fewest), free+int64(most)
		seats := most
		if s.values[at].Sign() < 0 {
			seats = fewest
		}
		supply.Add(supply, new(big.Int).Mul(s.values[at], big.NewInt(int64(seats))))
	}
	for agent := k; agent < len(s.bundles); agent++ {
		room, wanted = room+int64(s.Capacity(agent)), wanted+int64(s.AgentMinimums[agent])
	}
	demand := new(big.Int).Mul(s.need, big.NewInt(int64(left)))
	if required > room || wanted > free || supply.Cmp(demand) < 0 {
		return false, nil
	}
	if left == 0 {
		return true, nil
	}
	return s.extend(k, 0, new(big.Int), k > 0 && s.alike(k-1, k))
}

func (s *seatSearch) alike(a, b int) bool {
	return s.Capacity(a) == s.Capacity(b) && s.AgentMinimums[a] == s.AgentMinimums[b] && slices.Equal(s.AgentConflicts[a], s.AgentConflicts[b])
}

// extend tries each way to finish bundle k, worth sum, from the items at position from and after.
//
// Agents who are alike may trade bundles, so theirs come in lexicographic order.
// Tied says that bundle k agrees so far with the one before, whose agent is alike.
func (s *seatSearch) extend(k, from int, sum *big.Int, tied bool) (bool, error) {
	bundle := s.bundles[k]
	for at := from; at < len(s.items); at++ {
		if hopeful, err := s.mayReachNeed(k, at, sum); !hopeful {
			return false, err
		}
		j := s.items[at]
		behind := tied && slices.Contains(s.bundles[k-1], j)
		if (!tied || behind) && s.mayTake(k, j) && s.helps(k, at, sum) {
			more := sum
			if len(bundle) < s.counted {
				more = new(big.Int).Add(sum, s.values[at])
			}
			s.bundles[k] = append(bundle, j)
			s.taken[j]++
			if found, err := s.extend(k, at+1, more, tied); found || err != nil {
				return found, err
			}
			s.bundles[k] = bundle
			s.taken[j]--
		}
		if !s.alone && s.ItemMinimums[j]-s.taken[j] >= len(s.bundles)-k {
			return false, nil // too few agents are left to fill its seats
		}
		tied = tied && !behind
	}
	switch {
	case sum.Cmp(s.need) < 0 || len(bundle) < s.AgentMinimums[k]:
		return false, nil
	case s.alone:
		return true, nil
	}
	return s.begin(k + 1)
}

func (s *seatSearch) mayTake(k, item int) bool {
	return s.taken[item] < s.ItemCapacities[item] && s.MayAdd(k, s.bundles[k], item)
}

// helps reports whether an item serves a minimum, or adds value that may be needed.
// An allocation that fills as few seats as it can holds no other.
func (s *seatSearch) helps(k, at int, sum *big.Int) bool {
	j, size := s.items[at], len(s.bundles[k])
	if s.taken[j] < s.ItemMinimums[j] || size < s.AgentMinimums[k] {
		return true
	}
	choresAhead := s.values[len(s.values)-1].Sign() < 0
	return s.values[at].Sign() > 0 && size < s.counted && (choresAhead || sum.Cmp(s.need) < 0)
}

// mayReachNeed reports whether bundle k would reach the need with the best goods that it may still take.
func (s *seatSearch) mayReachNeed(k, from int, sum *big.Int) (bool, error) {
	best, room := new(big.Int).Set(sum), min(s.counted, s.Capacity(k))-len(s.bundles[k])
	at := from
	for ; at < len(s.items) && s.values[at].Sign() > 0 && room > 0 && best.Cmp(s.need) < 0; at++ {
		if s.mayTake(k, s.items[at]) {
			best.Add(best, s.values[at])
			room--
		}
	}
	err := s.step((2 + at - from) * (1 + len(s.bundles[k])))
	return err == nil && best.Cmp(s.need) >= 0, err
}
