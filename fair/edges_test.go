package fair_test

import (
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/dev/sharedtest"
	"github.com/certify-fair/certify/rational"
)

func fractions(rows ...string) (x fair.Fractional) {
	for _, row := range rows {
		x = append(x, nil)
		for text := range strings.FieldsSeq(row) {
			part, _ := new(big.Rat).SetString(text)
			x[len(x)-1] = append(x[len(x)-1], part)
		}
	}
	return x
}

func under(limits fair.Limits) *fair.Instance {
	in := fair.FromInts([][]int64{{3, 2, 1}, {1, 2, 3}})
	in.Limits = &limits
	return in
}

func errorOf[T any](_ T, err error) error { return err }

func TestEachFaultOfAnInstanceOrOutcomeIsNamed(t *testing.T) {
	goods, chores := fair.FromInts([][]int64{{3, 2, 1}, {1, 2, 3}}), fair.FromInts([][]int64{{-1, -2}, {-2, -1}})
	seats := under(fair.Limits{AgentCapacities: []int{2, 2}, AgentMinimums: []int{1, 0}, ItemCapacities: []int{2, 1, 1}, ItemMinimums: []int{0, 1, 0}, AgentConflicts: [][]int{{2}, nil}})
	optional, weighted := *chores, *goods
	optional.Limits, weighted.Entitlements = &fair.Limits{ItemMinimums: []int{0, 1}}, []*big.Rat{nil, nil}
	never, always := new(big.Rat), rational.Int(1)
	for k, c := range []struct {
		err  error
		want string // empty for no error
	}{
		{(&fair.Instance{}).Validate(), "agent"},
		{(&fair.Instance{Agents: []string{"a"}}).Validate(), "row"},
		{weighted.Validate(), "entitlement"},
		{under(fair.Limits{AgentCapacities: []int{fair.NoLimit, 1e9}}).Validate(), ""},
		{under(fair.Limits{AgentCapacities: []int{1, 1e9 + 1}}).Validate(), "capacity"},
		{under(fair.Limits{AgentMinimums: []int{fair.NoLimit, 0}}).Validate(), "minimum"},
		{under(fair.Limits{AgentConflicts: [][]int{{0}}}).Validate(), "conflicts"},
		{under(fair.Limits{AgentConflicts: [][]int{{-1}, nil}}).Validate(), "-1"},
		{fair.Allocation{{-1}, {}}.Validate(goods), "-1"},
		{fair.Allocation{{0, 0}, {}}.Validate(seats), "twice"},
		{fair.Allocation{{1}, {}}.Validate(chores), "every item"},
		{fair.Allocation{{1}, {}}.Validate(&optional), ""},
		{fair.Lottery{{Probability: never, Allocation: fair.Allocation{{}, {}}}, {Probability: always, Allocation: fair.Allocation{{0}, {1}}}}.Validate(chores), ""},
		{fractions("1/2 1/2 0", "1 1/2 1/2").Validate(seats), ""},
		{fractions("3/2 1/2 0", "0 1/2 0").Validate(seats), "from 0 to 1"},
		{fractions("1 1 0", "-1/2 0 1").Validate(seats), "from 0 to 1"},
		{fractions("1 0 1/2", "0 1 0").Validate(seats), "barred"},
		{fractions("1/2 0 0", "0 1 0").Validate(seats), "agent"},
		{fractions("1 0 0", "1 1 1/2").Validate(seats), "agent"},
		{fractions("1 0 0", "0 1/2 0").Validate(seats), "item"},
		{fractions("1 1 0", "0 1/2 0").Validate(seats), "item"},
		{fractions("0 0 0", "0 0 0").Validate(under(fair.Limits{ItemConflicts: [][]int{{1}, nil, nil}})), "give a lottery"},
		{fair.Class{ItemTypes: -1}.Validate(), "-1 types"},
		{errorOf(fair.ParseClass("positive")), ""},
		{errorOf(fair.ParseClaims("EF", "FE")), "FE"},
		{errorOf(fair.ParseClaim("EF(1,+)")), "EF(1,+)"},
		{errorOf(fair.ParseClaim("WEQ1")), ""},
		{errorOf(fair.ParseClaim("W1-out-of-3-MMS")), "claim"},
		{errorOf(fair.ParseClaim("size <= 2")), "no known property"},
		{errorOf(fair.ParseClaim("+1-EF" + strings.Repeat(" ", fair.MaxClaimLength-5))), ""},
		{fair.MustParseClaims("(sqrt(2)*sqrt(2)-2)-EF")[0].Validate(goods), "told from 0"},
		{fair.MustParseClaims("EF(1/(n-2),0)")[0].Validate(goods), "zero"},
		{fair.MustParseClaims("(1/(n-2)+1)-EF")[0].Validate(goods), "zero"},
		{fair.MustParseClaims("(1+1/(n-2))-EF")[0].Validate(goods), "zero"},
		{fair.MustParseClaims("ex-ante PS")[0].Validate(seats), "ex-ante PS does not"},
		{fair.Claim{}.DefinedWith(), "empty"},
		{errorOf(fair.Claim{}.Parameters(1, 1)), ""},
	} {
		if (c.err == nil) != (c.want == "") || c.err != nil && !strings.Contains(c.err.Error(), c.want) {
			t.Errorf("case %d: got %v, want %q", k, c.err, c.want)
		}
	}
}

func TestMustParseClaimsPanics(t *testing.T) {
	defer func() {
		if recover() == nil {
			t.Error("there was no panic")
		}
	}()
	fair.MustParseClaims("FE")
}

// Of all the ways to give out three items, the feasible are those that break no limit, and the complete those that no seat keeps so.
func TestFeasibleAndCompleteAllocations(t *testing.T) {
	bundles := [][]int{{}, {0}, {1}, {0, 1}, {2}, {0, 2}, {1, 2}, {0, 1, 2}}
	for _, limits := range []fair.Limits{
		{AgentCapacities: []int{1, 2}, ItemCapacities: []int{2, 1, 2}},
		{AgentConflicts: [][]int{{1}, nil}, ItemConflicts: [][]int{nil, nil, {0}}, ItemCapacities: []int{2, 2, 1}, ItemMinimums: []int{1, 0, 0}},
	} {
		bounds := under(limits).Bounds()
		var feasible []string
		for a := range sharedtest.Lists(2, bundles, false) {
			if !bounds.Feasible(a) {
				continue
			}
			feasible = append(feasible, fmt.Sprint(a))
			complete := true
			for seat := range sharedtest.Lists(2, []int{0, 1, 2}, false) {
				if i, j, more := seat[0]%2, seat[1], slices.Clone(a); !slices.Contains(a[i], j) {
					more[i] = append(slices.Clone(a[i]), j)
					complete = complete && !bounds.Feasible(more)
				}
			}
			if bounds.Complete(a) != complete {
				t.Errorf("that %v is complete under %+v is %t", a, limits, complete)
			}
		}
		var listed []string
		for a := range bounds.Allocations() {
			listed = append(listed, fmt.Sprint(a))
		}
		if slices.Sort(feasible); !slices.Equal(slices.Sorted(slices.Values(listed)), feasible) {
			t.Errorf("under %+v: got %v, want %v", limits, listed, feasible)
		}
		for range bounds.Allocations() {
			break // the runtime panics if the list goes on
		}
	}
}

func TestSmallFigures(t *testing.T) {
	in, row := fair.FromInts([][]int64{{3, 2}, {1, 2}}), func(values ...int64) []*big.Rat { return fair.FromInts([][]int64{values}).Values[0] }
	featured := *in
	featured.Entitlements, featured.Limits = row(2, 1), &fair.Limits{}
	thirds := fair.Lottery{{Probability: big.NewRat(2, 3), Allocation: fair.Allocation{{0}, {1}}}, {Probability: big.NewRat(1, 3), Allocation: fair.Allocation{{1}, {0}}}}
	halves := fair.NewInstance(fractions("1/2 1", "0 1"))
	for got, want := range map[string]string{
		fmt.Sprint(fractions("1/2 1", "1/2 0").Expected(in)): "[7/2 1/2]",
		fmt.Sprintf("%#v", thirds.Marginals(in)):             "fair.Fractional[[2/3 1/3] [1/3 2/3]]",
		fmt.Sprintf("%#v %#v", in, (*fair.Instance)(nil)):    "fair.Instance[[3 2] [1 2]] (*fair.Instance)(nil)",
		fmt.Sprintf("%#v", &featured)[26:]:                   " entitlements [2 1] limits {AgentCapacities:[] AgentMinimums:[] ItemCapacities:[] ItemMinimums:[] AgentConflicts:[] ItemConflicts:[]}",
		fmt.Sprint(fair.TPS(row(1, -1), 2), fair.TPS(row(-4, -1), 2), fair.TPS(row(-1, -1, -1), 2), fair.TPS(nil, 2)):                                           "<nil> -4/1 -3/2 0/1",
		fmt.Sprint(fair.KindOf(row(0, -1)), fair.NewInstance(nil).N(), fair.Notions()[0]):                                                                       "chores 0PS",
		fmt.Sprint(fair.NotionMMS.IsShare(), fair.NotionEF.IsShare(), fair.Notion("?").IsShare()):                                                               "true false false",
		fmt.Sprint(fair.Class{Ordered: true}.ScaleFree(), fair.Class{Binary: true}.Contains(halves), fair.Class{Positive: true}.Contains(under(fair.Limits{}))): "true false true",
	} {
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestTheEdgesOfAClaimsText(t *testing.T) {
	for text, want := range map[string]string{
		"+" + strings.Repeat("1+", 49) + "1-EF":  "<nil>",
		"++" + strings.Repeat("1+", 49) + "1-EF": "past the limit",
		strings.Repeat("x", 60):                  strings.Repeat("x", 60) + `":`,
		"1/2-SD-EF":                              "SD-EF takes no ratio",
		"EF <= 1":                                "no known property",
	} {
		if _, err := fair.ParseClaim(text); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

// The enumeration must not go through what is infeasible, or these would never end.
func TestAllocationsAreListedWithoutDeadEnds(t *testing.T) {
	const size = 40
	for name, limits := range map[string]fair.Limits{
		"minimums":   {ItemMinimums: slices.Repeat([]int{1}, size)},
		"capacities": {AgentCapacities: []int{0}},
	} {
		in := fair.FromInts([][]int64{make([]int64, size)})
		if in.Limits = &limits; len(slices.Collect(in.Bounds().Allocations())) != 1 {
			t.Errorf("the %s leave more than one allocation", name)
		}
	}
	if in := fair.FromInts(slices.Repeat([][]int64{{1}}, size)); len(slices.Collect(in.Bounds().Allocations())) != 1+size {
		t.Error("one item has not one allocation for each agent, and one for nobody")
	}
}
