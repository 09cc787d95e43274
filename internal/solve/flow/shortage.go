package flow

import (
	"fmt"
	"math/big"
	"strings"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/internal/text/phrase"
	"github.com/certify-fair/certify/rational"
)

// A Shortage is a set of agents, or else of items, whose minimums sum to more than the
// other side can supply. By Hoffman's circulation theorem, limits that no allocation
// meets always have one.
//
// An agent can supply a set of items with the lesser of her capacity and the bound on
// chances times the number of them that she may hold. An item supplies agents likewise.
type Shortage struct {
	Agents, Items []int // positions in rising order; one of the lists is empty
	Need, Supply  *big.Rat

	names     []string
	chance    *big.Rat
	suppliers int  // those on the other side who are barred from less than the whole set
	capped    bool // some of them would supply more but for a capacity
	spare     bool // some of them have capacity to spare
	conflicts bool // some with capacity to spare are barred from part of the set
}

// newShortage works out the need and the supply of a set of agents, or else of items.
func newShortage(in *fair.Instance, agents, items []int, chance *big.Rat) *Shortage {
	b := in.Bounds()
	s := &Shortage{Agents: agents, Items: items, Need: new(big.Rat), Supply: new(big.Rat), chance: chance}
	members, names, minimums, capacities := agents, in.Agents, b.AgentMinimums, b.ItemCapacities
	barred := b.Barred
	if len(items) > 0 {
		members, names, minimums, capacities = items, in.Items, b.ItemMinimums, b.AgentCapacities
		barred = func(item, agent int) bool { return b.Barred(agent, item) }
	}
	for _, member := range members {
		s.names = append(s.names, names[member])
		s.Need.Add(s.Need, rational.Int(minimums[member]))
	}
	for supplier, capacity := range capacities {
		open := 0
		for _, member := range members {
			if !barred(member, supplier) {
				open++
			}
		}
		if open > 0 {
			s.suppliers++
		}
		offer, most := rational.Mul(chance, rational.Int(open)), rational.Int(capacity)
		s.Supply.Add(s.Supply, rational.Min(offer, most))
		switch offer.Cmp(most) {
		case 1:
			s.capped = true
		case -1:
			s.spare = s.spare || open > 0
			s.conflicts = s.conflicts || open < len(members)
		}
	}
	return s
}

// Error says what is short in the instance's own names, and which changes would help.
func (s *Shortage) Error() string {
	side, other, unit, suppliers := "agent", "item", "item", "the %s that they may hold can seat"
	if len(s.Items) > 0 {
		side, other, unit, suppliers = "item", "agent", "holder", "the %s who may hold them can take"
	}
	subject := fmt.Sprintf("%s (%s) need", phrase.Count(len(s.names), side), phrase.QuoteSome(s.names))
	if len(s.names) == 1 {
		subject = fmt.Sprintf("%s %s needs", side, phrase.Quote(s.names[0]))
		suppliers = strings.Replace(suppliers, "them", "it", 1)
	}
	if s.Need.Cmp(rational.Int(1)) != 0 {
		unit += "s"
	}
	if len(s.names) > 1 {
		unit += " in all"
	}
	supply := fmt.Sprintf(suppliers+" only %s", phrase.Count(s.suppliers, other), s.Supply.RatString())
	switch {
	case s.suppliers == 0:
		supply = fmt.Sprintf("there is no %s without a conflict", other)
	case s.bounded():
		supply += " on average, with no chance above " + s.chance.RatString()
	}
	return fmt.Sprintf("%s %s %s, and %s; to make up the %s missing, %s",
		subject, s.Need.RatString(), unit, supply, rational.Sub(s.Need, s.Supply).RatString(), s.remedies(side, other))
}

// bounded reports whether the bound on chances lowers the supply.
func (s *Shortage) bounded() bool { return s.spare && !s.chance.IsInt() }

func (s *Shortage) remedies(side, other string) string {
	var remedies []string
	if s.capped {
		remedies = append(remedies, "raise "+other+" capacities")
	}
	if s.conflicts {
		remedies = append(remedies, "lift conflicts")
	}
	if s.bounded() {
		remedies = append(remedies, "allow a greater chance")
	}
	remedies = append(remedies, "add "+other+"s")
	return strings.Join(remedies, ", ") + " or lower " + side + " minimums"
}

// shortage returns nil if a circulation of greatest gain meets every minimum. Otherwise it
// takes the items that could pass flow to an item that lacks some, or the agents to whom an
// agent who lacks some could pass it. The hub is on no such path, or the gain could rise.
// So the set has no more than its minimums, and all that the other side can supply.
func (nw *network) shortage() *Shortage {
	var agents, items []int32
	for k := nw.real; k < len(nw.arcs); k++ {
		if a := nw.arcs[k]; nw.flow[k] > 0 && a.tail == hub {
			items = append(items, a.head)
		} else if nw.flow[k] > 0 {
			agents = append(agents, a.tail)
		}
	}
	switch {
	case len(items) > 0:
		return newShortage(nw.in, nil, marked(nw.reach(items, true)[nw.itemNode(0):]), nw.chance)
	case len(agents) > 0:
		return newShortage(nw.in, marked(nw.reach(agents, false)[agentNode(0):nw.itemNode(0)]), nil, nw.chance)
	}
	return nil
}

// reach marks the nodes to which the cells can carry more flow from these, or backward,
// those from which they can carry more to these.
func (nw *network) reach(queue []int32, backward bool) []bool {
	exits := make([][]int32, len(nw.parent))
	for k, a := range nw.arcs[:nw.cells] {
		if backward {
			a = arc{a.head, a.tail}
		}
		if nw.flow[k] < nw.room[k] {
			exits[a.tail] = append(exits[a.tail], a.head)
		}
		if nw.flow[k] > 0 {
			exits[a.head] = append(exits[a.head], a.tail)
		}
	}
	reached := make([]bool, len(exits))
	for ; len(queue) > 0; queue = queue[1:] {
		if node := queue[0]; !reached[node] {
			reached[node] = true
			queue = append(queue, exits[node]...)
		}
	}
	return reached
}

func marked(marks []bool) []int { return lists.Where(len(marks), func(k int) bool { return marks[k] }) }
