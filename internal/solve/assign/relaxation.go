package assign

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/certify-fair/certify/internal/solve/arith"
	"github.com/certify-fair/certify/internal/solve/lists"
)

const (
	roundedBits = 31 // a rounded value or agent's need is at most 2^31 in size
	rootRounds  = 30 // of tuning the weights; a child starts from its parent's
	nodeRounds  = 24
)

// A relaxation bounds a node. For any weights w ≥ 0 on the rows, a solution has
//
//	Σ_items (the highest weighted bid for the item) ≥ Σ_rows w·need,
//
// where, among goods alone, none counts for more than its taker needs. Floating point
// tunes the weights. They are then made whole, and the inequality is tested exactly. A whole
// weight times its row's span is at most unit, which keeps every sum below 2^63.
type relaxation struct {
	unit    float64
	lack    []int64 // each row's rounded need; for goods, at least 0
	span    []int64 // bounds the row's values, and its need over m+1; 0 for an idle row
	whole   []int64 // the weights
	load    []int64 // what each row gets when items go to their highest bidders
	items   []item
	options []option
}

// An item that is left has options[from:to]; top is the highest bid among them.
type item struct {
	index, from, to int
	top             int64
}

// An option is an agent who may take an item.
type option struct {
	agent      int
	size, gain int64
}

func newRelaxation(n, m int) relaxation {
	return relaxation{
		unit: float64(int64(1) << (60 - bits.Len(uint(n+m)))),
		lack: make([]int64, n+1), span: make([]int64, n+1), whole: make([]int64, n+1), load: make([]int64, n+1),
	}
}

// listOptions lists who may take each item that is left, and sets aside goods that would
// help nobody. It returns false if no item is left to decide, or the goal is out of reach.
func (s *search) listOptions() bool {
	for i := range s.n {
		s.lack[i] = 0
		switch sign := s.need[i].Sign(); {
		case !s.goods && sign > 0:
			return false
		case s.chores || sign > 0:
			s.lack[i] = s.roundUp(&s.need[i], i)
		}
		if s.span[i] = arith.Abs(s.lack[i]); s.mixed() {
			s.span[i] = s.topSize[i]
		}
	}
	s.lack[s.n], s.span[s.n] = 0, 0
	if s.need[s.n].Sign() > 0 || s.chores && s.gain != nil {
		s.lack[s.n] = s.roundUp(&s.need[s.n], s.n)
		s.span[s.n] = max(s.topGain, arith.Abs(s.lack[s.n])/int64(min(s.n, s.m))+1)
	}
	s.items, s.options = s.items[:0], s.options[:0]
	for j, owner := range s.owners {
		if owner != nobody {
			continue
		}
		from := len(s.options)
		for i, allowed := range s.allowed[j*s.n:][:s.n] {
			if !allowed {
				continue
			}
			o := option{agent: i, size: s.size[j*s.n+i]}
			if s.span[s.n] > 0 {
				o.gain = s.gain[j*s.n+i]
			}
			if !s.chores {
				o.size = min(o.size, s.lack[i])
			}
			if s.mixed() || s.chores && o.size >= s.lack[i] || o.size > 0 || o.gain > 0 {
				s.options = append(s.options, o)
			}
		}
		switch {
		case len(s.options) > from:
			s.items = append(s.items, item{index: j, from: from, to: len(s.options)})
		case s.chores:
			return false
		default:
			s.place(j, spare)
		}
	}
	return len(s.items) > 0
}

// enoughItems counts. Each agent needs at least as many goods as her best ones take to
// serve her, and bears at most as many chores as her lightest ones.
func (s *search) enoughItems() bool {
	if s.mixed() {
		return true
	}
	total := 0
	for i, ranking := range s.ranking {
		lack := s.lack[i]
		for _, j := range ranking {
			cell := j*s.n + i
			if s.owners[j] != nobody || !s.allowed[cell] {
				continue
			}
			if s.chores && s.size[cell] < lack || !s.chores && lack <= 0 {
				break
			}
			lack -= s.size[cell]
			total++
		}
		if lack > 0 {
			return false
		}
	}
	if s.chores {
		return total >= len(s.items)
	}
	return total <= len(s.items)
}

func (s *search) bid(o option) int64 { return s.whole[o.agent]*o.size + s.whole[s.n]*o.gain }

// weightSlack is the [dual] in the weights: by how much the bids exceed the needs.
func (s *search) weightSlack(weights, slope []float64) (int64, bool) {
	var slack int64
	for row, span := range s.span {
		s.whole[row], s.load[row] = 0, 0
		if span > 0 {
			s.whole[row] = int64(weights[row]*s.unit) / span
			slack -= s.whole[row] * s.lack[row]
		}
	}
	for k := range s.items {
		it := &s.items[k]
		winner, top := it.from, s.bid(s.options[it.from])
		for at := it.from + 1; at < it.to; at++ {
			if bid := s.bid(s.options[at]); bid > top {
				winner, top = at, bid
			}
		}
		it.top = top
		slack += top
		s.load[s.options[winner].agent] += s.options[winner].size
		s.load[s.n] += s.options[winner].gain
	}
	for row, span := range s.span {
		slope[row] = float64(s.load[row]-s.lack[row]) / float64(max(span, 1))
	}
	return slack, s.meter.Spend(2*len(s.options) + 8*len(s.items) + 20*s.n)
}

// weigh tunes the weights, and reports whether the node survives. If it does, the options
// that would lose more than the slack are banned.
func (s *search) weigh(weights []float64, rounds int) bool {
	s.active = s.active[:0]
	for row, span := range s.span {
		if span > 0 {
			s.active = append(s.active, row)
		}
	}
	slack, known := s.minimize(s.weightSlack, s.unit, weights, rounds)
	if !known || slack < 0 {
		return false
	}
	for _, it := range s.items {
		for _, o := range s.options[it.from:it.to] {
			if it.top-s.bid(o) > slack {
				s.ban(it.index*s.n + o.agent)
			}
		}
	}
	s.dropBanned()
	return true
}

// dropBanned takes the banned options off the lists.
func (s *search) dropBanned() {
	for k := range s.items {
		it := &s.items[k]
		kept := slices.DeleteFunc(s.options[it.from:it.to], func(o option) bool { return !s.allowed[it.index*s.n+o.agent] })
		it.to = it.from + len(kept)
	}
}

// placeForced places the items that have one option. It reports whether any item had
// fewer than two, so that the lists must be made again.
func (s *search) placeForced() (changed bool) {
	for _, it := range s.items {
		if it.to-it.from == 1 {
			s.place(it.index, s.options[it.from].agent)
		}
		changed = changed || it.to-it.from < 2
	}
	return changed
}

// branch returns an item to branch on, and its takers from the highest bidder down. It
// prefers high bids, few options, and items on which branches have often failed.
func (s *search) branch() (index int, agents []int) {
	stake := func(it item) float64 {
		return float64(1+s.failures[it.index]) * float64(max(it.top, -it.top)) / float64(it.to-it.from)
	}
	it := slices.MaxFunc(s.items, func(a, b item) int { return cmp.Compare(stake(a), stake(b)) })
	options := s.options[it.from:it.to]
	slices.SortStableFunc(options, func(a, b option) int { return cmp.Compare(s.bid(b), s.bid(a)) })
	return it.index, lists.Map(options, func(o option) int { return o.agent })
}
