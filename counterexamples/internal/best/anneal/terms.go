package anneal

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/mms"
	"github.com/certify-fair/certify/rational"
)

// An envyRule says what may be removed before two bundles are compared. A later rule is stricter.
type envyRule int

const (
	anyEnvy         envyRule = iota
	upToLargest              // EF1
	upToLeastValued          // EFX+
	upToSmallest             // EFX
	noEnvy                   // EF
)

var envyRules = map[fair.Notion]envyRule{
	fair.NotionEF1: upToLargest, fair.NotionEFXPlus: upToLeastValued, fair.NotionEFX: upToSmallest, fair.NotionEF: noEnvy,
}

// terms are claims as the search reads them: the inequalities that steer it, and
// the other claims, which are left to the certifier.
type terms struct {
	floors         []float64 // on each agent's level in each allocation
	envy           envyRule
	expectedFloors []*big.Rat // on her expected value, or nil
	expectedLevels []float64  // the same as levels
	expectedEnvy   bool       // ex-ante EF
	optimal        bool       // PO
	onlyTight      bool       // ex-ante fPO, which the search meets by one set of weights
	ofEach, ofAll  []fair.Claim
}

func (s *Search) readTerms(ctx context.Context, claims []fair.Claim) (*terms, error) {
	none := slices.Repeat([]float64{math.Inf(-1)}, s.n)
	t := &terms{floors: none, expectedLevels: slices.Clone(none), expectedFloors: make([]*big.Rat, s.n)}
	for _, claim := range claims {
		enforced, err := s.readClaim(ctx, t, claim)
		if err != nil {
			return nil, err
		}
		scope := notion.Of(claim).Scope
		switch {
		case enforced:
		case claim.ExAnte() || scope == notion.WholeLottery || scope == notion.Chances:
			t.ofAll = append(t.ofAll, claim)
		default:
			t.ofEach = append(t.ofEach, claim)
		}
	}
	return t, nil
}

// readClaim adds what a claim can steer by, and reports whether that is all that it asks.
func (s *Search) readClaim(ctx context.Context, t *terms, claim fair.Claim) (enforced bool, err error) {
	exact, err := claim.Ratio(s.n, s.m)
	if err != nil {
		return false, err
	}
	ratio := exact.Enclose(64)
	isOne := ratio.Lo.Cmp(rational.Int(1)) == 0 && ratio.Hi.Cmp(ratio.Lo) == 0
	shares, err := s.sharesOf(ctx, claim.Notion())
	if err != nil {
		return false, err
	}
	for i, share := range shares {
		owed := rational.Max(rational.Mul(ratio.Lo, share), rational.Mul(ratio.Hi, share))
		if !claim.ExAnte() {
			t.floors[i] = max(t.floors[i], s.level(i, owed))
		} else if t.expectedFloors[i] == nil || owed.Cmp(t.expectedFloors[i]) > 0 {
			t.expectedFloors[i], t.expectedLevels[i] = owed, s.level(i, owed)
		}
	}
	rule, isEnvy := envyRules[claim.Notion()]
	switch {
	case shares != nil:
		return true, nil
	case claim.Notion() == fair.NotionPO:
		t.optimal = true
		return true, nil
	case claim.Notion() == fair.NotionFPO && claim.ExAnte() && s.tight != nil:
		t.onlyTight = true
		return true, nil
	case claim.Notion() == fair.NotionEF && claim.ExAnte() && isOne:
		t.expectedEnvy = true
		return true, nil
	case isEnvy && !claim.ExAnte() && isOne:
		t.envy = max(t.envy, rule)
		return true, nil
	}
	return false, nil
}

// maximinSteps is the most work on all the maximin shares together.
const maximinSteps = 60_000_000

// sharesOf returns for each agent a value that is enough for a notion, or nil if the search knows none.
func (s *Search) sharesOf(ctx context.Context, name fair.Notion) (shares []*big.Rat, err error) {
	weights := s.in.Weights()
	switch {
	case name == fair.NotionPS:
		shares = lists.Of(s.n, func(i int) *big.Rat { return fair.WeightedPS(s.in.Values[i], weights[i]) })
	case name == fair.NotionTPS:
		shares = lists.Of(s.n, func(i int) *big.Rat { return fair.WeightedTPS(s.in.Values[i], weights[i]) })
	case name == fair.NotionMMS:
		for i := len(s.maximin); i < s.n; i++ {
			result, err := mms.SolveWeighted(ctx, s.in.Values[i], weights, i, mms.Options{Effort: 1 + maximinSteps/int64(s.n)})
			if err != nil {
				return nil, err
			}
			s.maximin = append(s.maximin, result.Upper)
		}
		shares = s.maximin
	case name == fair.NotionFNSW && s.efficient != nil:
		shares = s.efficient.Expected(s.in) // for goods, it is the market's
	}
	return shares, nil
}
