package existence

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

// A precision says how closely irrational ratios and hard shares are bounded.
type precision struct {
	bits   uint
	effort int64 // for each share; 0 for as much as it takes
}

// precisions are tried in turn. Each answers yes where the claims can be met at
// the demanding end of every bound, and no where they cannot at the lenient end.
var precisions = []precision{{16, 1 << 21}, {64, 1 << 27}, {256, 0}, {1024, 0}}

// Memory grows with the square of the number of agents, and under ex-ante EF with the cube.
const mostAgents, mostEnviers = 2000, 100

// A side is an end of the bounds on what a claim asks.
type side bool

const demanding, lenient side = true, false

// A claimSet is a list of claims, with their ratios for the last size of instance.
type claimSet struct {
	claims []fair.Claim
	n, m   int
	ratios map[uint][]rational.Interval // by bits
}

func newClaimSet(claims []fair.Claim) (*claimSet, error) {
	for _, c := range claims {
		if err := c.DefinedFor(fair.Goods); err != nil {
			return nil, err
		}
		if slices.Index(fair.Notions(), c.Notion()) > slices.Index(fair.Notions(), fair.NotionFaithful) {
			return nil, fmt.Errorf("claim %q: existence cannot be decided for %s; leave it out, and check the lottery found", c, c.Notion())
		}
		if notion := c.Notion(); notion == fair.NotionFNSW || notion == fair.NotionFaithful {
			return nil, fmt.Errorf("claim %q: existence cannot be decided for %s, which is not linear in the probabilities; leave it out, and check the lottery found", c, notion)
		}
	}
	return &claimSet{claims: claims}, nil
}

// enclose returns bounds on each claim's ratio, with terms of about so many bits if it is irrational.
func (set *claimSet) enclose(n, m int, bits uint) ([]rational.Interval, error) {
	if n > mostAgents {
		return nil, fmt.Errorf("existence is decided for at most %d agents, and there are %d; take fewer, or try an allocation rule", mostAgents, n)
	}
	if set.n != n || set.m != m {
		set.n, set.m, set.ratios = n, m, map[uint][]rational.Interval{}
	}
	if ratios, ok := set.ratios[bits]; ok {
		return ratios, nil
	}
	ratios := make([]rational.Interval, len(set.claims))
	for c, claim := range set.claims {
		if claim.ExAnte() && claim.Notion() == fair.NotionEF && n > mostEnviers {
			return nil, fmt.Errorf("claim %q: existence is decided for at most %d agents, and there are %d; take fewer, or try the rule \"eating\"", claim, mostEnviers, n)
		}
		ratio, err := claim.Ratio(n, m)
		if err != nil {
			return nil, err
		}
		if r, ok := ratio.Rat(); ok {
			ratios[c] = rational.Interval{Lo: r, Hi: r}
			continue
		}
		around, grid := ratio.Enclose(bits), new(big.Int).Lsh(big.NewInt(1), bits)
		scale := new(big.Rat).SetInt(grid)
		ratios[c].Lo = rational.Max(new(big.Rat), new(big.Rat).SetFrac(rational.Floor(rational.Mul(around.Lo, scale)), grid))
		ratios[c].Hi = new(big.Rat).SetFrac(rational.Ceil(rational.Mul(around.Hi, scale)), grid)
	}
	set.ratios[bits] = ratios
	return ratios, nil
}

// A reading is a set of claims with bounds on every number in them.
type reading struct {
	claims []fair.Claim
	ratios []rational.Interval
	shares *shares
	exact  bool // the two sides ask the same
}

func (set *claimSet) read(ctx context.Context, s *shares, p precision, opts Options) (reading, error) {
	ratios, err := set.enclose(s.in.N(), s.in.M(), p.bits)
	if err != nil {
		return reading{}, err
	}
	r, kind := reading{set.claims, ratios, s, arePoints(ratios)}, s.in.Kind()
	for _, c := range set.claims {
		if err := c.DefinedFor(kind); err != nil {
			return reading{}, err
		}
		if c.Notion().IsShare() {
			exact, err := s.tighten(ctx, c.Notion(), opts.forShares(p.effort))
			if err != nil {
				return reading{}, err
			}
			r.exact = r.exact && exact
		}
	}
	return r, nil
}

// A demand is the greatest of several claims' numbers. The zero demand is none.
type demand struct {
	value *big.Rat
	claim int
}

func (d *demand) raise(other demand) {
	if other.value != nil && (d.value == nil || rational.Cmp(other.value, d.value) > 0) {
		*d = other
	}
}

// terms are what one side of a reading asks, in rational numbers.
type terms struct {
	floor, mean []demand // on each agent's value, ex post and ex ante
	envy        []envyRule
	meanEnvy    demand // the ratio of ex-ante EF
	prop1       bool
	po, fpo     bool
	meanFPO     bool
	support     int
}

func (r reading) terms(end side) terms {
	n := r.shares.in.N()
	t := terms{floor: make([]demand, n), mean: make([]demand, n), support: math.MaxInt}
	for c, claim := range r.claims {
		switch notion := claim.Notion(); notion {
		case fair.NotionPS, fair.NotionTPS, fair.NotionMMS, fair.NotionAPS:
			demands := t.floor
			if claim.ExAnte() {
				demands = t.mean
			}
			for i, bounds := range r.shares.bounds[notion] {
				share := end.of(bounds)
				ratio := side(end == demanding == (share.Sign() >= 0)).of(r.ratios[c])
				demands[i].raise(demand{rational.Mul(ratio, share), c})
			}
		case fair.NotionEF, fair.NotionEF1, fair.NotionEFX, fair.NotionEFXPlus, fair.NotionEF11, fair.NotionHalfFair:
			if claim.ExAnte() {
				t.meanEnvy.raise(demand{end.of(r.ratios[c]), c})
			} else {
				t.envy = append(t.envy, newEnvyRule(notion, end.of(r.ratios[c])))
			}
		case fair.NotionProp1:
			t.prop1 = true
		case fair.NotionPO:
			t.po = true
		case fair.NotionFPO:
			// A trade that improves one allocation of a lottery improves the lottery.
			t.fpo, t.meanFPO = true, t.meanFPO || claim.ExAnte()
		case fair.NotionSupport:
			if bound := rational.Floor((!end).of(r.ratios[c])); bound.BitLen() < 31 {
				t.support = min(t.support, int(bound.Int64()))
			}
		}
	}
	if t.support == 1 {
		return t.certain()
	}
	return t
}

// of returns the end of an interval that asks more, or less, where more is harder.
func (end side) of(bounds rational.Interval) *big.Rat {
	if end == demanding {
		return bounds.Hi
	}
	return bounds.Lo
}

// certain returns the terms for a lottery of one allocation, where ex ante is ex post.
func (t terms) certain() terms {
	floor := make([]demand, len(t.floor))
	for i := range floor {
		floor[i].raise(t.floor[i])
		floor[i].raise(t.mean[i])
	}
	if t.meanEnvy.value != nil {
		t.envy = append(t.envy[:len(t.envy):len(t.envy)], newEnvyRule(fair.NotionEF, t.meanEnvy.value))
	}
	t.floor, t.mean, t.meanEnvy, t.meanFPO, t.support = floor, make([]demand, len(floor)), demand{}, false, min(t.support, 1)
	return t
}

// filter returns the ex-post terms in a table's units.
func (t terms) filter(tab *table) filter {
	f := filter{floor: make([]*big.Int, tab.n), envy: t.envy, prop1: t.prop1, po: t.po, fpo: t.fpo}
	for i, floor := range t.floor {
		if floor.value != nil {
			f.floor[i] = rational.Ceil(rational.Quo(floor.value, tab.unit[i]))
		}
	}
	return f
}

// rows returns the ex-ante terms in a table's units.
func (t terms) rows(tab *table) []row {
	var rows []row
	for i, mean := range t.mean {
		if mean.value != nil {
			rows = append(rows, shareRow(tab, i, mean))
		}
	}
	if ratio := t.meanEnvy.value; ratio != nil {
		for i := range tab.n {
			for k := range tab.n {
				if k != i && tab.magnitude[i].Sign() != 0 {
					rows = append(rows, row{claim: t.meanEnvy.claim, agent: i, other: k, own: ratio.Denom(), envy: ratio.Num()})
				}
			}
		}
	}
	return rows
}
