package report

import (
	"context"
	"fmt"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/text/explain"
	"github.com/certify-fair/certify/rational"
)

// An Exists is the answer to whether a lottery meets the document's claims.
// The document holds the lottery, if there is one.
type Exists struct {
	evidence.Existence
	// Count, if set, is the number of allocations that meet the document's ex-post claims.
	Count rational.Number `json:"count,omitzero"`
	// Allocations, if not nil, has each of those once, with its bundles in rising order.
	Allocations []fair.Allocation `json:"allocations,omitzero"`
	ProofFile   *ProofFile        `json:"proof_file,omitempty"`
	Document    *Document         `json:"-"`
}

// Command returns "exists".
func (*Exists) Command() string { return "exists" }

func (r *Exists) attachments() (**Document, **ProofFile) { return &r.Document, &r.ProofFile }

func (r *Exists) verify(ctx context.Context, v *verification) error {
	err := v.existence(ctx, r.Document, &r.Existence)
	if !r.isCounted() || VerdictOf(err) == Rejected {
		return err
	}
	if errCount := r.verifyCount(ctx, v, err == nil && r.Verdict == evidence.Impossible); errCount != nil {
		return errCount
	}
	return err
}

func (r *Exists) isCounted() bool { return r.Count.Rat != nil || r.Allocations != nil }

// existence checks an answer about the claims of a document, and records the result.
func (v *verification) existence(ctx context.Context, doc *Document, e *evidence.Existence) error {
	if doc == nil {
		return errNoDocument
	}
	var lottery fair.Lottery
	if outcome := doc.Outcome(); outcome != nil {
		if lottery = outcome.Support(); lottery == nil {
			return fmt.Errorf("%w: the document has a fractional allocation, which is no lottery", evidence.ErrRejected)
		}
	}
	err := e.Verify(ctx, doc.Instance, doc.Claims, lottery)
	text := "a lottery: " + e.Verdict.String()
	if len(doc.Claims) > 0 {
		text = fmt.Sprintf("a lottery with %s: %s", explain.Claims(doc.Claims), e.Verdict)
	}
	if e.Maximize != nil && e.Ratio.Rat != nil {
		text += fmt.Sprintf(", and the best ratio of %s is %s", e.Maximize, e.Ratio)
	} else if e.Maximize != nil {
		text += fmt.Sprintf(", at any ratio of %s", e.Maximize)
	}
	if e.Partial {
		text += ", where goods may be left out"
	}
	if e.Evidence.Shortage != nil {
		text += ", as the limits cannot be met"
	}
	v.record(text, e.Basis, err)
	return err
}
