package bobw

import (
	"cmp"
	"context"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/allocate/internal/cover"
	"github.com/certify-fair/certify/allocate/internal/forest"
	"github.com/certify-fair/certify/exactlp"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/arith"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/rational"
)

// roundingError is how far from 1 floating point may put a total that is exactly 1.
const roundingError = 1e-9

// Lottery runs all the phases, and returns a lottery over at most n allocations.
//
// LP4 minimises Σ z_k subject to Σ z_k·v_i(A^k) ≥ PS_i. Any basic solution with
// Σ z_k ≤ 1 will do, and over all the candidates there is one.
func (s *Instance) Lottery(ctx context.Context) (fair.Lottery, error) {
	matchings, err := s.Matchings(ctx)
	if err != nil {
		return nil, err
	}
	p := &pool{Instance: s, matchings: matchings}
	proposal, err := p.propose(ctx)
	if err != nil {
		return nil, err
	}
	s.report("probabilities", 0, 1)
	lottery, err := p.prove(ctx, proposal)
	if err != nil {
		return nil, err
	}
	s.report("probabilities", 1, 1)
	return lottery, nil
}

// propose solves LP4 in floating point, and grows the pool until it seems to suffice.
func (p *pool) propose(ctx context.Context) (cover.Solution, error) {
	needs := lists.Map(p.totals, func(total *big.Int) float64 { return float64(total.Sign()) })
	var columns [][]float64
	var solution cover.Solution
	for {
		err := p.grow(ctx, solution.Prices)
		if err != nil {
			return solution, err
		}
		for _, c := range p.candidates[len(columns):] {
			columns = append(columns, c.shares)
		}
		solution, err = cover.Solve(ctx, needs, columns, solution)
		if err != nil || solution.Total <= 1+roundingError || p.exhausted() {
			return solution, err
		}
	}
}

// prove solves LP4 exactly over the proposed candidates. While that leaves
// Σ z_k above 1, it adds others that its prices show to help.
func (p *pool) prove(ctx context.Context, proposal cover.Solution) (fair.Lottery, error) {
	var problem exactlp.Problem
	var basis exactlp.Basis
	// The first column keeps the program feasible: everyone's PS, at twice the cost.
	spare := make([]exactlp.Entry, p.n)
	for i, ps := range p.ps {
		spare[i] = exactlp.Entry{Row: problem.AddRow(exactlp.AtLeast(ps)), Value: ps}
		basis.Rows = append(basis.Rows, exactlp.Basic)
		if proposal.Tight[i] {
			basis.Rows[i] = exactlp.AtLower
		}
	}
	problem.AddColumn(rational.Int(2), exactlp.NonNegative(), spare...)
	basis.Columns = append([]exactlp.State{exactlp.AtLower}, slices.Repeat([]exactlp.State{exactlp.Basic}, len(proposal.Columns))...)

	var chosen []int
	for fresh := proposal.Columns; ; {
		for _, k := range fresh {
			p.addColumn(&problem, p.candidates[k])
		}
		chosen = append(chosen, fresh...)
		solution, err := solve(ctx, &problem, basis)
		if err != nil {
			return nil, err
		}
		if solution.Objective.Cmp(rational.Int(1)) <= 0 {
			return p.rescale(chosen, solution.X[1:], solution.Objective), nil
		}
		basis = solution.Basis
		if fresh, err = p.helpful(ctx, solution.Dual); err != nil {
			return nil, err
		}
	}
}

func (p *pool) addColumn(problem *exactlp.Problem, c Candidate) {
	entries, values := make([]exactlp.Entry, 0, p.n), p.valuesOf(c)
	for i := range values {
		if values[i].Sign() > 0 {
			entries = append(entries, exactlp.Entry{Row: i, Value: new(big.Rat).SetInt(&values[i])})
		}
	}
	problem.AddColumn(rational.Int(1), exactlp.NonNegative(), entries...)
}

// helpful returns up to n candidates that fetch more than their cost of 1 at
// these prices for a unit of value. It grows the pool until it finds one.
func (p *pool) helpful(ctx context.Context, prices []*big.Rat) ([]int, error) {
	rough := lists.Of(p.n, func(i int) float64 { return arith.Float(rational.Mul(prices[i], p.ps[i])) })
	whole, _ := rational.Integers(append(prices[:p.n:p.n], rational.Int(1)))
	var found []int
	var fetched, term big.Int
	for from := 0; ; {
		scores := lists.Map(p.candidates[from:], func(c Candidate) float64 { return cover.Dot(rough, c.shares) })
		for _, k := range byFalling(scores) {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			if len(found) == p.n || len(found) > 0 && scores[k] < 1-roundingError {
				break
			}
			values := p.valuesOf(p.candidates[from+k])
			fetched.SetInt64(0)
			for i := range values {
				fetched.Add(&fetched, term.Mul(whole[i], &values[i]))
			}
			if fetched.Cmp(whole[p.n]) > 0 {
				found = append(found, from+k)
			}
		}
		if len(found) > 0 {
			return found, nil
		}
		if p.exhausted() {
			return nil, errTheorem
		}
		from = len(p.candidates)
		if err := p.grow(ctx, rough); err != nil {
			return nil, err
		}
	}
}

// rescale turns weights on candidates into a lottery, the likeliest allocation first.
func (p *pool) rescale(chosen []int, weights []*big.Rat, total *big.Rat) fair.Lottery {
	if total.Sign() == 0 { // Nobody values anything.
		return fair.Lottery{{Probability: rational.Int(1), Allocation: p.candidates[0].Allocation()}}
	}
	var lottery fair.Lottery
	for k, weight := range weights {
		if weight.Sign() > 0 {
			lottery = append(lottery, fair.Entry{Probability: rational.Quo(weight, total), Allocation: p.candidates[chosen[k]].Allocation()})
		}
	}
	slices.SortStableFunc(lottery, func(a, b fair.Entry) int { return rational.Cmp(b.Probability, a.Probability) })
	return lottery
}

// firstBatch is about how many candidates LP4 sees at first. Instances of up to
// about ten agents have no more than that in all.
const firstBatch = 512

// A pool holds LP4's columns, and makes more on demand.
type pool struct {
	*Instance
	matchings  []Matching // the first used of them have given their candidates
	used       int
	candidates []Candidate
}

func (p *pool) exhausted() bool { return p.used == len(p.matchings) }

// grow about doubles the candidates, from the matchings that promise most at
// these prices for a proportional share, or from the likeliest if there are no
// prices yet. It must not depend on the number of workers.
func (p *pool) grow(ctx context.Context, prices []float64) error {
	unused := p.matchings[p.used:]
	promises := lists.Map(unused, func(m Matching) float64 { return p.promise(m, prices) })
	copy(unused, lists.Select(unused, byFalling(promises)))

	from := p.used
	for room := max(firstBatch, 4*p.n, len(p.candidates)); room > 0 && !p.exhausted(); p.used++ {
		room -= 1 + len(p.waiting(p.matchings[p.used]))
	}
	made := make([][]Candidate, p.used-from)
	err := p.each(ctx, "allocations", from, p.used, len(p.matchings), func(k int) (err error) {
		made[k-from], err = p.Instance.candidates(ctx, p.matchings[k])
		return err
	})
	p.candidates = append(p.candidates, slices.Concat(made...)...)
	return err
}

// promise is the least that a matching's candidates fetch on average.
func (p *pool) promise(m Matching, prices []float64) float64 {
	if prices == nil {
		return forest.Ratio(m.Chance.Num(), m.Chance.Denom())
	}
	total := 0.0
	for i, j := range m.Items {
		if j != Nothing {
			total += float64(prices[i] * p.inShares(i, j))
		} else {
			total += float64(prices[i] * p.tpsShares[i])
		}
	}
	return total
}

// byFalling returns the positions of the scores, the highest first.
func byFalling(scores []float64) []int {
	return lists.Sorted(len(scores), func(a, b int) int { return cmp.Compare(scores[b], scores[a]) })
}
