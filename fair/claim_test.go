package fair_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

func TestParseClaim(t *testing.T) {
	for text, want := range map[string]string{ // ex-ante, notion, ratio at n = 3 and m = 7
		"ps": "false PS 1", "PROP": "false PS 1", "1/2-prop": "false PS 0.5", "Prop1": "false Prop1 1", " Ex-Ante  APS ": "true APS 1",
		"ex-post 1/2-TPS": "false TPS 0.5", "n/(2n-1)-TPS": "false TPS 0.6", "(2-1/n)-TPS": "false TPS 1.667", "2-1/n-TPS": "false TPS 1.667",
		"0.618-EFX": "false EFX 0.618", "efx+": "false EFX+ 1", "EF11": "false EF11 1", "half-fair": "false half-fair 1",
		"ex-ante e^(-1-1/e)-fNSW": "true fNSW 0.2546", "ex-ante fPO": "true fPO 1", "PO": "false PO 1", "n/(2n−1)–TPS": "false TPS 0.6",
		"(sqrt(5)-1)/2-EFX": "false EFX 0.618", "1e-3-MMS": "false MMS 0.001", "75%-MMS": "false MMS 0.75", "0-MMS": "false MMS 0",
		"support <= n": "false support 3", "support≤4n(m+1)": "false support 96", "support <= 2^3^2": "false support 512",
		"support <= -2^2+5": "false support 1", "support <= 8-2-1": "false support 5", "support <= 8/2/2": "false support 2", "support <= 2n^2": "false support 18",
	} {
		claim, err := fair.ParseClaim(text)
		if err != nil {
			t.Error(err)
			continue
		}
		ratio, err := claim.Ratio(3, 7)
		if got := fmt.Sprint(claim.ExAnte(), " ", claim.Notion(), " ", rational.Decimal(ratio.Enclose(64).Lo, 4)); err != nil || got != want || claim.String() != text {
			t.Errorf("%q: got %q, %v; want %q", text, got, err, want)
		}
	}
}

func TestBadClaimsNameTheirCause(t *testing.T) {
	goods, chores, mixed := fair.FromInts([][]int64{{1, 0}}), fair.FromInts([][]int64{{-1, 0}}), fair.FromInts([][]int64{{1}, {-1}})
	for _, c := range []struct {
		in          *fair.Instance
		text, cause string
	}{
		{goods, "", "no known property"}, {goods, "EF2", "no known property"}, {goods, "1/2 TPS", "no known property"},
		{goods, "support < n", "no known property"}, {goods, "ex-ante EF1", "no ex-ante form"}, {goods, "fNSW", `put "ex-ante"`},
		{goods, "1/2-Prop1", "takes no ratio"}, {goods, "-TPS", "ends too soon"}, {goods, "(1-TPS", "ends too soon"},
		{goods, "k-TPS", `unexpected "k"`}, {goods, "1 2-TPS", `unexpected "2"`}, {goods, "1/2n-TPS", "two ways"},
		{goods, "-1/2-TPS", "negative"}, {goods, "1/(n-1)-TPS", "divides by zero"}, {goods, "9^9^9-TPS", "limit"},
		{goods, "1e999999999-TPS", "limit"}, {goods, strings.Repeat("(", 1000) + "-TPS", "limit"}, {goods, strings.Repeat("(", 1e6), "limit"},
		{goods, "sqrt(-1)-TPS", "not positive"}, {goods, "PS\x1b[2J", "control character"},
		{goods, "1-out-of-0-MMS", "whole number"}, {goods, "1-out-of-(3/2)-MMS", "whole number"}, {goods, "EF(-1,1)", "negative"},
		{goods, "EF(e,1)", "irrational"}, {goods, "1/2-SD-EF", "takes no ratio"}, {goods, "WPO", "no known property"},
		{chores, "PROPm", "not defined"}, {chores, "1/2-EF1", "goods only"}, {chores, "half-fair", "not defined"},
		{mixed, "TPS", "not defined"}, {mixed, "EFX", "not defined"}, {mixed, "faithful", "not defined"},
	} {
		claim, err := fair.ParseClaim(c.text)
		if err == nil {
			err = claim.Validate(c.in)
		}
		if err == nil || !strings.Contains(err.Error(), c.cause) || len(err.Error()) > 400 {
			t.Errorf("%.30q: got %.500v, want a short error with %q", c.text, err, c.cause)
		}
	}
	if (fair.Claim{}).Validate(goods) == nil {
		t.Error("the zero claim is accepted")
	}
}

func FuzzParseClaim(f *testing.F) {
	for _, seed := range []string{"ex-ante e^(-1-1/e)-fNSW", "n/(2n-1)-TPS", "support <= sqrt(m)*2", "9^9^9-TPS", "EFX+"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		var claim fair.Claim
		if claim.UnmarshalText([]byte(text)) != nil {
			return
		}
		if back, _ := claim.MarshalText(); string(back) != text {
			t.Fatalf("it is echoed as %q", back)
		}
		if ratio, err := claim.Ratio(3, 7); err == nil {
			if wide, narrow := ratio.Enclose(64), ratio.Enclose(256); wide.Lo.Cmp(narrow.Hi) > 0 || narrow.Lo.Cmp(wide.Hi) > 0 || narrow.Hi.Sign() < 0 {
				t.Fatalf("the enclosures %v and %v disagree, or are negative", wide, narrow)
			}
		}
	})
}
