package rational

import (
	"math/big"
	"strings"
	"testing"
)

func must[T Interval | Real | *big.Rat](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func realOf(text string) Real { return NewReal(must(Parse(text))) }

// The 70-digit figures are from Python's decimal module.
func TestEnclosuresHoldKnownValuesTightly(t *testing.T) {
	const bits = 128
	minusOne := realOf("-1")
	for want, got := range map[string]Interval{
		"2.718281828459045235360287471352662497757247093699959574966967627724077":      must(Exp(Int(1), bits)),
		"2.822350730471937076353440082059782620824363062910177902634050635325161E-324": must(Exp(Int(-745), bits)),
		"0.6931471805599453094172321214581765680755001343602552541206800094933936":     must(Log(Int(2), bits)),
		"-921.0340371976182736071965818737456830404405954515091904133311603870290":     must(Log(must(Parse("1e-400")), bits)),
		"1.414213562373095048801688724209698078569671875376948073176679737990732":      must(realOf("2").Pow(realOf("1/2"))).Enclose(bits),
		"0.2546463800435824958193666958481725992004981359489332542983809088780336":     must(E().Pow(minusOne.Add(must(minusOne.Quo(E()))))).Enclose(bits),
		"1.389495494373137637129985217353011622113046714491000204945628679031600":      must(Root(Int(10), 7, bits)),
		"1":   must(Exp(Int(0), bits)),
		"0":   must(Log(Int(1), bits)),
		"2/3": must(Root(big.NewRat(8, 27), 3, bits)),
	} {
		x := must(Parse(want))
		if got.Lo.Cmp(x) > 0 || got.Hi.Cmp(x) < 0 {
			t.Errorf("%s is outside [%s, %s]", want, Decimal(got.Lo, 60), Decimal(got.Hi, 60))
		}
		if width := Sub(got.Hi, got.Lo); x.Sign() != 0 && Quo(width, Abs(x)).Cmp(must(Parse("1e-36"))) > 0 {
			t.Errorf("the enclosure of %s is %s wide", want, Decimal(width, 3))
		}
	}
}

func TestAWrongGuessCostsOnlyWidth(t *testing.T) {
	got := proveLog(Int(2), big.NewRat(7, 10), 64)
	if got.Lo.Cmp(big.NewRat(6931, 10000)) > 0 || got.Hi.Cmp(big.NewRat(6932, 10000)) < 0 {
		t.Errorf("log 2 is outside %v", got)
	}
}

func TestRealComparesOrSaysThatItCannot(t *testing.T) {
	root := must(realOf("2").Pow(realOf("1/2")))
	for _, c := range []struct {
		reason  string
		x       Real
		y       string
		sign    int
		decided bool
	}{
		{"a difference in the 60th digit", root, "1.41421356237309504880168872420969807856967187537694807317667", 1, true},
		{"a rational root is exact", must(realOf("4/9").Pow(realOf("-3/2"))), "27/8", 0, true},
		{"an odd power keeps the sign", must(realOf("-2").Pow(realOf("3"))), "-8", 0, true},
		{"zero times anything is exact", E().Mul(Real{}), "0", 0, true},
		{"a long power is enclosed", must(realOf("999999/1000000").Pow(realOf("1000000"))), "0.3678", 1, true},
		{"enclosures never prove equality", root.Mul(root), "2", 0, false},
	} {
		if sign, decided := c.x.Cmp(must(Parse(c.y))); sign != c.sign || decided != c.decided {
			t.Errorf("%s: got %d, %t", c.reason, sign, decided)
		}
	}
}

func TestRealRefuses(t *testing.T) {
	for _, c := range [][2]string{{"9", "387420489"}, {"1/9", "387420489"}, {"10", "1001"}, {"-1", "1/2"}, {"0", "-1"}} {
		if _, err := realOf(c[0]).Pow(realOf(c[1])); err == nil {
			t.Errorf("%s^%s is accepted", c[0], c[1])
		}
	}
	if _, err := E().Quo(E().Sub(E())); err == nil {
		t.Error("e/(e−e) is accepted")
	}
}

func powerOfTwo(k int) *big.Rat {
	x := new(big.Rat).SetInt(new(big.Int).Lsh(one, uint(max(k, -k))))
	if k < 0 {
		x.Inv(x)
	}
	return x
}

func TestAGuessOnEitherSideIsWidenedUntilItHoldsTheLogarithm(t *testing.T) {
	for _, guess := range []*big.Rat{big.NewRat(-1, 3), big.NewRat(1, 3)} {
		if a := proveLog(Int(1), guess, 16); a.Lo.Sign() > 0 || a.Hi.Sign() < 0 {
			t.Errorf("from %v, the logarithm of 1 is put in %v", guess, a)
		}
	}
}

func TestEnclosuresAreAsTightAsIsAsked(t *testing.T) {
	width := func(a Interval) *big.Rat { return Sub(a.Hi, a.Lo) }
	if root := must(Root(Int(2), 2, 64)); width(root).Cmp(powerOfTwo(-66)) > 0 {
		t.Errorf("the root has the width %v", width(root))
	}
	for _, k := range []int{-200, 0, 200} {
		x := Mul(big.NewRat(1, 3), powerOfTwo(k))
		if a := (Interval{x, x}).shortened(20); a.Lo.Cmp(x) >= 0 || a.Hi.Cmp(x) <= 0 || width(a).Cmp(powerOfTwo(k-23)) < 0 || width(a).Cmp(powerOfTwo(k-19)) > 0 {
			t.Errorf("%v is shortened to %v", x, a)
		}
	}
}

func TestTheLimitsOfPowersAreReached(t *testing.T) {
	if _, err := Exp(Int(maxExpArgument), 1); err != nil {
		t.Error(err)
	}
	if _, err := Log(powerOfTwo(maxExpArgument-1), 1); err != nil {
		t.Error(err)
	}
	if _, err := (Real{}).Pow(must(realOf("2").Pow(realOf("1/2"))).Sub(must(realOf("2").Pow(realOf("1/2"))))); err == nil {
		t.Error("0 is raised to a power that may be 0 or less")
	}
	if _, exact := integerRoot(big.NewInt(3), 1<<40); exact {
		t.Error("3 has a whole root")
	}
	for _, c := range []struct {
		base, exponent *big.Rat
		exact          bool
	}{
		{Int(0), Int(1 << 14), true}, {Int(0), Int(1<<14 + 1), false}, {powerOfTwo(1 << 14), big.NewRat(1, 1<<14), true},
		{Int(3), Int(maxExactBits / 2), true}, {Int(3), Int(maxExactBits/2 + 1), false},
	} {
		if _, exact := exactPower(c.base, c.exponent); exact != c.exact {
			t.Errorf("a number of %d bits to the power %v: got %t", c.base.Num().BitLen(), c.exponent, exact)
		}
	}
	if err := new(Number).UnmarshalJSON([]byte(`"1`)); err == nil || !strings.Contains(err.Error(), "JSON") {
		t.Errorf("a string with no end gets %v", err)
	}
}
