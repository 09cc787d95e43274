package refute

import (
	"math/bits"
	"slices"

	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/kernel/reason"
)

// hasPairShares reports whether a notion's text begins with each way to split what two agents hold.
func hasPairShares(d *notion.Definition) bool { return d == notion.PMMS || d == notion.GMMS }

// A pool is what an agent and another hold, and the chores that either may still get.
type pool struct {
	other        int
	held, chores uint64
}

// A split is the part of a pool that she would keep, and the least that she is then sure of.
type split struct {
	kept  uint64
	share float64
}

// Limits on the work and the memory of splits.
const (
	mostSplitItems = 18
	mostSplits     = 1 << 18
)

// raiseByPairs bounds an agent's own bundle by her share of each pool.
func (s *search) raiseByPairs(f *frame, src *source) bool {
	for k := range s.n {
		if k == src.agent {
			continue
		}
		p := pool{other: k, held: f.Has[src.agent] | f.Has[k]}
		p.chores = (f.May[src.agent] | f.May[k]) &^ p.held & s.rows[src.own].negative
		best, isKnown := src.splits[p]
		if !isKnown {
			if len(src.splits) >= mostSplits {
				clear(src.splits)
			}
			best = s.bestSplit(src, p)
			src.splits[p] = best
		}
		isStrict := src.condition.Better != 0 && best.share != 0
		if !isStrict || p.chores == 0 {
			f.needs[src.own].raise(roundUp(float64(src.ratio*best.share), isStrict), src, k, int(best.kept))
		}
	}
	return false
}

// bestSplit tries each subset of the largest items, in a Gray code.
func (s *search) bestSplit(src *source, p pool) split {
	values, relative := s.values[src.agent], src.rates[p.other]/src.ratio
	items := slices.DeleteFunc(slices.Clone(s.rows[src.own].bySize), func(item int) bool { return p.held>>item&1 == 0 })
	items = items[:min(len(items), mostSplitItems)]
	s.meter.Spend(stepsPerCell << len(items))
	total := sumOver(values, p.held|p.chores)
	best, kept, value := split{0, min(0, relative*total)}, uint64(0), 0.0
	for code := uint(1); code < 1<<len(items); code++ {
		item := items[bits.TrailingZeros(code)]
		if kept ^= reason.SetOf([]int{item}); kept>>item&1 == 1 {
			value += values[item]
		} else {
			value -= values[item]
		}
		if share := min(value, relative*(total-value)); share > best.share {
			best = split{kept, share}
		}
	}
	return best
}
