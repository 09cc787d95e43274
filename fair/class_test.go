package fair_test

import (
	"testing"

	"github.com/certify-fair/certify/fair"
)

func TestClassContains(t *testing.T) {
	for _, c := range []struct {
		class           fair.Class
		text            string
		inside, outside [][]int64
	}{
		{fair.Class{Positive: true}, "positive", [][]int64{{-1, -2}}, [][]int64{{1, 2}, {0, 1}}},
		{fair.Class{Binary: true}, "binary", [][]int64{{0, -1}}, [][]int64{{0, 2}}},
		{fair.Class{Bivalued: true}, "bivalued", [][]int64{{3, 7}, {7, 7}}, [][]int64{{3, 7}, {1, 7}}},
		{fair.Class{Identical: true}, "identical", [][]int64{{1, 2}, {1, 2}}, [][]int64{{1, 2}, {2, 4}}},
		{fair.Class{Ordered: true}, "ordered", [][]int64{{1, 1, 3}, {5, 0, 5}}, [][]int64{{1, 1, 3}, {5, 0, 4}}},
		{fair.Class{AgentTypes: 2}, "at most 2 agent types", [][]int64{{1}, {2}, {1}}, [][]int64{{1}, {2}, {3}}},
		{fair.Class{Positive: true, ItemTypes: 1}, "positive, 1 item type", [][]int64{{1, 1}, {2, 2}}, [][]int64{{1, 1}, {2, 3}}},
	} {
		if !c.class.Contains(fair.FromInts(c.inside)) || c.class.Contains(fair.FromInts(c.outside)) || c.class.String() != c.text {
			t.Errorf("%q must be called %q, hold %v and not hold %v", c.class, c.text, c.inside, c.outside)
		}
	}
}

func TestParseClass(t *testing.T) {
	if got, err := fair.ParseClass("Ordered", "binary"); err != nil || got != (fair.Class{Ordered: true, Binary: true}) {
		t.Errorf("got %v, %v", got, err)
	}
	if _, err := fair.ParseClass("submodular"); err == nil {
		t.Error("an unknown class was taken")
	}
}
