package refute

import (
	"math"
	"math/bits"
	"slices"

	"github.com/certify-fair/certify/internal/kernel/reason"
)

// shortening is the state of the search for a short tree.
type shortening struct {
	// isShort tries harder to close each case, and with simpler reasons. isChoosing chooses splits by rollouts.
	isShort, isChoosing bool
	// words is about the length of the tree's explanation. A rollout ends at mostWords, unless that is 0.
	words, mostWords int
	choosingUntil    int64 // on the meter
}

// wordsFor is about what it takes to explain a node.
func wordsFor(node *reason.Node) int {
	switch node.Sort {
	case reason.Holding:
		return 2
	case reason.Renaming:
		return 1
	case reason.Value:
		return -4 // with its reason, it is a clause
	case reason.Weights:
		return 6 + 2*len(node.Terms)
	case reason.Trade:
		return 6 + 2*len(node.Moves)
	default:
		return 10
	}
}

func size(set uint64) int { return bits.OnesCount64(set) }

// shortened returns the tree that has been found, or a shorter one.
func (s *search) shortened() []byte {
	const mostReadable = 1 << 18
	plain, words := s.tree, s.words
	if words > mostReadable {
		return plain
	}
	s.findRenamings()
	s.isShort, s.isChoosing, s.choosingUntil = true, true, s.meter.Used()+s.opts.Shorten
	s.meter.SetLimit(s.choosingUntil + 2*s.opts.Shorten)
	if s.refuteRoot(s.p.Root) && s.words <= words {
		return s.tree
	}
	return plain
}

// shortestSplit tries each split that differs from the others by more than an exchange of twins.
func (s *search) shortestSplit(f *frame) holding {
	best, start := s.largestOpen(f.Case), s.mark()
	s.isChoosing = false
	for _, h := range s.distinctSplits(f.Case) {
		if s.meter.Used() >= s.choosingUntil {
			break
		}
		if s.refute(f, f.Case, &h) && s.isWithinLimits() {
			best, s.mostWords = h, s.words
		}
		s.cutBack(start)
	}
	s.isChoosing, s.mostWords = true, 0
	return best
}

func (s *search) distinctSplits(c reason.Case) (splits []holding) {
	y := &s.symmetry
	sameColumn := func(j, l int) bool {
		return itemMapsInto(c, c, y.agents, j, l) && itemMapsInto(c, c, y.agents, l, j)
	}
	for _, item := range s.order {
		for agent := range s.n {
			isTwin := func(h holding) bool {
				return y.itemClass[h.item] == y.itemClass[item] && sameColumn(h.item, item) &&
					y.agentClass[h.agent] == y.agentClass[agent] && c.Has[h.agent] == c.Has[agent] && c.May[h.agent] == c.May[agent]
			}
			if c.Open(agent)>>item&1 == 1 && !slices.ContainsFunc(splits, isTwin) {
				splits = append(splits, holding{agent, item})
			}
		}
	}
	return splits
}

// writeFewWeights drops each row that the others can do without, and then takes the least whole weights that it finds.
func (s *search) writeFewWeights(f *frame) bool {
	w := &s.sum
	for k := len(w.active) - 1; k >= 0 && len(w.active) > 1; k-- {
		all, weights := slices.Clone(w.active), slices.Clone(f.weights)
		if w.active = slices.Delete(w.active, k, k+1); !s.tune(f) {
			w.active = all
			copy(f.weights, weights)
		}
	}
	greatest := 0.0
	for _, at := range w.active {
		greatest = max(greatest, f.weights[at]*s.rows[at].scale)
	}
	rounded := slices.Clone(f.weights)
	for most := 1.0; most < 1<<50; most = math.Ceil(most * 1.1) {
		for _, at := range w.active {
			rounded[at] = math.Round(f.weights[at]*s.rows[at].scale*most/greatest) / s.rows[at].scale
		}
		if s.slack(f.Case, rounded) >= closeEnough {
			continue
		}
		terms := s.wholeWeights(f.weights, most/greatest)
		plain := slices.Clone(terms)
		for k := range plain {
			plain[k].Manner = reason.Plain
		}
		return s.writeTerms(f, plain) || s.writeTerms(f, terms)
	}
	return false
}
