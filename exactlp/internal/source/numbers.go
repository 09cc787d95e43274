package source

import (
	"cmp"
	"fmt"
	"math/big"
	"strings"

	"github.com/certify-fair/certify/rational"
)

// Numbers makes a file's numbers within a limit on their memory. Equal texts share a pointer.
type Numbers struct {
	parsed      map[string]*big.Rat
	used, limit int64
}

// NewNumbers allows limit bytes of numbers.
func NewNumbers(limit int64) *Numbers { return &Numbers{parsed: map[string]*big.Rat{}, limit: limit} }

var fortranExponent = strings.NewReplacer("D", "E", "d", "e")

// Parse reads a decimal or a quotient of two. An exponent may follow D, as in Fortran.
func (n *Numbers) Parse(text string) (*big.Rat, error) {
	if x, found := n.parsed[text]; found {
		return x, nil
	}
	x, err := rational.Parse(text)
	if err != nil {
		var fortranErr error
		if x, fortranErr = rational.Parse(fortranExponent.Replace(text)); fortranErr != nil {
			return nil, err
		}
	}
	n.parsed[text] = x
	return x, n.charge(x)
}

// Add returns a + b, where a nil is 0. The sum counts toward the limit.
func (n *Numbers) Add(a, b *big.Rat) (*big.Rat, error) {
	if a == nil || b == nil {
		return cmp.Or(a, b), nil
	}
	sum := rational.Add(a, b)
	return sum, n.charge(sum)
}

func (n *Numbers) charge(x *big.Rat) error {
	if n.used += int64(x.Num().BitLen()+x.Denom().BitLen()) / 8; n.used > n.limit {
		return fmt.Errorf("%w: its numbers pass %d bytes", ErrTooLarge, n.limit)
	}
	return nil
}

// Infinity returns the sign of an infinity, such as -Inf or +infinity, and 0 for any other text.
func Infinity(text string) int {
	word, sign := strings.TrimPrefix(text, "+"), 1
	if strings.HasPrefix(text, "-") {
		word, sign = text[1:], -1
	}
	if strings.EqualFold(word, "inf") || strings.EqualFold(word, "infinity") || word == "∞" {
		return sign
	}
	return 0
}
