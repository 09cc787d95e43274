package evidence

import (
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/partial"
)

// widen makes the question one about the complete allocations of an instance with one more agent, who holds the
// rest. It returns the answer as that question has it. The lottery, if there is one, has been checked.
func (q *question) widen(e *Existence, lottery fair.Lottery) (*Existence, error) {
	wider, claims := *e, q.claims
	if e.Maximize != nil {
		claims = append(slices.Clip(claims), *e.Maximize)
	}
	for _, claim := range claims {
		if err := claim.Validate(q.in); err != nil {
			return nil, err
		}
	}
	claims, err := partial.Claims(claims, q.in.N(), q.in.M())
	if err != nil {
		return nil, err
	}
	if e.Maximize != nil {
		wider.Maximize = &claims[len(q.claims)]
	}
	in, err := partial.Instance(q.in)
	if err != nil {
		return nil, err
	}
	q.claims = claims[:len(q.claims)]
	q.Subject, err = subjectOf(in, partial.Completed(lottery, in.M()))
	return &wider, err
}
