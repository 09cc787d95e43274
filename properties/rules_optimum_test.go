package properties_test

import (
	"errors"
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/certify-fair/certify/allocate"
	"github.com/certify-fair/certify/exactlp"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/properties"
	"github.com/certify-fair/certify/rational"
)

// smallFlows are instances whose allocations can be listed. Some have none.
func smallFlows(t *rapid.T) *fair.Instance {
	return properties.Instances(properties.Shape{
		Kind: rapid.SampledFrom(kinds).Draw(t, "kind"), Agents: properties.Between(1, 4), Items: properties.Between(0, 4),
		Limits: properties.FlowLimits, Infeasible: rapid.IntRange(0, 3).Draw(t, "any limits") == 0,
	}).Draw(t, "instance")
}

// overLotteries is the linear program whose columns are the probabilities of all feasible
// allocations. Row i is agent i's expected value; the rows after those bound the chances.
func overLotteries(in *fair.Instance, chance *big.Rat) *exactlp.Problem {
	lp := overAllocations(in, slices.Collect(in.Bounds().Allocations()), in.Value)
	for cell := range in.N() * in.M() {
		lp.Rows[in.N()+cell] = exactlp.AtMost(chance)
	}
	return lp
}

// greatest returns the greatest t for which the program has a solution in which each of
// these agents has t times her scale, or nil if it has none at all.
func greatest(t *rapid.T, lp *exactlp.Problem, scales []*big.Rat, agents ...int) *big.Rat {
	trial := exactlp.Problem{Maximize: true, Rows: slices.Clone(lp.Rows), Columns: slices.Clip(lp.Columns)}
	var entries []exactlp.Entry
	for _, i := range agents {
		trial.Rows[i] = exactlp.NonNegative()
		entries = append(entries, exactlp.Entry{Row: i, Value: rational.Neg(scales[i])})
	}
	trial.AddColumn(rational.Int(1), exactlp.Bounds{}, entries...)
	return optimumOf(t, &trial)
}

func optimumOf(t *rapid.T, lp *exactlp.Problem) *big.Rat {
	solution, err := exactlp.Solve(t.Context(), lp, exactlp.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return solution.Objective
}

// runUnlessInfeasible runs a rule, and demands that it finds the limits infeasible exactly if they are.
func runUnlessInfeasible(t *rapid.T, name string, in *fair.Instance, opts allocate.Options, feasible bool) allocate.Result {
	rule, err := allocate.Lookup(name)
	if err != nil {
		t.Fatal(err)
	}
	result, err := rule.Run(t.Context(), in, opts)
	if feasible && err != nil || !feasible && !errors.Is(err, allocate.ErrInfeasible) {
		t.Fatalf("feasible is %v, and the error is %v", feasible, err)
	}
	return result
}

func TestWelfareMatchesABruteForce(t *testing.T) { rapid.Check(t, welfareMatchesABruteForce) }
func FuzzWelfareMatchesABruteForce(f *testing.F) { properties.Fuzz(f, welfareMatchesABruteForce) }

func welfareMatchesABruteForce(t *rapid.T) {
	in := smallFlows(t)
	chance := big.NewRat(6-rapid.Int64Range(0, 5).Draw(t, "sixths less than 1"), 6)
	lp := overLotteries(in, chance)
	for k, column := range lp.Columns {
		lp.Columns[k].Cost = new(big.Rat)
		for _, entry := range column.Entries {
			if entry.Row < in.N() {
				lp.Columns[k].Cost.Add(lp.Columns[k].Cost, entry.Value)
			}
		}
	}
	want := optimumOf(t, lp)
	result := runUnlessInfeasible(t, "welfare", in, allocate.Options{MaxChance: chance}, want != nil)
	if want == nil {
		return
	}
	if got := rational.Sum(result.Lottery.Expected(in)); got.Cmp(want) != 0 || int64(len(result.Lottery)) > chance.Denom().Int64() {
		t.Fatalf("the total is %v in %d allocations, and the best is %v", got, len(result.Lottery), want)
	}
	if err := certified(t.Context(), in, result.Lottery, result.Claims); err != nil {
		t.Fatal(err)
	}
}

func TestLeximinMatchesABruteForce(t *testing.T) { rapid.Check(t, leximinMatchesABruteForce) }
func FuzzLeximinMatchesABruteForce(f *testing.F) { properties.Fuzz(f, leximinMatchesABruteForce) }

func leximinMatchesABruteForce(t *rapid.T) {
	in := smallFlows(t)
	lp := overLotteries(in, rational.Int(1))
	result := runUnlessInfeasible(t, "leximin", in, allocate.Options{}, len(lp.Columns) > 0)
	if len(lp.Columns) == 0 {
		return
	}
	var scales []*big.Rat
	for i := range in.N() {
		scales = append(scales, bestLessWorst(in, i))
	}
	mustBeLeximin(t, lp, scales, result.Lottery.Expected(in))
}

// bestLessWorst lists the bundles that an agent may hold.
func bestLessWorst(in *fair.Instance, agent int) *big.Rat {
	b, bundles := in.Bounds(), [][]int{{}}
	best, worst := new(big.Rat), new(big.Rat)
	for j := range in.M() {
		for _, bundle := range bundles {
			if b.ItemCapacities[j] > 0 && b.MayAdd(agent, bundle, j) {
				bundle = append(slices.Clip(bundle), j)
				bundles = append(bundles, bundle)
				best, worst = rational.Max(best, in.Value(agent, bundle)), rational.Min(worst, in.Value(agent, bundle))
			}
		}
	}
	return rational.Sub(best, worst)
}
