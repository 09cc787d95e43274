package audit

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/certify-fair/certify/cmd/certify/internal/seed"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/fair/draw"
	"github.com/certify-fair/certify/internal/text/phrase"
)

// announced makes every step but the claims', for a document that has a draw.
func announced(doc *document.Document, published Published) (*Result, error) {
	commitment, errCommitment := doc.Commitment()
	digest, errDigest := draw.Digest(doc.Instance, doc.Outcome())
	expected, errExpected := published.commitments()
	if err := cmp.Or(errCommitment, errDigest, errExpected); err != nil {
		return nil, err
	}
	step, err := commitmentStep(commitment, expected)
	if err != nil {
		return nil, err
	}
	r := &Result{Commitment: commitment, Digest: digest, Lottery: doc, Steps: []Step{step}}
	if doc.Drawn == nil {
		r.Steps = append(r.Steps, Step{"seed", Undecided, "The file has no result yet. The seed is to be " + seed.Describe(*doc.Draw) + "."})
		return r, nil
	}
	r.Steps, r.Allocation = append(r.Steps, drawSteps(doc, published.Seed)...), doc.Drawn.Allocation
	return r, nil
}

// commitments returns the one that was given, and that of the announced lottery, as far as there are any.
func (p Published) commitments() (list []string, err error) {
	if p.Commitment != "" {
		list = append(list, p.Commitment)
	}
	if p.Lottery == nil {
		return list, nil
	}
	if p.Lottery.Draw == nil {
		return nil, errors.New(`the draw was announced, and the file of --lottery is not; give the one that "certify announce" wrote, or --commitment`)
	}
	commitment, err := p.Lottery.Commitment()
	return append(list, commitment), err
}

var partNames = map[draw.Part]string{
	draw.PartInstance: "the people, the items, their values or the limits",
	draw.PartLottery:  "the odds of the allocations",
	draw.PartClaims:   "the claims or their definitions",
	draw.PartSource:   "the event or round that gives the seed",
}

func commitmentStep(own string, published []string) (Step, error) {
	const subject, differs = "commitment", "The file does not have the published commitment. "
	if published == nil {
		return Step{subject, Consistent, "The file has the commitment " + own + ". Give --commitment the one that you had before the draw."}, nil
	}
	for _, other := range published {
		if other == own {
			continue
		}
		changed, err := draw.Changed(own, other)
		if err != nil {
			return Step{}, err
		}
		switch len(changed) {
		case 0:
			return Step{subject, Failed, differs + "See that it was copied rightly; if it was, the file has been changed."}, nil
		case len(partNames):
			return Step{subject, Failed, differs + "No part of it agrees, so it may belong to another draw."}, nil
		}
		var names []string
		for _, part := range changed {
			names = append(names, partNames[part])
		}
		return Step{subject, Failed, differs + "Changed since the announcement: " + strings.Join(names, "; ") + "."}, nil
	}
	return Step{subject, Passed, "The values, the odds, the claims and the source of the seed are those of the published commitment."}, nil
}

// drawSteps checks the seed of a result and, if that is sound, its allocation.
func drawSteps(doc *document.Document, typed string) []Step {
	step := seedStep(*doc.Draw, doc.Drawn.Seed, typed)
	if step.Verdict == Failed {
		return []Step{step}
	}
	return []Step{step, allocationStep(doc, doc.Drawn.Seed, doc.Drawn.Allocation)}
}

func seedStep(source draw.Source, stated, typed string) Step {
	const subject = "seed"
	canonical, err := seed.Canonical(source, stated)
	switch {
	case err != nil:
		return Step{subject, Failed, "In the file, " + err.Error() + "."}
	case canonical != stated:
		return Step{subject, Failed, fmt.Sprintf("The file spells the seed %s, and a draw must spell it %s.", phrase.Quote(stated), canonical)}
	}
	if typed != "" {
		if typed, err = seed.Canonical(source, typed); err != nil {
			return Step{subject, Failed, "In --seed, " + err.Error() + "."}
		}
		if typed != stated {
			return Step{subject, Failed, fmt.Sprintf("The file's seed is %s, and the event gave %s.", stated, typed)}
		}
	}
	switch {
	case source.Round != 0:
		return Step{subject, Passed, "The seed is " + seed.Describe(source) + ". The commitment counts only if you had it before then."}
	case typed == "":
		return Step{subject, Consistent, fmt.Sprintf("The file gives %s as %s. Look that up yourself, and give it to --seed.", stated, seed.Describe(source))}
	}
	return Step{subject, Passed, fmt.Sprintf("The seed is %s, which you give as %s. The commitment counts only if you had it before that event.", stated, seed.Describe(source))}
}
