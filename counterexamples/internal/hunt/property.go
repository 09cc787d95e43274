package hunt

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/certify-fair/certify/certify/report"
	"github.com/certify-fair/certify/counterexamples/internal/hunt/engine"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/internal/solve/pair"
	"github.com/certify-fair/certify/rational"
)

// propertyTest turns h into a search among the sources of pairs, and returns their test. Both instances
// of each pair lie in the space that h had, and are of sizes that fit.
func propertyTest(h *search, name string) (test, error) {
	property, err := pair.Parse(name)
	if err != nil {
		return nil, err
	}
	space, fits := h.Space, h.Fits
	if err := supports(property, space); err != nil {
		return nil, err
	}
	if h.Space.Agents, h.Space.Items, err = pair.Sources(property, space.Kind, space.Agents, space.Items); err != nil {
		return nil, err
	}
	if property == report.Truthful && space.Entitlements != nil {
		h.Space.Entitlements = append(slices.Clip(space.Entitlements), rational.Int(1)) // that of the lie is never read
	}
	if fits != nil {
		h.Fits = func(n, m int) bool {
			first, second := pair.Sizes(property, n, m)
			return fits(first[0], first[1]) && fits(second[0], second[1])
		}
		if !someSizeFits(h) {
			return nil, fmt.Errorf("the rule fits no two instances of the range that %s compares", property)
		}
	}
	pairs := &pair.Test{Property: property, InRange: space.Contains}
	h.Admits = pairs.HasPairs
	return func(ctx context.Context, source *fair.Instance, _ uint32, run algorithm) (verdict, error) {
		var last *Counterexample
		result, err := pairs.Run(ctx, source, func(in *fair.Instance) (_ *document.Document, err error) {
			if last, err = apply(ctx, run, in, nil); err != nil {
				return nil, err
			}
			if last.Failure != "" {
				return nil, errBrokeDown
			}
			last.Document.Claims = nil // a rule's own guarantees are not in question
			return last.Document, nil
		})
		switch {
		case errors.Is(err, errBrokeDown):
			return verdict{Failure: last}, nil
		case err != nil:
			return verdict{}, err
		case result.Pair != nil:
			result.First.Note = fmt.Sprintf("Not %s: %s.", property, pair.Effect(property, result.First.Instance, result.Pair))
			return verdict{Failure: &Counterexample{Failure: report.PropertyFails, Document: result.First, Pair: result.Pair}}, nil
		}
		return verdict{Margin: result.Margin, LeftOut: result.LeftOut}, nil
	}, nil
}

var errBrokeDown = errors.New("the algorithm broke down")

// supports refuses a space in which the change of a property would lead out of the range.
func supports(property report.Property, space engine.Space) error {
	switch {
	case property == report.Truthful && space.Assume != nil:
		return errors.New("truthful does not support assumptions, which a lie need not meet; leave out --assume")
	case property == report.Truthful && space.AgentTypes() == 1:
		return errors.New("among identical agents truthful has no lie to try; allow two types of agent")
	case property == report.Truthful && space.Kind != fair.Mixed && space.Values.Lo == space.Values.Hi:
		return errors.New("with a single value truthful has no lie to try; widen the values")
	case (property == report.Anonymous || property == report.PopulationMonotone) && space.Entitlements != nil:
		return fmt.Errorf("%s changes the list of agents, which fixed entitlements rule out; give --entitlements unequal", property)
	}
	return nil
}
