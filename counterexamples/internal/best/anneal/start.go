package anneal

import (
	"context"

	"github.com/certify-fair/certify/allocate"
	"github.com/certify-fair/certify/fair"
)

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
