package properties_test

import (
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/properties"
	"github.com/certify-fair/certify/rational"
)

func TestVerdictsIgnoreOrder(t *testing.T) { rapid.Check(t, verdictsIgnoreOrder) }
func FuzzVerdictsIgnoreOrder(f *testing.F) { properties.Fuzz(f, verdictsIgnoreOrder) }

func verdictsIgnoreOrder(t *rapid.T) {
	in, outcome := drawOutcome(t)
	p := reordering{
		agents: rapid.Permutation(positions(in.N())).Draw(t, "agents"),
		items:  rapid.Permutation(positions(in.M())).Draw(t, "items"),
	}
	twin := fair.NewInstance(p.matrix(in.Values))
	twin.Entitlements = slices.Clone(in.Entitlements)
	for i, entitlement := range in.Entitlements {
		twin.Entitlements[p.agents[i]] = entitlement
	}
	mustAgree(t, notion.AgentOrder|notion.ItemOrder, in, outcome, twin, p.outcome(outcome))
}

func TestVerdictsIgnoreScale(t *testing.T) { rapid.Check(t, verdictsIgnoreScale) }
func FuzzVerdictsIgnoreScale(f *testing.F) { properties.Fuzz(f, verdictsIgnoreScale) }

func verdictsIgnoreScale(t *rapid.T) {
	in, outcome := drawOutcome(t)
	// The last two take values beyond the range of a float64.
	text := rapid.SampledFrom([]string{"2", "1/3", "1000000007/97", "4611686018427387904", "1e-30", "1e400", "1e-400"}).Draw(t, "factor")
	factors := slices.Repeat([]*big.Rat{rational.Int(1)}, in.N())
	factor, _ := new(big.Rat).SetString(text)
	change := notion.RowScale
	factors[rapid.IntRange(0, in.N()-1).Draw(t, "agent")] = factor
	if rapid.IntRange(0, 3).Draw(t, "all rows") == 3 {
		change, factors = notion.CommonScale, []*big.Rat{factor}
	}
	twin := scaled(in, factors...)
	twin.Entitlements = in.Entitlements
	mustAgree(t, change, in, outcome, twin, outcome)
}

// mustAgree asks every claim that declares an invariance, plain and with a ratio, before and after that change.
func mustAgree(t *rapid.T, change notion.Invariance, in *fair.Instance, outcome fair.Outcome, twin *fair.Instance, twinOutcome fair.Outcome) {
	at := rapid.SampledFrom(commonRatios(int64(in.N()), int64(in.M()))).Draw(t, "ratio")
	var texts []string
	for _, form := range claimForms {
		if form.definedFor(in, outcome) {
			if texts = append(texts, form.timing+form.name); slices.Contains(form.ratioKinds, in.Kind()) {
				texts = append(texts, form.timing+at.text+"-"+form.name)
			}
		}
	}
	if outcome.Support() != nil {
		texts = append(texts, "support <= n")
	}
	claims := slices.DeleteFunc(fair.MustParseClaims(texts...), func(claim fair.Claim) bool {
		return !notion.Of(claim).Invariant.Has(change) || isSlow(claim.Notion(), in)
	})
	before, after := verdictsOn(t, in, outcome, claims...), verdictsOn(t, twin, twinOutcome, claims...)
	for k, claim := range claims {
		if before[k] != after[k] {
			t.Fatalf("%v %v on %s with %v, but %v on %s with %v", claim, before[k], valuesOf(in), outcome, after[k], valuesOf(twin), twinOutcome)
		}
	}
}

func positions(count int) []int {
	all := make([]int, count)
	for k := range all {
		all[k] = k
	}
	return all
}

// A reordering gives the new position of each agent and item.
type reordering struct{ agents, items []int }

func (p reordering) matrix(rows [][]*big.Rat) [][]*big.Rat {
	moved := make([][]*big.Rat, len(rows))
	for i, row := range rows {
		moved[p.agents[i]] = make([]*big.Rat, len(row))
		for j, v := range row {
			moved[p.agents[i]][p.items[j]] = v
		}
	}
	return moved
}

func (p reordering) allocation(a fair.Allocation) fair.Allocation {
	moved := make(fair.Allocation, len(a))
	for i, bundle := range a {
		for _, j := range bundle {
			moved[p.agents[i]] = append(moved[p.agents[i]], p.items[j])
		}
	}
	return moved
}

func (p reordering) outcome(outcome fair.Outcome) fair.Outcome {
	switch outcome := outcome.(type) {
	case fair.Allocation:
		return p.allocation(outcome)
	case fair.Fractional:
		return fair.Fractional(p.matrix(outcome))
	}
	var moved fair.Lottery
	for _, entry := range slices.Backward(outcome.(fair.Lottery)) {
		moved = append(moved, fair.Entry{Probability: entry.Probability, Allocation: p.allocation(entry.Allocation)})
	}
	return moved
}
