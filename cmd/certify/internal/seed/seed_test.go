package seed_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/certify-fair/certify/cmd/certify/internal/seed"
	"github.com/certify-fair/certify/fair/draw"
)

func ExampleCanonical() {
	fmt.Println(seed.Canonical(draw.Source{Event: "Lotto of 9 January 2027", Numbers: 3}, "42, 08 and 15"))
	// Output: 8 15 42 <nil>
}

func accepts(t *testing.T, source draw.Source, want string, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if got, err := seed.Canonical(source, text); got != want || err != nil {
			t.Errorf("%q gives %q, %v", text, got, err)
		}
	}
}

func refuses(t *testing.T, source draw.Source, reason string, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if got, err := seed.Canonical(source, text); err == nil || !strings.Contains(err.Error(), reason) {
			t.Errorf("%.200q gives %q, %v; want %q", text, got, err, reason)
		}
	}
}

func TestEverySpellingOfNumbersIsOneSeed(t *testing.T) {
	lotto := draw.Source{Event: "Lotto", Numbers: 4}
	accepts(t, lotto, "4 8 15 100", "4 8 15 100", "100,15,8,4", " 04-08-15-100\r\n", "[4; 8; 15] + 100.", "4 – 8 – 15 – 100", "4/8/15|100",
		"4\t8\u00a015, and 100", "４、８、１５、１００", "\u200f٤، ٨، ١٥، ١٠٠", "४ ८ १५ १००", "𝟦 𝟠 𝟏𝟓 100")
	accepts(t, lotto, "0 7 7 18446744073709551616", "7 18446744073709551616 000 7")
	refuses(t, lotto, "too few numbers", "", "4 8 15", "4815100")
	refuses(t, lotto, "too many numbers", "4 8 15 100 100", "4 8 15 1,000", "2027-01-09: 4 8 15 100")
	refuses(t, lotto, "no whole number", "lotto 4 8 15 100", "4 8 15 1e2", "4 8 15 0x64", "4 8 15 ½", "4 8 15 100\xff")
	refuses(t, lotto, "minus sign", "-4 8 15 100", "4 −8 15 100")
	refuses(t, lotto, "too long", strings.Repeat("0", 1<<20)+"4 8 15 100")
}

func TestARoundHasOneSeed(t *testing.T) {
	const (
		signature  = "b44679b9a59af2ec876b1a6b1ad52ea9b1615fc3982b19576350f93447cb1125e342b73a8dd2bacbe47e4b6b63ed5e39"
		randomness = "fe290beca10872ef2fb164d2aa4442de4566183ec51c56ff3cd603d930e54fdd"
	)
	round := draw.Source{Round: 1000}
	accepts(t, round, signature, signature, "0x"+strings.ToUpper(signature), signature[:40]+"\n  "+signature[40:], "signature "+signature,
		`{"round":1000,"randomness":"`+randomness+`","signature":"`+signature+`"}`)
	refuses(t, round, "not one signature", "", randomness, signature[1:], signature+"00", signature+","+signature)
	refuses(t, draw.Source{Round: 1001}, "signature is wrong", signature)
	refuses(t, round, "signature is wrong", signature[:95]+"8", "c"+strings.Repeat("0", 95), strings.Repeat("0", 96), strings.Repeat("f", 96))
	// The first digit has the flags of the point's encoding.
	for _, digit := range "0123456789acdef" {
		refuses(t, round, "signature is wrong", string(digit)+signature[1:])
	}
}

func TestATimeIsTheFirstRoundAtOrAfterIt(t *testing.T) {
	for text, want := range map[string]int64{
		"1000": 1000, "2023-08-23T15:59:24Z": 1000, "2023-08-23T15:59:22Z": 1000, "2023-08-23T15:59:24.5Z": 1001, "2023-08-23T15:09:27Z": 1,
		"2023-08-23T16:00Z": 1012, "2023-08-23 18:00 +02:00": 1012, "2023-08-23 16:00 utc": 1012, "2023-08-23T11:00-0500": 1012,
		"0": 0, "-1": 0, "10000000001": 0, "99999999999999999999": 0, "2020-01-01T00:00Z": 0, "9999-01-01T00:00Z": 0, "2027-01-09T18:00": 0, "2027-01-09": 0, "": 0,
	} {
		if got, err := seed.ParseRound(text); got != want || (err != nil) != (want == 0) {
			t.Errorf("%q gives %d, %v; want %d", text, got, err, want)
		}
	}
}
