package explain

import (
	"strings"
	"testing"

	"github.com/certify-fair/certify/fair"
)

func TestReadStaysOneShortSafeLine(t *testing.T) {
	in := fair.FromInts([][]int64{{}, {}, {}, {}, {}, {}})
	in.Agents[0], in.Agents[1] = "A\n\x1b", strings.Repeat("é", 100)
	want := `6 agents, 0 items (goods). Agents: A\n\x1b, ` + strings.Repeat("é", 23) + "…, a2, a3 and 2 more. Items: none."
	if got := Read(in, nil); got != want {
		t.Errorf("got %s\nwant %s", got, want)
	}
}

func TestEverySortOfLimitIsShown(t *testing.T) {
	for want, limits := range map[string]fair.Limits{
		"items may be left out": {ItemMinimums: []int{0, 0}},
		"at most 1 item for 1 of the agents; at least 0 to 1 item for each agent; exactly 1 agent for each item": {
			AgentCapacities: []int{1, fair.NoLimit}, AgentMinimums: []int{0, 1},
		},
		"at most 2 agents for each item; 2 conflicts between an agent and an item; 1 conflict between two items": {
			ItemCapacities: []int{2, 2}, ItemMinimums: []int{0, 0}, AgentConflicts: [][]int{{0}, {1}}, ItemConflicts: [][]int{{1}, {0}},
		},
	} {
		chores := fair.FromInts([][]int64{{-1, -1}, {-1, -1}})
		chores.Limits = &limits
		if got := strings.Join(Agents.Limits(chores), "; "); got != want {
			t.Errorf("got %s\nwant %s", got, want)
		}
	}
}
