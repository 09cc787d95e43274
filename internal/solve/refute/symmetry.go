package refute

import (
	"slices"

	"github.com/certify-fair/certify/internal/kernel/reason"
	"github.com/certify-fair/certify/internal/solve/lists"
)

// symmetry has the renamings that keep a problem as it is.
type symmetry struct {
	// agentClass and itemClass give the first that may be exchanged with each.
	agentClass, itemClass []int
	agents, items         []int // the identities, which are changed for a moment
	// renamings has one renaming for each permutation of the agents that has any. It is made for short trees only.
	renamings []renaming
}

type renaming struct{ agents, items []int }

// exchanging calls a test with two agents exchanged, and two items.
func (y *symmetry) exchanging(agents, items [2]int, test func(agents, items []int) bool) bool {
	y.agents[agents[0]], y.agents[agents[1]], y.items[items[0]], y.items[items[1]] = agents[1], agents[0], items[1], items[0]
	passes := test(y.agents, y.items)
	y.agents[agents[0]], y.agents[agents[1]], y.items[items[0]], y.items[items[1]] = agents[0], agents[1], items[0], items[1]
	return passes
}

func (s *search) findTwins() {
	y := &s.symmetry
	y.agents, y.items = lists.Identity(s.n), lists.Identity(s.m)
	y.agentClass, y.itemClass = lists.Identity(s.n), lists.Identity(s.m)
	if s.m == 0 {
		return
	}
	for i := range s.n {
		y.agentClass[i] = slices.IndexFunc(y.agentClass, func(k int) bool {
			return k == i || slices.Equal(s.values[i], s.values[k]) && y.exchanging([2]int{i, k}, [2]int{}, s.p.IsSymmetry)
		})
	}
	for j := range s.m {
		y.itemClass[j] = slices.IndexFunc(y.itemClass, func(l int) bool {
			return l == j || s.values[0][j] == s.values[0][l] && y.exchanging([2]int{}, [2]int{j, l}, s.p.IsSymmetry)
		})
	}
}

// denyOrbit follows the last closed case, in which a holding was added to the case before. It denies each holding that an
// exchange of twins maps to that one, and reports whether that has closed the case.
func (s *search) denyOrbit(c, before reason.Case, h holding) bool {
	y, target := &s.symmetry, len(s.closed)-1
	for agent, class := range y.agentClass {
		if class != y.agentClass[h.agent] || before.Has[agent] != before.Has[h.agent] {
			continue
		}
		for item := range reason.Members(before.Open(agent)) {
			if y.itemClass[item] != y.itemClass[h.item] || c.May[agent]>>item&1 == 0 {
				continue
			}
			agents, items, first := [2]int{h.agent, agent}, [2]int{h.item, item}, s.copyOf(c)
			s.p.Give(first, agent, item)
			if !y.exchanging(agents, items, func(agents, items []int) bool { return first.MapsInto(s.closed[target], agents, items) }) {
				continue
			}
			renaming := &reason.Node{Sort: reason.Renaming, Back: len(s.closed) - 1 - target, Agents: swapsFor(agents), Items: swapsFor(items)}
			if c.Has[agent]>>item&1 == 1 {
				return s.write(renaming)
			}
			s.write(&reason.Node{Sort: reason.Holding, Agent: agent, Item: item})
			s.write(renaming)
			s.closed = append(s.closed, first)
			s.p.Deny(c, agent, item)
		}
	}
	return false
}

func swapsFor(pair [2]int) [][2]int {
	if pair[0] == pair[1] {
		return nil
	}
	return [][2]int{pair}
}

// findRenamings extends each permutation of a few agents, if it can, by one of the items.
func (s *search) findRenamings() {
	const mostAgents = 6
	y := &s.symmetry
	var permute func(agents []int, fixed int)
	permute = func(agents []int, fixed int) {
		if fixed < s.n && s.n <= mostAgents {
			for k := fixed; k < s.n; k++ {
				next := slices.Clone(agents)
				next[fixed], next[k] = next[k], next[fixed]
				permute(next, fixed+1)
			}
			return
		}
		items := match(s.m, func(j, l int) bool {
			return !slices.ContainsFunc(y.agents, func(i int) bool { return s.values[i][j] != s.values[agents[i]][l] })
		})
		if items != nil && s.p.IsSymmetry(agents, items) {
			y.renamings = append(y.renamings, renaming{agents, items})
		}
	}
	permute(lists.Identity(s.n), 0)
}

// match returns a permutation that takes each number to one that it fits, or nil. It is Kuhn's method, and keeps what it can in place.
func match(count int, fits func(from, to int) bool) []int {
	source := slices.Repeat([]int{nobody}, count)
	var visited uint64
	var augment func(from int) bool
	augment = func(from int) bool {
		for step := range count {
			if to := (from + step) % count; visited>>to&1 == 0 && fits(from, to) {
				if visited |= 1 << to; source[to] == nobody || augment(source[to]) {
					source[to] = from
					return true
				}
			}
		}
		return false
	}
	for from := range count {
		if visited = 0; !augment(from) {
			return nil
		}
	}
	image := make([]int, count)
	for to, from := range source {
		image[from] = to
	}
	return image
}

// closesByRenaming tries every renaming against every closed case.
func (s *search) closesByRenaming(c reason.Case) bool {
	if !s.isShort {
		return false
	}
	y := &s.symmetry
	for back := range s.closed {
		target := s.closed[len(s.closed)-1-back]
		for _, r := range y.renamings {
			s.meter.Spend(stepsPerCell * s.n)
			if !hasRoomFor(c, target, r.agents) {
				continue
			}
			s.meter.Spend(stepsPerCell * s.n * s.m * s.m / 4)
			items := match(s.m, func(j, l int) bool {
				return y.itemClass[r.items[j]] == y.itemClass[l] && itemMapsInto(c, target, r.agents, j, l)
			})
			if items != nil && s.try(c, &reason.Node{Sort: reason.Renaming, Back: back, Agents: swapsOf(r.agents), Items: swapsOf(items)}) {
				return true
			}
		}
	}
	return false
}

// hasRoomFor compares the sizes of the bundles, which a renaming keeps.
func hasRoomFor(c, target reason.Case, agents []int) bool {
	for i, k := range agents {
		if size(c.Has[i]) < size(target.Has[k]) || size(c.May[i]) > size(target.May[k]) {
			return false
		}
	}
	return true
}

func itemMapsInto(c, target reason.Case, agents []int, from, to int) bool {
	for i, k := range agents {
		if target.Has[k]>>to&1 > c.Has[i]>>from&1 || c.May[i]>>from&1 > target.May[k]>>to&1 {
			return false
		}
	}
	return true
}

// swapsOf is the inverse of [reason.Permutation].
func swapsOf(image []int) (swaps [][2]int) {
	reached := lists.Identity(len(image))
	for k, wanted := range image {
		if at := slices.Index(reached, wanted); at != k {
			reached[k], reached[at], swaps = reached[at], reached[k], append(swaps, [2]int{k, at})
		}
	}
	return swaps
}
