package table

import (
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/certify-fair/certify/internal/kernel/numpool"
	"github.com/certify-fair/certify/rational"
)

// The fast path and the reader of cells both agree with rational.Parse.
func FuzzNumber(f *testing.F) {
	for _, text := range strings.Fields(`0 -0 7 -0.50 6/4 1/0 1. 1.5e-3 2E+19 1e20 0e-99 1e-19 1e-20 9999999999999999999 18446744073709551616
		0.1234567890123456789 1.000000000000000000e+02 4294967296/3 1,234.5 (5) 25% 1e+-1`) {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		want, err := rational.Parse(text)
		for _, negate := range []bool{false, true} {
			got, gotErr := numpool.New(64).Parse(text, negate)
			if (err == nil) != (gotErr == nil) {
				t.Fatalf("got %v, want %v", gotErr, err)
			}
			if err == nil && (negate && got.String() != rational.Neg(want).String() || !negate && got.String() != want.String()) {
				t.Fatalf("got %v (negated: %t), want %v", got, negate, want)
			}
		}
		if n, ok := parseNumeral(text); ok && err == nil && utf8.ValidString(text) && n.point != "" {
			if got, err := rational.Parse(n.point); err != nil || got.Cmp(want) != 0 {
				t.Fatalf("as a cell it is %v (%v), want %v", got, err, want)
			}
		}
	})
}
