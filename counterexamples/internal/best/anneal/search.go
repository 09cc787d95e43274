// Package anneal proposes lotteries with simple odds that meet a set of claims. It
// is a heuristic in floats: its caller certifies what it finds, and when it finds
// nothing, nothing follows.
//
// A lottery with the denominator k is k allocations, equally likely. Simulated
// annealing moves items in all k at once, drawn by a concave welfare, which keeps
// them near the Pareto frontier, and by a penalty on each broken inequality.
// Allocations that meet the ex-post inequalities go to a pool, from which other
// tuples are put together, or else a mixture by linear programming. The costly
// tests, such as PO, are run only on the members of a tuple that meets all else.
package anneal

import (
	"context"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/certify-fair/certify/allocate"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/arith"
	"github.com/certify-fair/certify/internal/solve/effort"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/internal/solve/pareto"
	"github.com/certify-fair/certify/rational"
)

// A Search keeps what it has learnt about one instance from one question to the
// next. Its answers depend only on the questions so far. Steps are about nanoseconds.
type Search struct {
	in      *fair.Instance
	n, m    int
	values  [][]float64 // by item, then agent; each agent's sizes sum to 1
	sizes   []*big.Rat  // what each row was divided by
	stretch []float64   // 1/w_i, so that a proportional share of goods is worth 1
	shares  []float64   // the proportional shares, on that scale
	codes   [][]uint64  // by item, then agent: an allocation's hash is the xor of its pairs'

	pareto    *pareto.Values
	efficient fair.Lottery
	tight     [][]bool // by item, then agent: the highest bidders under the weights of that lottery
	maximin   []*big.Rat

	random *rand.Rand
	known  []*member
	byHash map[uint64]*member

	// The question in hand.
	*terms
	meter *effort.Meter
	pool  []*member // those known that meet its ex-post inequalities, and have failed no other test
	err   error
}

// NewSearch takes a valid instance without limits, and a lottery for it that is ex-ante fPO, or nil.
func NewSearch(ctx context.Context, in *fair.Instance, efficient fair.Lottery) (*Search, error) {
	if err := in.Require("the search for simple odds", fair.FeatureEntitlements); err != nil {
		return nil, err
	}
	s := &Search{
		in: in, n: in.N(), m: in.M(), values: make([][]float64, in.M()), codes: make([][]uint64, in.M()),
		pareto: pareto.NewValues(in), efficient: efficient, random: rand.New(rand.NewPCG(1, 1)), byHash: map[uint64]*member{},
	}
	for i, weight := range in.Weights() {
		size := arith.Size(in.Values[i])
		if size.Sign() == 0 {
			size.SetInt64(1)
		}
		s.sizes, s.stretch = append(s.sizes, size), append(s.stretch, 1/arith.Float(weight))
		s.shares = append(s.shares, arith.Float(rational.Quo(rational.Sum(in.Values[i]), size)))
		for j, value := range in.Values[i] {
			s.values[j], s.codes[j] = append(s.values[j], arith.Float(rational.Quo(value, size))), append(s.codes[j], s.random.Uint64())
		}
	}
	if efficient == nil {
		return s, nil
	}
	s.Add(efficient)
	return s, s.findTightPairs(ctx)
}

func (s *Search) findTightPairs(ctx context.Context) error {
	support, _, err := s.pareto.Weights(ctx, s.efficient.Marginals(s.in))
	if support == nil || err != nil {
		return err
	}
	for j := range s.m {
		bids := lists.Of(s.n, func(i int) *big.Rat { return rational.Mul(support.Weights[i], s.in.Values[i][j]) })
		top := slices.MaxFunc(bids, rational.Cmp)
		s.tight = append(s.tight, lists.Map(bids, func(bid *big.Rat) bool { return rational.Cmp(bid, top) == 0 }))
	}
	return nil
}

// Add makes a lottery's complete allocations known.
func (s *Search) Add(lottery fair.Lottery) {
	for _, entry := range lottery {
		if owners := entry.Allocation.Owners(s.m); !slices.Contains(owners, nobody) {
			s.remember(owners)
		}
	}
}

// pose sets the question.
func (s *Search) pose(ctx context.Context, claims []fair.Claim, steps int64) {
	s.meter = effort.NewMeter(ctx, steps)
	if s.terms, s.err = s.readTerms(ctx, claims); s.err == nil {
		s.refill()
	}
}

func (s *Search) stopped() bool { return s.err != nil || s.meter.Out() }

// A tuple has at most mostParts, and one that is annealed at most mostLayers.
const mostParts, mostLayers = 60, 12

// Find returns a lottery that seems to meet the claims, or nil.
func (s *Search) Find(ctx context.Context, claims []fair.Claim, steps int64) (fair.Lottery, error) {
	s.pose(ctx, claims, steps)
	for !s.stopped() {
		for _, parts := range []int{1, 2, 3, 4, 6, min(s.n, mostLayers), mostLayers} {
			if tuple := s.attempt(parts); tuple != nil {
				return s.lotteryOf(tuple), nil
			}
		}
		if lottery := s.mix(); lottery != nil {
			return lottery, nil
		}
	}
	return nil, s.err
}

// Simplify returns a lottery that seems to meet the claims, as the given one does,
// with a smaller denominator, or else with a better worst outcome; or nil.
func (s *Search) Simplify(ctx context.Context, claims []fair.Claim, lottery fair.Lottery, steps int64) (fair.Lottery, error) {
	s.pose(ctx, claims, steps)
	parts := mostParts + 1
	if denominator := Denominator(lottery); denominator.IsInt64() {
		parts = int(min(denominator.Int64(), int64(parts)))
	}
	var simpler fair.Lottery
	s.meter.Within(steps*2/3, func() {
		for parts > 1 && !s.stopped() {
			for k := 1; k < parts; k++ {
				if tuple := s.attempt(k); tuple != nil {
					simpler, parts = s.lotteryOf(tuple), k
				}
			}
		}
	})
	if simpler != nil {
		lottery = simpler
	}
	if parts <= mostParts && s.err == nil {
		s.meter.Within(steps/3, func() {
			if better := s.raiseWorst(lottery, parts); better != nil {
				simpler = better
			}
		})
	}
	return simpler, s.err
}

// raiseWorst asks for a floor above the worst outcome, by a step that shrinks after each failure.
func (s *Search) raiseWorst(lottery fair.Lottery, parts int) (better fair.Lottery) {
	const firstStep, leastStep = 0.25, 1e-9
	owed, worst := slices.Clone(s.floors), s.worst(lottery)
	for step := firstStep; !s.stopped(); {
		for i := range s.floors {
			if !s.isIndifferent(i) {
				s.floors[i] = max(owed[i], s.shares[i]+worst+step)
			}
		}
		s.refill()
		if tuple := s.attempt(parts); tuple != nil {
			better = s.lotteryOf(tuple)
			if !(s.worst(better) > worst) {
				return nil // nobody values anything
			}
			worst = s.worst(better)
		} else {
			step = max(step/8, leastStep)
		}
	}
	return better
}

func (s *Search) isIndifferent(agent int) bool {
	return !slices.ContainsFunc(s.values, func(values []float64) bool { return values[agent] != 0 })
}

// worst is the least by which anyone's value is above her proportional share, in any allocation.
func (s *Search) worst(lottery fair.Lottery) float64 {
	worst := math.Inf(1)
	for _, entry := range lottery {
		for i, value := range entry.Allocation.Expected(s.in) {
			if !s.isIndifferent(i) {
				worst = min(worst, s.level(i, value)-s.shares[i])
			}
		}
	}
	return worst
}

// level puts an agent's value on the scale of the search.
func (s *Search) level(agent int, value *big.Rat) float64 {
	return float64(arith.Float(rational.Quo(value, s.sizes[agent])) * s.stretch[agent])
}

// attempt looks for a tuple of so many parts in the pool, and then from one run of annealing.
func (s *Search) attempt(parts int) []*member {
	if s.stopped() {
		return nil
	}
	if tuple := s.settle(make([]*member, parts)); tuple != nil || parts > mostLayers {
		return tuple
	}
	return s.settle(s.anneal(parts))
}

func (s *Search) lotteryOf(tuple []*member) fair.Lottery {
	lottery := make(fair.Lottery, len(tuple))
	for k, a := range tuple {
		lottery[k] = fair.Entry{Probability: big.NewRat(1, int64(len(tuple))), Allocation: fair.FromOwners(a.owners, s.n)}
	}
	return lottery.Normalize()
}

// Denominator returns the least common denominator of a lottery's probabilities.
func Denominator(lottery fair.Lottery) *big.Int {
	_, unit := rational.Integers(lottery.Probabilities())
	return unit.Denom()
}

// Start returns a search that begins at an ex-ante fPO lottery, where a rule gives one.
func Start(ctx context.Context, in *fair.Instance, workers int) (*Search, error) {
	name := "efficient-chores"
	if in.Kind() == fair.Goods {
		name = "nash"
	}
	rule, err := allocate.Lookup(name)
	var efficient allocate.Result
	if err == nil && rule.Fits(in) == nil {
		efficient, err = rule.Run(ctx, in, allocate.Options{Workers: workers})
	}
	if err != nil {
		return nil, err
	}
	return NewSearch(ctx, in, efficient.Lottery)
}

// UsualEffort allows a tenth of a second at least, four tenths for 6 agents and 24 items, and two seconds at most.
func UsualEffort(in *fair.Instance) int64 {
	const least, most, perSquare = 1e8, 2e9, 16_000
	cells := int64(min(in.N()*in.M(), 1000))
	return min(least+perSquare*cells*cells, most)
}
