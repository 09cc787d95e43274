package allocate

import (
	"context"
	"errors"
	"fmt"

	"github.com/certify-fair/certify/fair"
)

// supportOfRounding has a parameter: f counts the fractions strictly between 0 and 1.
const supportOfRounding = "support <= f+1"

var faithfulRule = Rule{
	name:       "faithful",
	summary:    "a lottery whose marginals are exactly the document's own fractional allocation",
	guarantees: forGoodsOrChores("faithful", supportOfRounding),
	weighted:   forGoodsOrChores("faithful", supportOfRounding),
	limited:    forGoodsOrChores("feasible", "faithful", supportOfRounding),
	limits:     withoutItemConflicts,
	run:        faithful,
}

func faithful(ctx context.Context, in *fair.Instance, opts Options) (fair.Lottery, map[string]string, error) {
	if opts.Fractional == nil {
		return nil, nil, errors.New(`there is no fractional allocation to round; give one as "fractional", or use another rule`)
	}
	lottery, err := Round(ctx, in, opts.Fractional)
	if err != nil {
		return nil, nil, err
	}
	f := 0
	for _, row := range opts.Fractional {
		for _, part := range row {
			if !part.IsInt() {
				f++
			}
		}
	}
	return lottery, map[string]string{supportOfRounding: fmt.Sprintf("support <= %d", f+1)}, nil
}
