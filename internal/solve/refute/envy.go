package refute

import (
	"math"

	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/kernel/reason"
)

// isEnvy reports whether a notion has the fast path of this file. That finds the bounds that probing its text would.
func isEnvy(d *notion.Definition) bool {
	return d == notion.EF || d == notion.EF1 || d == notion.EFX || d == notion.EFXPlus
}

// removal returns the size of the item that a notion of envy removes from a bundle, and whether any comparison is left.
// The item is of use only where the notion is about any one item.
func removal(d *notion.Definition, values []float64, bundle uint64) (size float64, item int, compares bool) {
	if d == notion.EF {
		return 0, nobody, true
	}
	if d == notion.EF1 {
		for j := range reason.Members(bundle) {
			size = max(size, math.Abs(values[j]))
		}
		return size, nobody, true
	}
	for j := range reason.Members(bundle) {
		if next := math.Abs(values[j]); (next > 0 || d == notion.EFX) && (!compares || next < size) {
			size, item, compares = next, j, true
		}
	}
	return size, item, compares
}

// raise sets a need, if it is greater. The choices are the other agent and then, unless it is nobody, an item or a set.
func (n *need) raise(least float64, src *source, other int, choice int) {
	if least > n.least {
		*n = need{least: least, source: src, choices: [2]uint64{uint64(other), uint64(max(choice, 0))}, chosen: 2 + min(choice, 0)}
	}
}

// raiseByEnvy bounds her own bundle from below by the goods that the others have, and
// theirs from above by the best that hers can be.
func (s *search) raiseByEnvy(f *frame, src *source) bool {
	d, values, i := src.condition.Reading.Definition, s.values[src.agent], src.agent
	if src.own == nobody { // chores
		size, item, compares := removal(d, values, f.Has[i])
		lightened := sumOver(values, f.Has[i]) + size
		for k, at := range src.others {
			if at != nobody && compares && src.rates[k] > 0 {
				f.needs[at].raise(roundUp(-lightened/src.rates[k], false), src, k, item)
			}
		}
		return false
	}
	for k, bundle := range f.Has {
		size, item, compares := removal(d, values, bundle)
		if k == i || !compares {
			continue
		}
		envied := sumOver(values, bundle) - size
		f.needs[src.own].raise(roundUp(float64(src.rates[k]*envied), src.condition.Better != 0 && envied > 0), src, k, item)
		if at := src.others[k]; at != nobody {
			if d == notion.EF1 {
				size, _, _ = removal(d, values, f.May[k])
			}
			f.needs[at].raise(roundUp(-sumOver(values, f.May[i])/src.rates[k]-size, false), src, k, item)
		}
	}
	return false
}
