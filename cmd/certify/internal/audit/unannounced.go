package audit

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/fair/draw"
	"github.com/certify-fair/certify/internal/text/explain"
	"github.com/certify-fair/certify/rational"
)

// unannounced makes every step but the claims', for one allocation whose note says how it was drawn.
func unannounced(doc *document.Document, published Published) (*Result, error) {
	lottery := published.Lottery
	note := doc.Note
	if lottery != nil { // Its own note comes first, and may tell of an earlier draw.
		note = strings.TrimPrefix(note, lottery.Note+"\n")
	}
	origin, found := explain.OriginIn(note)
	switch {
	case !found || doc.Outcome() == nil || len(doc.Outcome().Support()) != 1:
		return nil, errors.New(`this is no result of a draw; give the file that "certify draw" wrote, and check a lottery with "certify check"`)
	case lottery == nil:
		return nil, errors.New("this draw was not announced, so the file does not hold its lottery; name that with --lottery FILE")
	case lottery.Outcome() == nil || lottery.Outcome().Support() == nil:
		return nil, errors.New("the file of --lottery has no lottery; name the one that was drawn from")
	}
	digest, err := draw.Digest(lottery.Instance, lottery.Outcome())
	if err != nil {
		return nil, err
	}
	r := &Result{Digest: digest, Lottery: lottery, Steps: []Step{digestStep(doc, origin, digest, published)}}
	if r.Steps[0].Verdict == Failed {
		return r, nil
	}
	r.Allocation = doc.Outcome().Support()[0].Allocation
	r.Steps = append(r.Steps, freeSeedStep(origin.Seed, published.Seed), allocationStep(lottery, origin.Seed, r.Allocation))
	return r, nil
}

func digestStep(doc *document.Document, origin explain.Origin, digest string, published Published) Step {
	const subject = "digest"
	lottery := published.Lottery
	// With the result's own instance, the lottery has the same digest only if that is the same.
	onOwnInstance, err := draw.Digest(doc.Instance, lottery.Outcome())
	switch {
	case lottery.Draw != nil:
		return Step{subject, Failed, "The lottery was announced with a source for its seed, and this result was drawn without it."}
	case published.Commitment != "" && published.Commitment != digest:
		return Step{subject, Failed, "The lottery does not have the published digest: its values or its odds were changed, or what was published is the commitment of an announced draw."}
	case origin.Digest != digest:
		return Step{subject, Failed, "The result was drawn from another lottery, with other values or odds: its note has the digest " + origin.Digest + "."}
	case err != nil || onOwnInstance != digest || !samePlaces(doc.Places, lottery.Places):
		return Step{subject, Failed, "The people, the items, their values or the limits are not the same in the result as in the lottery."}
	case !claimsAmong(doc.Claims, lottery.Claims):
		return Step{subject, Failed, "The result makes claims that the lottery does not make."}
	case published.Commitment == "":
		return Step{subject, Consistent, "The result is from the lottery with the digest " + digest + ". Give --commitment the one that you had before the draw."}
	}
	return Step{subject, Passed, "The values and the odds are those of the published digest, which does not cover the claims."}
}

func samePlaces(a, b *fair.Places) bool {
	if a == nil || b == nil {
		return a == b
	}
	return a.Wishes == b.Wishes && slices.EqualFunc(a.Values, b.Values, func(x, y *big.Rat) bool { return rational.Cmp(x, y) == 0 })
}

func claimsAmong(some, all []fair.Claim) bool {
	for _, claim := range some {
		same := func(other fair.Claim) bool {
			return other.String() == claim.String() && other.Definitions().String() == claim.Definitions().String()
		}
		if !slices.ContainsFunc(all, same) {
			return false
		}
	}
	return true
}

// freeSeedStep never passes: nothing fixed the source of the seed, or its spelling.
func freeSeedStep(stated, typed string) Step {
	const subject = "seed"
	if typed != "" && typed != stated {
		return Step{subject, Failed, fmt.Sprintf("The file's seed is %q, and you give %q.", stated, typed)}
	}
	return Step{subject, Consistent, fmt.Sprintf("The seed is %q. No source was announced, so see for yourself that nobody could choose it, or its spelling.", stated)}
}
