package explain

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

// Percent never rounds a chance to certainty or to nothing.
func Percent(chance *big.Rat) string {
	if chance.Sign() > 0 && chance.Cmp(big.NewRat(1, 1000)) < 0 {
		return "<0.1%"
	}
	text := rational.Decimal(rational.Mul(chance, rational.Int(100)), 3)
	if text == "100" && !chance.IsInt() {
		return ">99.9%"
	}
	return text + "%"
}

// Leftovers says, in a sentence each, who may get nothing, and which items may be left over. With places,
// which may be nil, it first counts the choices that are granted, and says who may get none of hers.
func Leftovers(in *fair.Instance, outcome fair.Outcome, places *fair.Places) (sentences []string) {
	lottery := outcome.Support()
	add := func(certain, possible string, entries []string) {
		switch {
		case entries == nil:
		case len(lottery) == 1:
			sentences = append(sentences, certain+": "+atMost(entries)+".")
		default:
			sentences = append(sentences, possible+": "+atMost(entries)+".")
		}
	}
	if places != nil {
		sentences = append(sentences, choices(in, outcome, places, len(lottery) == 1))
		add("Given only what they did not ask for", "May get only what they did not ask for", agentsWith(in, lottery, func(i int, bundle []int) bool {
			return len(bundle) > 0 && !slices.ContainsFunc(bundle, func(j int) bool { return in.Values[i][j].Sign() != 0 })
		}))
	}
	if lottery == nil {
		without, left := fractionalLeftovers(in, outcome.Marginals(in))
		add("", "May get nothing", without)
		add("", "May be left over", left)
		return sentences
	}
	add("Going without", "May get nothing", agentsWith(in, lottery, func(_ int, bundle []int) bool { return len(bundle) == 0 }))
	add("Left over", "May be left over", freeSeats(in, lottery))
	return sentences
}

const mostListed = 60

// atMost joins a list that may be very long.
func atMost(entries []string) string {
	if len(entries) <= mostListed {
		return strings.Join(entries, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(entries[:mostListed], ", "), len(entries)-mostListed)
}

// agentsWith lists those whose bundle may be of some sort, the likeliest first, with the chance where there is a draw.
func agentsWith(in *fair.Instance, lottery fair.Lottery, is func(agent int, bundle []int) bool) (entries []string) {
	chances, agents := map[int]*big.Rat{}, []int(nil)
	for i := range in.Agents {
		var parts []*big.Rat
		for _, entry := range lottery {
			if is(i, entry.Allocation[i]) {
				parts = append(parts, entry.Probability)
			}
		}
		if parts != nil {
			chances[i], agents = rational.Sum(parts), append(agents, i)
		}
	}
	slices.SortStableFunc(agents, func(i, k int) int { return rational.Cmp(chances[k], chances[i]) })
	for k, i := range agents {
		entries = append(entries, Name(in.Agents[i]))
		alike := func(k int) bool {
			return 0 <= k && k < len(agents) && Percent(chances[agents[k]]) == Percent(chances[i])
		}
		switch {
		case len(lottery) == 1, alike(k+1) && k+1 != mostListed:
		case alike(k - 1):
			entries[k] += " (" + Percent(chances[i]) + " each)"
		default:
			entries[k] += " (" + Percent(chances[i]) + ")"
		}
	}
	return entries
}

// freeSeats lists the items that have a free seat in some allocation.
func freeSeats(in *fair.Instance, lottery fair.Lottery) (entries []string) {
	seats := in.Bounds().ItemCapacities
	fewest, most := slices.Clone(seats), make([]int, in.M())
	for _, entry := range lottery {
		free := slices.Clone(seats)
		for _, bundle := range entry.Allocation {
			for _, j := range bundle {
				free[j]--
			}
		}
		for j := range free {
			fewest[j], most[j] = min(fewest[j], max(free[j], 0)), max(most[j], free[j])
		}
	}
	for j, name := range in.Items {
		switch {
		case most[j] == 0:
		case seats[j] > 1 && fewest[j] == most[j]:
			entries = append(entries, fmt.Sprintf("%s (%d of %d seats free)", Name(name), most[j], seats[j]))
		case seats[j] > 1:
			entries = append(entries, fmt.Sprintf("%s (%d to %d of %d seats free)", Name(name), fewest[j], most[j], seats[j]))
		case fewest[j] > 0 && len(lottery) > 1:
			entries = append(entries, Name(name)+" (always)")
		default:
			entries = append(entries, Name(name))
		}
	}
	return entries
}

// fractionalLeftovers lists the agents who have less than one item in all, and the items that are not given out in full.
func fractionalLeftovers(in *fair.Instance, x fair.Fractional) (agents, items []string) {
	for i, row := range x {
		if rational.Sum(row).Cmp(rational.Int(1)) < 0 {
			agents = append(agents, Name(in.Agents[i]))
		}
	}
	for j, seats := range in.Bounds().ItemCapacities {
		if x.Allocated(j).Cmp(rational.Int(seats)) < 0 {
			items = append(items, Name(in.Items[j]))
		}
	}
	return agents, items
}
