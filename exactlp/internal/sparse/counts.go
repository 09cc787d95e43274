package sparse

// Counts files lines (rows or columns) in linked lists by their number of nonzeros.
// Empty lines are in no list.
type Counts struct {
	of         []int
	first      []int // by count: 1 + the first line, or 0
	next, prev []int // by line: 1 + its neighbour, or 0
	floor      int   // every list below this count is empty
	store      []int
}

// Reset makes room for the given number of lines, all empty, and for counts up to longest.
func (c *Counts) Reset(lines, longest int) {
	store := append(c.store[:0], make([]int, 3*lines+longest+1)...)
	*c = Counts{of: store[:lines], next: store[lines : 2*lines], prev: store[2*lines : 3*lines], first: store[3*lines:], floor: 1, store: store}
}

func (c *Counts) add(line, change int) { c.Set(line, c.of[line]+change) }

// Set files a line under a new count.
func (c *Counts) Set(line, count int) {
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

// First returns the first line with the count, or −1.
func (c *Counts) First(count int) int { return c.first[count] - 1 }

// Next returns the next line with the same count, or −1.
func (c *Counts) Next(line int) int { return c.next[line] - 1 }

// Least returns a shortest line that is not empty, or −1.
func (c *Counts) Least() int {
	for ; c.floor < len(c.first); c.floor++ {
		if line := c.first[c.floor]; line > 0 {
			return line - 1
		}
	}
	return -1
}
