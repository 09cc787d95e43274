package argument

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/kernel/reason"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/rational"
)

// inValue turns a number of an agent's units into her values.
func (t *tree) inValue(agent int, units *big.Int) *big.Rat {
	return rational.Mul(new(big.Rat).SetInt(units), t.p.Units[agent])
}

// hasOnlyChores reports whether an agent's numbers read better as costs.
func (t *tree) hasOnlyChores(agent int) bool {
	row := t.p.Values[agent]
	return !slices.ContainsFunc(row, func(v *big.Int) bool { return v.Sign() > 0 }) && slices.ContainsFunc(row, func(v *big.Int) bool { return v.Sign() < 0 })
}

// floors says what the shares come to.
func (t *tree) floors(depth int) {
	var clauses []string
	for i, floor := range t.p.Floors[:t.in.N()] {
		if floor != nil {
			clauses = append(clauses, t.atLeast(i, i, +1, floor))
		}
	}
	if clauses != nil {
		t.say(depth, fmt.Sprintf("By the shares, and since each value is a sum of the items' values, %s.", joined(clauses, "and")))
	}
}

func (t *tree) bound(b notion.Bound) string {
	return t.atLeast(b.Viewer, b.Holder, b.Sign, big.NewInt(b.Least))
}

// atLeast says that sign times a bundle's value is at least so many units.
func (t *tree) atLeast(viewer, holder int, sign int64, least *big.Int) string {
	amount, isLower := rational.Mul(rational.Int(sign), t.inValue(viewer, least)), sign > 0
	own, others := "%[1]s gets %[3]s", "%[2]s's bundle is worth %[3]s to %[1]s"
	if t.hasOnlyChores(viewer) {
		amount, isLower, own, others = rational.Neg(amount), !isLower, "%[1]s bears %[3]s", "%[2]s's bundle costs %[1]s %[3]s"
	}
	format, extent := others, "at most "
	if viewer == holder {
		format = own
	}
	if isLower {
		extent = "at least "
	}
	return fmt.Sprintf(format, t.agent(viewer), t.agent(holder), extent+t.style.Number(amount))
}

// A demand is a term of a weighted sum, in words.
type demand struct {
	reason.Term
	text   string
	holder int
	unit   *big.Rat // of its numbers
}

// weights words a run of bounds, each with its reason, and the weights that follow.
func (t *tree) weights(b *branch) string {
	causes := map[int]string{} // by row
	for ; b.Sort == reason.Value; b = b.second {
		f := t.failure(b.first)
		if causes[t.p.BoundRow(len(b.Bounds))] = " for " + t.claimName(f.Position); f.isEnvy() && f.agent == b.Bound.Viewer && len(t.p.Conditions) == 1 {
			causes[t.p.BoundRow(len(b.Bounds))] = ""
		}
		if f.isRead && len(f.Choices) > 0 && f.Choices[0].IsAgent && b.Bound.Viewer == b.Bound.Holder {
			causes[t.p.BoundRow(len(b.Bounds))] += " toward " + t.chosen(f.Choices[0])
		}
	}
	demands := lists.Map(b.Terms, func(term reason.Term) demand {
		d := t.demand(b.Case, term.Row)
		d.Term, d.text = term, d.text+causes[term.Row]
		return d
	})
	needs := "we need that " + joined(lists.Map(demands, func(d demand) string { return d.text }), "and")
	if len(demands) == 1 && demands[0].Row == t.p.WeightingRow() {
		return "the weighted sum falls short, wherever the other items go"
	}
	if len(demands) == 1 {
		return needs + ", which the items left do not allow"
	}
	if !slices.ContainsFunc(demands, func(d demand) bool { return d.Manner != reason.Counted }) {
		return needs + t.counts(b.Case, demands)
	}
	return needs + t.sum(b.Case, demands)
}

func (t *tree) demand(c reason.Case, row int) demand {
	least, one := t.p.Row(c, row).Least, rational.Int(1)
	switch {
	case row < t.p.WeightingRow():
		return demand{text: t.atLeast(row, row, +1, least), holder: row, unit: t.p.Units[row]}
	case row == t.p.WeightingRow():
		return demand{text: "the weighted sum is reached"}
	case row < t.p.MinimumRow(0):
		holder := row - t.p.CapacityRow(0)
		return demand{text: fmt.Sprintf("%s holds at most %d", t.agent(holder), -least.Int64()), holder: holder, unit: one}
	case row < t.p.BoundRow(0):
		holder := row - t.p.MinimumRow(0)
		return demand{text: fmt.Sprintf("%s holds at least %d", t.agent(holder), least), holder: holder, unit: one}
	}
	b := c.Bounds[row-t.p.BoundRow(0)]
	return demand{text: t.bound(b), holder: b.Holder, unit: t.p.Units[b.Viewer]}
}

// lack returns what the open items must bring for one demand, in its manner.
func (t *tree) lack(c reason.Case, d demand) *big.Int {
	lack, _, _ := t.p.Weigh(c, []reason.Term{{Row: d.Row, Manner: d.Manner, Weight: big.NewInt(1)}})
	return lack
}

// counts says how many more items the demands take, or leave room for.
func (t *tree) counts(c reason.Case, demands []demand) string {
	lack, most, _ := t.p.Weigh(c, lists.Map(demands, func(d demand) reason.Term { return d.Term }))
	counts := strings.Join(lists.Map(demands, func(d demand) string { return new(big.Int).Abs(t.lack(c, d)).String() }), " + ")
	if lack.Sign() > 0 {
		return fmt.Sprintf("; that takes %s more items, and only %d can serve", counts, most)
	}
	return fmt.Sprintf("; that leaves room for %s more items, and %d must be placed", counts, most.Neg(most))
}

// sum gives the weights on the agents' own values, what is lacking under them, and the most that can be had.
func (t *tree) sum(c reason.Case, demands []demand) string {
	if slices.ContainsFunc(demands, func(d demand) bool { return d.unit == nil }) {
		return "; no way to place the items left, even in parts, gives all that"
	}
	weights, unit := rational.Integers(lists.Map(demands, func(d demand) *big.Rat { return rational.Quo(new(big.Rat).SetInt(d.Weight), d.unit) }))
	lack, most, _ := t.p.Weigh(c, lists.Map(demands, func(d demand) reason.Term { return d.Term }))
	scaled := func(x *big.Int) string {
		return t.style.Number(rational.Abs(rational.Quo(new(big.Rat).SetInt(x), unit)))
	}
	how := "in all"
	if slices.ContainsFunc(weights, func(weight *big.Int) bool { return weight.Cmp(weights[0]) != 0 }) {
		how = "with the weights " + strings.Join(lists.Map(weights, (*big.Int).String), ", ")
	}
	if slices.ContainsFunc(demands, func(d demand) bool { return d.Manner == reason.Capped }) {
		how += ", and no item counting for more than a need asks"
	}
	switch {
	case most.Sign() >= 0:
		return fmt.Sprintf("; %s, that lacks %s, and the items left bring at most %s", how, scaled(lack), scaled(most))
	case lack.Sign() <= 0:
		return fmt.Sprintf("; %s, that leaves room for %s, and the items left take at least %s", how, scaled(lack), scaled(most))
	}
	return fmt.Sprintf("; %s, that lacks %s, and the items left only take away", how, scaled(lack))
}
