package bobw_test

import (
	"context"
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/certify-fair/certify/allocate/internal/bobw"
	"github.com/certify-fair/certify/allocate/internal/forest"
	"github.com/certify-fair/certify/exactlp"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/dev/sharedtest"
	"github.com/certify-fair/certify/properties"
	"github.com/certify-fair/certify/rational"
)

func TestMain(m *testing.M) { sharedtest.Main(m) }

func TestBoBWPhases(t *testing.T) {
	for _, shape := range []properties.Shape{{}, {Agents: properties.Between(3, 6), Items: properties.Between(6, 14)}} {
		rapid.Check(t, phases(shape))
	}
}

func FuzzBoBWPhases(f *testing.F) { properties.Fuzz(f, phases(properties.Shape{})) }

// phases runs every phase on every matching, and checks what the paper states of each.
func phases(shape properties.Shape) func(*rapid.T) {
	return func(t *rapid.T) {
		in := properties.Instances(shape).Draw(t, "instance")
		ctx, o := t.Context(), newOracle(t, in)
		s, err := bobw.New(ctx, in, bobw.Options{})
		o.must(err == nil, "New: %v", err)
		matchings, err := s.Matchings(ctx)
		o.must(err == nil, "LP1: %v", err)
		o.checkMatchings(matchings)
		for _, m := range matchings {
			completion, err := s.Complete(ctx, m)
			o.must(err == nil, "the completion: %v", err)
			o.checkCompletion(m, completion)
			division, err := s.Divide(ctx, completion)
			o.must(err == nil, "LP3: %v", err)
			o.checkDivision(completion, division)
			candidates, err := s.Round(ctx, completion, division)
			o.must(err == nil && len(candidates) <= in.M()+1, "rounding gave %d allocations and the error %v", len(candidates), err)
			for _, c := range candidates {
				o.checkExPost(c.Allocation())
			}
		}
		lottery, err := s.Lottery(ctx)
		o.must(err == nil, "LP4: %v", err)
		o.checkLottery(lottery)
		if slices.ContainsFunc(o.ps, func(ps *big.Rat) bool { return ps.Sign() > 0 }) {
			lottery, err = s.UnguidedLottery(ctx)
			o.must(err == nil, "LP4 without floating point: %v", err)
			o.checkLottery(lottery)
		}
	}
}

// An oracle restates the paper, on the instance scaled so that each PS is 1 or 0.
type oracle struct {
	*fair.Instance
	t       rapid.TB
	ps, tps []*big.Rat
}

func newOracle(t rapid.TB, in *fair.Instance) oracle {
	o := oracle{t: t}
	var rows [][]*big.Rat
	for _, row := range in.Values {
		scaled := slices.Clone(row)
		if ps := fair.PS(row, in.N()); ps.Sign() > 0 {
			for j, v := range row {
				scaled[j] = rational.Quo(v, ps)
			}
		}
		rows, o.ps, o.tps = append(rows, scaled), append(o.ps, fair.PS(scaled, in.N())), append(o.tps, fair.TPS(scaled, in.N()))
	}
	o.Instance = fair.NewInstance(rows)
	return o
}

func (o oracle) must(holds bool, format string, args ...any) {
	o.t.Helper()
	if !holds {
		o.t.Fatalf(format, args...)
	}
}

func (o oracle) isExceptional(i, j int) bool {
	return o.Values[i][j].Sign() > 0 && o.Values[i][j].Cmp(o.tps[i]) >= 0
}

// free lists the items that no agent holds.
func (o oracle) free(held []int) (items []int) {
	for j := range o.M() {
		if !slices.Contains(held, j) {
			items = append(items, j)
		}
	}
	matched := slices.DeleteFunc(slices.Clone(held), func(j int) bool { return j == bobw.Nothing })
	o.must(len(items)+len(matched) == o.M(), "%v is no matching", held)
	return items
}

func (o oracle) optimum(p *exactlp.Problem) *big.Rat {
	solution, err := exactlp.Solve(context.Background(), p, exactlp.Options{Pure: true})
	o.must(err == nil && solution.Status == exactlp.Optimal, "the reference program is %v: %v", solution.Status, err)
	return solution.Objective
}

// program has a row for each item, and then a row for each agent's value.
func (o oracle) program(items exactlp.Bounds, floors []*big.Rat) *exactlp.Problem {
	p := &exactlp.Problem{Maximize: true, Rows: slices.Repeat([]exactlp.Bounds{items}, o.M())}
	for _, floor := range floors {
		p.AddRow(exactlp.AtLeast(floor))
	}
	return p
}

func (o oracle) checkMatchings(matchings []bobw.Matching) {
	o.must(len(matchings) <= 4*o.N(), "there are %d matchings", len(matchings))
	one, chances := rational.Int(1), new(big.Rat)
	expected := slices.Repeat([]*big.Rat{new(big.Rat)}, o.N())
	for _, m := range matchings {
		chances.Add(chances, m.Chance)
		free := o.free(m.Items)
		for i, j := range m.Items {
			value := o.tps[i]
			if j != bobw.Nothing {
				value = o.Values[i][j]
				o.must(o.isExceptional(i, j), "item %d is not exceptional for agent %d", j, i)
			} else {
				o.must(!slices.ContainsFunc(free, func(j int) bool { return o.isExceptional(i, j) }), "%v is not maximal", m.Items)
			}
			expected[i] = rational.Add(expected[i], rational.Mul(m.Chance, value))
		}
	}
	o.must(chances.Cmp(one) == 0, "the matchings' chances sum to %v", chances)

	lp1 := o.program(exactlp.AtMost(one), o.ps)
	for i, row := range o.Values {
		o.must(expected[i].Cmp(o.ps[i]) >= 0, "the matchings give agent %d only %v of her PS", i, expected[i])
		unit := exactlp.Entry{Row: lp1.AddRow(exactlp.Exactly(one)), Value: one}
		lp1.AddColumn(o.tps[i], exactlp.NonNegative(), unit, exactlp.Entry{Row: o.M() + i, Value: o.tps[i]})
		for j, v := range row {
			if o.isExceptional(i, j) {
				lp1.AddColumn(v, exactlp.NonNegative(), unit, exactlp.Entry{Row: o.M() + i, Value: v}, exactlp.Entry{Row: j, Value: one})
			}
		}
	}
	got, want := rational.Sum(expected), o.optimum(lp1)
	o.must(got.Cmp(want) == 0, "the matchings' welfare is %v, and LP1's optimum %v", got, want)
}

func (o oracle) checkCompletion(m bobw.Matching, c bobw.Completion) {
	o.must(slices.Equal(c.Rest, o.free(c.Items)), "the rest of %v is not %v", c.Items, c.Rest)
	var waiting []int
	for i, j := range m.Items {
		if j == bobw.Nothing && o.tps[i].Sign() > 0 {
			waiting = append(waiting, i)
		} else {
			o.must(c.Items[i] == j && c.Fractions[i].Sign() == 0, "agent %d is not waiting, but was served", i)
		}
		held := new(big.Rat)
		if c.Items[i] != bobw.Nothing {
			held = o.Values[i][c.Items[i]]
		}
		for _, other := range c.Rest {
			o.must(held.Cmp(o.Values[i][other]) >= 0, "agent %d prefers the unmatched item %d to her own", i, other)
		}
		secured := rational.Add(held, rational.Mul(c.Fractions[i], o.Value(i, c.Rest)))
		o.must(secured.Cmp(o.tps[i]) >= 0, "agent %d's item and fraction fall short of her TPS", i)
	}
	free := o.free(m.Items)
	for _, i := range waiting {
		ranked := slices.SortedFunc(slices.Values(free), func(a, b int) int { return o.Values[i][b].Cmp(o.Values[i][a]) })
		share := rational.Quo(o.Value(i, free), rational.Int(len(waiting)))
		want := rational.Quo(rational.Sub(share, o.Values[i][c.Items[i]]), o.Value(i, ranked[len(waiting):]))
		o.must(c.Fractions[i].Cmp(want) == 0, "f_%d is %v, want %v", i, c.Fractions[i], want)
	}
	o.must(rational.Sum(c.Fractions).Cmp(rational.Int(1)) <= 0, "the fractions %v sum to more than 1", c.Fractions)
}

func (o oracle) checkDivision(c bobw.Completion, d forest.Division) {
	o.must(len(d.Parts) <= len(c.Rest)+o.N(), "%d parts are too many for a basic solution", len(d.Parts))
	zero, one := new(big.Rat), rational.Int(1)
	values, given := slices.Repeat([]*big.Rat{zero}, o.N()), slices.Repeat([]*big.Rat{zero}, o.M())
	for _, part := range d.Parts {
		x := new(big.Rat).SetFrac(part.Amount, d.Whole)
		o.must(x.Sign() > 0 && slices.Contains(c.Rest, part.Item), "bad part %v", part)
		given[part.Item] = rational.Add(given[part.Item], x)
		values[part.Agent] = rational.Add(values[part.Agent], rational.Mul(x, o.Values[part.Agent][part.Item]))
	}
	floors := make([]*big.Rat, o.N())
	for i := range floors {
		floors[i] = rational.Mul(c.Fractions[i], o.Value(i, c.Rest))
		o.must(values[i].Cmp(floors[i]) >= 0, "LP3 leaves agent %d below her floor", i)
	}
	lp3 := o.program(exactlp.AtMost(one), floors)
	for _, j := range c.Rest {
		o.must(given[j].Cmp(one) == 0, "LP3 gives out %v of item %d", given[j], j)
		for i, row := range o.Values {
			lp3.AddColumn(row[j], exactlp.NonNegative(), exactlp.Entry{Row: j, Value: one}, exactlp.Entry{Row: o.M() + i, Value: row[j]})
		}
	}
	got, want := rational.Sum(values), o.optimum(lp3)
	o.must(got.Cmp(want) == 0, "the division's welfare is %v, and LP3's optimum %v", got, want)
}

// checkExPost demands a complete allocation that is 1/2-TPS and Prop1.
func (o oracle) checkExPost(a fair.Allocation) {
	o.must(a.Validate(o.Instance) == nil && len(slices.Concat(a...)) == o.M(), "%v is not a complete allocation", a)
	for i, bundle := range a {
		value, outside := o.Value(i, bundle), new(big.Rat)
		for j, v := range o.Values[i] {
			if rational.Cmp(v, outside) > 0 && !slices.Contains(bundle, j) {
				outside = v
			}
		}
		o.must(rational.Add(value, value).Cmp(o.tps[i]) >= 0, "%v gives agent %d less than half her TPS", a, i)
		o.must(rational.Add(value, outside).Cmp(o.ps[i]) >= 0, "%v is not Prop1 for agent %d", a, i)
	}
}

// checkLottery demands the main theorem.
func (o oracle) checkLottery(lottery fair.Lottery) {
	err := lottery.Validate(o.Instance)
	o.must(err == nil, "the lottery is not valid: %v", err)
	o.must(len(lottery) <= o.N() && len(lottery.Normalize()) == len(lottery), "the lottery has %d entries, or needless ones", len(lottery))
	for _, entry := range lottery {
		o.checkExPost(entry.Allocation)
	}
	for i, value := range lottery.Expected(o.Instance) {
		o.must(value.Cmp(o.ps[i]) >= 0, "agent %d expects %v of her PS", i, value)
	}
}
