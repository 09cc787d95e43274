package proof

import (
	"bufio"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/big"
)

// maxMultiplierBytes bounds a multiplier, far above any determinant of 64-bit coefficients that a prover meets.
const maxMultiplierBytes = 1 << 13

var errShort = errors.New("the proof ends too soon")

// A reader reads the numbers of a proof. It keeps its first error, after which its numbers mean nothing.
type reader struct {
	source *bufio.Reader
	bytes  [maxMultiplierBytes]byte
	err    error
}

// open decompresses a proof, and reads its header.
func (r *reader) open(proof io.Reader) error {
	plain, err := gzip.NewReader(proof)
	if err != nil {
		return fmt.Errorf("the proof is not compressed by gzip: %w", err)
	}
	r.source = bufio.NewReaderSize(plain, 1<<16)
	header := make([]byte, len(Header))
	if _, err := io.ReadFull(r.source, header); err != nil || string(header) != Header {
		return fmt.Errorf("the proof does not begin with %q", Header)
	}
	return nil
}

func (r *reader) fail(err error) {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		err = errShort
	}
	if r.err == nil {
		r.err = err
	}
}

// below reads a number that must be less than limit.
func (r *reader) below(limit int, what string) int {
	number, err := binary.ReadUvarint(r.source)
	if err != nil {
		r.fail(err)
	} else if number >= uint64(limit) {
		r.fail(fmt.Errorf("%s %d is out of range", what, number))
	}
	if r.err != nil {
		return 0
	}
	return int(number)
}

// offset reads a number of either sign.
func (r *reader) offset() int64 {
	number, err := binary.ReadVarint(r.source)
	if err != nil {
		r.fail(err)
	}
	return number
}

// literals reads a count and so many literals.
func (r *reader) literals(variables int) []Lit {
	lits := make([]Lit, r.below(2*variables+1, "the length"))
	for k := range lits {
		lits[k] = Lit(r.below(2*variables, "the literal"))
	}
	return lits
}

// multiplier reads a length and so many bytes, the most significant first.
func (r *reader) multiplier(into *big.Int) {
	bytes := r.bytes[:r.below(maxMultiplierBytes+1, "the multiplier's length")]
	if _, err := io.ReadFull(r.source, bytes); err != nil {
		r.fail(err)
	}
	into.SetBytes(bytes)
}
