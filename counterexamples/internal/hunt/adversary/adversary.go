// Package adversary designs instances in which no allocation gives every agent a given ratio of her maximin share.
//
// Such instances are too rare to sample. So fix a partition for each agent, and let a linear program choose her
// values so that its bundles are all worth T, which makes T her maximin share. While some allocation satisfies
// everybody, branch on the first agent whom it must fail: she values her bundle at most ratio·T − δ, and those before
// her value theirs at ratio·T or more. Each agent's program maximises her own δ, and a branch dies when some δ is too
// small for integers to show. A branch in which no allocation is left is an instance.
//
// The programs are solved in floating point, so an instance is only a proposal, which the caller must decide exactly.
package adversary

import (
	"context"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/certify-fair/certify/internal/solve/lists"
)

// MaxItems is the most items that a Problem may have.
const MaxItems = 15

// A Problem describes the instance wanted. It needs 2 ≤ Agents ≤ Items ≤ MaxItems and 0 ≤ Least ≤ Most, 0 < Most.
type Problem struct {
	Agents, Items int
	// Types, if not nil, has each agent's type, from 0 and in rising order. Agents of one type get the same values.
	Types         []int
	Ratio         float64 // of the maximin share
	Goods, Chores bool    // which signs the values may have; at least one
	Least, Most   int64   // bounds on the absolute values
}

// Design tries random partitions until it has an instance, or returns nil when about effort steps are spent or ctx
// is done. A step takes some tens of nanoseconds.
func Design(ctx context.Context, p Problem, random *rand.Rand, effort int) [][]int64 {
	d := newDesigner(ctx, p, random)
	for d.spent < effort && ctx.Err() == nil {
		d.limit = d.spent + effort
		if d.start() && d.branch() {
			if values := d.integers(); values != nil {
				return values
			}
		}
	}
	return nil
}

type designer struct {
	Problem
	ctx          context.Context
	random       *rand.Rand
	minGap       float64
	rows         []polytope      // for each type
	bundles      [][]bundleFacts // for each type and bundle
	secured      []*bundleFacts  // those marked secure, in order, for backtracking
	versions     int             // counts the changes to polytopes
	scratch      *vertex
	spent, limit int
}

func newDesigner(ctx context.Context, p Problem, random *rand.Rand) *designer {
	if p.Types == nil {
		p.Types = lists.Identity(p.Agents)
	}
	d := &designer{Problem: p, ctx: ctx, random: random, rows: make([]polytope, p.Types[p.Agents-1]+1), scratch: newVertex(p.Items + 2)}
	for i := range d.rows {
		d.rows[i].best = newVertex(p.Items + 2)
		d.bundles = append(d.bundles, make([]bundleFacts, 1<<p.Items))
	}
	// Between integers, a miss of an integer multiple of T is at least 1; other ratios can be missed by less.
	d.minGap = 0.999 / float64(p.Most)
	if p.Ratio != math.Trunc(p.Ratio) {
		d.minGap /= 20
	}
	d.minGap = max(d.minGap, 1e-6)
	return d
}

// start draws a partition for each agent and solves her first program.
func (d *designer) start() bool {
	d.release(0)
	partitions := d.partitions()
	signs := slices.Repeat([]float64{1}, d.Items)
	if !d.Goods {
		signs = slices.Repeat([]float64{-1}, d.Items)
	}
	if d.Goods && d.Chores {
		for _, j := range d.random.Perm(d.Items)[:1+d.random.IntN(d.Items-1)] {
			signs[j] = -1
		}
	}
	for i := range d.rows {
		a := &d.rows[i]
		d.box(a, signs)
		for _, bundle := range partitions[i] {
			a.constraints = append(a.constraints,
				constraint{bundle: bundle, sign: 1, share: -1}, constraint{bundle: bundle, sign: -1, share: 1})
		}
		if !d.solve(a) {
			return false
		}
	}
	return true
}

// box bounds every variable of a, and starts her at the best corner. Small random costs break the ties.
func (d *designer) box(a *polytope, signs []float64) {
	m, v := d.Items, a.best
	clear(v.store)
	a.constraints = a.constraints[:0]
	least := float64(d.Least) / float64(d.Most)
	for j, sign := range signs {
		a.constraints = append(a.constraints,
			constraint{bundle: 1 << j, sign: sign, bound: 1}, constraint{bundle: 1 << j, sign: -sign, bound: -least})
		v.point[j], v.edge(j)[j] = sign, sign
	}
	a.constraints = append(a.constraints, constraint{gap: 1, bound: 1})
	v.point[m], v.edge(m)[m] = float64(m), 1
	v.point[m+1], v.edge(m + 1)[m+1] = 1, 1
	for k := range v.duals {
		v.duals[k] = (1 + float64(d.random.Float64())) * d.minGap / 1000
	}
	v.duals[m+1] = 1
}

func (d *designer) solve(a *polytope) bool {
	ok, pivots := a.best.restore(a.constraints, d.minGap)
	d.spent += (1 + pivots) * (d.Items + len(a.constraints)/2)
	d.versions++
	a.version = d.versions
	return ok
}

// integers rounds each agent's values at a scale where rounding cannot close her gap, or returns nil.
func (d *designer) integers() [][]int64 {
	rows := make([][]int64, d.Agents)
	for i, t := range d.Types {
		if rows[i] = d.round(d.rows[t].best); rows[i] == nil {
			return nil
		}
	}
	return rows
}

func (d *designer) round(v *vertex) []int64 {
	values := v.point[:d.Items]
	largest := tolerance
	for _, x := range values {
		largest = max(largest, math.Abs(x))
	}
	row := make([]int64, d.Items)
	for top := int64(1); top <= d.Most; top += 1 + top/2000 {
		scale, drift, fits := float64(top)/largest, 0.0, true
		for j, x := range values {
			exact := float64(x * scale)
			row[j] = int64(math.Round(exact))
			drift += math.Abs(exact - float64(row[j]))
			fits = fits && max(row[j], -row[j]) >= d.Least
		}
		if fits && drift*(1+d.Ratio) < v.gap()*scale {
			return row
		}
	}
	return nil
}

// total is the sum of the values in a bundle.
func total(values []float64, bundle uint64) float64 {
	sum := 0.0
	for ; bundle != 0; bundle &= bundle - 1 {
		sum += values[bits.TrailingZeros64(bundle)]
	}
	return sum
}

// partitions draws one partition for each type. A bundle that lies within another agent's bundle lets one of the two
// be served at no loss to the other, which usually leads to a fair allocation, so such draws are repeated for a while.
func (d *designer) partitions() [][]uint64 {
	all := make([][]uint64, len(d.rows))
	for i := range all {
		all[i] = make([]uint64, d.Agents)
		for range 200 {
			d.deal(all[i])
			if !nested(all[i], all[:i]) {
				break
			}
		}
	}
	return all
}

// deal fills bundles with a random partition in which each has two items, if there are enough, or else one.
func (d *designer) deal(bundles []uint64) {
	clear(bundles)
	n := len(bundles)
	dealt := min(2, d.Items/n) * n
	for place, j := range d.random.Perm(d.Items) {
		k := place % n
		if place >= dealt {
			k = d.random.IntN(n)
		}
		bundles[k] |= 1 << j
	}
	d.spent += d.Items
}

func nested(bundles []uint64, others [][]uint64) bool {
	for _, other := range others {
		for _, a := range bundles {
			for _, b := range other {
				if a&b == a || a&b == b {
					return true
				}
			}
		}
	}
	return false
}
