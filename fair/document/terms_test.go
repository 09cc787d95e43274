package document

import (
	"math/big"
	"strings"
	"testing"

	"github.com/certify-fair/certify/fair"
)

var termCases = []readCase{
	{reason: "entitlements", text: with(`"entitlements": [2, "1/2"]`), want: named + "|w=2 1/2"},
	{reason: "entitlements by name, as fairpyx calls them", text: with(`"agent_entitlements": {"bob": 1, "Ann": 3}`), want: named + "|w=3 1"},
	{reason: "equal entitlements are none", text: with(`"entitlements": [2, 2.0]`), want: named},
	{reason: "entitlements first", text: `{"entitlements": {"a1": 1, "0": 2}, "valuations": [[6, 3], [5, 4]]}`, want: unnamed + "|w=2 1"},
	{reason: "entitlements by flag", text: `[[6, 3], [5, 4]]`, opts: Options{Entitlements: "2:1"}, want: unnamed + "|w=2 1"},
	{reason: "a flag prevails", text: with(`"entitlements": [2, 1]`), opts: Options{Entitlements: "25%,75%"}, want: named + "|w=1/4 3/4", note: "replaces"},
	{reason: "entitlements are no constraint", text: with(`"entitlements": [2, 1], "item_weights": 1`), opts: Options{IgnoreConstraints: true}, want: named + "|w=2 1", note: "item_weights"},
	{reason: "entitlement 0", text: with(`"entitlements": [1, 0]`), err: "in entitlements[1]: an entitlement must be positive"},
	{reason: "negative entitlement", text: with(`"entitlements": {"Bob": -1}`), err: "in entitlements.Bob: an entitlement must be positive"},
	{reason: "too few entitlements", text: with(`"entitlements": [1]`), err: "in entitlements: 1 number for 2 agents"},
	{reason: "too many entitlements", text: with(`"entitlements": [1, 2, 3]`), err: "3 numbers for 2 agents"},
	{reason: "an agent without one", text: with(`"entitlements": {"Ann": 1}`), err: `"Bob" has no entitlement`},
	{reason: "an unknown agent's", text: with(`"entitlements": {"Anne": 1}`), err: `in entitlements: unknown agent "Anne"`},
	{reason: "under both keys", text: with(`"entitlements": [1, 2], "agent_entitlements": [1, 2]`), err: "duplicate key"},
	{reason: "too few by flag", text: `[[6], [5]]`, opts: Options{Entitlements: "2"}, err: "--entitlements gives 1 number for 2 agents"},
	{reason: "0 by flag", text: `[[6], [5]]`, opts: Options{Entitlements: "2,0"}, err: `--entitlements, for the agent "a1"`},
	{reason: "no list", text: `[[6], [5]]`, opts: Options{Entitlements: "2,,1"}, err: "no list of numbers"},
	{reason: "no such column", text: `[[6], [5]]`, opts: Options{Entitlements: "share"}, err: "no column or row of that name"},
	{reason: "with limits", text: with(`"entitlements": [1, 2], "agent_capacities": 1`), err: "in entitlements: limits together with unequal entitlements"},

	{reason: "one number, a list, an object", text: with(`"agent_capacities": [1, null], "agent_minimums": 1, "item_capacities": {"car": 2}, "item_minimums": {"car": 1}`),
		want: named + "|1..1 1..;0..1 1..2"},
	{reason: "chores fill their seats", text: `{"costs": [[6, 3]], "item_capacities": [2, 3], "item_minimums": {"g0": 1}}`, want: "a0|g0,g1|-6 -3|0..;1..2 3..3"},
	{reason: "conflicts", text: with(`"agent_conflicts": {"Bob": ["car", 1]}, "item_conflicts": [["car", "piano"], []]`), want: named + "|0.. 0..![1];0..1![1] 0..1![0]"},
	{reason: "limits that are none", text: with(`"item_capacities": 1, "agent_minimums": 0, "agent_conflicts": {"Ann": []}, "item_conflicts": null`), want: named},
	{reason: "limits by flag", text: `[[6, 3], [5, 4]]`, opts: Options{AgentCapacity: "1,2", AgentMinimum: "1", ItemCapacity: "3", ItemMinimum: "0,2"}, want: unnamed + "|1..1 1..2;0..3 2..3"},
	{reason: "a missing key is a conflict", text: `{"Ann": {"piano": 0}, "Bob": {"piano": 5, "car": 4}}`, opts: Options{Unlisted: UnlistedConflict},
		want: "Ann,Bob|piano,car|0 0;5 4|0..![1] 0..;0..1 0..1"},
	{reason: "shared items", text: with(`"item_capacities": 2, "allocation": [[0], [0, 1]]`), want: named + "|0.. 0..;0..2 0..2|[[0] [0 1]]"},
	{reason: "shared by flag", text: with(`"allocation": [[0], [0]]`), opts: Options{ItemCapacity: "2"}, want: named + "|0.. 0..;0..2 0..2|[[0] [0]]"},
	{reason: "a broken limit is read", text: `{"costs": [[6, 3], [5, 4]], "agent_capacities": 0, "allocation": [[0], [0]]}`, want: "a0,a1|g0,g1|-6 -3;-5 -4|0..0 0..0;1..1 1..1|[[0] [0]]"},
	{reason: "two seats for one agent", text: with(`"item_capacities": 2, "allocation": [[0, 0], []]`), err: "given twice"},
	{reason: "the outcome's own limits", text: `{"agents": ["Bob", "Ann"], "agent_capacities": [1, 2], "allocation": {}}`, opts: Options{Instance: known}, want: named + "|0..2 0..1;0..1 0..1|[[] []]"},
	{reason: "negative limit", text: with(`"agent_capacities": {"Bob": -1}`), err: "in agent_capacities.Bob: a limit is a whole number"},
	{reason: "half a seat", text: with(`"item_capacities": 1.5`), err: "in item_capacities: a limit is a whole number"},
	{reason: "huge limit", text: `[[1]]`, opts: Options{ItemCapacity: "1e30"}, err: "a limit is a whole number"},
	{reason: "minimum above capacity", text: with(`"item_minimums": {"car": 2}`), err: `in item_minimums: the item "car" has the minimum 2, above its capacity of 1`},
	{reason: "conflict with an unknown item", text: with(`"agent_conflicts": {"Ann": ["cat"]}`), err: `in agent_conflicts.Ann[0]: unknown item "cat"`},

	{reason: "copies", text: with(`"item_copies": {"piano": 2}, "agent_conflicts": {"Ann": ["piano"]}, "item_capacities": [2, 1], "allocation": {"Bob": ["piano#2", "car"]}`),
		want: "Ann,Bob|piano#1,piano#2,car|6 6 3;5 5 4|0..![0 1] 0..;0..2 0..2 0..1|[[] [1 2]]"},
	{reason: "unnamed copies", text: `{"valuations": [[6, 3]], "item_copies": 2}`, want: "a0|g0,g1,g2,g3|6 6 3 3"},
	{reason: "no copies", text: with(`"item_copies": 0`), err: "from 1"},
	{reason: "too many copies", text: with(`"item_copies": 1000000000`), err: "in item_copies: too many items"},

	{reason: "positions as keys", text: `{"0": [1], "1": [0]}`, opts: Options{Instance: fair.NewInstance(known.Values)}, want: unnamed + "|[[1] [0]]"},
	{reason: "no positions among the named", text: `{"0": [1]}`, opts: Options{Instance: known}, err: `unknown agent "0"`},
}

func TestTerms(t *testing.T) { runCases(t, "d.json", termCases) }

func TestCanonicalBytesOfTerms(t *testing.T) {
	for members, want := range map[string]string{
		`"agent_entitlements": [0.5, 2]`: `"entitlements": ["1/2", 2]`,
		`"item_conflicts": {"car": ["piano"]}, "agent_conflicts": {"Bob": [1, 0]}, "item_minimums": 1, "item_capacities": 2, "agent_minimums": [0, 1], "agent_capacities": {"Bob": 1}`: `"agent_capacities": [null, 1],
  "agent_minimums": [0, 1],
  "item_capacities": [2, 2],
  "item_minimums": [1, 1],
  "agent_conflicts": {
    "Bob": ["piano", "car"]
  },
  "item_conflicts": {
    "piano": ["car"],
    "car": ["piano"]
  }`,
	} {
		if got := mustWrite(t, mustRead(t, with(members), Options{})); !strings.HasSuffix(got, "[5, 4]\n  ],\n  "+want+"\n}\n") {
			t.Errorf("%s is written as %s", members, got)
		}
	}
}

func TestWhatChangesNothingIsNotWritten(t *testing.T) {
	in := *known
	in.Entitlements, in.Limits = []*big.Rat{big.NewRat(2, 1), big.NewRat(2, 1)}, &fair.Limits{ItemCapacities: []int{1, 1}, AgentConflicts: [][]int{{}, nil}}
	if got, want := mustWrite(t, &Document{Instance: &in}), mustWrite(t, &Document{Instance: known}); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
