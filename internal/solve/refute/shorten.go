package refute

import (
	"math"
	"math/bits"
	"slices"

	"github.com/certify-fair/certify/internal/kernel/reason"
)

// shortening is the state of the search for a short tree.
type shortening struct {
	// isShort tries harder to close each case, and with simpler reasons.
	isShort bool
	// level is 0 for the plain choice of splits. Above that, each split is tried with the level below.
	level int
	// words is about the length of the tree's explanation. A rollout ends at mostWords, unless that is 0.
	words, mostWords int
	splits           int   // grows with each holding that is not part of a rollout
	choosingUntil    int64 // on the meter
}

// wordsForSupposition are for a first case that has cases of its own.
const wordsForSupposition = 7

// wordsFor is about what it takes to explain a node.
func wordsFor(node *reason.Node) int {
	switch node.Sort {
	case reason.Holding:
		return 1
	case reason.Renaming:
		return 1
	case reason.Value:
		return -9 // with its reason, it is a clause
	case reason.Weights:
		return 8 + len(node.Terms) + slices.MaxFunc(node.Terms, func(a, b reason.Term) int { return a.Weight.Cmp(b.Weight) }).Weight.BitLen()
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
	const mostLevels = 2
	best, words := s.tree, s.words
	if words > mostReadable {
		return best
	}
	s.findRenamings()
	s.isShort, s.choosingUntil = true, s.meter.Used()+s.opts.Shorten
	s.meter.SetLimit(s.choosingUntil + s.opts.Shorten)
	for level := 1; level <= mostLevels && s.meter.Used() < s.choosingUntil; level++ {
		if s.level = level; s.refuteRoot(s.p.Root) && (s.words < words || level == 1) {
			best, words = s.tree, s.words
		}
	}
	return best
}

// shortestSplit tries each split that differs from the others by more than an exchange of twins.
// Once the time for that is over, it tries them at the first level, or else not at all.
func (s *search) shortestSplit(f *frame) holding {
	best, start, level, mostWords := s.largestOpen(f.Case), s.mark(), s.level, s.mostWords
	s.level, s.mostWords = level-1, 0
	for _, h := range s.distinctSplits(f.Case) {
		if over := s.meter.Used() - s.choosingUntil; over > s.opts.Shorten/2 {
			break
		} else if over > 0 {
			s.level = 0
		}
		if s.refute(f, f.Case, &h) && s.isWithinLimits() {
			best, s.mostWords = h, s.words
		}
		s.cutBack(start)
	}
	s.level, s.mostWords = level, mostWords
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
	for most := 1.0; most < 1<<50; most = math.Ceil(most * 1.1) {
		if !s.roundsWell(f, most/greatest) {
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
