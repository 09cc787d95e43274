package reason_test

import (
	"errors"
	"flag"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/dev/author"
	"github.com/certify-fair/certify/internal/dev/problem"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/kernel/reason"
	"github.com/certify-fair/certify/internal/solve/effort"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/internal/solve/refute"
)

var problems = flag.Int("problems", 300, "how many random problems each test takes")

// narrow returns a random part of a case.
func narrow(r *rand.Rand, p *reason.Problem, c reason.Case, splits int) reason.Case {
	c = c.Clone()
	for range splits {
		agent, item := r.IntN(p.In.N()), r.IntN(p.In.M())
		switch choice := r.IntN(8); {
		case choice == 0:
			c = c.With(notion.Bound{Viewer: agent, Holder: r.IntN(p.In.N()), Sign: 1 - 2*r.Int64N(2), Least: r.Int64N(11) - 5})
		case c.Open(agent)>>item&1 == 0:
		case choice < 5:
			p.Give(c, agent, item)
		default:
			p.Deny(c, agent, item)
		}
	}
	return c
}

func within(p *reason.Problem, all []fair.Allocation, c reason.Case) []fair.Allocation {
	return slices.DeleteFunc(slices.Clone(all), func(a fair.Allocation) bool { return !problem.Lies(p, a, c) })
}

func TestASplitSharesOutTheAllocationsOfItsCase(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range *problems {
		p := problem.Must(reason.New(problem.Instance(r), problem.Free))
		all, c := problem.Allocations(p.In), p.Root
		for range 30 {
			if got := within(p, all, c); len(got) != len(all) || p.BreaksLimits(c) && len(all) > 0 || c.IsSettled() && !p.BreaksLimits(c) && len(all) == 0 {
				t.Fatalf("the case %v has %d of the allocations %v, and breaks the limits: %v; %s", c, len(got), all, p.BreaksLimits(c), problem.Describe(p))
			}
			agent, item, has := r.IntN(p.In.N()), r.IntN(p.In.M()), r.IntN(2) == 0
			if c.Open(agent)>>item&1 == 0 {
				continue
			}
			if has {
				p.Give(c, agent, item)
			} else {
				p.Deny(c, agent, item)
			}
			all = slices.DeleteFunc(all, func(a fair.Allocation) bool { return slices.Contains(a[agent], item) != has })
		}
	}
}

// A bound narrows an interval only as far as is true, for each built-in text, under limits too, and for generated ones.
func TestAConditionIsRefutedOnlyWhereItFails(t *testing.T) {
	r, writer, seen := rand.New(rand.NewPCG(2, 2)), author.New(2), map[string]int{}
	for k := range 3 * *problems {
		p := problem.Random(r)
		if text, name := writer.Notion("f"); k%3 == 0 && p.Limits == nil {
			if claim := author.Claim(t, author.Helpers+text, name); claim.Validate(p.In) == nil && !notion.Of(claim).Defined.MayFault {
				p.Conditions = []*reason.Condition{problem.Must(reason.NewCondition(p.In, claim, 0, problem.Free))}
			}
		}
		all := problem.Allocations(p.In)
		for _, condition := range p.Conditions {
			for range 8 {
				c, agent := narrow(r, p, p.Root, r.IntN(25)), r.IntN(len(p.Readers(condition)))
				if r.IntN(2) == 0 {
					c = narrow(r, p, p.Root, r.IntN(6)).With(notion.Bound{Viewer: agent, Holder: agent, Sign: -1, Least: r.Int64N(9) - 4})
					c = c.With(notion.Bound{Viewer: agent, Holder: r.IntN(p.In.N()), Sign: +1, Least: r.Int64N(9) - 4})
				}
				choices := lists.Of(max(0, r.IntN(5)-2), func(int) uint64 { return r.Uint64N(4) })
				var failure notion.Failure
				if !p.Refutes(condition, c, agent, choices, &failure) {
					continue
				}
				if seen["refuted"]++; !p.Refutes(condition, reason.Case{Has: c.Has, May: c.May}, agent, choices, nil) {
					seen["by bounds"]++
				}
				if slices.ContainsFunc(within(p, all, c), func(a fair.Allocation) bool { return problem.Holds(p, condition, agent, a) }) {
					t.Fatalf("%v is refuted for %d in %v at %v: %s", condition.Claim, agent, c, choices, problem.Describe(p))
				}
			}
		}
	}
	if seen["refuted"] < *problems || seen["by bounds"] < *problems/30 {
		t.Errorf("too few were refuted: %v", seen)
	}
}

// plainSum is the specification of a weighted sum, by trying every way to fill the seats. It returns the greatest slack, and false if there is no way.
func plainSum(p *reason.Problem, c reason.Case, terms []reason.Term) (greatest int64, isFilled bool) {
	bounds := p.In.Bounds()
	var fill func(item int, held []uint64)
	fill = func(item int, held []uint64) {
		if item == p.In.M() {
			slack := int64(0)
			for _, term := range terms {
				slack += term.Weight.Int64() * plainSlack(p, c, term, held)
			}
			if !isFilled || slack > greatest {
				greatest, isFilled = slack, true
			}
			return
		}
		fewest, most := 1, 1
		if p.Limits != nil {
			fewest, most = bounds.ItemMinimums[item], bounds.ItemCapacities[item]
		}
		for holders := range uint64(1) << p.In.N() {
			next, fits, count := slices.Clone(held), true, 0
			for agent := range next {
				has := holders >> agent & 1
				fits = fits && has >= c.Has[agent]>>item&1 && has <= c.May[agent]>>item&1
				next[agent], count = next[agent]|has<<item, count+int(has)
			}
			if fits && fewest <= count && count <= most {
				fill(item+1, next)
			}
		}
	}
	fill(0, make([]uint64, p.In.N()))
	return greatest, isFilled
}

func plainSlack(p *reason.Problem, c reason.Case, term reason.Term, held []uint64) int64 {
	row := p.Row(c, term.Row)
	degree := p.Lack(new(big.Int), c, row).Int64()
	var sizes, met []int64
	for agent, scores := range row.Scores {
		for item, score := range scores {
			if size := new(big.Int).Abs(score).Int64(); c.Open(agent)>>item&1 == 1 && size > 0 {
				if sizes = append(sizes, size); (score.Sign() > 0) == (held[agent]>>item&1 == 1) {
					met = append(met, size)
				}
				degree -= min(0, score.Int64())
			}
		}
	}
	if term.Manner != reason.Plain && degree <= 0 {
		return 0
	}
	slack := -degree
	for _, size := range met {
		slack += map[reason.Manner]int64{reason.Plain: size, reason.Capped: min(size, degree)}[term.Manner]
	}
	if term.Manner == reason.Counted {
		slack = int64(len(met))
		for _, size := range slices.Backward(slices.Sorted(slices.Values(sizes))) {
			if degree > 0 {
				slack, degree = slack-1, degree-size
			}
		}
	}
	return slack
}

func TestWeightsCloseJustWhatTheSpecificationSays(t *testing.T) {
	r, seen := rand.New(rand.NewPCG(3, 3)), map[bool]int{}
	for range 2 * *problems {
		p := problem.Random(r)
		if slices.ContainsFunc(p.Values[0], func(v *big.Int) bool { return !v.IsInt64() }) {
			continue
		}
		p.Conditions, p.Efficiency = nil, reason.AnyTrades
		solutions := problem.Solutions(p)
		for range 10 {
			c := narrow(r, p, p.Root, r.IntN(12))
			rows := lists.Where(p.BoundRow(len(c.Bounds)+1), func(row int) bool { return p.Row(c, row).Least != nil })
			if len(rows) == 0 {
				continue
			}
			terms := lists.Of(1+r.IntN(3), func(int) reason.Term {
				return reason.Term{Row: rows[r.IntN(len(rows))], Manner: reason.Manner(r.IntN(3)), Weight: big.NewInt(r.Int64N(4))}
			})
			closes := p.CheckReason(c, nil, &reason.Node{Sort: reason.Weights, Terms: terms}) == nil
			lack, most, _ := p.Weigh(c, terms)
			if slack, isFilled := plainSum(p, c, terms); isFilled && (closes != (slack < 0) || most.Sub(most, lack).Int64() != slack) {
				t.Fatalf("%v in %v has the slack %d, not %d: %s", terms, c, slack, most, problem.Describe(p))
			}
			if seen[closes]++; closes && len(within(p, solutions, c)) > 0 {
				t.Fatalf("%v close %v: %s", terms, c, problem.Describe(p))
			}
		}
	}
	if min(seen[true], seen[false]) < *problems {
		t.Errorf("the verdicts are one-sided: %v", seen)
	}
}

func TestATradeClosesOnlyWhatItImproves(t *testing.T) {
	r, seen := rand.New(rand.NewPCG(4, 4)), map[[2]bool]int{}
	for range *problems {
		p := problem.Must(reason.New(problem.Instance(r), problem.Free))
		p.Efficiency = []reason.Efficiency{reason.NoWholeTrades, reason.NoFractionalTrades}[r.IntN(2)]
		n, all, isEfficient := p.In.N(), problem.Allocations(p.In), map[int]bool{}
		for range 10 {
			c := narrow(r, p, p.Root, r.IntN(60))
			for range 30 {
				moves := lists.Of(1+r.IntN(3), func(int) reason.Move {
					return reason.Move{Item: r.IntN(p.In.M()), From: r.IntN(n + 1), To: r.IntN(n + 1), Amount: big.NewInt(max(1, r.Int64N(4)))}
				})
				if p.CheckReason(c, nil, &reason.Node{Sort: reason.Trade, Moves: moves}) != nil {
					continue
				}
				seen[[2]bool{p.Limits != nil, len(moves) > 1}]++
				for k, a := range all {
					if _, isKnown := isEfficient[k]; !isKnown && problem.Lies(p, a, c) {
						if isEfficient[k] = problem.IsEfficient(p, a); isEfficient[k] {
							t.Fatalf("%v closes %v, which has %v: %s", moves, c, a, problem.Describe(p))
						}
					}
				}
			}
		}
	}
	if len(seen) < 4 {
		t.Errorf("some sort of trade never came up: %v", seen)
	}
}

func TestARenamingMapsSolutionsToSolutions(t *testing.T) {
	r, accepted := rand.New(rand.NewPCG(5, 5)), 0
	swaps := func(count int) [][2]int {
		return lists.Of(r.IntN(3), func(int) [2]int { return [2]int{r.IntN(count), r.IntN(count)} })
	}
	for range *problems {
		p := problem.Random(r)
		p.Efficiency = reason.AnyTrades
		solutions := problem.Solutions(p)
		for range 100 {
			c, target := narrow(r, p, p.Root, r.IntN(12)), narrow(r, p, p.Root, r.IntN(4))
			node := &reason.Node{Sort: reason.Renaming, Back: 1, Agents: swaps(p.In.N()), Items: swaps(p.In.M())}
			if p.CheckReason(c, []reason.Case{c, target, c}, node) != nil {
				continue
			}
			if accepted++; len(within(p, solutions, c)) > len(within(p, solutions, target)) {
				t.Fatalf("%+v maps %v into %v: %s", node, c, target, problem.Describe(p))
			}
		}
	}
	if accepted < *problems {
		t.Errorf("only %d renamings were accepted", accepted)
	}
}

// The tree of a problem with no solution is offered for the same problem with one demand less, as it is and with a byte changed.
func TestNoTreeRulesOutASolution(t *testing.T) {
	r, tried := rand.New(rand.NewPCG(6, 6)), 0
	for k := range 2 * *problems {
		p := problem.Random(r)
		tree := refute.Tree(effort.NewMeter(t.Context(), 0), p, refute.Options{Shorten: int64(k % 2 * 100_000)})
		if tree == nil {
			continue
		}
		if err := p.Check(tree); err != nil {
			t.Fatalf("%v: %s", err, problem.Describe(p))
		}
		switch at := r.IntN(p.In.N()); {
		case p.Floors[at] != nil:
			p.Floors[at] = new(big.Int).Sub(p.Floors[at], big.NewInt(1))
		case p.Weighting.Least != nil:
			p.Weighting.Least = new(big.Int).Sub(p.Weighting.Least, big.NewInt(2))
		case p.Efficiency != reason.AnyTrades:
			p.Efficiency--
		default:
			p.Conditions = p.Conditions[min(1, len(p.Conditions)):]
		}
		if len(problem.Solutions(p)) == 0 {
			continue
		}
		tried++
		for change := range 100 {
			forged := slices.Clone(tree)
			if change > 0 {
				forged[r.IntN(len(forged))] = byte(r.IntN(10))
			}
			if err := p.Check(forged); !errors.Is(err, reason.ErrRejected) {
				t.Fatalf("the tree %v gives %v: %s", forged, err, problem.Describe(p))
			}
		}
	}
	if tried < *problems/5 {
		t.Errorf("only %d trees were forged", tried)
	}
}
