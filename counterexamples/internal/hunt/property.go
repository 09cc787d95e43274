package hunt

import (
	"context"
	"errors"
	"fmt"

	"github.com/certify-fair/certify/certify/report"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/internal/solve/pair"
)

// propertyTest turns h into a search among the sources of pairs, and returns their test. Both instances
// of each pair lie in the space that h had, and are of sizes that fit.
func propertyTest(h *search, name string) (test, error) {
	property, err := pair.Parse(name)
	if err != nil {
		return nil, err
	}
	space, fits := h.Space, h.Fits
	if h.Space.Space, err = pair.Sources(property, space.Space, space.Assume != nil); err != nil {
		return nil, err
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
