package bobw

import (
	"context"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/allocate/internal/matching"
	"github.com/certify-fair/certify/allocate/internal/rounding"
	"github.com/certify-fair/certify/exactlp"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/rational"
)

// Nothing is the item of an agent who has none.
const Nothing = -1

// A Matching gives some agents an exceptional item each, and leaves none free
// that is exceptional for one of the others.
type Matching struct {
	Chance *big.Rat
	Items  []int // of each agent, or Nothing
}

// Matchings is the first phase: a lottery over at most 4n matchings that would
// give every agent her proportional share, if those left out got their TPS.
func (s *Instance) Matchings(ctx context.Context) ([]Matching, error) {
	s.report("exceptional items", 0, 1)
	optimum, err := s.solveLP1(ctx, mostColumns, siftedColumns)
	if err != nil {
		return nil, err
	}
	var matchings []Matching
	err = rounding.Peel(ctx, optimum, func(weight *big.Int, owner []int) {
		matchings = append(matchings, Matching{new(big.Rat).SetFrac(weight, optimum.Whole), s.maximal(owner)})
	})
	if err != nil {
		return nil, err
	}
	s.report("exceptional items", 1, 1)
	return matchings, nil
}

// solve solves a program that is known to have an optimum.
func solve(ctx context.Context, problem *exactlp.Problem, start exactlp.Basis) (exactlp.Solution, error) {
	solution, err := exactlp.Solve(ctx, problem, exactlp.Options{Start: start})
	if err == nil && solution.Status != exactlp.Optimal {
		err = errTheorem
	}
	return solution, err
}

// maximal returns each agent's item under owner, once every agent who has none
// has taken her best free exceptional item.
func (s *Instance) maximal(owner []int) []int {
	items, taken := slices.Repeat([]int{Nothing}, s.n), make([]bool, s.m)
	for j, i := range owner {
		if i != rounding.Nobody {
			items[i], taken[j] = j, true
		}
	}
	for i, best := range s.best {
		for _, j := range best[:s.exceptional[i]] {
			if items[i] == Nothing && !taken[j] {
				items[i], taken[j] = j, true
			}
		}
	}
	return items
}

// waiting lists the agents whom a matching leaves out although their TPS is
// positive: the paper's N2.
func (s *Instance) waiting(m Matching) []int {
	return lists.Where(s.n, func(i int) bool { return m.Items[i] == Nothing && s.tps[i].Sign() > 0 })
}

const (
	// mostColumns is the most that LP1 is given at once. With about as many items
	// as agents it has n² columns, of which a vertex uses at most 2n + m.
	mostColumns = 1 << 16
	// siftedColumns is how many an agent adds in each round of a larger program.
	siftedColumns = 8
)

// lp1 maximises welfare, in proportional shares, over fractional matchings of
// exceptional items. An agent's auxiliary item is the slack of her row, so an
// item gains her its value less her TPS, and she must gain PS − TPS. Items that
// gain nothing are left to [Instance.maximal].
type lp1 struct {
	*Instance
	problem  exactlp.Problem
	gainers  []gainer
	itemRows map[int]int
	columns  []pair
}

// A gainer is an agent with items above her TPS.
type gainer struct {
	agent           int
	items           []int // those items, the best first
	matched, gained int   // her rows
}

type pair struct{ agent, item int }

// solveLP1 gives the program all its columns if there are no more than most.
// Otherwise it tries the best matching, and then sifts: it starts with a few
// columns, and adds those that the duals show to help, so many for each agent in a round.
func (s *Instance) solveLP1(ctx context.Context, most, each int) (rounding.Problem, error) {
	p := &lp1{Instance: s, problem: exactlp.Problem{Maximize: true}, itemRows: map[int]int{}}
	count := 0
	for i, best := range s.best {
		above, _ := slices.BinarySearchFunc(best[:s.exceptional[i]], rational.Floor(s.tps[i]), func(j int, tps *big.Int) int {
			return tps.Cmp(s.values[i][j])
		})
		if above > 0 {
			p.gainers, count = append(p.gainers, gainer{agent: i, items: best[:above]}), count+above
		}
	}
	if count > most {
		if optimum, solves, err := p.bestMatching(ctx); solves || err != nil {
			return optimum, err
		}
	}
	for k := range p.gainers {
		if err := ctx.Err(); err != nil {
			return rounding.Problem{}, err
		}
		g := &p.gainers[k]
		g.matched = p.problem.AddRow(exactlp.AtMost(rational.Int(1)))
		g.gained = p.problem.AddRow(exactlp.AtLeast(rational.Sub(s.ps[g.agent], s.tps[g.agent])))
		// Her best items suit agents who differ, and evenly spaced ones agents who agree.
		spacing := max(1, len(g.items)/each)
		for rank, j := range g.items {
			if count <= most || rank < each || (rank+k)%spacing == 0 {
				p.addColumn(*g, j)
			}
		}
	}
	var basis exactlp.Basis
	for {
		solution, err := exactlp.Solve(ctx, &p.problem, exactlp.Options{Start: basis})
		if err != nil {
			return rounding.Problem{}, err
		}
		before := len(p.columns)
		if before < count {
			if err := p.sift(ctx, solution, each); err != nil {
				return rounding.Problem{}, err
			}
		}
		switch {
		case len(p.columns) > before:
			basis = solution.Basis
		case solution.Status == exactlp.Optimal:
			return p.optimum(solution.X), nil
		default:
			return rounding.Problem{}, errTheorem
		}
	}
}

// bestMatching solves the program without the rows on gains, which is an
// assignment problem, and reports whether the solution meets those rows anyway.
func (p *lp1) bestMatching(ctx context.Context) (optimum rounding.Problem, solves bool, err error) {
	rows := make([]matching.Row, len(p.gainers))
	for k, g := range p.gainers {
		// Her gains count in parts of the denominator of her TPS. Her auxiliary item comes last, and gains 0.
		tps, gains := p.tps[g.agent], make([]big.Int, len(g.items)+1)
		rows[k].Items = append(slices.Clone(g.items), p.m+k)
		rows[k].Scale = rational.Quo(new(big.Rat).SetFrac(big.NewInt(1), tps.Denom()), p.ps[g.agent])
		for rank, j := range g.items {
			gains[rank].Mul(p.values[g.agent][j], tps.Denom())
			gains[rank].Sub(&gains[rank], tps.Num())
		}
		rows[k].Values = lists.Of(len(gains), func(rank int) *big.Int { return &gains[rank] })
	}
	items, err := matching.MaxWeight(ctx, rows, p.m+len(rows))
	if err != nil {
		return optimum, false, err
	}
	optimum = rounding.Problem{Items: p.m, Whole: big.NewInt(1), Shares: make([][]rounding.Share, p.n)}
	for k, g := range p.gainers {
		j := items[k]
		if j >= p.m || p.values[g.agent][j].Cmp(rational.Ceil(p.ps[g.agent])) < 0 {
			return optimum, false, nil
		}
		optimum.Shares[g.agent] = []rounding.Share{{Item: j, Amount: big.NewInt(1)}}
	}
	return optimum, true, nil
}

func (p *lp1) addColumn(g gainer, j int) {
	one := rational.Int(1)
	if _, seen := p.itemRows[j]; !seen {
		p.itemRows[j] = p.problem.AddRow(exactlp.AtMost(one))
	}
	gain := rational.Sub(new(big.Rat).SetInt(p.values[g.agent][j]), p.tps[g.agent])
	p.problem.AddColumn(rational.Quo(gain, p.ps[g.agent]), exactlp.NonNegative(),
		exactlp.Entry{Row: g.matched, Value: one}, exactlp.Entry{Row: g.gained, Value: gain}, exactlp.Entry{Row: p.itemRows[j], Value: one})
	p.columns = append(p.columns, pair{g.agent, j})
}

// sift adds, for each agent, the columns of the greatest positive reduced
// cost. That of item j is slope·v_j − base − price_j, with a slope and a base of her own.
func (p *lp1) sift(ctx context.Context, solution exactlp.Solution, each int) error {
	duals, welfare := solution.Dual, rational.Int(1)
	if solution.Status == exactlp.Infeasible {
		// Negated, Farkas's multipliers are duals of the program with no objective.
		duals, welfare = lists.Map(solution.Farkas, rational.Neg), new(big.Rat)
	}
	terms := slices.Repeat([]*big.Rat{new(big.Rat)}, p.m)
	for j, row := range p.itemRows {
		terms[j] = duals[row]
	}
	for _, g := range p.gainers {
		slope := rational.Sub(rational.Quo(welfare, p.ps[g.agent]), duals[g.gained])
		terms = append(terms, slope, rational.Add(rational.Mul(slope, p.tps[g.agent]), duals[g.matched]))
	}
	whole, _ := rational.Integers(terms)
	prices, lines := whole[:p.m], whole[p.m:]
	cheapest := slices.MinFunc(prices, (*big.Int).Cmp)
	costs := lists.Of(p.m, func(int) *big.Int { return new(big.Int) })
	for k, g := range p.gainers {
		if err := ctx.Err(); err != nil {
			return err
		}
		slope, base := lines[2*k], lines[2*k+1]
		threshold := new(big.Int).Add(base, cheapest)
		var helpful []int
		for _, j := range g.items {
			costs[j].Mul(slope, p.values[g.agent][j])
			if costs[j].Cmp(threshold) <= 0 {
				break // The slope is not negative, and her other items are worth no more.
			}
			if costs[j].Sub(costs[j], prices[j]).Cmp(base) > 0 {
				helpful = append(helpful, j)
			}
		}
		slices.SortFunc(helpful, falling(costs))
		for _, j := range helpful[:min(len(helpful), each)] {
			p.addColumn(g, j)
		}
	}
	return nil
}

// optimum turns a value for each column into a fractional matching.
func (p *lp1) optimum(x []*big.Rat) rounding.Problem {
	amounts, _ := rational.Integers(append([]*big.Rat{rational.Int(1)}, x...))
	optimum := rounding.Problem{Items: p.m, Whole: amounts[0], Shares: make([][]rounding.Share, p.n)}
	for k, c := range p.columns {
		optimum.Shares[c.agent] = append(optimum.Shares[c.agent], rounding.Share{Item: c.item, Amount: amounts[1+k]})
	}
	for i, shares := range optimum.Shares {
		slices.SortFunc(shares, func(a, b rounding.Share) int { return falling(p.values[i])(a.Item, b.Item) })
	}
	return optimum
}
