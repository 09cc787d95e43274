package document

import (
	"errors"
	"io"
	"unicode/utf8"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document/internal/jsondoc"
	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/fair/draw"
	"github.com/certify-fair/certify/internal/kernel/numpool"
	"github.com/certify-fair/certify/internal/written"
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
	// Definitions are those that the file carries, or nil. [Write] writes those of the claims in their place, if they have any.
	Definitions *fair.Definitions

	// Places is nil unless the values were made of wishes or ranks.
	Places *fair.Places

	// Draw is nil unless a draw was announced, and Drawn until it has been made. The outcome stays the lottery.
	// Reading does not repeat the draw. A changed copy of the document should have neither.
	Draw  *draw.Source
	Drawn *draw.Record
}

// Commitment returns the [draw.Announcement.Commitment] of a document that has a Draw.
func (d *Document) Commitment() (string, error) { return (*written.Document)(d).Commitment() }

// Outcome returns the allocation or the lottery, or else the fractional
// allocation, or else nil.
func (d *Document) Outcome() fair.Outcome { return (*written.Document)(d).Outcome() }

// MarshalJSON returns what [Write] writes.
func (d Document) MarshalJSON() ([]byte, error) { return written.Document(d).MarshalJSON() }

// UnmarshalJSON reads JSON as [Read] does with no options, and drops the notes.
// For a large document inside other JSON, [ReadEmbedded] is faster.
func (d *Document) UnmarshalJSON(data []byte) error {
	if string(data) == "null" {
		return nil
	}
	if !utf8.Valid(data) {
		return errors.New("the document is not UTF-8")
	}
	read, err := jsondoc.Read(&reading.Reader{Numbers: numpool.New(len(data))}, string(data), jsondoc.Options{})
	if err == nil {
		*d = Document(*read)
	}
	return err
}

// Write writes d in the canonical form, whose bytes never change between
// releases: the keys in a fixed order, one matrix row or bundle a line, names in
// Unicode normal form C, the lottery normalized, and an Allocation as a lottery
// of one entry. It refuses a document that [Read] would refuse; only for the
// limits on digits and on size may it have written something by then.
func Write(w io.Writer, d *Document) error { return written.Write(w, (*written.Document)(d)) }

// WriteAllocation is [Write] for a document with an Allocation, which it writes
// under the key "allocation" and not as a lottery.
func WriteAllocation(w io.Writer, d *Document) error {
	return written.WriteAllocation(w, (*written.Document)(d))
}
