package counterexamples

import (
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
)

// caveatEntries show where a statement of the paper needs a condition that it
// leaves unsaid, or warns without an example.
func caveatEntries() []Entry {
	const remark = "A remark on " + babaioffEzraFeige
	improvable := [][]int64{{2, 3, 2, 1, 1, 3}, {1, 2, 2, 2, 4, 2}}
	return []Entry{{
		Name:  "small-spread",
		Title: "Small spread does not give Prop1",
		Statement: "A coin decides who gets the 5 and who gets the rest. That implements the even split with a spread of one item, " +
			"yet 5+2 is below the PS of 15/2.",
		Source: remark + ", Lemma 10 and Proposition 11",
		Agents: 2, command: "-", claims: []string{"ex-ante EF", "faithful", "Prop1"},
		build: singleInstance(sameForAll(2, 5, 2, 2, 1, 2, 2, 1),
			oneIn(2, []int{0}, []int{1, 2, 3, 4, 5, 6}), oneIn(2, []int{1, 2, 3, 4, 5, 6}, []int{0})),
	}, {
		Name:  "envy-cycle-item-order",
		Title: "Envy-cycle elimination in item order is not half-fair",
		Statement: "If the items are handed out in order, rather than each agent picking her best, " +
			"one agent ends with 1, below 2/3 of her TPS of 2.",
		Source: remark + ", Appendix A",
		Agents: 2, command: "-", claims: []string{"EF1", "half-fair", "n/(2n-1)-TPS"},
		build: singleInstance(sameForAll(2, 1, 1, 10), oneIn(1, []int{0, 2}, []int{1})),
	}, {
		Name:  "empty-allocation",
		Title: "The empty allocation is EF1 and half-fair, and gives no share",
		Statement: "Allocating nothing is EF1 and half-fair, but neither Prop1 nor n/(2n-1)-TPS: " +
			"both implications need a complete allocation.",
		Source: remark + ", Section 1.1 and Proposition 20",
		Agents: 2, command: "-", claims: []string{"EF1", "half-fair", "Prop1", "n/(2n-1)-TPS"},
		build: singleInstance(sameForAll(2, 1, 1, 1, 1), oneIn(1, nil, nil)),
	}, {
		Name:      "zero-valued-good",
		Title:     "EFX gives half-fair only if goods worth 0 count",
		Statement: "The bundle {1} against {3, 0} is EFX+, and is neither EFX nor half-fair.",
		Source:    remark + ", Appendix A",
		Agents:    2, command: "-", claims: []string{"EFX+", "EFX", "half-fair"},
		build: singleInstance(sameForAll(2, 1, 3, 0), oneIn(1, []int{0}, []int{1, 2})),
	}, {
		Name:  "zero-tps",
		Title: "With a TPS of 0, more than n items reach it",
		Statement: "Both TPS are 0, so all three items would be exceptional for both agents, and the second agent's values " +
			"cannot be scaled to sum to n. The main theorem holds all the same.",
		Source: remark + ", Remark 12 and Proposition 13",
		Agents: 2, command: "allocate -", claims: []string{"ex-ante PS", "1/2-TPS", "Prop1", "support <= n"},
		build: singleInstance([][]int64{{1, 0, 0}, {0, 0, 0}}),
	}, {
		Name:      "before-pareto-improvement",
		Title:     "A Prop1 allocation that is not PO",
		Statement: "This allocation is Prop1. The one in after-pareto-improvement dominates it.",
		Source:    remark + ", Corollary 9",
		Agents:    2, command: "-", claims: []string{"Prop1", "PO"},
		build: singleInstance(improvable, oneIn(1, []int{0, 1, 2, 4}, []int{3, 5})),
	}, {
		Name:      "after-pareto-improvement",
		Title:     "A Pareto improvement can lose Prop1",
		Statement: "This allocation dominates the one in before-pareto-improvement and is PO, but it is not Prop1.",
		Source:    remark + ", Corollary 9",
		Agents:    2, command: "-", claims: []string{"Prop1", "PO"},
		build: singleInstance(improvable, oneIn(1, []int{0, 1, 2, 3, 5}, []int{4})),
	}, {
		Name:  "two-small-items",
		Title: "Two small items can be worth more than 2, and EF1 is not half-fair",
		Statement: "In big-and-small, an agent's own small item and another are worth 2+ε(n-2)/(n-1), not at most 2-ε. " +
			"That is still far below her MMS of n: this allocation is EF1 and is not half-fair.",
		Source: remark + ", Example 3",
		Agents: 5, family: &familySizes{least: 4, most: 1000}, command: "-", claims: []string{"EF1", "half-fair"},
		build: twoSmallItems,
	}}
}

// twoSmallItems gives the first agent two small items, and each other agent a
// big item and, but for the second, her own small one.
func twoSmallItems(n int) document.Document {
	bundles := [][]int{{0, 1}, {n}}
	for i := 2; i < n; i++ {
		bundles = append(bundles, []int{i, n + i - 1})
	}
	return document.Document{Instance: bigAndSmall(n), Lottery: fair.Lottery{oneIn(1, bundles...)}}
}
