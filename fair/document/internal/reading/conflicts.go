package reading

import (
	"fmt"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/text/phrase"
)

// A Barring is a cell that lists those with whom one agent or item has a conflict.
type Barring struct {
	Side     Side // of the owner
	Position int
	List     string
	Where    string
}

// Bar records that an agent may not hold an item.
func (r *Reader) Bar(in *fair.Instance, agent, item int) {
	if r.Terms.AgentConflicts == nil {
		r.Terms.AgentConflicts = make([][]int, in.N())
	}
	r.Terms.AgentConflicts[agent] = append(r.Terms.AgentConflicts[agent], item)
}

// settleBarrings waits until all names are known, since a second table may bring some.
func (r *Reader) settleBarrings(in *fair.Instance) error {
	if r.Barrings == nil {
		return nil
	}
	others := map[Side]*Roster{AgentSide: RosterOf(ItemSide, in.Items), ItemSide: RosterOf(AgentSide, in.Agents)}
	for _, b := range r.Barrings {
		names := others[b.Side]
		for _, name := range SplitList(b.List, SeparatorOf(b.List), names.Knows) {
			k, err := names.Find(name)
			switch {
			case err != nil && MeansNone(name):
			case err != nil:
				return Doubtf([]Offer{Try("passes over the conflicts", "ignore-constraints", "")}, "%s, which lists conflicts: %v", b.Where, err)
			case b.Side == AgentSide:
				r.Bar(in, b.Position, k)
			default:
				r.Bar(in, k, b.Position)
			}
		}
	}
	return nil
}

// noteSilence names the agents who gave no value at all.
func (r *Reader) noteSilence(in *fair.Instance) {
	var silent []int
	for i, row := range in.Values {
		if len(row) > 0 && !slices.ContainsFunc(row, r.IsStated) {
			silent = append(silent, i)
		}
	}
	if len(silent) == 0 || r.Chances {
		return
	}
	var names []string
	for _, i := range silent {
		names = append(names, in.Agents[i])
	}
	where := ""
	if r.PlaceOfAgent != nil {
		where = fmt.Sprintf(", from %s", r.PlaceOfAgent(silent[0]))
	}
	r.Notef("nothing at all is stated for %s (%s%s), who will still take part", phrase.Count(len(silent), "agent"), phrase.QuoteSome(names), where)
}
