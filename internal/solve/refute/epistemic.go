package refute

import (
	"math"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/kernel/reason"
	"github.com/certify-fair/certify/internal/solve/regroup"
	"github.com/certify-fair/certify/rational"
)

// A regrouping is an epistemic claim about an agent with a bundle.
type regrouping struct {
	claim, agent int
	bundle       uint64
}

// eachEpistemic calls visit with each epistemic claim and each agent, until that returns true.
func (s *search) eachEpistemic(visit func(condition *reason.Condition, node *reason.Node) bool) bool {
	for _, condition := range s.p.Conditions {
		if condition.Reading.Definition.Family != notion.EpistemicFamily {
			continue
		}
		for agent := range s.n {
			if visit(condition, &reason.Node{Sort: reason.Regrouping, Claim: condition.Position, Agent: agent}) {
				return true
			}
		}
	}
	return false
}

// innerTree returns the tree that follows a node of regrouping in a case, or nil.
func (s *search) innerTree(c reason.Case, node *reason.Node) []byte {
	p, within, err := s.p.Regrouped(c, node)
	if err != nil {
		return nil
	}
	if s.inner == nil {
		s.inner = map[*reason.Problem]*search{}
	}
	if s.inner[p] == nil {
		s.inner[p] = newSearch(s.meter, p, Options{})
	}
	if inner := s.inner[p]; inner.refuteRoot(within) {
		return inner.tree
	}
	return nil
}

func (s *search) writeRegrouping(node *reason.Node, tree []byte) bool {
	s.write(node)
	s.tree, s.words = append(s.tree, tree...), s.words+len(tree)
	return true
}

func (s *search) closesByRegrouping(c reason.Case) bool {
	if s.regrouped == nil {
		s.regrouped = map[regrouping][]byte{}
	}
	return s.eachEpistemic(func(_ *reason.Condition, node *reason.Node) bool {
		key := regrouping{node.Claim, node.Agent, c.Has[node.Agent]}
		tree, isKnown := s.regrouped[key]
		if !isKnown {
			tree = s.innerTree(c, node)
			s.regrouped[key] = tree
		}
		return tree != nil && s.writeRegrouping(node, tree)
	})
}

// boundByLeastShares shows, where the allocations are many, that an epistemic
// claim gives each agent at least the least share of its base.
func (s *search) boundByLeastShares(c *reason.Case) {
	const few = 100
	if !s.isSmall || math.Pow(float64(s.n), float64(s.m)) <= few {
		return
	}
	s.eachEpistemic(func(condition *reason.Condition, node *reason.Node) bool {
		i, reading := node.Agent, condition.Reading
		solver := regroup.New(reading.Definition.Base, fair.Kind(reading.Setting.Kind), s.p.In.Values[i], reading.Setting.Weights, i)
		if solver == nil {
			return false
		}
		allocation, share := solver.Least(s.meter, s.p.In.Values[i], i)
		if allocation == nil {
			return false
		}
		bound := notion.Bound{Viewer: i, Holder: i, Sign: +1, Least: rational.Ceil(rational.Quo(share, s.p.Units[i])).Int64()}
		if tree := s.innerTree(c.With(bound.Negated()), node); tree != nil {
			s.write(&reason.Node{Sort: reason.Value, Bound: bound.Negated()})
			s.writeRegrouping(node, tree)
			*c = c.With(bound)
		}
		return false
	})
}
