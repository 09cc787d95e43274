package evidence

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"sync"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

// A Subject is a valid instance with a valid outcome, neither of which may
// change while it is in use. It is safe for concurrent use.
type Subject struct {
	in      *fair.Instance
	kind    fair.Kind
	lottery fair.Lottery // nil for a fractional allocation
	// Each is computed once, when it is first needed.
	marginals func() fair.Fractional
	expected  func() []*big.Rat
	values    func() [][]*big.Rat // [i][k]: agent i's value in allocation k
	standings func() []Standing
}

// NewSubject validates an instance and an outcome.
func NewSubject(in *fair.Instance, outcome fair.Outcome) (*Subject, error) {
	if err := in.Validate(); err != nil {
		return nil, err
	}
	if outcome == nil {
		return nil, errors.New("there is no outcome to check; give an allocation, a lottery or a fractional allocation")
	}
	if err := outcome.Validate(in); err != nil {
		return nil, err
	}
	s := &Subject{in: in, kind: in.Kind(), lottery: outcome.Support()}
	s.marginals = sync.OnceValue(func() fair.Fractional { return outcome.Marginals(in) })
	s.expected = sync.OnceValue(func() []*big.Rat { return outcome.Expected(in) })
	s.standings = sync.OnceValue(s.computeStandings)
	s.values = sync.OnceValue(func() [][]*big.Rat {
		values := make([][]*big.Rat, in.N())
		for i := range values {
			for _, entry := range s.lottery {
				values[i] = append(values[i], in.Value(i, entry.Allocation[i]))
			}
		}
		return values
	})
	return s, nil
}

// Standings returns each agent's shares and values. Do not change the result.
func (s *Subject) Standings() []Standing { return s.standings() }

func (s *Subject) computeStandings() []Standing {
	standings := make([]Standing, s.in.N())
	for i, row := range s.in.Values {
		standing := &standings[i]
		standing.Name, standing.Expected.Rat = s.in.Agents[i], s.expected()[i]
		standing.PS.Rat = fair.PS(row, s.in.N())
		if s.kind != fair.Mixed {
			standing.TPS.Rat = fair.TPS(row, s.in.N())
		}
		if values := s.values()[i]; len(values) > 0 {
			standing.Worst.Rat, standing.Best.Rat = rational.Min(values[0], values...), rational.Max(values[0], values...)
		}
	}
	return standings
}

// Admit reports why a claim cannot be made about the subject, if it cannot.
func (s *Subject) Admit(claim fair.Claim) error {
	_, err := s.ratio(claim)
	return err
}

func (s *Subject) ratio(claim fair.Claim) (rational.Real, error) {
	if err := claim.DefinedFor(s.kind); err != nil {
		return rational.Real{}, err
	}
	if s.lottery == nil && !claim.ExAnte() {
		return rational.Real{}, fmt.Errorf("claim %.60q: a fractional allocation takes ex-ante claims only; give a lottery, or claim \"ex-ante PS\" or the like", claim)
	}
	return claim.Ratio(s.in.N(), s.in.M())
}

// fractional turns parts into a valid fractional allocation.
func (s *Subject) fractional(parts []Part) (fair.Fractional, error) {
	x, zero := make(fair.Fractional, s.in.N()), new(big.Rat)
	for i := range x {
		x[i] = slices.Repeat([]*big.Rat{zero}, s.in.M())
	}
	for _, p := range parts {
		if p.Agent < 0 || p.Agent >= s.in.N() || p.Item < 0 || p.Item >= s.in.M() || x[p.Agent][p.Item] != zero {
			return nil, reject("the part for agent %d and item %d is repeated or out of range", p.Agent, p.Item)
		}
		x[p.Agent][p.Item] = p.Fraction.Rat
	}
	if err := x.Validate(s.in); err != nil {
		return nil, reject("%v", err)
	}
	return x, nil
}
