package page

import (
	"github.com/certify-fair/certify/cmd/certify/internal/seed"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/fair/draw"
	"github.com/certify-fair/certify/internal/text/explain"
)

// A drawView is what a reader needs to know of a lottery's draw, as far as that has come.
type drawView struct {
	Digest string
	// These are empty unless the draw was announced, and Address unless its source is drand.
	Commitment, Source, Address string
	// These are zero until the draw is made. Number counts from 1.
	Seed, Chance string
	Number, Of   int
}

func newDrawView(doc *document.Document, digest string) (v drawView, err error) {
	v.Digest = digest
	if doc.Draw != nil {
		if v.Commitment, err = doc.Commitment(); err != nil {
			return v, err
		}
		if v.Source = seed.Describe(*doc.Draw); doc.Draw.Round != 0 {
			v.Address = seed.Address(doc.Draw.Round)
		}
	}
	if doc.Drawn == nil {
		return v, nil
	}
	lottery := doc.Outcome().Support()
	drawn, err := draw.Pick(doc.Instance, lottery, doc.Drawn.Seed)
	if err != nil {
		return v, err
	}
	v.Seed, v.Chance, v.Number, v.Of = explain.Safe(doc.Drawn.Seed), explain.Percent(drawn.Probability), drawn.Position+1, len(lottery)
	return v, nil
}
