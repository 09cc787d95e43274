// Package lists makes the slices, matrices and permutations that package slices does not.
package lists

import "slices"

// Of returns entry(0), …, entry(count−1), which it calls in that order.
func Of[E any](count int, entry func(k int) E) []E {
	list := make([]E, count)
	for k := range list {
		list[k] = entry(k)
	}
	return list
}

// Map returns the image of each entry, and nil for a nil list.
func Map[E, F any](list []E, image func(E) F) []F {
	if list == nil {
		return nil
	}
	images := make([]F, len(list))
	for k, entry := range list {
		images[k] = image(entry)
	}
	return images
}

// Where returns the positions below count that pass a test, in rising order, or nil if none does.
func Where(count int, passes func(k int) bool) (positions []int) {
	for k := range count {
		if passes(k) {
			positions = append(positions, k)
		}
	}
	return positions
}

// Zeroed returns so many zeros, in the memory of a list if that has room.
func Zeroed[E any](list []E, count int) []E { return append(list[:0], make([]E, count)...) }

// Matrix returns a matrix of zeros whose rows lie in one block.
func Matrix[E any](rows, columns int) [][]E { return cut(make([]E, rows*columns), rows, columns) }

// Filled is [Matrix] with one value throughout.
func Filled[E any](rows, columns int, value E) [][]E {
	return cut(slices.Repeat([]E{value}, rows*columns), rows, columns)
}

func cut[E any](block []E, rows, columns int) [][]E {
	return Of(rows, func(r int) []E { return block[r*columns : (r+1)*columns : (r+1)*columns] })
}

// Column returns entry j of each row.
func Column[E any](rows [][]E, j int) []E { return Map(rows, func(row []E) E { return row[j] }) }

// WithRoom returns empty lists with room for so many entries each, in one block.
func WithRoom[E any](sizes []int) [][]E {
	total := 0
	for _, size := range sizes {
		total += size
	}
	empty, block := make([][]E, len(sizes)), make([]E, total)
	for k, size := range sizes {
		empty[k], block = block[:0:size], block[size:]
	}
	return empty
}

// Group turns each item's owner into each owner's items, in rising order. An item
// with a negative owner is left out. No list is nil.
func Group(owner []int, owners int) [][]int {
	sizes := make([]int, owners)
	for _, i := range owner {
		if i >= 0 {
			sizes[i]++
		}
	}
	groups := WithRoom[int](sizes)
	for j, i := range owner {
		if i >= 0 {
			groups[i] = append(groups[i], j)
		}
	}
	return groups
}

// Identity returns 0, 1, …, count−1.
func Identity(count int) []int { return Of(count, func(k int) int { return k }) }

// Sorted returns the positions in the order of compare, and equal ones in rising order.
func Sorted(count int, compare func(a, b int) int) []int {
	order := Identity(count)
	slices.SortStableFunc(order, compare)
	return order
}

// Classes returns, for each position, the first that compares equal to it.
func Classes(count int, compare func(a, b int) int) []int {
	first, order := Identity(count), Sorted(count, compare)
	for k := 1; k < count; k++ {
		if compare(order[k-1], order[k]) == 0 {
			first[order[k]] = first[order[k-1]]
		}
	}
	return first
}

// Select returns the entries at these positions, and nil for a nil list.
func Select[E any, P int | int32](list []E, positions []P) []E {
	if list == nil {
		return nil
	}
	return Of(len(positions), func(k int) E { return list[positions[k]] })
}
