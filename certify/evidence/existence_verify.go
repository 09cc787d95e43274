package evidence

import (
	"context"
	"fmt"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

// Conclude sets the basis. Like [Subject.Conclude] it is for solvers: it takes on
// trust the findings, and whatever a search would have to confirm.
func (e *Existence) Conclude(ctx context.Context, in *fair.Instance, claims []fair.Claim, lottery fair.Lottery) error {
	q, err := e.derive(ctx, in, claims, lottery)
	if err == nil {
		e.Basis = q.Basis
	}
	return err
}

// Verify returns nil if e is right about the claims for the instance. The lottery is
// the one that exists, or nil. Errors are as for [Subject.Verify].
func (e *Existence) Verify(ctx context.Context, in *fair.Instance, claims []fair.Claim, lottery fair.Lottery) error {
	q, err := e.derive(ctx, in, claims, lottery)
	if err != nil {
		return err
	}
	return q.confirm(e.Basis)
}

// A question is a derivation about all lotteries.
type question struct {
	derivation
	claims  []fair.Claim
	ratios  map[int]rational.Interval // by claim
	owed    map[int][]debt            // by share claim, then agent
	support int                       // the most allocations
}

func (e *Existence) derive(ctx context.Context, in *fair.Instance, claims []fair.Claim, lottery fair.Lottery) (*question, error) {
	if err := in.Validate(); err != nil {
		return nil, err
	}
	if err := in.Require("the check of existence"); err != nil {
		return nil, err
	}
	exists := e.Verdict == Exists
	q := &question{claims: claims}
	q.derivation = derivation{Subject: &Subject{in: in}, Finding: Finding{Basis: Arithmetic}, pace: pace{ctx: ctx}}
	switch {
	case e.Verdict == Unanswered && e.Ratio.Rat == nil && lottery == nil:
		return nil, errNoVerdict
	case exists != (lottery != nil), !exists && (e.Verdict != Impossible || len(e.Evidence.Claims) > 0):
		return nil, reject("a lottery and its findings go with the verdict \"exists\", and with no other")
	case (e.Ratio.Rat != nil) != (exists && e.Maximize != nil):
		return nil, reject("a ratio goes with a maximised share and a lottery, and with nothing else")
	case (e.Evidence.Refutation == nil) != (exists && e.Maximize == nil):
		return nil, reject("a refutation goes with the verdict \"impossible\" or a best ratio, and with nothing else")
	case e.Evidence.Refutation == nil && len(e.Evidence.MMS)+len(e.Evidence.APS) > 0:
		return nil, reject("there are bounds on shares, but no refutation that needs them")
	}
	if exists {
		if err := q.checkLottery(lottery, e.Evidence.Claims); err != nil || e.Maximize == nil {
			return q, err
		}
	}
	q.restOn(Certificate)
	if err := q.checkShares(e.Evidence); err != nil {
		return nil, err
	}
	if err := q.readClaims(e); err != nil {
		return nil, err
	}
	return q, q.refute(e.Evidence.Refutation, nil, nil)
}

// checkLottery confirms a lottery over complete allocations, and makes it the subject.
func (q *question) checkLottery(lottery fair.Lottery, findings []Finding) (err error) {
	if q.Subject, err = NewSubject(q.in, lottery); err != nil {
		return err
	}
	if err := q.complete(Witness{}); err != nil {
		return err
	}
	if q.Verdict != Holds {
		return reject("an allocation of the lottery leaves out an item")
	}
	if !slices.EqualFunc(q.claims, findings, func(c fair.Claim, f Finding) bool { return c.String() == f.Claim.String() && f.Verdict == Holds }) {
		return reject("the findings do not say that each of the document's claims holds")
	}
	for _, f := range findings {
		if f.Basis != Arithmetic {
			q.restOn(f.Basis)
		}
		q.obligations = append(q.obligations, func() error {
			if err := q.Verify(q.ctx, f); err != nil {
				return fmt.Errorf("claim %.60q: %w", f.Claim, err)
			}
			return nil
		})
	}
	return nil
}
