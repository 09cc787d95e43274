package formula

import (
	"cmp"
	"context"
	"fmt"
	"math/big"
	"regexp"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/notion"
	"github.com/certify-fair/certify/rational"
)

// UpTo returns the conjecture at each size from its own up to so many agents
// and items, those with the fewest allocations first, once all are seen to have a formula.
func (c Conjecture) UpTo(ctx context.Context, agents, items int) ([]Conjecture, error) {
	if agents < c.Agents || items < c.Items {
		return nil, fmt.Errorf("agents %d..%d and items %d..%d leave no size; put the lesser number first", c.Agents, agents, c.Items, items)
	}
	// The largest comes first, so that a range that is too large is refused at once.
	var sizes []Conjecture
	for n := agents; n >= c.Agents; n-- {
		for m := items; m >= c.Items; m-- {
			size := c
			size.Agents, size.Items = n, m
			if err := size.Validate(ctx); err != nil {
				return nil, err
			}
			sizes = append(sizes, size)
		}
	}
	slices.SortFunc(sizes, func(a, b Conjecture) int {
		return cmp.Or(a.allocations()-b.allocations(), a.Agents-b.Agents, a.Items-b.Items)
	})
	return sizes, nil
}

// allocations counts them, but no further than just past the limit.
func (c Conjecture) allocations() int {
	count := 1
	for range c.Items {
		count = min(count*c.Agents, MaxAllocations+1)
	}
	return count
}

var timing = regexp.MustCompile(`(?i)^\s*ex\W?(ante|post)\W`)

// AtRatio returns the claim that a notion, which is written without a ratio, holds with this one.
func AtRatio(bare fair.Claim, kind fair.Kind, ratio *big.Rat) (fair.Claim, error) {
	if kind == fair.Mixed {
		return fair.Claim{}, fmt.Errorf("among mixed values no ratio of %.60q is best, since shares have both signs; take goods or chores", bare)
	}
	if d := notion.Lookup(bare.Notion()); d == nil || !d.TakesRatio(notion.Kind(kind)) || d.Bound != "" {
		return fair.Claim{}, fmt.Errorf("%.60q takes no ratio for %s, so it cannot be maximised; name a notion such as MMS", bare, kind)
	}
	text := ratio.RatString() + "-" + timing.ReplaceAllString(bare.String(), "")
	if bare.ExAnte() {
		text = "ex-ante " + text
	}
	claim, err := fair.ParseClaim(text)
	if err != nil || claim.Notion() != bare.Notion() || !hasRatio(bare, rational.Int(1)) || !hasRatio(claim, ratio) {
		return fair.Claim{}, fmt.Errorf("%.60q cannot be maximised; write the notion without a ratio", bare)
	}
	return claim, nil
}

func hasRatio(claim fair.Claim, ratio *big.Rat) bool {
	number, err := claim.Ratio(2, 2)
	if err != nil {
		return false
	}
	exact, isRational := number.Rat()
	return isRational && exact.Cmp(ratio) == 0
}
