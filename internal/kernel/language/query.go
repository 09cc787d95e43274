package language

import (
	"math/bits"

	"github.com/certify-fair/certify/internal/kernel/notion"
)

// Refutes is that of [notion.PartialReading].
func (m *machine) Refutes(q *notion.Query) bool {
	m.begin(q.Agent, false)
	m.complete = !q.Brief
	if m.query = *q; q.Failure != nil {
		*q.Failure = notion.Failure{Choices: q.Failure.Choices[:0]}
	}
	_, hi := m.read(q.Has, q.May)
	m.query = notion.Query{}
	return hi < 0
}

// follows is the den of a set that has each member that is in doubt just when the holder's bundle has it.
func follows(holder int) int64 { return int64(2 + holder) }

// stillFollows is the den of a set to which another is added, or from which one is taken, or which is cut down to one.
func stillFollows(set, other span) int64 {
	if other.lo == other.hi && set.lo != set.hi {
		return set.den
	}
	return 1
}

// bounded narrows the value of a set S by the bounds on the bundle B that it follows. With U the items
// that are in doubt for B but not for S, v(S) = v(B) − v(B's sure items) + v(S's sure items) − v(B ∩ U).
func (m *machine) bounded(viewer int, set, value span) span {
	for _, bound := range m.query.Bounds {
		if bound.Viewer != viewer || follows(bound.Holder) != set.den {
			continue
		}
		has, may := m.query.Has[bound.Holder], m.query.May[bound.Holder]
		least := m.product(bound.Least, m.units[viewer]) // of Sign·v(S), in the end
		for item, v := range m.values[viewer] {
			bit, signed := uint64(1)<<item, bound.Sign*v
			if uint64(set.lo)&bit != 0 {
				least += signed
			}
			if has&bit != 0 {
				least -= signed
			} else if may&^uint64(set.hi&^set.lo)&bit != 0 {
				least -= max(signed, 0)
			}
		}
		if bound.Sign > 0 {
			value.lo = min(max(value.lo, least), value.hi)
		} else {
			value.hi = max(min(value.hi, -least), value.lo)
		}
	}
	return value
}

// usable turns bounds on the value of a set of goods into bounds on what it counts for under limits.
func (m *machine) usable(viewer int, set, value span) span {
	least := m.product(m.query.Usable(viewer, uint64(set.lo)), m.units[viewer])
	most := m.product(m.query.Usable(viewer, uint64(set.hi)), m.units[viewer])
	return span{least, max(least, min(most, value.hi)), value.den}
}

// mayMeetBetter compares gets with r·against for every better ratio r. That asks no less
// where against has the sign of the direction or is 0, and more where it is not 0.
func (m *machine) mayMeetBetter(gets, against span) span {
	toward := against.lo
	if m.query.Better < 0 {
		toward = -against.hi
	}
	gets, owed := m.align(gets, m.multiply(m.ratio, against))
	if toward < 0 || gets.hi > owed.lo || gets.hi == owed.lo && toward == 0 {
		return unknown
	}
	if m.query.Failure != nil {
		m.noteFalse(gets, owed)
	}
	return no
}

func (m *machine) noteFalse(gets, owed span) {
	f := m.query.Failure
	f.Gets, f.Owed, f.Den = gets.hi, owed.lo, gets.den
}

// choosing is [compiled.each] for a loop of an all over a set or its subsets, which may be told its member.
func (c *compiled) choosing(n *node, skip func(*machine), take taker) visit {
	isSet, members := n.op == opSubsets, n
	if isSet {
		members = n.operands[0]
	}
	noting := func(m *machine, member span, surely bool) bool {
		f := m.query.Failure
		if f == nil {
			return take(m, member, surely)
		}
		before := len(f.Choices)
		f.Choices = append(f.Choices, notion.Chosen{Member: uint64(member.lo), IsSet: isSet, IsAgent: members.role == anAgent, IsItem: members.role == anItem})
		goOn := take(m, member, surely)
		if goOn {
			f.Choices = f.Choices[:before]
		}
		return goOn
	}
	every, isMember := c.each(n, skip, noting), c.sureMember(n)
	return func(m *machine, surely bool) bool {
		if len(m.query.Choices) == 0 {
			return every(m, surely)
		}
		choice := m.query.Choices[0]
		m.query.Choices = m.query.Choices[1:]
		skip(m)
		return !isMember(m, choice) || noting(m, exactly(int64(choice)), surely)
	}
}

// sureMember tells whether every completion has a member in a set, or among its subsets.
func (c *compiled) sureMember(n *node) func(m *machine, member uint64) bool {
	if n.op != opSubsets {
		set := c.code(n)
		return func(m *machine, member uint64) bool { return uint64(set(m).lo)>>member&1 == 1 }
	}
	set, size := c.code(n.operands[0]), c.code(n.operands[len(n.operands)-1])
	return func(m *machine, subset uint64) bool {
		fits := len(n.operands) == 1 || m.whole(size(m)) == int64(bits.OnesCount64(subset))
		return fits && subset&^uint64(set(m).lo) == 0
	}
}
