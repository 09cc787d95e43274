package language

import (
	"math/bits"
)

// A visit is the rest of a loop. It is told whether each completion comes this way, and reports whether the loop goes on.
type visit func(m *machine, surely bool) bool

func (c *compiled) newSlot() int {
	c.slots++
	return c.slots - 1
}

// loop runs a body for each way through some clauses. If skip is not nil, it is called in place of
// the ways that some completions do not take.
func (c *compiled) loop(clauses []clause, body visit, skip func(*machine)) visit {
	if len(clauses) == 0 {
		return body
	}
	first, rest := clauses[0], c.loop(clauses[1:], body, skip)
	if first.slot == guard {
		condition := c.code(first.node)
		return func(m *machine, surely bool) bool {
			holds := condition(m)
			if holds.lo < 0 && holds.hi >= 0 && skip != nil {
				skip(m)
				return true
			}
			return holds.hi < 0 || rest(m, surely && holds.lo >= 0)
		}
	}
	take := func(m *machine, member span, surely bool) bool {
		top := len(m.heap)
		m.slots[first.slot] = member
		goOn := m.step() && rest(m, surely)
		m.heap = m.heap[:top]
		return goOn
	}
	if skip != nil && (first.sort == set || first.op == opSubsets) {
		return c.choosing(first.node, skip, take)
	}
	return c.each(first.node, skip, take)
}

// A taker is given each member that a collection may have.
type taker func(m *machine, member span, surely bool) bool

// each runs through a collection. If skip is not nil, it is called in place of the members that are not sure.
func (c *compiled) each(n *node, skip func(*machine), take taker) visit {
	switch n.op {
	case opRange:
		return count(c.code(n.operands[0]), c.code(n.operands[1]), c.code(n.operands[2]), take)
	case opSubsets, opPartitions, opPermutations:
		return c.arrangements(n, skip, take)
	}
	collection := c.code(n)
	if n.sort != set {
		return func(m *machine, surely bool) bool {
			for all, k := collection(m), int64(0); k < all.hi; k++ {
				if m.inDoubt || !take(m, m.heap[all.lo+k], surely) {
					return false
				}
			}
			return true
		}
	}
	return func(m *machine, surely bool) bool {
		all := narrowed(m, collection(m), skip)
		for rest := uint64(all.hi); rest != 0; rest &= rest - 1 {
			member := bits.TrailingZeros64(rest)
			if !take(m, exactly(int64(member)), surely && all.lo>>member&1 == 1) {
				return false
			}
		}
		return true
	}
}

// narrowed leaves out the members of a set that are not sure, if they may be skipped.
func narrowed(m *machine, all span, skip func(*machine)) span {
	if all.lo != all.hi && skip != nil {
		skip(m)
		all.hi = all.lo
	}
	return all
}

func count(from, to, by code, take taker) visit {
	return func(m *machine, surely bool) bool {
		k, end, stride := m.whole(from(m)), m.whole(to(m)), m.whole(by(m))
		if stride == 0 || max(abs(k), abs(end), abs(stride)) >= 1<<30 {
			m.doubt()
		}
		for ; stride > 0 && k < end || stride < 0 && k > end; k += stride {
			if !take(m, exactly(k), surely) {
				return false
			}
		}
		return true
	}
}

// arrangements runs through subsets, partitions or permutations. Only the first may be of a set that is not yet known.
func (c *compiled) arrangements(n *node, skip func(*machine), take taker) visit {
	collection, size := c.code(n.operands[0]), c.code(n.operands[len(n.operands)-1])
	return func(m *machine, surely bool) bool {
		all, least, most := collection(m), 0, maxMembers
		if len(n.operands) == 2 {
			k := m.whole(size(m))
			if least, most = int(k), int(k); k < 0 || k > maxHeap {
				m.doubt()
			}
		}
		if n.op == opSubsets {
			all = narrowed(m, all, skip)
		} else if all.lo != all.hi {
			m.doubt()
		}
		if m.inDoubt {
			return false
		}
		var room [maxMembers]int64
		members := room[:0]
		for rest := uint64(all.hi); rest != 0; rest &= rest - 1 {
			members = append(members, int64(bits.TrailingZeros64(rest)))
		}
		switch n.op {
		case opPartitions:
			return m.partitions(members, least, surely, take)
		case opPermutations:
			return m.permutations(members, surely, take)
		}
		for chosen := range choices(len(members), least, most) {
			subset := int64(0)
			for _, at := range chosen {
				subset |= 1 << members[at]
			}
			if !take(m, exactly(subset), surely && subset&^all.lo == 0) {
				return false
			}
		}
		return true
	}
}

func (m *machine) partitions(members []int64, parts int, surely bool, take taker) bool {
	all := m.push(int64(parts))
	for owner := range owners(len(members), parts) {
		if m.inDoubt {
			return false
		}
		bundles := m.heap[all.lo:][:all.hi]
		for k := range bundles {
			bundles[k] = exactly(0)
		}
		for k, member := range members {
			bundles[owner[k]] = exactly(bundles[owner[k]].lo | 1<<member)
		}
		if !take(m, all, surely) {
			return false
		}
	}
	return true
}

func (m *machine) permutations(members []int64, surely bool, take taker) bool {
	all := m.push(int64(len(members)))
	for order := range orders(len(members)) {
		for k, at := range order[:all.hi] {
			m.heap[all.lo+int64(k)] = exactly(members[at])
		}
		if !take(m, all, surely) {
			return false
		}
	}
	return true
}

// stored works out a sequence that is given a name, or is a branch of a choice. All its members must be sure.
func (c *compiled) stored(n *node) code {
	list := c.newSlot() // where its members begin, and how many there are so far
	width := func(member span) int64 {
		if n.element.sort == tuple {
			return member.hi
		}
		return 0
	}
	// The members' own members are put on the heap first, each tuple in one piece.
	run := c.each(n, nil, func(m *machine, member span, surely bool) bool {
		copied := m.push(max(width(member), 1))
		if !surely || !m.step() {
			m.doubt()
			return false
		}
		if m.heap[copied.lo] = member; n.element.sort == tuple {
			copy(m.heap[copied.lo:][:member.hi], m.heap[member.lo:])
		}
		if m.slots[list].hi++; m.slots[list].hi == 1 {
			m.slots[list].lo, m.slots[list].den = copied.lo, width(member)
		}
		return true
	})
	return func(m *machine) span {
		m.slots[list] = exactly(0)
		run(m, true)
		kept := m.slots[list]
		if m.inDoubt || n.element.sort != tuple {
			return span{kept.lo, kept.hi, 1}
		}
		all := m.push(kept.hi)
		for k := range all.hi {
			m.heap[all.lo+k] = span{kept.lo + k*kept.den, kept.den, 1}
		}
		return all
	}
}

// gathering compiles all, any, sum, prod, min, max or a set.
func (c *compiled) gathering(n *node) code {
	total, operands := c.newSlot(), make([]code, len(n.operands))
	for k, operand := range n.operands {
		operands[k] = c.code(operand)
	}
	start, add := fold(n.op)
	// A member that may be absent cannot make all false, so it is enough to note that all need not be true.
	var skip func(*machine)
	if n.op == opAll {
		skip = func(m *machine) { m.slots[total].lo = no.lo }
	}
	run := c.loop(n.clauses, func(m *machine, surely bool) bool {
		for _, operand := range operands {
			next := add(m, m.slots[total], operand(m), surely)
			if m.slots[total] = next; n.op == opAll && next.hi < 0 || n.op == opAny && next.lo >= 0 {
				return false
			}
		}
		return true
	}, skip)
	return func(m *machine) span {
		m.slots[total] = start
		run(m, true)
		if m.inDoubt || m.slots[total].den <= 0 {
			return m.doubt()
		}
		return m.slots[total]
	}
}

// fold returns what a gathering gives for no member, and how a member changes that. For min
// and max, den is 0 before the first member, and is negated while no member is sure.
func fold(o op) (start span, add func(m *machine, total, member span, surely bool) span) {
	switch o {
	case opAll:
		return yes, func(_ *machine, total, member span, _ bool) span {
			return span{min(total.lo, member.lo), min(total.hi, member.hi), 1}
		}
	case opAny:
		return no, func(_ *machine, total, member span, surely bool) span {
			if !surely {
				member.lo = no.lo
			}
			return span{max(total.lo, member.lo), max(total.hi, member.hi), 1}
		}
	case opSet:
		return exactly(0), func(m *machine, total, member span, surely bool) span {
			bit := m.singleton(member)
			if total.hi |= bit; surely {
				total.lo |= bit
			}
			return total
		}
	case opSum:
		return exactly(0), func(m *machine, total, member span, surely bool) span {
			return m.add(total, m.unless(surely, member, 0))
		}
	case opProduct:
		return exactly(1), func(m *machine, total, member span, surely bool) span {
			return m.multiply(total, m.unless(surely, member, 1))
		}
	case opMin:
		return span{}, (*machine).least
	}
	return span{}, func(m *machine, total, member span, surely bool) span {
		least := m.least(span{-total.hi, -total.lo, total.den}, span{-member.hi, -member.lo, member.den}, surely)
		return span{-least.hi, -least.lo, least.den}
	}
}

// unless widens a member that may be absent by the number that changes nothing.
func (m *machine) unless(surely bool, member span, neutral int64) span {
	if surely {
		return member
	}
	return m.either(number, member, exactly(neutral))
}

// least is no less than any member that may be there, and no more than any that is sure.
func (m *machine) least(total, member span, surely bool) span {
	wasSure := total.den > 0
	if total.den == 0 {
		total = member
	}
	total, member = m.align(span{total.lo, total.hi, abs(total.den)}, member)
	total.lo = min(total.lo, member.lo)
	switch {
	case surely && wasSure:
		total.hi = min(total.hi, member.hi)
	case surely:
		total.hi = member.hi
	case !wasSure:
		total.den = -total.den
	}
	return total
}
