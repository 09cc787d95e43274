// Package perm makes and applies permutations of the positions 0, …, count−1.
package perm

import (
	"slices"

	"github.com/certify-fair/certify/internal/solve/lists"
)

// Identity returns 0, 1, …, count−1.
func Identity(count int) []int { return lists.Of(count, func(k int) int { return k }) }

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
	return lists.Of(len(positions), func(k int) E { return list[positions[k]] })
}
