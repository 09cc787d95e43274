// Package numpool turns the numbers of one file into exact ones, fast and in
// little memory.
package numpool

import (
	"fmt"
	"math"
	"math/big"
	"math/bits"
	"strconv"
	"strings"

	"github.com/certify-fair/certify/rational"
)

// maxGrowth bounds the bytes by which numbers such as 1e999 may outgrow their text.
const maxGrowth = 16 << 20

// A Pool turns text into numbers for one file. Equal values mostly share one
// *big.Rat, and the rest are cut from slabs, so ten million values cost little
// more than their pointers.
type Pool struct {
	small  []*big.Rat // the integer v is at 2|v|, or at 2|v|+1 if negative
	recent []pooled   // a direct-mapped cache of the other short numbers
	rats   []big.Rat
	words  []big.Word
	growth int // bytes by which the numbers have outgrown their text
}

// A short is a number whose two parts fit in machine words.
type short struct {
	num, den uint64
	negative bool
}

type pooled struct {
	key   short
	value *big.Rat
}

// New sizes its tables for a file of that many bytes.
func New(size int) *Pool {
	slots := 1 << bits.Len(uint(size/8))
	return &Pool{small: make([]*big.Rat, min(2*slots, 1<<21)), recent: make([]pooled, min(slots, 1<<14))}
}

// Zero returns the shared 0.
func (p *Pool) Zero() *big.Rat { return p.get(short{den: 1}, false) }

// Parse is rational.Parse, with the result negated if asked.
func (p *Pool) Parse(text string, negate bool) (*big.Rat, error) {
	if x := p.ParseUsual(text, negate); x != nil {
		return x, nil
	}
	x, err := rational.Parse(text)
	if err != nil {
		return nil, err
	}
	if negate {
		x.Neg(x)
	}
	p.growth += max(0, (x.Num().BitLen()+x.Denom().BitLen())/8-len(text))
	if p.growth > maxGrowth {
		return nil, fmt.Errorf("too many huge exponents: written out, the numbers outgrow the file by more than %d MiB", maxGrowth>>20)
	}
	return x, nil
}

// ParseUsual is the fast part of Parse. It returns nil for all but short, plain numbers.
func (p *Pool) ParseUsual(text string, negate bool) *big.Rat {
	if s, ok := parseShort(text); ok {
		return p.get(s, negate)
	}
	return nil
}

// parseShort reads the usual numbers fast: an integer, a fraction or a decimal,
// where every part has at most 19 digits and so fits in 64 bits.
func parseShort(text string) (s short, ok bool) {
	const most = 19
	text, s.negative = strings.CutPrefix(text, "-")
	var digits int
	if s.num, digits = leadingDigits(text, 0); digits == 0 || digits > most {
		return s, false
	}
	if s.den, text = 1, text[digits:]; text == "" {
		return s, true
	}
	if text[0] == '/' {
		s.den, digits = leadingDigits(text[1:], 0)
		return s, digits == len(text)-1 && digits <= most && s.den != 0
	}
	exponent := 0
	if text[0] == '.' {
		if s.num == 0 {
			digits = 0
		}
		var decimals int
		if s.num, decimals = leadingDigits(text[1:], s.num); digits+decimals > most {
			return s, false
		}
		exponent, text = -decimals, text[1+decimals:]
	}
	if text != "" {
		k, err := strconv.ParseInt(text[1:], 10, 8)
		if text[0]|0x20 != 'e' || err != nil {
			return s, false
		}
		exponent += int(k)
	}
	for ; exponent > 0 && s.num <= math.MaxUint64/10; exponent-- {
		s.num *= 10
	}
	for ; exponent < 0 && s.num%10 == 0; exponent++ {
		s.num /= 10
	}
	for ; exponent < 0 && s.den <= math.MaxUint64/10; exponent++ {
		s.den *= 10
	}
	return s, exponent == 0
}

// leadingDigits appends the digits that start text to value, which may overflow.
func leadingDigits(text string, value uint64) (uint64, int) {
	i := 0
	for ; i < len(text) && '0' <= text[i] && text[i] <= '9'; i++ {
		value = 10*value + uint64(text[i]-'0')
	}
	return value, i
}

func (p *Pool) get(s short, negate bool) *big.Rat {
	s.negative = s.negative != negate && s.num != 0
	if s.den == 1 && s.num < uint64(len(p.small)/2) {
		i := 2 * s.num
		if s.negative {
			i++
		}
		if p.small[i] == nil {
			p.small[i] = p.build(s)
		}
		return p.small[i]
	}
	slot := &p.recent[(s.num+s.den*0x9e3779b97f4a7c15)&uint64(len(p.recent)-1)]
	if slot.key != s {
		*slot = pooled{s, p.build(s)}
	}
	return slot.value
}

func (p *Pool) build(s short) *big.Rat {
	if len(p.rats) == 0 {
		p.rats = make([]big.Rat, min(len(p.recent), 4096))
	}
	x := &p.rats[0]
	p.rats = p.rats[1:]
	if s.den != 1 {
		g := gcd(s.num, s.den)
		s.num /= g
		if s.den /= g; s.den != 1 {
			p.setWord(x.Num(), s.den)
			x.Inv(x) // The parts are coprime already, and SetFrac would check again.
		}
	}
	p.setWord(x.Num(), s.num)
	if s.negative {
		x.Neg(x)
	}
	return x
}

func (p *Pool) setWord(z *big.Int, value uint64) {
	if uint64(big.Word(value)) != value {
		z.SetUint64(value)
		return
	}
	if len(p.words) == 0 {
		p.words = make([]big.Word, min(len(p.recent), 4096))
	}
	p.words[0] = big.Word(value)
	z.SetBits(p.words[:1:1])
	p.words = p.words[1:]
}

// gcd is Stein's algorithm, for b > 0.
func gcd(a, b uint64) uint64 {
	twos := bits.TrailingZeros64(a | b)
	b >>= bits.TrailingZeros64(b)
	for a != 0 {
		a >>= bits.TrailingZeros64(a)
		a, b = max(a, b)-min(a, b), min(a, b)
	}
	return b << twos
}
