// Package audit repeats a draw from its result, and says in a sentence each whether the
// commitment, the claims, the seed and the allocation are as they should be.
package audit

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/fair/draw"
	"github.com/certify-fair/certify/internal/text/explain"
)

// A Verdict is on one step, or on them all.
type Verdict string

// The verdicts, from the gravest.
const (
	Failed    Verdict = "failed"
	Undecided Verdict = "undecided"
	// Consistent says that nothing is wrong, but that the reader has still to compare something with what was published.
	Consistent Verdict = "consistent"
	Passed     Verdict = "passed"
)

// A Step is one check.
type Step struct {
	Subject  string  `json:"subject"`
	Verdict  Verdict `json:"verdict"`
	Sentence string  `json:"sentence"`
}

// A Result has the steps of an audit, and the gravest of their verdicts.
type Result struct {
	Verdict    Verdict `json:"verdict"`
	Commitment string  `json:"commitment,omitempty"` // of the file; empty if the draw was not announced
	Digest     string  `json:"digest"`
	Steps      []Step  `json:"steps"`
	// Lottery is the document whose claims were checked, and Allocation the file's result, or nil.
	Lottery    *document.Document `json:"-"`
	Allocation fair.Allocation    `json:"-"`
}

// Published is what the reader has from elsewhere than the result. Any of it may be missing.
type Published struct {
	Commitment string // 64 hexadecimal digits in lower case; the digest, if the draw was not announced
	Seed       string // as she typed it
	Lottery    *document.Document
}

// A Checker decides a document's claims.
type Checker func(*document.Document) (*evidence.Report, error)

// Run audits a valid document. An error says that it cannot be audited with what is given.
func Run(doc *document.Document, published Published, check Checker) (*Result, error) {
	audit := announced
	if doc.Draw == nil {
		audit = unannounced
	}
	r, err := audit(doc, published)
	if err != nil {
		return nil, err
	}
	claims, err := claimsStep(r.Lottery, check)
	if err != nil {
		return nil, err
	}
	r.Steps = slices.Insert(r.Steps, 1, claims)
	for _, r.Verdict = range []Verdict{Failed, Undecided, Consistent, Passed} {
		if slices.ContainsFunc(r.Steps, func(s Step) bool { return s.Verdict == r.Verdict }) {
			break
		}
	}
	return r, nil
}

// Repeat returns an error if a document has a result that is not what its source and its seed give.
func Repeat(doc *document.Document) error {
	if doc.Drawn == nil {
		return nil
	}
	for _, step := range drawSteps(doc, "") {
		if step.Verdict == Failed {
			return errors.New(step.Sentence)
		}
	}
	return nil
}

func claimsStep(doc *document.Document, check Checker) (Step, error) {
	const subject = "claims"
	for _, claim := range doc.Claims {
		if err := claim.Validate(doc.Instance); err != nil {
			return Step{subject, Failed, "A claim cannot be made here: " + explain.Safe(err.Error()) + "."}, nil
		}
	}
	report, err := check(doc)
	if err != nil {
		return Step{}, err
	}
	claims := map[evidence.Verdict][]fair.Claim{}
	for _, f := range report.Claims {
		if f.Verdict == evidence.Fails {
			return Step{subject, Failed, fmt.Sprintf("The claim %s fails: %s.", explain.Claim(f.Claim), explain.Finding(doc.Instance, report, f))}, nil
		}
		claims[f.Verdict] = append(claims[f.Verdict], f.Claim)
	}
	switch {
	case report.Verdict != evidence.Certified:
		return Step{subject, Undecided, "These claims stayed open, and a longer --time-limit may help: " + explain.Claims(claims[evidence.Undecided]) + "."}, nil
	case len(report.Claims) == 0:
		return Step{subject, Passed, "The lottery makes no claims, so nothing shows that it is fair."}, nil
	}
	sentences := []string{"Every claim holds: " + explain.Claims(claims[evidence.Holds]) + "."}
	if explain.SilentOnChances(doc.Instance, doc.Claims) {
		sentences = append(sentences, explain.NoEqualChances)
	}
	return Step{subject, Passed, strings.Join(sentences, " ")}, nil
}

// allocationStep repeats the draw from a lottery, and compares its result with an allocation.
func allocationStep(lottery *document.Document, seed string, stated fair.Allocation) Step {
	const subject = "allocation"
	in, support := lottery.Instance, lottery.Outcome().Support()
	drawn, err := draw.Pick(in, support, seed)
	if err != nil {
		return Step{subject, Failed, "The draw cannot be repeated: " + err.Error() + "."}
	}
	which := fmt.Sprintf("allocation %d of %d", drawn.Position+1, len(support))
	for i, bundle := range stated.Support()[0].Allocation {
		if due := drawn.Allocation[i]; !slices.Equal(bundle, due) {
			return Step{subject, Failed, fmt.Sprintf("The allocation is not the one that the seed draws. That is %s, which gives %s %s, and the file says %s.",
				which, explain.Name(in.Agents[i]), explain.SomeItems(in, due), explain.SomeItems(in, bundle))}
		}
	}
	return Step{subject, Passed, "The seed draws " + which + ", which had probability " + explain.Fraction(drawn.Probability) + ", and that is the file's."}
}
