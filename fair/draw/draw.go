// Package draw picks one allocation of a lottery from a public seed, with
// exactly the lottery's probabilities. docs/spec/draw.md specifies the procedure,
// which never changes.
//
// Publish the [Announcement.Commitment] first, take the seed from the [Source]
// that it names, and [Pick]. A [Digest] pins the lottery alone.
package draw

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"math/big"
	"unicode/utf8"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

// A Result is the allocation that a seed draws.
type Result struct {
	fair.Entry
	// Position is the entry's place, from 0, in the outcome's [fair.Outcome.Support].
	Position int
	// Digest is that of the instance and the outcome.
	Digest string
}

// Pick draws from a lottery, or from an allocation, which is always drawn. The
// seed is any text in UTF-8 but the empty one, and is taken byte for byte.
func Pick(in *fair.Instance, outcome fair.Outcome, seed string) (Result, error) {
	if seed == "" || !utf8.ValidString(seed) {
		return Result{}, errors.New("the seed is empty or not UTF-8; give some text, such as the numbers of a public lottery")
	}
	digest, err := Digest(in, outcome)
	if err != nil {
		return Result{}, err
	}
	lottery := outcome.Support()
	if lottery == nil {
		return Result{}, errors.New("a fractional allocation cannot be drawn from; round it to a lottery first")
	}
	position := pick(lottery, digest, seed)
	return Result{lottery[position], position, digest}, nil
}

// pick returns the position that the seed draws in a normalized lottery with this digest.
func pick(lottery fair.Lottery, digest, seed string) int {
	// Probabilities that sum to 1 are tickets out of their least common denominator.
	tickets, unit := rational.Integers(lottery.Probabilities())
	winner := uniform(unit.Denom(), stream(digest, seed))
	position := 0
	for ; winner.Cmp(tickets[position]) >= 0; position++ {
		winner.Sub(winner, tickets[position])
	}
	return position
}

// stream returns a function that yields the next block of the seed's stream.
func stream(digest, seed string) func() [sha256.Size]byte {
	counter := -1
	return func() [sha256.Size]byte {
		counter++
		return sha256.Sum256(fmt.Appendf(nil, "certify-draw-1\n%s\n%d\n%s", digest, counter, seed))
	}
}

// uniform returns a number below the bound, each equally likely: it takes as
// many leading bits of fresh blocks as bound − 1 has, until they fall below it.
func uniform(bound *big.Int, next func() [sha256.Size]byte) *big.Int {
	bits := new(big.Int).Sub(bound, big.NewInt(1)).BitLen()
	for {
		var blocks []byte
		for 8*len(blocks) < bits {
			block := next()
			blocks = append(blocks, block[:]...)
		}
		candidate := new(big.Int).SetBytes(blocks)
		if candidate.Rsh(candidate, uint(8*len(blocks)-bits)).Cmp(bound) < 0 {
			return candidate
		}
	}
}
