package existence_test

import (
	"context"
	"fmt"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/exactlp"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/mms"
	"github.com/certify-fair/certify/rational"
)

// A brute answers from the definitions, by listing every allocation.
type brute struct {
	in     *fair.Instance
	all    []fair.Allocation
	values [][]*big.Rat // of each allocation, to each agent
	shares map[fair.Notion][]*big.Rat
}

func newBrute(in *fair.Instance) *brute {
	b := &brute{in: in, shares: map[fair.Notion][]*big.Rat{}}
	for _, owners := range tuples(in.M(), in.N()) {
		a := fair.FromOwners(owners, in.N())
		b.all, b.values = append(b.all, a), append(b.values, a.Expected(in))
	}
	return b
}

// tuples lists all ways to choose length numbers below base.
func tuples(length, base int) [][]int {
	all := [][]int{{}}
	for range length {
		var longer [][]int
		for _, prefix := range all {
			for k := range base {
				longer = append(longer, append(slices.Clone(prefix), k))
			}
		}
		all = longer
	}
	return all
}

func (b *brute) share(notion fair.Notion, i int) *big.Rat {
	for k, row := range b.in.Values[len(b.shares[notion]):] {
		var share *big.Rat
		switch notion {
		case fair.NotionPS:
			share = fair.PS(row, b.in.N())
		case fair.NotionTPS:
			share = fair.TPS(row, b.in.N())
		case fair.NotionAPS:
			share = must(mms.APS(context.Background(), row, b.in.N(), mms.Options{})).Lower
		default:
			for _, a := range b.all {
				least := b.in.Value(k, a[0])
				for _, bundle := range a {
					least = rational.Min(least, b.in.Value(k, bundle))
				}
				if share == nil || least.Cmp(share) > 0 {
					share = least
				}
			}
		}
		b.shares[notion] = append(b.shares[notion], share)
	}
	return b.shares[notion][i]
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// ratio is exact, or within 2^−300, which is far closer than any test's values can tell.
func (b *brute) ratio(c fair.Claim) *big.Rat {
	key := fmt.Sprint(c, b.in.N(), b.in.M())
	if ratios[key] == nil {
		ratios[key] = must(c.Ratio(b.in.N(), b.in.M())).Enclose(300).Lo
	}
	return ratios[key]
}

var ratios = map[string]*big.Rat{}

// meets reads a claim on one allocation.
func (b *brute) meets(a fair.Allocation, c fair.Claim) bool {
	switch c.Notion() {
	case fair.NotionComplete:
		return true
	case fair.NotionSupport:
		return b.ratio(c).Cmp(rational.Int(1)) >= 0
	case fair.NotionFPO:
		return b.fractionallyOptimal(a.Expected(b.in))
	case fair.NotionPO:
		mine := a.Expected(b.in)
		return !slices.ContainsFunc(b.values, func(other []*big.Rat) bool {
			for i := range mine {
				if other[i].Cmp(mine[i]) < 0 {
					return false
				}
			}
			return rational.Sum(other).Cmp(rational.Sum(mine)) > 0
		})
	}
	for i := range a {
		if owed := b.owed(a, c, i); owed != nil && b.in.Value(i, a[i]).Cmp(owed) < 0 {
			return false
		}
	}
	return true
}

// owed returns the least value that meets a claim for agent i in an allocation, or nil for any.
func (b *brute) owed(a fair.Allocation, c fair.Claim, i int) (most *big.Rat) {
	row, zero := b.in.Values[i], new(big.Rat)
	if c.Notion().IsShare() {
		return rational.Mul(b.ratio(c), b.share(c.Notion(), i))
	}
	added, dropped := zero, zero
	for j, v := range row {
		if slices.Contains(a[i], j) {
			dropped = rational.Max(dropped, rational.Neg(v))
		} else {
			added = rational.Max(added, v)
		}
	}
	if c.Notion() == fair.NotionProp1 {
		return rational.Sub(b.share(fair.NotionPS, i), rational.Max(added, dropped))
	}
	demand := func(theirs, less *big.Rat) {
		if owed := rational.Mul(b.ratio(c), rational.Sub(theirs, less)); most == nil || owed.Cmp(most) > 0 {
			most = owed
		}
	}
	for k, bundle := range a {
		if k == i {
			continue
		}
		theirs, removed := b.in.Value(i, bundle), zero
		for _, j := range bundle {
			removed = rational.Max(removed, row[j])
		}
		switch c.Notion() {
		case fair.NotionEF:
			demand(theirs, zero)
		case fair.NotionEF1:
			demand(theirs, rational.Max(removed, dropped))
		case fair.NotionEF11:
			demand(theirs, rational.Add(removed, added))
		case fair.NotionHalfFair:
			if len(bundle) > 1 {
				demand(rational.Quo(theirs, rational.Int(2)), zero)
			}
		case fair.NotionEFX, fair.NotionEFXPlus:
			if b.in.Kind() == fair.Chores {
				bundle = a[i]
			}
			for _, j := range bundle {
				if row[j].Sign() != 0 || c.Notion() == fair.NotionEFX {
					demand(theirs, rational.Abs(row[j]))
				}
			}
		}
	}
	return most
}

// fractionallyOptimal reports whether no fractional allocation dominates these values.
func (b *brute) fractionallyOptimal(values []*big.Rat) bool {
	p := &exactlp.Problem{Maximize: true}
	for _, v := range values {
		p.AddRow(exactlp.AtLeast(v))
	}
	for j := range b.in.M() {
		whole := p.AddRow(exactlp.Exactly(rational.Int(1)))
		for i, row := range b.in.Values {
			p.AddColumn(row[j], exactlp.NonNegative(), exactlp.Entry{Row: i, Value: row[j]}, exactlp.Entry{Row: whole, Value: rational.Int(1)})
		}
	}
	return must(exactlp.Solve(context.Background(), p, exactlp.Options{})).Objective.Cmp(rational.Sum(values)) == 0
}

// admissible lists the allocations that meet the ex-post claims.
func (b *brute) admissible(claims []fair.Claim) []fair.Allocation {
	return slices.DeleteFunc(slices.Clone(b.all), func(a fair.Allocation) bool {
		return slices.ContainsFunc(claims, func(c fair.Claim) bool { return !c.ExAnte() && !b.meets(a, c) })
	})
}

// slacks lists by how much an allocation exceeds each linear ex-ante demand.
func (b *brute) slacks(a fair.Allocation, claims []fair.Claim) (slacks []*big.Rat) {
	for _, c := range claims {
		for i := 0; c.ExAnte() && i < len(a); i++ {
			own := b.in.Value(i, a[i])
			if c.Notion().IsShare() {
				slacks = append(slacks, rational.Sub(own, b.owed(a, c, i)))
			}
			for k := 0; c.Notion() == fair.NotionEF && k < len(a); k++ {
				if k != i {
					slacks = append(slacks, rational.Sub(own, rational.Mul(b.ratio(c), b.in.Value(i, a[k]))))
				}
			}
		}
	}
	return slacks
}

// mixable reports whether a lottery over the allocations meets the linear ex-ante claims.
func (b *brute) mixable(allocations []fair.Allocation, claims []fair.Claim) bool {
	if len(allocations) == 0 {
		return false
	}
	p := &exactlp.Problem{}
	p.AddRow(exactlp.Exactly(rational.Int(1)))
	for _, a := range allocations {
		entries := []exactlp.Entry{{Row: 0, Value: rational.Int(1)}}
		for r, slack := range b.slacks(a, claims) {
			if r+1 == len(p.Rows) {
				p.AddRow(exactlp.NonNegative())
			}
			entries = append(entries, exactlp.Entry{Row: r + 1, Value: slack})
		}
		p.AddColumn(nil, exactlp.NonNegative(), entries...)
	}
	return must(exactlp.Solve(context.Background(), p, exactlp.Options{})).Status == exactlp.Optimal
}

// exists decides the whole question. Under ex-ante fPO or a bound on the support
// it tries sets of allocations, for which it needs a tiny instance.
func (b *brute) exists(claims []fair.Claim) bool {
	admissible, most, efficient := b.admissible(claims), len(b.all), false
	for _, c := range claims {
		if c.Notion() == fair.NotionSupport {
			most = min(most, int(rational.Floor(b.ratio(c)).Int64()))
		}
		efficient = efficient || c.Notion() == fair.NotionFPO && c.ExAnte()
	}
	// try reports whether the chosen allocations and some of the rest will do.
	var try func(chosen, rest []fair.Allocation) bool
	try = func(chosen, rest []fair.Allocation) bool {
		if efficient && len(chosen) > 0 && !b.fractionallyOptimal(uniform(chosen).Expected(b.in)) {
			return false
		}
		if b.mixable(chosen, claims) {
			return true
		}
		if len(chosen) == most || !b.mixable(slices.Concat(chosen, rest), claims) {
			return false
		}
		for k, a := range rest {
			if !efficient && most >= len(admissible) || try(append(chosen, a), rest[k+1:]) {
				return true
			}
		}
		return false
	}
	return try(nil, admissible)
}

func uniform(allocations []fair.Allocation) (lottery fair.Lottery) {
	for _, a := range allocations {
		lottery = append(lottery, fair.Entry{Probability: big.NewRat(1, int64(len(allocations))), Allocation: a})
	}
	return lottery
}

// check returns an error unless the lottery is over complete allocations and meets the claims.
func (b *brute) check(lottery fair.Lottery, claims []fair.Claim) error {
	if err := lottery.Validate(b.in); err != nil {
		return err
	}
	for _, c := range claims {
		means, holds := map[int]*big.Rat{}, true
		for _, entry := range lottery {
			holds = holds && len(slices.Concat(entry.Allocation...)) == b.in.M() && (c.ExAnte() || b.meets(entry.Allocation, c))
			for r, slack := range b.slacks(entry.Allocation, []fair.Claim{c}) {
				if means[r] == nil {
					means[r] = new(big.Rat)
				}
				means[r].Add(means[r], rational.Mul(entry.Probability, slack))
			}
		}
		for _, mean := range means {
			holds = holds && mean.Sign() >= 0
		}
		if !holds || c.Notion() == fair.NotionSupport && b.ratio(c).Cmp(rational.Int(len(lottery))) < 0 ||
			c.Notion() == fair.NotionFPO && c.ExAnte() && !b.fractionallyOptimal(lottery.Expected(b.in)) {
			return fmt.Errorf("the lottery %v fails %q", lottery, c)
		}
	}
	return nil
}
