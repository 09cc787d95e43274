package properties_test

import (
	"context"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/exactlp"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/market"
	"github.com/certify-fair/certify/rational"
)

// A referee decides claims about one small instance by their definitions.
type referee struct {
	in     *fair.Instance
	n, m   int
	chores bool         // some value is negative
	worth  [][]*big.Rat // by agent and set of items

	weights    []*big.Rat // on any scale
	parameters []*big.Rat // of the claim at hand

	// These are filled in when they are first needed.
	shares  map[division]*big.Rat
	optimum []*big.Rat // each agent's value at the best Nash welfare
}

func newReferee(in *fair.Instance) *referee {
	r := &referee{in: in, n: in.N(), m: in.M(), shares: map[division]*big.Rat{}, weights: in.Entitlements}
	if r.weights == nil {
		r.weights = slices.Repeat([]*big.Rat{rational.Int(1)}, r.n)
	}
	for _, row := range in.Values {
		r.worth = append(r.worth, subsetValues(row))
		r.chores = r.chores || slices.ContainsFunc(row, func(v *big.Rat) bool { return v.Sign() < 0 })
	}
	return r
}

// A standard says whether what an agent gets is enough beside what she
// compares it with. It is where a claim's ratio comes in.
type standard func(gets, against *big.Rat) bool

func atLeast(ratio *big.Rat) standard {
	return func(gets, against *big.Rat) bool { return gets.Cmp(new(big.Rat).Mul(ratio, against)) >= 0 }
}

var inFull standard = func(gets, against *big.Rat) bool { return gets.Cmp(against) >= 0 }

// every reports whether holds is true for each of 0, …, count−1.
func every(count int, holds func(int) bool) bool {
	for k := range count {
		if !holds(k) {
			return false
		}
	}
	return true
}

func some(count int, holds func(int) bool) bool {
	return !every(count, func(k int) bool { return !holds(k) })
}

func (r *referee) everyPair(holds func(i, k int) bool) bool {
	return every(r.n, func(i int) bool { return every(r.n, func(k int) bool { return i == k || holds(i, k) }) })
}

// holds decides a claim with the given ratio, or bound on the support.
func (r *referee) holds(outcome fair.Outcome, claim fair.Claim, ratio *big.Rat) bool {
	switch claim.Notion() {
	case fair.NotionSupport:
		return rational.Int(len(supportOf(outcome))).Cmp(ratio) <= 0
	case "chance":
		return rational.Max(new(big.Rat), slices.Concat(r.fractions(outcome)...)...).Cmp(ratio) <= 0
	case fair.NotionFNSW:
		return r.nashWelfareReaches(r.fractions(outcome), ratio)
	}
	return r.meets(outcome, claim, atLeast(ratio))
}

func (r *referee) meets(outcome fair.Outcome, claim fair.Claim, enough standard) bool {
	r.parameters, _ = claim.Parameters(r.n, r.m)
	if claim.ExAnte() {
		return r.exAnte(r.fractions(outcome), claim.Notion(), enough)
	}
	support := supportOf(outcome)
	if claim.Notion() == fair.NotionFaithful {
		return r.faithful(support, r.fractions(outcome))
	}
	return every(len(support), func(k int) bool { return r.exPost(support[k], claim.Notion(), enough) })
}

func entriesOf(outcome fair.Outcome) fair.Lottery {
	if a, ok := outcome.(fair.Allocation); ok {
		return fair.Lottery{{Probability: rational.Int(1), Allocation: a}}
	}
	return outcome.(fair.Lottery)
}

// supportOf returns the distinct allocations of positive probability.
func supportOf(outcome fair.Outcome) (support [][]set) {
	for _, entry := range entriesOf(outcome) {
		var bundles []set
		for _, bundle := range entry.Allocation {
			bundles = append(bundles, setOf(bundle))
		}
		if entry.Probability.Sign() > 0 && !slices.ContainsFunc(support, func(seen []set) bool { return slices.Equal(seen, bundles) }) {
			support = append(support, bundles)
		}
	}
	return support
}

func (r *referee) fractions(outcome fair.Outcome) fair.Fractional {
	if x, ok := outcome.(fair.Fractional); ok {
		return x
	}
	x := make(fair.Fractional, r.n)
	for i := range x {
		x[i] = zeros(r.m)
		for _, entry := range entriesOf(outcome) {
			for _, j := range entry.Allocation[i] {
				x[i][j] = new(big.Rat).Add(x[i][j], entry.Probability)
			}
		}
	}
	return x
}

func (r *referee) exPost(a []set, notion fair.Notion, enough standard) bool {
	v := r.worth
	own := make([]*big.Rat, r.n)
	var given set
	for i, bundle := range a {
		own[i], given = v[i][bundle], given|bundle
	}
	ps := func(i int) *big.Rat { return r.share(fair.NotionPS, i) }
	switch notion {
	case "PS", "TPS", "MMS", "APS", "MEFS", "M1S", "MXS", "MXS+", "1-out-of-D-MMS":
		return r.haveShares(own, notion, enough)
	case "Prop1":
		return every(r.n, func(i int) bool {
			return inFull(own[i], ps(i)) || some(r.m, func(j int) bool { return inFull(v[i][a[i]^1<<j], ps(i)) })
		})
	case "PROPx", "PROPx+":
		return every(r.n, func(i int) bool {
			return every(r.m, func(j int) bool {
				skipped := a[i].has(j) != r.chores || notion == "PROPx+" && r.in.Values[i][j].Sign() == 0
				return skipped || inFull(v[i][a[i]^1<<j], ps(i))
			})
		})
	case "PROPm":
		return every(r.n, func(i int) bool {
			return inFull(rational.Add(own[i], rational.Max(new(big.Rat), r.leastItems(i, a)...)), ps(i))
		})
	case "PROPavg":
		return every(r.n, func(i int) bool {
			return inFull(rational.Add(own[i], naivePS(r.leastItems(i, a), max(1, r.n-1))), ps(i))
		})
	case "EEF", "EEF1", "EEFX", "EEFX+", "EPMMS":
		return every(r.n, func(i int) bool { return r.regroups(epistemicBases[notion], i, a[i]) })
	case "GPROP", "GMMS", "GAPS":
		return every(r.n, func(i int) bool { return r.inEveryGroup(groupwiseBases[notion], i, a, enough) })
	case "feasible":
		return true // the referee knows no limits
	case "complete":
		return given == 1<<r.m-1
	case "PO":
		return !r.dominated(own, 0, 1<<r.m-1, false)
	case "fPO":
		return r.fractionallyOptimal(own)
	}
	return r.everyPair(func(i, k int) bool { return r.toward(notion, i, k, a[i], a[k], enough) })
}

func (r *referee) haveShares(own []*big.Rat, notion fair.Notion, enough standard) bool {
	return every(r.n, func(i int) bool {
		if notion == "1-out-of-D-MMS" {
			return enough(own[i], naiveMMS(r.in.Values[i], int(r.parameters[0].Num().Int64())))
		}
		return enough(own[i], r.share(notion, i))
	})
}

// dominated reports whether the items left can go to the agents from the given
// one on, so that none of them loses and, unless one has gained, one gains.
func (r *referee) dominated(own []*big.Rat, agent int, left set, gained bool) bool {
	if agent == r.n {
		return gained && left == 0
	}
	return some(1<<r.m, func(bundle int) bool {
		if set(bundle)&^left != 0 {
			return false
		}
		change := r.worth[agent][bundle].Cmp(own[agent])
		return change >= 0 && r.dominated(own, agent+1, left&^set(bundle), gained || change > 0)
	})
}

// fractionallyOptimal reports whether the total cannot rise while nobody loses.
func (r *referee) fractionallyOptimal(own []*big.Rat) bool {
	lp := sharingProgram(r.n, r.m, slices.Concat(r.in.Values...))
	for i, row := range r.in.Values {
		hers := zeros(r.n * r.m)
		copy(hers[i*r.m:], row)
		lp.require(hers, exactlp.AtLeast(own[i]))
	}
	return lp.maximise().Objective.Cmp(total(own)) == 0
}

// expects is what agent i makes of the fractions.
func (r *referee) expects(i int, fractions []*big.Rat) *big.Rat {
	sum := new(big.Rat)
	for j, part := range fractions {
		sum.Add(sum, new(big.Rat).Mul(part, r.in.Values[i][j]))
	}
	return sum
}

func (r *referee) expectations(x fair.Fractional) []*big.Rat {
	own := make([]*big.Rat, r.n)
	for i := range own {
		own[i] = r.expects(i, x[i])
	}
	return own
}

func (r *referee) exAnte(x fair.Fractional, notion fair.Notion, enough standard) bool {
	own := r.expectations(x)
	switch notion {
	case "PS", "TPS", "MMS", "APS", "1-out-of-D-MMS":
		return r.haveShares(own, notion, enough)
	case "EF":
		return r.everyPair(func(i, k int) bool { return enough(own[i], r.scaled(r.expects(i, x[k]), i, k)) })
	case "EQ":
		return r.everyPair(func(i, k int) bool { return enough(own[i], r.scaled(own[k], i, k)) })
	case "ETE":
		return r.everyPair(func(i, k int) bool {
			sameValues := every(r.m, func(j int) bool { return r.in.Values[i][j].Cmp(r.in.Values[k][j]) == 0 })
			return !sameValues || r.weights[i].Cmp(r.weights[k]) != 0 || own[i].Cmp(own[k]) == 0
		})
	case "SD-EF":
		return r.everyPair(func(i, k int) bool { return r.dominates(i, k, x[i], x[k], 0) })
	case "fPO":
		return r.fractionallyOptimal(own)
	}
	panic("the referee has no ex-ante definition of " + notion)
}

func (r *referee) faithful(support [][]set, x fair.Fractional) bool {
	return every(r.n, func(i int) bool {
		largest := new(big.Rat)
		for j, part := range x[i] {
			if !part.IsInt() {
				largest = rational.Max(largest, rational.Abs(r.in.Values[i][j]))
			}
		}
		return every(len(support), func(a int) bool {
			return every(len(support), func(b int) bool {
				return inFull(largest, rational.Sub(r.worth[i][support[a][i]], r.worth[i][support[b][i]]))
			})
		})
	})
}

// nashProduct is Π (u_i / u*_i)^b_i over the agents who value something, with u* the
// optimum and b their whole entitlements, and the sum of those.
func (r *referee) nashProduct(x fair.Fractional) (product *big.Rat, bidders int) {
	if r.optimum == nil {
		r.optimum = r.expectations(r.nashOptimum())
	}
	product = rational.Int(1)
	budgets, _ := rational.Integers(r.weights)
	for i, own := range r.expectations(x) {
		for k := int64(0); k < budgets[i].Int64() && total(r.in.Values[i]).Sign() > 0; k++ {
			product.Mul(product, own).Quo(product, r.optimum[i])
			bidders++
		}
	}
	return product, bidders
}

func (r *referee) nashWelfareReaches(x fair.Fractional, ratio *big.Rat) bool {
	product, bidders := r.nashProduct(x)
	owed := rational.Int(1)
	for range bidders {
		owed.Mul(owed, ratio)
	}
	return inFull(product, owed)
}

// nashOptimum takes the market's word for nothing. Σ w_i·log u_i is concave, so a
// point is optimal if no allocation y has Σ w_i·v_i(y)/u_i above the weight of the
// agents who value something, and the best y gives each item to its top bidder.
func (r *referee) nashOptimum() fair.Fractional {
	equilibrium, err := market.Solve(context.Background(), r.in)
	if err == nil {
		err = equilibrium.Allocation.Validate(r.in)
	}
	if err != nil {
		panic(err)
	}
	own, topBids, bidders := r.expectations(equilibrium.Allocation), zeros(r.m), new(big.Rat)
	for i, row := range r.in.Values {
		if total(row).Sign() > 0 {
			bidders.Add(bidders, r.weights[i])
			for j, v := range row {
				topBids[j] = rational.Max(topBids[j], rational.Quo(rational.Mul(r.weights[i], v), own[i]))
			}
		}
	}
	if !inFull(bidders, total(topBids)) {
		panic("the market's allocation does not maximise Nash welfare for " + valuesOf(r.in))
	}
	return equilibrium.Allocation
}
