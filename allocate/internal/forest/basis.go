package forest

const none = -1

// A basis is a forest in which every item hangs from an agent, and every agent
// but the roots hangs from an item. An item from which agents hang is split.
type basis struct {
	*Table
	items []int // those to divide that someone wants
	owner []int // the agent above each item
	above []int // the item above each agent, or none

	// Derived by arrange.
	order []int // the agents in preorder: a subtree is a run that starts at its top
	place []int // of each agent in order
	size  []int // of each agent's subtree, in agents

	child, sibling []int
}

// parent is the agent above agent i, or none.
func (b *basis) parent(i int) int {
	if b.above[i] == none {
		return none
	}
	return b.owner[b.above[i]]
}

// arrange brings order, place and size up to date.
func (b *basis) arrange() {
	for i := range b.child {
		b.child[i] = none
	}
	for i := range b.above {
		if p := b.parent(i); p != none {
			b.child[p], b.sibling[i] = i, b.child[p]
		}
	}
	b.order = b.order[:0]
	for i, j := range b.above {
		if j == none {
			b.visit(i)
		}
	}
}

func (b *basis) visit(i int) {
	b.place[i] = len(b.order)
	b.order = append(b.order, i)
	for c := b.child[i]; c != none; c = b.sibling[c] {
		b.visit(c)
	}
	b.size[i] = len(b.order) - b.place[i]
}

// hang turns agent i's tree so that she is its top, and hangs it from item j,
// which may be none.
func (b *basis) hang(i, j int) {
	for {
		j, b.above[i] = b.above[i], j
		if j == none {
			return
		}
		i, b.owner[j] = b.owner[j], i
	}
}
