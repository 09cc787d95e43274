package rational_test

import (
	"encoding/json"
	"math/big"
	"strings"
	"testing"

	"github.com/certify-fair/certify/internal/dev/sharedtest"
	"github.com/certify-fair/certify/rational"
)

func TestMain(m *testing.M) { sharedtest.Main(m) }

func rat(text string) *big.Rat {
	x, ok := new(big.Rat).SetString(text)
	if !ok {
		panic(text)
	}
	return x
}

func TestParse(t *testing.T) {
	for text, want := range map[string]string{
		"0.1": "1/10", "-.5": "-1/2", "5.": "5", "+7": "7", "-0": "0", "1e-3": "1/1000", "2.5E+2": "250",
		"25%": "1/4", " 1 / 3 ": "1/3", "1/-2": "-1/2", "010/09": "10/9", "100/3 %": "1/3",
		"9007199254740993": "9007199254740993", "18446744073709551616": "18446744073709551616", "-1e1000": "-1e1000",
	} {
		if got, err := rational.Parse(text); err != nil || got.Cmp(rat(want)) != 0 {
			t.Errorf("Parse(%q) = %v, %v; want %s", text, got, err, want)
		}
	}
}

func TestParseRefuses(t *testing.T) {
	cases := map[string]string{
		"1/0": "divides by zero", "1e999999999": "exponent", "1e-1001": "exponent", "1e99999999999999999999": "exponent",
		strings.Repeat("9", rational.MaxDigits+1): "digits",
	}
	for _, text := range []string{"", ".", "-", "e5", "1e", "0x10", "1_000", "1,5", "1 1/2", "1/2/3", "--1", "NaN", "Inf", "1.2.3", "٣", "5%%"} {
		cases[text] = "is not a number"
	}
	for text, want := range cases {
		if got, err := rational.Parse(text); err == nil || !strings.Contains(err.Error(), want) || len(err.Error()) > 200 {
			t.Errorf("Parse(%.20q) = %v, %.300v; want a short error with %q", text, got, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"0.1", "-1/3", "1e-3", "25%", "9007199254740993", "1e999999999", "x"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		x, err := rational.Parse(text)
		if err != nil {
			return
		}
		if want, ok := new(big.Rat).SetString(text); ok && !strings.Contains(text, "/") && want.Cmp(x) != 0 {
			t.Fatalf("got %v, and math/big reads %v", x, want)
		}
		var back rational.Number
		if data, err := json.Marshal(rational.Number{Rat: x}); err != nil || json.Unmarshal(data, &back) != nil || back.Cmp(x) != 0 {
			t.Fatalf("%v does not survive JSON: %s, %v", x, data, err)
		}
		if decimal, ok := new(big.Rat).SetString(rational.Decimal(x, 4)); !ok ||
			rational.Abs(rational.Sub(decimal, x)).Cmp(rational.Mul(rational.Abs(x), rat("1/2000"))) > 0 {
			t.Fatalf("%s is not %v to four digits", rational.Decimal(x, 4), x)
		}
	})
}

func TestDescribe(t *testing.T) {
	for text, want := range map[string]string{
		"0": "0", "-6": "-6", "19/4": "19/4 (4.75)", "1/3": "1/3 (≈0.3333)", "-200001/2": "-200001/2 (≈-100001)",
		"99999/100000": "99999/100000 (≈1)", "1e-30": "1/10000…00000 (1e-30)", "999999999999999999999999": "99999…99999 (≈1e24)",
	} {
		if got := rational.Describe(rat(text)); got != want {
			t.Errorf("Describe(%s) = %s, want %s", text, got, want)
		}
	}
}

func TestJSONReadsFiguresLongerThanAnyInput(t *testing.T) {
	long, _ := rational.Parse(strings.Repeat("7", rational.MaxDigits))
	square := rational.Number{Rat: rational.Mul(long, long)}
	var back rational.Number
	if data, err := json.Marshal(square); err != nil || json.Unmarshal(data, &back) != nil || back.Cmp(square.Rat) != 0 {
		t.Errorf("the square of the longest number does not survive JSON: %v", err)
	}
}
