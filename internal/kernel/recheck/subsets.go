package recheck

import (
	"errors"
)

// errTooMany says that a method has given up, and leaves the work to another.
var errTooMany = errors.New("too many subsets or steps")

// mostListed is the greatest length of a list of subsets. Tests lower it, so that small rows fill the lists.
var mostListed = 1 << 21

// A subset is a set of items, a bit for each, with its sum.
type subset struct {
	items uint64
	sum   int64
}

// A subsetTable holds every subset of a row as the union of one from each of
// three lists, which ascend by sum. Of equal items, a subset takes the first ones.
type subsetTable [3][]subset

// newSubsetTable takes up to 64 values, equal ones next to each other. The third
// list gets only the items that would make the first two too long.
func (step Step) newSubsetTable(values []int64) (t subsetTable, err error) {
	t = subsetTable{{{}}, {{}}, {{}}}
	for first, end := 0, 0; first < len(values); first = end {
		for end < len(values) && values[end] == values[first] {
			end++
		}
		list := &t[0]
		if len(t[1]) < len(t[0]) {
			list = &t[1]
		}
		if len(*list)*(1+end-first) > mostListed/2 {
			list = &t[2]
		}
		if len(*list)*(1+end-first) > mostListed {
			return t, errTooMany
		}
		without, copies := *list, subset{}
		for j := first; j < end; j++ {
			copies = subset{copies.items | 1<<j, copies.sum + values[j]}
			*list = mergeWith(*list, without, copies)
		}
		if err := step(len(*list)); err != nil {
			return t, err
		}
	}
	return t, nil
}

// mergeWith merges the subsets of a with those of b, each joined by extra.
func mergeWith(a, b []subset, extra subset) []subset {
	merged := make([]subset, 0, len(a)+len(b))
	for _, s := range b {
		s = subset{s.items | extra.items, s.sum + extra.sum}
		for len(a) > 0 && a[0].sum <= s.sum {
			merged, a = append(merged, a[0]), a[1:]
		}
		merged = append(merged, s)
	}
	return append(merged, a...)
}

// subsetsBetween lists the subsets whose sums lie from low to high, if there are at most
// so many, by Horowitz and Sahni's meeting in the middle: as a sum of one list rises,
// the sums of the other that fit it fall.
func (step Step) subsetsBetween(t subsetTable, low, high int64, most int) (found []subset, err error) {
	for _, c := range t[2] {
		from := len(t[1])
		for _, a := range t[0] {
			for from > 0 && c.sum+a.sum+t[1][from-1].sum >= low {
				from--
			}
			for _, b := range t[1][from:] {
				if c.sum+a.sum+b.sum > high {
					break
				}
				found = append(found, subset{a.items | b.items | c.items, a.sum + b.sum + c.sum})
			}
			if len(found) > most {
				return nil, errTooMany
			}
		}
		if err := step(len(t[0]) + len(t[1])); err != nil {
			return nil, err
		}
	}
	return found, nil
}
