package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
)

func verifyExists(ctx context.Context, v *verification) error {
	var report existsReport
	if err := decodeReport(v, &report); err != nil {
		return err
	}
	return v.existence(ctx, &report.Existence)
}

// existence checks an answer about the claims of the report's document, and records the result.
func (v *verification) existence(ctx context.Context, e *evidence.Existence) error {
	if v.doc == nil {
		return errors.New(`the report has no "document"; make it again with --json`)
	}
	var lottery fair.Lottery
	if outcome := v.doc.Outcome(); outcome != nil {
		if lottery = outcome.Support(); lottery == nil {
			return fmt.Errorf("%w: the document has a fractional allocation, which is no lottery", evidence.ErrRejected)
		}
	}
	err := e.Verify(ctx, v.doc.Instance, v.doc.Claims, lottery)
	text := "a lottery: " + e.Verdict.String()
	if len(v.doc.Claims) > 0 {
		text = fmt.Sprintf("a lottery with %s: %s", listClaims(v.doc.Claims), e.Verdict)
	}
	if e.Maximize != nil && e.Ratio.Rat != nil {
		text += fmt.Sprintf(", and the best ratio of %s is %s", e.Maximize, e.Ratio)
	} else if e.Maximize != nil {
		text += fmt.Sprintf(", at any ratio of %s", e.Maximize)
	}
	v.record(text, e.Basis, err)
	return err
}
