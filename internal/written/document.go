// Package written is the one form in which documents are written: its writer, its
// strict reader, and the limits on size that every reader holds to.
// docs/formats.md specifies it.
package written

import (
	"bytes"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/draw"
)

// A Document has the fields of the public one in fair/document, which
// describes them, so that each converts to the other.
type Document struct {
	Title, Source, Note string
	Instance            *fair.Instance
	Allocation          fair.Allocation
	Lottery             fair.Lottery
	Fractional          fair.Fractional
	Claims              []fair.Claim
	Definitions         *fair.Definitions
	Places              *fair.Places
	Draw                *draw.Source
	Drawn               *draw.Record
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

// UnmarshalJSON reads as [Read] does. For null it does nothing.
func (d *Document) UnmarshalJSON(data []byte) error {
	if string(data) == "null" {
		return nil
	}
	doc, err := Read(string(data))
	if err == nil {
		*d = *doc
	}
	return err
}
