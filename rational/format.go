package rational

import (
	"fmt"
	"math/big"
	"strings"
)

// Decimal returns x rounded to the given number of significant digits (at
// least 1), without trailing zeros. Whole digits are kept up to 15 of them;
// larger and very small numbers take an exponent. It is for display only.
func Decimal(x *big.Rat, digits int) string {
	if x.Sign() == 0 {
		return "0"
	}
	exponent := decimalExponent(Abs(x))
	if exponent >= -6 && exponent < 15 {
		return trimZeros(x.FloatString(max(0, max(digits, 1)-1-exponent)))
	}
	mantissa := trimZeros(shiftDecimal(x, -exponent).FloatString(max(digits, 1) - 1))
	if strings.TrimPrefix(mantissa, "-") == "10" {
		mantissa, exponent = strings.TrimSuffix(mantissa, "0"), exponent+1
	}
	return fmt.Sprintf("%se%d", mantissa, exponent)
}

// Describe returns x for a person to read: "6", "19/4 (4.75)" or
// "1/3 (≈0.3333)". A long numerator or denominator loses its middle digits.
func Describe(x *big.Rat) string {
	exact := abbreviate(x.Num().String())
	if !x.IsInt() {
		exact += "/" + abbreviate(x.Denom().String())
	} else if !strings.Contains(exact, "…") {
		return exact
	}
	decimal := Decimal(x, 4)
	if back, err := Parse(decimal); err != nil || back.Cmp(x) != 0 {
		decimal = "≈" + decimal
	}
	return exact + " (" + decimal + ")"
}

// abbreviate cuts the middle out of a long text.
func abbreviate(text string) string {
	const longest, kept = 20, 5
	if len(text) <= longest {
		return text
	}
	return strings.ToValidUTF8(text[:kept]+"…"+text[len(text)-kept:], "")
}

// decimalExponent returns the k with 10^k ≤ x < 10^(k+1), for x > 0.
func decimalExponent(x *big.Rat) int {
	k := len(x.Num().String()) - len(x.Denom().String())
	if shiftDecimal(x, -k).Cmp(Int(1)) < 0 {
		k--
	}
	return k
}

// shiftDecimal returns x·10^k.
func shiftDecimal(x *big.Rat, k int) *big.Rat {
	if k < 0 {
		return Quo(x, new(big.Rat).SetInt(powerOfTen(-k)))
	}
	return Mul(x, new(big.Rat).SetInt(powerOfTen(k)))
}

func trimZeros(decimal string) string {
	if !strings.Contains(decimal, ".") {
		return decimal
	}
	return strings.TrimSuffix(strings.TrimRight(decimal, "0"), ".")
}
