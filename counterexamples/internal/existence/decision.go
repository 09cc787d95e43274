package existence

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/effort"
	"github.com/certify-fair/certify/rational"
)

// Steps allowed to attempts that can only answer yes.
const (
	certainEffort = 1 << 20
	fpoEffort     = 1 << 26
)

// A proof shows that no lottery exists. It is either a trade with a branch for
// each pair that the trade takes from, or a leaf with weightings of rows.
type proof struct {
	trade    []move
	branches []*proof

	rows    []row
	weights [][]*big.Int // no permitted set of admissible allocations reaches 0 under each
	search  *search      // for a leaf where no allocation is admissible
}

// A decision settles one set of terms for one instance.
type decision struct {
	*table
	terms
	meter *effort.Meter
	pool  [][]int // allocations that met the terms, apart from floors that have risen since
	// smallest is the least support found, where a bound on the support could not be settled.
	smallest int
}

// decide returns a mixture that meets the terms and the goal (which may be nil),
// or a proof that there is none, or neither if the work ran out.
func (d *decision) decide(g *goal) (mixture, *proof) {
	if d.support == 0 {
		return nil, &proof{}
	}
	f, rows := d.filter(d.table), d.rows(d.table)
	rows = g.impose(d, &f, rows, d.support == 1)
	var mix mixture
	if len(rows) > 0 && !slices.ContainsFunc(rows, isStrict) {
		// One allocation is the simplest answer, and usually the quickest.
		certain := d.certain().filter(d.table)
		g.impose(d, &certain, nil, true)
		d.meter.Within(certainEffort, func() { mix, _ = d.mix(certain, nil) })
	}
	if mix == nil && f.po && !f.fpo && d.large() {
		// fPO implies PO, and is far easier to tell.
		stronger := f
		stronger.fpo = true
		pool := d.pool
		d.pool = nil
		d.meter.Within(fpoEffort, func() { mix, _ = d.explore(stronger, rows, nil) })
		d.pool, d.smallest = append(pool, d.pool...), 0
	}
	if mix != nil {
		return mix, nil
	}
	return d.explore(f, rows, nil)
}

// explore decides among the lotteries that avoid the barred pairs. Its proof may
// assume that each present pair has positive probability.
func (d *decision) explore(f filter, rows []row, present []pair) (mixture, *proof) {
	mix, leaf := d.mix(f, rows)
	if len(mix) > d.support {
		mix, leaf = d.thin(f, rows, len(mix))
	}
	if mix == nil || !d.meanFPO {
		return mix, leaf
	}
	var held []pair
	for _, c := range mix {
		for j, k := range c.owner {
			held = append(held, pair{k, j})
		}
	}
	trade, sure := d.improvingTrade(held, d.meter)
	if !sure {
		return nil, nil
	}
	if trade == nil {
		return mix, nil
	}
	// Some pair that the trade takes from has probability 0. Each branch is for the first that does.
	node, barred := &proof{trade: trade}, slices.Clip(f.barred)
	for _, m := range trade {
		giver := pair{m.from, m.item}
		if slices.Contains(present, giver) {
			continue
		}
		f.barred = append(barred, giver)
		mix, branch := d.explore(f, rows, present)
		if branch == nil {
			return mix, nil
		}
		node.branches, present = append(node.branches, branch), append(slices.Clip(present), giver)
	}
	return nil, node
}

// mix decides by column generation, leaving ex-ante fPO and the support aside.
func (d *decision) mix(f filter, rows []row) (mixture, *proof) {
	s := newSearch(d.table, f, d.meter)
	s.implyFloors()
	g := &master{table: d.table, meter: d.meter, rows: rows}
	for _, owner := range d.pool {
		if !d.meter.Out() && s.permits(owner) {
			g.add(owner)
		}
	}
	keep := func(owner []int) {
		d.pool = append(d.pool, owner)
		g.add(owner)
	}
	if d.large() && !f.po && !f.fpo {
		// Together the rotations of round robin are proportional, and each is EF1 for goods or chores.
		for first := 0; first < d.n && d.meter.Spend(d.n*d.m); first++ {
			owner := d.roundRobin(first)
			known := slices.ContainsFunc(g.columns, func(c column) bool { return slices.Equal(c.owner, owner) })
			if !known && s.permits(owner) {
				keep(owner)
			}
		}
	}
	if len(g.columns) == 0 {
		owner, sure := s.find(nil)
		if owner == nil && sure {
			return nil, &proof{search: s}
		} else if owner == nil {
			return nil, nil
		}
		keep(owner)
	}
	mix, weights := g.settle(func(weights []*big.Int, least *big.Int) ([]int, bool) {
		owner, sure := s.find(newCut(s, rows, weights, least))
		if owner != nil {
			d.pool = append(d.pool, owner)
		}
		return owner, sure
	})
	if weights != nil {
		return nil, &proof{rows: rows, weights: [][]*big.Int{weights}}
	}
	return mix, nil
}

// goalClaim stands for the goal where a claim's position is expected.
const goalClaim = -1

// A goal asks for ratio times a share, whose best ratio is being sought.
type goal struct {
	notion fair.Notion
	exAnte bool
	share  []*big.Rat
	sign   int      // of the shares that are not 0, and so of a change of ratio that asks more
	ratio  *big.Rat // nil for any
	strict bool     // the ratio must be bettered
}

// impose adds the goal to the filter or, if it is ex ante and the lottery need
// not be certain, to the rows. A nil goal asks nothing.
func (g *goal) impose(d *decision, f *filter, rows []row, certain bool) []row {
	if g == nil {
		return rows
	}
	for i, share := range g.share {
		if g.ratio == nil && share.Sign() != 0 {
			continue
		}
		r := g.row(d.table, i)
		if g.exAnte && !certain {
			rows = append(rows, r)
			continue
		}
		floor := new(big.Int).Div(r.owed, r.own)
		if isStrict(r) || r.own.BitLen() > 1 {
			floor.Add(floor, big.NewInt(1))
		}
		if f.floor[i] == nil || floor.Cmp(f.floor[i]) > 0 {
			f.floor[i] = floor
		}
	}
	return rows
}

func (g *goal) row(t *table, i int) row {
	if g.share[i].Sign() == 0 {
		return shareRow(t, i, demand{g.share[i], goalClaim})
	}
	r := shareRow(t, i, demand{rational.Mul(g.ratio, g.share[i]), goalClaim})
	if g.strict {
		r.rise = rational.Mul(rational.Abs(rational.Quo(g.share[i], t.unit[i])), new(big.Rat).SetInt(r.own))
	}
	return r
}

// reached returns the best ratio that a mixture meets.
func (g *goal) reached(t *table, mix mixture) *big.Rat {
	var worst *big.Rat
	meet := func(i int, value *big.Rat) {
		ratio := rational.Quo(rational.Mul(value, t.unit[i]), g.share[i])
		if worst == nil || worst.Cmp(ratio) == g.sign {
			worst = ratio
		}
	}
	for i, share := range g.share {
		if share.Sign() == 0 {
			continue
		}
		mean := new(big.Rat)
		for _, c := range mix {
			value := new(big.Rat).SetInt(t.worth(c.owner, i, i))
			if mean.Add(mean, rational.Mul(c.probability, value)); !g.exAnte {
				meet(i, value)
			}
		}
		meet(i, mean)
	}
	return worst
}

// maximize returns a mixture with the best ratio, which it leaves in g, and a
// proof that none is better. If the work runs out, the proof is nil and the
// mixture is the best found.
func (d *decision) maximize(g *goal) (best mixture, optimal *proof) {
	leap := big.NewRat(int64(g.sign), 8)
	for {
		mix, none := d.decide(g)
		if mix == nil {
			return best, none
		}
		best, g.ratio, g.strict = mix, g.reached(d.table, mix), true
		if g.exAnte && d.support > 1 {
			continue // the master has gone as far as it can
		}
		// Small steps alone could be exponentially many.
		bold := *g
		bold.ratio, bold.strict = rational.Add(g.ratio, leap), false
		d.meter.Within(certainEffort+d.meter.Used()/4, func() { mix, _ = d.decide(&bold) })
		if d.smallest = 0; mix == nil {
			leap.Quo(leap, rational.Int(4))
			continue
		}
		best, g.ratio = mix, g.reached(d.table, mix)
		leap.Mul(leap, rational.Int(2))
	}
}
