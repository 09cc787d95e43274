package placement

import (
	"context"
	"fmt"
	"math/big"
	"strings"

	"github.com/certify-fair/certify/allocate/internal/leximin"
	"github.com/certify-fair/certify/exactlp"
	"github.com/certify-fair/certify/internal/solve/lists"
)

// A choice is what is still open for one agent: her chances of some items.
type choice struct {
	leximin.Agent
	items  []int
	values []*big.Int
}

func (c choice) key() string {
	var key strings.Builder
	fmt.Fprintln(&key, c.Count.Lower, c.Count.Upper, c.Base, c.Scale, c.items, c.values)
	return key.String()
}

// raise settles each agent's choice by the leximin order. Agents with the same choice are one in
// the program, and it returns those groups.
func (p *placing) raise(ctx context.Context, phase string, choices []choice, items []exactlp.Bounds, ceiling *big.Rat) (groups [][]int, err error) {
	keys := lists.Map(choices, choice.key)
	first := lists.Classes(len(keys), func(i, k int) int { return strings.Compare(keys[i], keys[k]) })
	problem := leximin.Problem{Items: items, Ceiling: ceiling}
	for i, members := range lists.Group(first, len(keys)) {
		c := choices[i]
		if len(members) == 0 || len(c.items) == 0 {
			continue
		}
		// The program starts with a few cells for each member, and each group from another item on.
		const few = 4
		for k, j := range c.items {
			working := (k+i)%len(c.items) < few*len(members)
			problem.Cells = append(problem.Cells, &leximin.Cell{Agent: len(groups), Item: j, Value: c.values[k], Amount: p.mean(members, j), Working: working})
		}
		c.Members = len(members)
		problem.Agents, groups = append(problem.Agents, c.Agent), append(groups, members)
	}
	if err := problem.Raise(ctx, func(done int) { p.progress(phase, done, len(groups)) }); err != nil {
		return nil, err
	}
	for _, c := range problem.Cells {
		p.give(groups[c.Agent], c.Item, c.Amount)
	}
	return groups, nil
}
