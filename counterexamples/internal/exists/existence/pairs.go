package existence

import (
	"math/big"

	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/solve/arith"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/rational"
)

// pairsSuffice reports whether a [pairRule] says all that a notion asks within
// groups of two. For two equally entitled agents the APS is the MMS: a cover's
// bundles average half of the whole, so one of them leaves as much as it is worth.
func pairsSuffice(t *table, d *notion.Definition) bool { return d.Base != notion.APS || !t.weighted }

// A pairRule is what a pairwise or groupwise requirement asks within groups of
// two, in machine values, which are exact. Such a share never falls when a good
// joins the pair's items, so it bounds partial allocations too.
type pairRule struct {
	*table
	requirement
	maximin  bool      // or else proportional
	num, den int64     // of the ratio; both 0 if they are too long
	drop     [][]int64 // by the items placed, then agent: the most by which the chores left can lower what she is owed
	owed     [][]*memo // by agent and other, then by the code of their items
	sums     []int64
}

func newPairRule(t *table, r requirement) *pairRule {
	rule := &pairRule{
		table: t, requirement: r, maximin: r.definition.Base != notion.PS,
		owed: lists.Matrix[*memo](t.n, t.n), drop: lists.Matrix[int64](t.m+1, t.n),
	}
	if fitsMachine(r.ratio) {
		rule.num, rule.den = r.ratio.Num().Int64(), r.ratio.Denom().Int64()
	}
	// A chore lowers the share by at most its cost. A strict demand may then fall by one more.
	for placed, sums := range t.choresLeft {
		for i, chores := range sums {
			if chores < 0 {
				rule.drop[placed][i] = 2 * beyond
				if drop := rational.Ceil(rational.Mul(r.ratio, rational.Int(-chores))); drop.BitLen() <= rowBits {
					rule.drop[placed][i] = drop.Int64()
				}
				if r.strict {
					rule.drop[placed][i]++
				}
			}
		}
	}
	for i, memos := range rule.owed {
		for k := range memos {
			if k > 0 && rational.Cmp(t.weights[k], t.weights[k-1]) == 0 {
				memos[k] = memos[k-1]
			} else {
				rule.owed[i][k] = newMemo(t.codes)
			}
		}
	}
	return rule
}

// need is as [judge.need].
func (r *pairRule) need(p *position, i, placed int) int64 {
	need := int64(-beyond)
	for k, memo := range r.owed[i] {
		if k == i {
			continue
		}
		code := p.code[i] + p.code[k]
		owed, found := memo.get(code)
		if !found {
			owed = r.compute(i, k, code)
			memo.put(code, owed)
		}
		need = max(need, owed)
	}
	return max(need-r.drop[placed][i], -beyond)
}

// mostSplit is the most items whose subsets are all tried.
const mostSplit = 13

// compute returns the least value that meets agent i's share of the items with this code, beside k.
func (r *pairRule) compute(i, k int, code uint64) int64 {
	var buffer [mostSplit + 1]int64
	values, total := buffer[:0], int64(0)
	for j, rest := r.m-1, code; rest > 0; j-- {
		if rest >= r.radix[j] {
			rest -= r.radix[j]
			values, total = append(values, r.value[j][i]), total+r.value[j][i]
		}
	}
	if r.maximin && len(values) > mostSplit || r.entitlement == nil {
		return r.solve(i, k, code)
	}
	mine, theirs := r.entitlement[i], r.entitlement[k]
	share, parts := total*mine, mine+theirs
	if r.maximin {
		share, parts = r.split(values, total, mine, theirs), theirs
	}
	if r.den == 0 || arith.Abs(share) > beyond {
		return r.leastMeeting(i, r.requirement, rational.Mul(big.NewRat(share, parts), r.unit[i]))
	}
	return max(-beyond, min(beyond, leastAbove(share*r.num, parts*r.den, r.strict && share != 0)))
}

// split returns the greatest, over the subsets S, of min(theirs·v(S), mine·v(the rest)).
func (r *pairRule) split(values []int64, total, mine, theirs int64) int64 {
	if mine == theirs && len(values) > 0 {
		values = values[1:] // a subset is as good as the rest
	}
	sums := append(r.sums[:0], 0)
	best := min(0, mine*total)
	for _, v := range values {
		for _, sum := range sums {
			sum += v
			sums = append(sums, sum)
			best = max(best, min(theirs*sum, mine*(total-sum)))
		}
	}
	r.sums = sums
	r.meter.Spend(len(sums) / 2)
	return best
}

func (r *pairRule) solve(i, k int, code uint64) int64 {
	base := notion.PS
	if r.maximin {
		base = notion.MMS
	}
	share, err := r.groupShare(base, i, []int{min(i, k), max(i, k)}, r.itemsOf(code))
	if err != nil {
		r.fail(err)
		return beyond
	}
	return r.leastMeeting(i, r.requirement, share)
}

// leastAbove returns the least whole number that is at least a/b or, if strict, above it, for b > 0.
func leastAbove(a, b int64, strict bool) int64 {
	if strict {
		a++
	}
	return ceilDiv(a, b)
}

// A memo maps the codes of sets of items to machine values.
type memo struct {
	flat   []int64 // each plus offset, so that 0 is none
	sparse map[uint64]int64
}

const (
	memoOffset = 2 * beyond
	mostFlat   = 1 << 12
	mostSparse = 1 << 20
)

func newMemo(codes uint64) *memo {
	if codes <= mostFlat {
		return &memo{flat: make([]int64, codes)}
	}
	return &memo{sparse: map[uint64]int64{}}
}

func (m *memo) get(code uint64) (int64, bool) {
	if m.flat != nil {
		return m.flat[code] - memoOffset, m.flat[code] != 0
	}
	value, found := m.sparse[code]
	return value, found
}

func (m *memo) put(code uint64, value int64) {
	if m.flat != nil {
		m.flat[code] = value + memoOffset
		return
	}
	if len(m.sparse) >= mostSparse {
		clear(m.sparse)
	}
	m.sparse[code] = value
}
