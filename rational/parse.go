package rational

import (
	"errors"
	"fmt"
	"math/big"
	"strconv"
	"strings"
)

// Limits on the text of one number. They bound the time and memory that a few
// bytes of input can cost.
const (
	MaxDigits   = 100_000 // in a decimal, a numerator or a denominator
	MaxExponent = 1000    // the absolute value of k in 1ek
)

var errSyntax = errors.New("is not a number; write an integer, a decimal, a fraction or a percentage, such as 3, 0.25, 1/3, 1e-3 or 25%")

// Parse returns the exact value of a decimal ("-12", "0.1", ".5", "1e-3"), of a
// quotient of two decimals ("1/3"), or of either followed by "%". Digits are
// always in base ten. Spaces may surround the number, the "/" and the "%".
func Parse(text string) (*big.Rat, error) { return parseUpTo(text, MaxDigits) }

func parseUpTo(text string, maxDigits int) (*big.Rat, error) {
	x, err := parse(text, maxDigits)
	if err != nil {
		return nil, fmt.Errorf("%q %w", abbreviate(text), err)
	}
	return x, nil
}

func parse(text string, maxDigits int) (*big.Rat, error) {
	text, percent := strings.CutSuffix(strings.TrimSpace(text), "%")
	above, below, quotient := strings.Cut(text, "/")
	x, err := parseDecimal(strings.TrimSpace(above), maxDigits)
	if err != nil {
		return nil, err
	}
	if quotient {
		divisor, err := parseDecimal(strings.TrimSpace(below), maxDigits)
		if err != nil {
			return nil, err
		}
		if divisor.Sign() == 0 {
			return nil, errors.New("divides by zero; give a denominator other than 0")
		}
		x.Quo(x, divisor)
	}
	if percent {
		x.Quo(x, Int(100))
	}
	return x, nil
}

func parseDecimal(text string, maxDigits int) (*big.Rat, error) {
	text, negative := cutSign(text)
	exponent := 0
	if at := strings.IndexAny(text, "eE"); at >= 0 {
		var err error
		if exponent, err = parseExponent(text[at+1:]); err != nil {
			return nil, err
		}
		text = text[:at]
	}
	whole, fraction, _ := strings.Cut(text, ".")
	digits := whole + fraction
	if !isDigits(digits) {
		return nil, errSyntax
	}
	if len(digits) > maxDigits {
		return nil, fmt.Errorf("has %d digits, past the limit of %d; round it", len(digits), maxDigits)
	}
	x := new(big.Rat)
	if small, err := strconv.ParseUint(digits, 10, 64); err == nil {
		x.Num().SetUint64(small)
	} else {
		x.Num().SetString(digits, 10)
	}
	if negative {
		x.Neg(x)
	}
	if exponent -= len(fraction); exponent > 0 {
		x.Num().Mul(x.Num(), powerOfTen(exponent))
	} else if exponent < 0 {
		x.SetFrac(x.Num(), powerOfTen(-exponent))
	}
	return x, nil
}

func parseExponent(text string) (int, error) {
	digits, _ := cutSign(text)
	if !isDigits(digits) {
		return 0, errSyntax
	}
	exponent, err := strconv.Atoi(text)
	if err != nil || exponent > MaxExponent || exponent < -MaxExponent {
		return 0, fmt.Errorf("has an exponent past the limit of ±%d; rescale the values", MaxExponent)
	}
	return exponent, nil
}

func cutSign(text string) (rest string, negative bool) {
	if rest, negative = strings.CutPrefix(text, "-"); negative {
		return rest, true
	}
	return strings.TrimPrefix(text, "+"), false
}

func isDigits(text string) bool {
	for i := range len(text) {
		if text[i] < '0' || text[i] > '9' {
			return false
		}
	}
	return text != ""
}

func powerOfTen(k int) *big.Int {
	return new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(k)), nil)
}
