package draw

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/certify-fair/certify/fair"
)

// An Announcement is all that is fixed before the seed of a draw is known.
type Announcement struct {
	Instance *fair.Instance
	Places   *fair.Places // nil unless the values were made of wishes or ranks
	Lottery  fair.Lottery
	Claims   []fair.Claim
	// Definitions are those that the document carries, or nil. Those of the claims take their place.
	Definitions *fair.Definitions
	Source      Source
}

// A Part is one of the four that make up an announcement.
type Part int

// The parts, in the order of their check digits.
const (
	PartInstance Part = iota // with the places
	PartLottery
	PartClaims // with the definitions
	PartSource
	parts
)

// A commitment has so many hexadecimal digits of the hash of the whole, and then of each part's.
// The first bind the announcement. The others only tell which part has changed.
const (
	wholeDigits = 52
	partDigits  = 3
)

// Commitment returns the 64 hexadecimal digits that pin an announcement. It is an error if that is invalid.
func (a Announcement) Commitment() (string, error) {
	digest, err := Digest(a.Instance, a.Lottery)
	if err != nil {
		return "", err
	}
	if err := a.Source.Validate(); err != nil {
		return "", err
	}
	if a.Places != nil {
		if err := a.Places.Validate(a.Instance); err != nil {
			return "", err
		}
	}
	named, err := fair.DefinitionsOf(a.Claims)
	if err != nil {
		return "", err
	}
	if named != nil {
		a.Definitions = named
	}
	whole, checkDigits := "certify-commitment-1\n"+digest+"\n", ""
	for _, write := range [parts]func(io.Writer){a.writeInstance, a.writeLottery, a.writeClaims, a.writeSource} {
		hash := hashOf(write)
		whole += hash + "\n"
		checkDigits += hash[:partDigits]
	}
	return hashOf(func(w io.Writer) { fmt.Fprint(w, whole) })[:wholeDigits] + checkDigits, nil
}

func (a Announcement) writeInstance(w io.Writer) {
	writeInstance(w, a.Instance)
	if a.Places == nil {
		return
	}
	if a.Places.Wishes {
		fmt.Fprintln(w, "wishes")
	} else {
		fmt.Fprintln(w, "ranks")
	}
	writeRows(w, a.Places.Values)
}

func (a Announcement) writeLottery(w io.Writer) { writeBundles(w, a.Lottery.Normalize()) }

func (a Announcement) writeClaims(w io.Writer) {
	fmt.Fprintln(w, "claims")
	for _, claim := range a.Claims {
		writeText(w, claim.String())
	}
	fmt.Fprintln(w, "definitions")
	writeText(w, a.Definitions.String())
}

func (a Announcement) writeSource(w io.Writer) {
	if a.Source.Round != 0 {
		fmt.Fprintf(w, "drand\n%s\n%d\n", Quicknet, a.Source.Round)
		return
	}
	fmt.Fprintln(w, "event")
	writeText(w, a.Source.Event)
	fmt.Fprintln(w, a.Source.Numbers)
}

// Changed lists the parts in which the announcements behind two commitments differ. It misses one
// change in 4096, so only equal commitments show that nothing has changed. It lists none if the
// hashes of the whole agree, since any other difference is then a slip in copying.
func Changed(a, b string) ([]Part, error) {
	for _, commitment := range []string{a, b} {
		if len(commitment) != wholeDigits+int(parts)*partDigits || strings.Trim(commitment, "0123456789abcdef") != "" {
			return nil, errors.New("a commitment is 64 hexadecimal digits in lower case")
		}
	}
	if a[:wholeDigits] == b[:wholeDigits] {
		return nil, nil
	}
	var changed []Part
	for part := range parts {
		if at := wholeDigits + int(part)*partDigits; a[at:at+partDigits] != b[at:at+partDigits] {
			changed = append(changed, part)
		}
	}
	return changed, nil
}
