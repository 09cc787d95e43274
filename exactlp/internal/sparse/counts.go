package sparse

// counts files lines (rows or columns) in linked lists by their number of nonzeros.
// Empty lines are in no list.
type counts struct {
	of         []int
	first      []int // by count: 1 + the first line, or 0
	next, prev []int // by line: 1 + its neighbour, or 0
	floor      int   // every list below this count is empty
}

func newCounts(lines, longest int) counts {
	store := make([]int, 3*lines+longest+1)
	return counts{of: store[:lines], next: store[lines : 2*lines], prev: store[2*lines : 3*lines], first: store[3*lines:], floor: 1}
}

func (c *counts) add(line, change int) { c.set(line, c.of[line]+change) }

func (c *counts) set(line, count int) {
	if old := c.of[line]; old > 0 {
		next, prev := c.next[line], c.prev[line]
		if prev > 0 {
			c.next[prev-1] = next
		} else {
			c.first[old] = next
		}
		if next > 0 {
			c.prev[next-1] = prev
		}
	}
	c.of[line] = count
	if count > 0 {
		next := c.first[count]
		c.next[line], c.prev[line], c.first[count] = next, 0, line+1
		if next > 0 {
			c.prev[next-1] = line + 1
		}
		c.floor = min(c.floor, count)
	}
}

// least returns a shortest line that is not empty, or −1.
func (c *counts) least() int {
	for ; c.floor < len(c.first); c.floor++ {
		if line := c.first[c.floor]; line > 0 {
			return line - 1
		}
	}
	return -1
}
