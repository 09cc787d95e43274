package allocate

import (
	"context"
	"fmt"

	"github.com/certify-fair/certify/allocate/internal/bobw"
	"github.com/certify-fair/certify/fair"
)

var bobwRule = Rule{
	name:       "bobw",
	summary:    "the best-of-both-worlds lottery of Babaioff, Ezra and Feige",
	guarantees: guarantees{fair.Goods: {"ex-ante PS", "1/2-TPS", "Prop1", "support <= n"}},
	run:        fixed(BoBW),
}

// BoBW is the main algorithm of Babaioff, Ezra and Feige, "On Best-of-Both-Worlds
// Fair-Share Allocations". For an instance of goods, it returns a lottery over
// at most n complete allocations, the likeliest first, in which every agent gets
//
//   - her proportional share in expectation, and
//   - in every allocation, half her truncated proportional share, and her
//     proportional share up to one item.
//
// Where the algorithm leaves a choice, it takes the most welfare, measured in
// proportional shares. It reads opts.Workers and opts.Progress. If ctx ends
// first, BoBW returns its error and no lottery.
func BoBW(ctx context.Context, in *fair.Instance, opts Options) (fair.Lottery, error) {
	if err := in.Validate(); err != nil {
		return nil, err
	}
	if err := in.Require("BoBW"); err != nil {
		return nil, fmt.Errorf("%w; %s", err, whatFits(in))
	}
	if kind := in.Kind(); kind != fair.Goods {
		return nil, fmt.Errorf("BoBW is for goods, and this is an instance of %s; rule %s fits it", kindName(kind), roundRobinRule.name)
	}
	prepared, err := bobw.New(ctx, in, bobw.Options{Workers: opts.Workers, Progress: opts.Progress})
	if err != nil {
		return nil, err
	}
	return prepared.Lottery(ctx)
}
