// Package draw picks one allocation of a lottery from a public seed, with
// exactly the lottery's probabilities. docs/draw.md specifies the procedure,
// which never changes.
package draw

import (
	"bufio"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"math/big"
	"strconv"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

// Digest returns the SHA-256, in hexadecimal, of the canonical text of an
// instance and a valid outcome: the names, the values, and the normalized
// lottery or, without one, the fractions.
func Digest(in *fair.Instance, outcome fair.Outcome) string {
	hash := sha256.New()
	text := bufio.NewWriter(hash)
	fmt.Fprintf(text, "certify-digest-1\n%d %d\n", in.N(), in.M())
	for _, names := range [][]string{in.Agents, in.Items} {
		for _, name := range names {
			fmt.Fprintf(text, "%d:%s\n", len(name), name)
		}
	}
	var line []byte
	rows := func(matrix [][]*big.Rat) {
		for _, row := range matrix {
			line = line[:0]
			for j, x := range row {
				if j > 0 {
					line = append(line, ' ')
				}
				if line = appendInt(line, x.Num()); !x.IsInt() {
					line = appendInt(append(line, '/'), x.Denom())
				}
			}
			fmt.Fprintf(text, "%s\n", line)
		}
	}
	rows(in.Values)
	lottery := outcome.Support()
	if lottery == nil {
		fmt.Fprintln(text, "fractional")
		rows(outcome.Marginals(in))
	}
	for _, entry := range lottery {
		fmt.Fprint(text, entry.Probability.RatString())
		for _, owner := range entry.Allocation.Owners(in.M()) {
			fmt.Fprint(text, " ", owner)
		}
		fmt.Fprintln(text)
	}
	_ = text.Flush() // a hash accepts every write
	return hex.EncodeToString(hash.Sum(nil))
}

// appendInt is x.Append in base ten, several times faster for a machine word.
func appendInt(text []byte, x *big.Int) []byte {
	if x.IsInt64() {
		return strconv.AppendInt(text, x.Int64(), 10)
	}
	return x.Append(text, 10)
}

// Pick returns the position that the seed draws in a valid, normalized lottery
// with this digest.
func Pick(lottery fair.Lottery, digest, seed string) int {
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
