package sharedtest

import (
	"iter"
	"slices"
)

// Lists returns every list of a length over some values, or only those that never go back to an earlier value.
func Lists[T any](length int, values []T, onlySorted bool) iter.Seq[[]T] {
	return func(yield func([]T) bool) {
		var extend func(list []T, from int) bool
		extend = func(list []T, from int) bool {
			if len(list) == length {
				return yield(slices.Clone(list))
			}
			for k, value := range values {
				if (k >= from || !onlySorted) && !extend(append(list, value), k) {
					return false
				}
			}
			return true
		}
		extend(nil, 0)
	}
}
