package reading

import (
	"fmt"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/internal/written"
)

// Originals returns, for each copy in order, the item that it copies.
func Originals(agents int, copies []int) (originals []int, err error) {
	for j, count := range copies {
		if err := written.CheckSize(agents, len(originals)+min(count, written.MaxItems+1)); err != nil {
			return nil, err
		}
		originals = append(originals, slices.Repeat([]int{j}, count)...)
	}
	return originals, nil
}

// copyItems replaces each item by its copies, which have its values and its limits.
func (r *Reader) copyItems(in *fair.Instance) error {
	copies := counts(r.Terms.Numbers[ItemCopies], 1)
	originals, err := Originals(in.N(), copies)
	if err != nil {
		return err
	}
	first := make([]int, len(copies)+1) // the copies of j are first[j] up to first[j+1]
	for j, count := range copies {
		first[j+1] = first[j] + count
	}
	if in.Items, err = nameCopies(in.Items, originals, first); err != nil {
		return err
	}
	for i, row := range in.Values {
		in.Values[i] = lists.Select(row, originals)
	}
	for _, term := range []Term{ItemCapacities, ItemMinimums} {
		r.Terms.Set(term, lists.Select(r.Terms.Numbers[term], originals))
	}
	r.Terms.ItemConflicts = lists.Select(r.Terms.ItemConflicts, originals)
	conflicts := 0
	for _, lists := range [][][]int{r.Terms.AgentConflicts, r.Terms.ItemConflicts} {
		for k, list := range lists {
			lists[k] = nil
			for _, j := range list {
				if conflicts += copies[j]; conflicts > written.MaxValues {
					return fmt.Errorf("too many conflicts among the copies: the limit is %d", written.MaxValues)
				}
				for c := first[j]; c < first[j+1]; c++ {
					lists[k] = append(lists[k], c)
				}
			}
		}
	}
	return nil
}

// nameCopies calls the copies of "chair" "chair#1", "chair#2" and so on. Unnamed items are numbered anew.
func nameCopies(names []string, originals, first []int) ([]string, error) {
	if slices.Equal(names, Numbered(ItemSide, len(names)).Names) {
		return Numbered(ItemSide, len(originals)).Names, nil
	}
	items := NewRoster(ItemSide)
	for c, j := range originals {
		name := names[j]
		if first[j+1]-first[j] > 1 {
			name += fmt.Sprint("#", c-first[j]+1)
		}
		if err := items.Add(name); err != nil {
			return nil, err
		}
	}
	return items.Names, nil
}
