package refute

import (
	"cmp"
	"math"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/kernel/reason"
	"github.com/certify-fair/certify/internal/solve/lists"
)

var one = big.NewInt(1)

// A row is the left side of an inequality, in floating point: the kernel's scores over 2^shift.
type row struct {
	// The scores are sign times the viewer's values, or 1 for a row that counts. The weighting has no holder.
	viewer, holder int
	sign           int64
	scores         []float64
	byHolder       [][]float64 // the weighting's
	shift          int
	scale          float64 // brings the sum of the scores' sizes to about 1
	bySize         []int   // the items whose score is not 0, the greatest size first
	positive       uint64  // the items whose score is
	negative       uint64
}

const nobody = -1

// A need is the right side of a row in a case, and where it comes from.
type need struct {
	least float64 // −∞ for none
	// number is the kernel's, unless a source is set. Then the bound must first be shown.
	number  int
	source  *source
	choices [2]uint64 // those of a fast path
	chosen  int       // how many of them there are
	listed  []uint64  // those of a reading
}

func (n *need) allChoices() []uint64 {
	if n.chosen > 0 {
		return n.choices[:n.chosen]
	}
	return n.listed
}

// floats returns some numbers over a power of 2, which is at least 2^least and brings them within range.
func floats(whole []*big.Int, least int) (values []float64, shift int) {
	const mostBits = 200
	shift = least
	for _, x := range whole {
		shift = max(shift, x.BitLen()-mostBits)
	}
	return lists.Map(whole, func(x *big.Int) float64 { return floatOf(x, shift) }), shift
}

func floatOf(x *big.Int, shift int) float64 {
	if shift > 0 {
		x = new(big.Int).Rsh(x, uint(shift))
	}
	value, _ := x.Float64()
	return value
}

// sumOfSizes is at least 1.
func sumOfSizes(values []float64) (total float64) {
	for _, value := range values {
		total += math.Abs(value)
	}
	return max(total, 1)
}

func newRow(viewer, holder int, sign int64, whole []*big.Int) *row {
	r := &row{viewer: viewer, holder: holder, sign: sign}
	r.scores, r.shift = floats(whole, 0)
	for item, score := range r.scores {
		r.scores[item] = score * float64(sign)
		switch {
		case r.scores[item] > 0:
			r.positive |= 1 << item
		case r.scores[item] < 0:
			r.negative |= 1 << item
		}
	}
	r.scale, r.bySize = 1/sumOfSizes(r.scores), slices.Collect(reason.Members(r.positive|r.negative))
	slices.SortStableFunc(r.bySize, func(a, b int) int { return cmp.Compare(math.Abs(r.scores[b]), math.Abs(r.scores[a])) })
	return r
}

// rowOf returns the position of the row of a bundle's value, which it adds if need be.
func (s *search) rowOf(viewer, holder int, sign int64) int {
	at := slices.IndexFunc(s.rows, func(r *row) bool { return r.viewer == viewer && r.holder == holder && r.sign == sign })
	if at >= 0 {
		return at
	}
	whole := slices.Repeat([]*big.Int{one}, s.m)
	if viewer != nobody {
		whole = s.p.Values[viewer]
	}
	s.rows = append(s.rows, newRow(viewer, holder, sign, whole))
	return len(s.rows) - 1
}

// prepareRows makes a row for each inequality of the problem and of a case, and for each that a condition may give.
func (s *search) prepareRows(c reason.Case) {
	s.rows = nil
	if w := s.p.Weighting; w.Least != nil {
		all, shift := floats(slices.Concat(w.Scores...), 0)
		r := &row{viewer: nobody, holder: nobody, shift: shift, scale: float64(s.n) / sumOfSizes(all)}
		r.byHolder = lists.Of(s.n, func(holder int) []float64 { return all[holder*s.m:][:s.m] })
		s.rows = append(s.rows, r)
	}
	s.prepareSources(c)
	s.rootNeeds(c)
	s.sum.prepare(len(s.rows), s.n, s.m)
}

// rootNeeds returns the needs that a case starts with.
func (s *search) rootNeeds(c reason.Case) []need {
	needs := slices.Repeat([]need{{least: math.Inf(-1)}}, len(s.rows))
	set := func(at, number int) {
		for len(needs) <= at {
			needs = append(needs, need{least: math.Inf(-1)})
		}
		if least := floatOf(s.p.Row(c, number).Least, s.rows[at].shift); least > needs[at].least {
			needs[at] = need{least: least, number: number}
		}
	}
	if s.p.Weighting.Least != nil {
		set(0, s.p.WeightingRow())
	}
	for i, floor := range s.p.Floors {
		if floor != nil {
			set(s.rowOf(i, i, +1), i)
		}
		if s.p.Limits != nil && s.p.Limits.Capacity(i) < s.m {
			set(s.rowOf(nobody, i, -1), s.p.CapacityRow(i))
		}
		if s.p.Limits != nil && s.p.Limits.AgentMinimums[i] > 0 {
			set(s.rowOf(nobody, i, +1), s.p.MinimumRow(i))
		}
	}
	for k, b := range c.Bounds {
		set(s.rowOf(b.Viewer, b.Holder, b.Sign), s.p.BoundRow(k))
	}
	return needs
}

// bound returns the bound that a row's left side is at least a whole number.
func (r *row) bound(least float64) notion.Bound {
	return notion.Bound{Viewer: r.viewer, Holder: r.holder, Sign: r.sign, Least: int64(least)}
}

// reach returns the least and the greatest that the left side of a row with a holder can be in a case.
func (r *row) reach(c reason.Case) (least, greatest float64) {
	held, open := sumOver(r.scores, c.Has[r.holder]), c.Open(r.holder)
	return held + sumOver(r.scores, open&r.negative), held + sumOver(r.scores, open&r.positive)
}

func sumOver(values []float64, set uint64) (sum float64) {
	for item := range reason.Members(set) {
		sum += values[item]
	}
	return sum
}
