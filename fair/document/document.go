package document

import (
	"bytes"
	"errors"
	"unicode/utf8"

	"github.com/certify-fair/certify/fair"
)

// A Document is an instance with, optionally, an outcome and the claims made
// for it. In one that was read, everything is valid, the lottery is normalized,
// bundles are in item order, and equal numbers may share one *big.Rat.
type Document struct {
	// Title, Source and Note are free text.
	Title, Source, Note string

	Instance *fair.Instance

	// At most one of Allocation and Lottery is set. If Fractional is set beside
	// one of them, it holds that one's marginals.
	Allocation fair.Allocation
	Lottery    fair.Lottery
	Fractional fair.Fractional

	Claims []fair.Claim
}

// Outcome returns the allocation or the lottery, or else the fractional
// allocation, or else nil.
func (d *Document) Outcome() fair.Outcome {
	switch {
	case d.Allocation != nil:
		return d.Allocation
	case d.Lottery != nil:
		return d.Lottery
	case d.Fractional != nil:
		return d.Fractional
	}
	return nil
}

// MarshalJSON returns what [Write] writes.
func (d Document) MarshalJSON() ([]byte, error) {
	var b bytes.Buffer
	if err := Write(&b, &d); err != nil {
		return nil, err
	}
	return b.Bytes(), nil
}

// UnmarshalJSON reads JSON as [Read] does with no options, and drops the notes.
// For a large document inside other JSON, [ReadEmbedded] is faster.
func (d *Document) UnmarshalJSON(data []byte) error {
	if string(data) == "null" {
		return nil
	}
	if !utf8.Valid(data) {
		return errors.New("the document is not UTF-8")
	}
	r := &reader{numbers: newPool(len(data))}
	read, err := r.readJSON(string(data))
	if err == nil {
		*d = *read
	}
	return err
}
