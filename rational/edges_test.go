package rational_test

import (
	"encoding/json"
	"fmt"
	"math/big"
	"strings"
	"testing"

	"github.com/certify-fair/certify/rational"
)

func exactly(text string) *big.Rat {
	x, _ := new(big.Rat).SetString(text)
	return x
}

func realOf(text string) rational.Real { return rational.NewReal(exactly(text)) }

func powerOfTwo(k uint) *big.Rat { return new(big.Rat).SetInt(new(big.Int).Lsh(big.NewInt(1), k)) }

func TestCmpOnTermsOfOneWordAndOfTwo(t *testing.T) {
	var numbers []*big.Rat
	for _, num := range []string{"0", "3", "-3", "18446744073709551615", "18446744073709551617"} {
		for _, den := range []string{"1", "2", "18446744073709551613", "18446744073709551619"} {
			numbers = append(numbers, exactly(num+"/"+den))
		}
	}
	for _, x := range numbers {
		for _, y := range numbers {
			if rational.Cmp(x, y) != x.Cmp(y) {
				t.Errorf("%v against %v: got %d", x, y, rational.Cmp(x, y))
			}
		}
	}
}

func TestPowersAtTheEdges(t *testing.T) {
	root2, _ := realOf("2").Pow(realOf("1/2"))
	for _, c := range []struct {
		base, exponent rational.Real
		want           string // the power, "~" and its first digits, or a part of the error
	}{
		{realOf("0"), realOf("0"), "1"}, {realOf("-2"), realOf("0"), "1"}, {realOf("0"), realOf("1/2"), "0"}, {realOf("0"), realOf("-1"), "not positive"},
		{realOf("-2"), root2, "not positive"}, {realOf("2"), root2, "~2.665"}, {root2, realOf("2"), "~2"}, {realOf("4/3"), realOf("1/2"), "~1.155"},
		{realOf("1"), realOf("1/100003"), "1"}, {realOf("2"), realOf("1/100003"), "~1"}, {realOf("8"), realOf("1/3"), "2"}, {realOf("8"), realOf("1/4"), "~1.682"},
		{realOf("2"), realOf("1/18446744073709551617"), "~1"}, {realOf("2"), realOf("18446744073709551617"), "past the limit"},
		{realOf("1.0001"), realOf("10000"), "~2.718"}, {realOf("1/1024"), realOf("300"), "1/" + powerOfTwo(3000).RatString()},
		{realOf("10"), realOf("1000"), "1" + strings.Repeat("0", 1000)}, {realOf("10"), realOf("1001"), "past the limit"},
		{realOf("10"), realOf("-1000"), "1/1" + strings.Repeat("0", 1000)}, {realOf("10"), realOf("-1001"), "past the limit"},
		{root2.Mul(realOf("0")), realOf("1"), "0"}, {realOf("0").Mul(root2), realOf("1"), "0"},
	} {
		power, err := c.base.Pow(c.exponent)
		got := "~" + rational.Decimal(power.Enclose(64).Lo, 4)
		if x, exact := power.Rat(); exact {
			got = x.RatString()
		}
		if err != nil && !strings.Contains(err.Error(), c.want) || err == nil && got != c.want {
			t.Errorf("%v to the power %v: got %.30s, %v; want %.30s", c.base.Enclose(8).Lo, c.exponent.Enclose(8).Lo, got, err, c.want)
		}
	}
	if x, err := realOf("1").Quo(realOf("-2")); err != nil || x.Enclose(0).Lo.Cmp(exactly("-1/2")) != 0 {
		t.Errorf("1/-2: got %v", err)
	}
}

func TestEnclosuresRefuseWhatIsOutOfRange(t *testing.T) {
	one, huge := rational.Int(1), powerOfTwo(1<<20)
	refused := func(_ rational.Interval, err error) bool { return err != nil }
	for k, isRefused := range []bool{
		refused(rational.Exp(rational.Int(1<<20+1), 8)), refused(rational.Log(new(big.Rat), 8)), refused(rational.Log(rational.Int(-1), 8)),
		refused(rational.Log(huge, 8)), refused(rational.Log(rational.Quo(one, huge), 8)), refused(rational.Root(rational.Int(-1), 3, 8)),
		refused(rational.Root(one, 0, 8)), refused(rational.Root(huge, 1<<21, 8)),
	} {
		if !isRefused {
			t.Errorf("case %d is not refused", k)
		}
	}
	for _, c := range []struct {
		x, root string
		degree  int
	}{{"0", "0", 5}, {"1", "1", 5}, {"7/3", "7/3", 1}, {"8/27", "2/3", 3}, {"4", "2", 2}, {"1024/243", "4/3", 5}} {
		if a, err := rational.Root(exactly(c.x), c.degree, 8); err != nil || a.Lo.RatString() != c.root || a.Hi.RatString() != c.root {
			t.Errorf("root %d of %s: got %v, %v", c.degree, c.x, a, err)
		}
	}
}

func TestEnclosuresAreAsTightAsAsked(t *testing.T) {
	const bits = 100
	large, _ := realOf("3").Pow(realOf("2001/2"))
	exp, _ := rational.Exp(exactly("1000"), bits)
	log, _ := rational.Log(exactly("3"), bits)
	root, _ := rational.Root(exactly("3"), 2, bits)
	for k, a := range []rational.Interval{exp, log, root, large.Mul(realOf("1e-400")).Enclose(bits + 16), large.Enclose(bits + 16), rational.E().Mul(realOf("1e-99")).Enclose(bits)} {
		if a.Lo.Cmp(a.Hi) >= 0 || rational.Mul(rational.Sub(a.Hi, a.Lo), powerOfTwo(bits)).Cmp(a.Hi) > 0 {
			t.Errorf("case %d: the width is %s of %s", k, rational.Decimal(rational.Sub(a.Hi, a.Lo), 3), rational.Decimal(a.Hi, 3))
		}
	}
	if _, decided := rational.E().Cmp(rational.E().Enclose(2000).Lo); !decided {
		t.Error("2,000 bits of e are not told from it")
	}
}

func TestNumbersAreShownAndReadAtTheEdges(t *testing.T) {
	for text, want := range map[string]string{"0": "0", "100": "100", "1e-6": "0.000001", "1e-7": "1e-7", "1e14": "100000000000000", "1e15": "1e15", "123456e20": "1.23e25"} {
		if got := rational.Decimal(exactly(text), 3); got != want {
			t.Errorf("%s: got %s", text, got)
		}
	}
	if got := rational.Describe(exactly("1e19")) + rational.Describe(exactly("1e2000")); got != "1000000000000000000010000…00000 (≈1e2000)" {
		t.Errorf("got %s", got)
	}
	for text, refused := range map[string]bool{"1e-1000": false, "1e-1001": true, "1e99999999999999999999": true} {
		if _, err := rational.Parse(text); (err != nil) != refused {
			t.Errorf("%s: got %v", text, err)
		}
	}
	x := rational.Numbers([]*big.Rat{rational.Int(2)})
	if got := fmt.Sprint(rational.Rats(x)); got != "[2/1]" || json.Unmarshal([]byte("null"), &x[0]) != nil || x[0].Rat != nil {
		t.Errorf("got %s, and null gives %v", got, x[0])
	}
	for _, text := range []string{"", `"1`} {
		if x[0].UnmarshalJSON([]byte(text)) == nil {
			t.Errorf("%q is read", text)
		}
	}
}
