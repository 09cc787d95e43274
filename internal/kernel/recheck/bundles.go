package recheck

import (
	"cmp"
	"math/bits"
	"slices"
)

const (
	// mostCovered is the most items that searchByBundles takes. Each has a bit.
	mostCovered = 63
	// noItem is the bit that is left over. It is in no stock.
	noItem = 63
)

// A filling is a bundle that meets one of the distinct needs.
type filling struct {
	items uint64
	slack int64 // its value less the need
	need  int   // a position in bundleSearch.open
}

// A bundleSearch looks for fillings, one for each part, that hold every item once.
// Of equal items, a filling and the stock of items left both hold the first ones.
type bundleSearch struct {
	step   Step
	values []int64
	equals [64]uint64 // for each item, those of the same value
	firsts uint64     // the first item of each value
	chores uint64
	open   []int       // for each distinct need, the parts still to fill
	lists  [][]filling // space for each depth
}

// searchByBundles is searchNeeds for a few values in machine words, both lists in
// falling order. The slacks of a partition's bundles sum to the spare value, the
// total less the needs. So it lists every bundle whose slack is from 0 to that,
// and searches the list for an exact cover, after Schreiber and Korf.
func (step Step) searchByBundles(values, needs []int64) error {
	s := bundleSearch{step: step, values: values, lists: make([][]filling, len(needs)+1)}
	var spare int64
	for j, v := range values {
		spare += v
		for k, other := range values {
			if other == v {
				s.equals[j] |= 1 << k
			}
		}
		s.firsts |= 1 << bits.TrailingZeros64(s.equals[j])
		if v < 0 {
			s.chores |= 1 << j
		}
	}
	for _, need := range needs {
		spare -= need
	}
	if spare < 0 {
		return nil
	}
	table, err := step.newSubsetTable(values)
	if err != nil {
		return err
	}
	var fillings []filling
	for k, need := range needs {
		if k > 0 && need == needs[k-1] {
			s.open[len(s.open)-1]++
			continue
		}
		subsets, err := step.subsetsBetween(table, need, need+spare, mostListed-len(fillings))
		if err != nil {
			return err
		}
		for _, subset := range subsets {
			fillings = append(fillings, filling{subset.items, subset.sum - need, len(s.open)})
		}
		s.open = append(s.open, 1)
	}
	slices.SortFunc(fillings, func(a, b filling) int { return cmp.Compare(a.slack, b.slack) })
	return s.search(fillings, 1<<len(values)-1, len(needs), spare)
}

// search returns errMet if the stock can fill the parts. Every bundle of such a
// partition is among the fillings, which ascend by slack, and spare is not negative.
func (s *bundleSearch) search(fillings []filling, stock uint64, parts int, spare int64) error {
	if parts == 1 || stock == 0 {
		return errMet // the needs have one sign, so with no stock none is positive
	}
	if err := s.step(len(fillings)); err != nil {
		return err
	}
	c := s.choose(fillings, stock, parts)
	for at, f := range fillings {
		if !c.admits(f) {
			continue
		}
		rest := s.without(stock, f.items)
		if s.dominated(f, c, rest) {
			continue
		}
		if err := s.step(len(fillings) / 8); err != nil {
			return err
		}
		s.open[f.need]--
		list := s.lists[parts][:0]
		for _, g := range fillings {
			if g.slack > spare-f.slack {
				break
			}
			if g.items&^rest == 0 && s.open[g.need] > 0 {
				list = append(list, g)
			}
		}
		s.lists[parts] = list
		if err := s.search(list, rest, parts-1, spare-f.slack); err != nil {
			return err
		}
		s.open[f.need]++
		fillings[at].items |= 1 << noItem // no partition of this stock has f, so it fits no later rest
	}
	return nil
}

// A choice is a sort of bundle that every partition has: one that holds a given
// item or, for noItem, one with no more items than the average.
type choice struct{ item, size int }

func (c choice) admits(f filling) bool {
	if c.item == noItem {
		return bits.OnesCount64(f.items) <= c.size
	}
	return f.items&(1<<c.item) != 0
}

// choose picks a choice that admits few fillings. Any would be right.
func (s *bundleSearch) choose(fillings []filling, stock uint64, parts int) choice {
	size, small := bits.OnesCount64(stock)/parts, 0
	var holding [64]int
	for _, f := range fillings {
		for set := f.items; set != 0; set &= set - 1 {
			holding[bits.TrailingZeros64(set)]++
		}
		if bits.OnesCount64(f.items) <= size {
			small++
		}
	}
	item := bits.TrailingZeros64(stock)
	for set := stock & s.firsts; set != 0; set &= set - 1 {
		if j := bits.TrailingZeros64(set); holding[j] < holding[item] {
			item = j
		}
	}
	if 2*small <= holding[item] {
		return choice{noItem, size}
	}
	return choice{item: item}
}

// without takes the items from the stock. For each it takes the last of its equals, so that the first ones stay.
func (s *bundleSearch) without(stock, items uint64) uint64 {
	for ; items != 0; items &= items - 1 {
		equals := stock & s.equals[bits.TrailingZeros64(items)]
		stock &^= 1 << (bits.Len64(equals) - 1)
	}
	return stock
}

// dominated reports whether f could pass value to another bundle, and still meet
// its need and the choice. Some partition then has a filling of less slack in its place.
func (s *bundleSearch) dominated(f filling, c choice, rest uint64) bool {
	best := func(set uint64) int64 { return s.values[bits.TrailingZeros64(set)] }
	if chores := rest & s.chores; chores != 0 && c.item != noItem && -best(chores) <= f.slack {
		return true // it takes on a chore
	}
	for set := f.items &^ (1 << c.item); set != 0; set &= set - 1 {
		j := bits.TrailingZeros64(set)
		if 0 < s.values[j] && s.values[j] <= f.slack {
			return true // it gives up a good
		}
		earlier := uint64(1)<<j - 1
		if worse := rest &^ earlier &^ s.equals[j]; worse != 0 && s.values[j]-best(worse) <= f.slack {
			return true // it trades an item for a worse one
		}
	}
	return false
}
