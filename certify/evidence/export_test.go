package evidence

import (
	"context"
	"testing"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/notion"
)

// ReadStatement decides a claim by its statement, whatever method there is for it.
func (s *Subject) ReadStatement(ctx context.Context, claim fair.Claim) (Finding, error) {
	d := &derivation{Subject: s, Finding: Finding{Claim: claim}, pace: pace{ctx: ctx}, definition: notion.Of(claim)}
	var err error
	if d.ratio, err = s.ratio(claim); err == nil {
		err = d.readStatement()
	}
	return d.Finding, err
}

// PollAtEveryStep has each check look at its context as often as it can, until the test ends.
func PollAtEveryStep(t *testing.T) {
	before := pollInterval
	pollInterval = 0
	t.Cleanup(func() { pollInterval = before })
}
