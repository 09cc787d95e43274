package proof

// A node holds what is true in every solution of the formula that lies in a cube.
// One node serves the whole proof: a split changes it, and then puts it back.
type node struct {
	cube   Cube
	isTrue []bool // by literal
	slots  []slot
	vacant int   // the slot that was emptied last and is still empty, or noSlot
	bytes  int64 // about what the node holds

	// What the splits on the way here must undo.
	facts    []Lit
	replaced []replacement
}

const noSlot = -1

type slot struct {
	clause []Lit
	next   int // if it is empty: the vacant slot before it
	filled bool
	depth  uint8 // the length of the cube when it was last written
}

// A replacement is a slot as it was before a split.
type replacement struct {
	at  int
	old slot
}

// slotBytes is the size of a slot or a replacement, with room for their lists to grow.
const slotBytes = 128

// size is about the bytes that it takes to keep a list of literals.
func size(lits []Lit) int64 { return slotBytes + 4*int64(len(lits)) }

func (n *node) add(clause []Lit) {
	if len(clause) == 1 {
		n.assert(clause[0])
	}
	k := n.vacant
	if k == noSlot {
		k, n.slots = len(n.slots), append(n.slots, slot{depth: uint8(len(n.cube))})
		n.bytes += size(nil)
	} else {
		n.vacant = n.slots[k].next
	}
	n.write(k, slot{clause: clause, filled: true})
}

func (n *node) delete(k int) {
	n.write(k, slot{next: n.vacant})
	n.vacant = k
}

// write keeps the old slot if it is from before the last split.
func (n *node) write(k int, s slot) {
	s.depth = uint8(len(n.cube))
	if old := n.slots[k]; old.depth < s.depth {
		n.replaced = append(n.replaced, replacement{k, old})
	} else {
		n.bytes -= size(old.clause)
	}
	n.slots[k] = s
	n.bytes += size(s.clause)
}

func (n *node) assert(l Lit) {
	if !n.isTrue[l] {
		n.isTrue[l], n.facts = true, append(n.facts, l)
	}
}

// assuming runs a check with one more literal in the cube. Nothing that it derives outlasts it.
func (n *node) assuming(l Lit, check func()) {
	before := *n
	n.cube = append(n.cube, l)
	n.assert(l)
	check()
	for _, fact := range n.facts[len(before.facts):] {
		n.isTrue[fact] = false
	}
	for _, r := range n.replaced[len(before.replaced):] {
		n.slots[r.at] = r.old
	}
	n.cube, n.facts = n.cube[:len(before.cube)], n.facts[:len(before.facts)]
	n.slots, n.replaced = cut(n.slots, len(before.slots)), cut(n.replaced, len(before.replaced))
	n.vacant, n.bytes = before.vacant, before.bytes
}

// cut shortens a list, and lets the clauses in the rest be freed.
func cut[T slot | replacement](list []T, length int) []T {
	clear(list[length:])
	return list[:length]
}
