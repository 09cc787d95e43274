package partition

// A subset is a set of up to 64 items, with its sum.
type subset struct {
	sum   int64
	items uint64
}

// resized returns a slice of length n, with any content, reusing s if it is large enough.
func resized[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n, n+n/4)
	}
	return s[:n]
}

// withItem doubles a list that ascends by sum, in place: each subset appears
// without the item and with it. The list must have the capacity.
func withItem(list []subset, item subset) []subset {
	low, high := subset{}, item
	if item.sum < 0 {
		low, high = item, subset{}
	}
	i, j := len(list)-1, len(list)-1
	list = list[:2*len(list)]
	// Merging from the top, the higher copy runs out first.
	for j >= 0 {
		a, b := list[i], list[j]
		a, b = subset{a.sum + low.sum, a.items | low.items}, subset{b.sum + high.sum, b.items | high.items}
		lowWins := (b.sum - a.sum) >> 63 // all ones or none: a branch here cannot be predicted
		list[i+j+1] = subset{max(a.sum, b.sum), b.items ^ (a.items^b.items)&uint64(lowWins)}
		i, j = i+int(lowWins), j-1-int(lowWins)
	}
	for ; i >= 0; i-- {
		list[i] = subset{list[i].sum + low.sum, list[i].items | low.items}
	}
	return list
}

// subsetsOf lists every union of the items in ascending order of sum, in space, which must have the capacity.
func subsetsOf(items, space []subset) []subset {
	list := append(space[:0], subset{})
	for _, item := range items {
		list = withItem(list, item)
	}
	return list
}

// repeats marks each of the first 64 items that equals the one before.
func (s *solver[N]) repeats() (marks uint64) {
	for i := 1; i < min(len(s.v), 64); i++ {
		if s.scaled[i] == s.scaled[i-1] && !s.v[i].less(s.v[i-1]) && !s.v[i-1].less(s.v[i]) {
			marks |= 1 << i
		}
	}
	return marks
}

// skipsCopy reports whether a set takes a copy of a value while it leaves the
// one before in stock. Such a set mirrors one that does not.
func skipsCopy(set, stock, repeats uint64) bool { return set&repeats&((stock&^set)<<1) != 0 }
