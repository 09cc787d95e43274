package evidence

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/kernel/reason"
	"github.com/certify-fair/certify/internal/kernel/recheck"
	"github.com/certify-fair/certify/rational"
)

// The two ways, apart from bad input, in which a check does not confirm.
var (
	ErrRejected  = reason.ErrRejected   // the statement is wrong, or its evidence does not support it
	ErrUndecided = recheck.ErrUndecided // time, memory or precision ran out, or the statement is itself "undecided"
)

var errNoVerdict = fmt.Errorf("%w: the report gives no verdict to confirm", ErrUndecided)

func reject(format string, details ...any) error {
	return fmt.Errorf("%w: %s", ErrRejected, fmt.Sprintf(format, details...))
}

// A derivation works out what follows about one claim from a witness.
type derivation struct {
	*Subject
	Finding
	pace
	definition *notion.Definition
	ratio      rational.Real
	// obligations are the checks that may take exponential time.
	obligations []func() error
}

// Conclude returns the finding that follows from a witness, which is empty for
// a claim of basis [Arithmetic]. It is for solvers: it takes on trust what a
// search or a knapsack would have to confirm, which only [Subject.Verify] does.
func (s *Subject) Conclude(ctx context.Context, claim fair.Claim, witness Witness) (Finding, error) {
	d, err := s.derive(ctx, claim, witness)
	if errors.Is(err, ErrUndecided) {
		return Finding{Claim: claim, Basis: d.Basis}, nil
	}
	return d.Finding, err
}

func (s *Subject) derive(ctx context.Context, claim fair.Claim, witness Witness) (d *derivation, err error) {
	d = &derivation{Subject: s, Finding: Finding{Claim: claim, Basis: Arithmetic}, pace: pace{ctx: ctx, limit: s.effort}}
	if d.ratio, err = s.ratio(claim); err != nil {
		return d, err
	}
	d.definition = notion.Of(claim)
	return d, d.check(witness)
}

// Verify returns nil if the finding is right in every figure. Otherwise the
// error wraps [ErrRejected] or [ErrUndecided], or is about a claim that cannot
// be made.
func (s *Subject) Verify(ctx context.Context, f Finding) error {
	if f.Verdict == Undecided {
		return errNoVerdict
	}
	d, err := s.derive(ctx, f.Claim, f.Evidence.Witness)
	switch {
	case err != nil:
		return err
	case d.Verdict != f.Verdict:
		return reject("the report says %q, but the claim %s", f.Verdict, d.Verdict)
	case !sameJSON(d.Evidence, f.Evidence):
		return reject("the figures in the evidence are not those that follow from the document")
	}
	return d.confirm(f.Basis)
}

// confirm checks the basis that a report gives, and then meets the obligations.
func (d *derivation) confirm(basis Basis) error {
	if d.Basis != basis {
		return reject("the report gives the basis %.20q, but it is %q", basis, d.Basis)
	}
	var errs []error
	for _, obligation := range d.obligations {
		errs = append(errs, obligation())
	}
	return gravest(errs)
}

// VerifyReport confirms that the report has a right finding for each of the
// claims, as [Subject.Required] orders them, and that all else in it is right too. A callback that is
// not nil is told the result for each finding.
func (s *Subject) VerifyReport(ctx context.Context, claims []fair.Claim, r *Report, callback func(Finding, error)) error {
	var errs []error
	if !slices.EqualFunc(s.Required(claims), r.Claims, func(c fair.Claim, f Finding) bool { return c.String() == f.Claim.String() }) {
		errs = append(errs, reject("the findings are not on the document's claims"))
	}
	if summary := Summarize(r.Claims); summary != r.Verdict {
		errs = append(errs, reject("the report says %q, but its findings make it %q", r.Verdict, summary))
	}
	if !sameJSON(s.Standings(), r.Agents) {
		errs = append(errs, reject("the agents' shares and values are not those that follow from the document"))
	}
	for k, f := range slices.Concat(r.Claims, r.Scorecard) {
		if k >= len(r.Claims) && f.Verdict == Undecided {
			continue // nobody claimed it, and the report says nothing about it
		}
		err := s.Verify(ctx, f)
		if callback != nil {
			callback(f, err)
		}
		if err != nil {
			errs = append(errs, fmt.Errorf("claim %.60q: %w", f.Claim, err))
		}
	}
	return gravest(errs)
}

// gravest returns the first error that is not [ErrUndecided], or else the first error.
func gravest(errs []error) (first error) {
	for _, err := range errs {
		if err != nil && !errors.Is(err, ErrUndecided) {
			return err
		}
		if first == nil {
			first = err
		}
	}
	return first
}

func sameJSON[T Evidence | []Standing](a, b T) bool {
	first, errFirst := json.Marshal(a)
	second, errSecond := json.Marshal(b)
	return errFirst == nil && errSecond == nil && bytes.Equal(first, second)
}

// signedNumbers demands so many numbers, none with a sign below leastSign.
func signedNumbers(what string, numbers []rational.Number, count, leastSign int) ([]*big.Rat, error) {
	if len(numbers) != count {
		return nil, reject("there are %d %s, not %d", len(numbers), what, count)
	}
	for k, x := range numbers {
		if x.Rat == nil || x.Sign() < leastSign {
			return nil, reject("%s[%d] is missing or too small", what, k)
		}
	}
	return rational.Rats(numbers), nil
}

// obligeTree obliges the check of a tree of reasons, which must show that the root of a problem is empty.
func (d *derivation) obligeTree(tree Proof, problem func() (*reason.Problem, error)) {
	d.restOn(Certificate)
	d.obligations = append(d.obligations, func() error {
		p, err := problem()
		if err != nil {
			return err
		}
		return undecidedIfImprecise(p.Check(tree))
	})
}

// obligeNone obliges a search, which must find nothing. The finding describes what it would find.
func (d *derivation) obligeNone(search func() (bool, error), finding string) {
	d.restOn(Search)
	d.obligations = append(d.obligations, func() error {
		found, err := search()
		if err == nil && found {
			return reject("%s", finding)
		}
		return err
	})
}

// restOn records that the verdict needs this basis, unless it needs a harder one.
func (d *derivation) restOn(basis Basis) {
	if d.Basis != Search {
		d.Basis = basis
	}
}
