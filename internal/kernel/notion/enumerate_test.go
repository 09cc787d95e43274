package notion

import (
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"
)

func TestSplitsComeOnceUpToHoldersWhoAreAlike(t *testing.T) {
	allAlike := func(_, _ int) bool { return true }
	if got := fmt.Sprint(slices.Collect(splits(make([][]int, 2), upTo(3), upTo(2), allAlike))); got != "[[[0 1 2] []] [[0 1] [2]] [[0 2] [1]] [[0] [1 2]]]" {
		t.Errorf("got %s", got)
	}
	setting := NewSetting(Goods, []*big.Rat{one}, 3)
	setting.Parameters = []*big.Rat{big.NewRat(2, 1)}
	count := 0
	for range outOfDShare(View{Setting: setting}).(Greatest) {
		count++
	}
	if count != 4 {
		t.Errorf("three items have %d partitions in two", count)
	}
}

func TestAGroupIsSeenInRisingOrder(t *testing.T) {
	third := big.NewRat(1, 3)
	v := View{Setting: NewSetting(Goods, []*big.Rat{third, third, third}, 3), Agent: 1, Bundles: [][]int{{2}, {0}, {1}}}
	if got := fmt.Sprint(slices.Collect(v.Groups()), v.Among([]int{0, 1}).Items); got != "[[0 1] [0 1 2] [1 2]] [0 2]" {
		t.Errorf("got %s", got)
	}
	for range v.Groups() {
		break // the runtime panics if the list goes on
	}
}

func TestFamiliesInheritFromTheirBase(t *testing.T) {
	if !PMMS.Costly || PProp.Costly || GMMS.Statement == nil || GAPS.Statement != nil {
		t.Error("a family's cost or statement is not that of its base")
	}
	if got := PMMS.Sides(Goods).Against + SDEF.Sides(Chores).Gets + SDEF.Sides(Goods).Gets; !strings.Contains(got, "MMS of what they and") || !strings.Contains(got, "rank) of their best") {
		t.Errorf("got %s", got)
	}
}
