package jsonscan_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/certify-fair/certify/internal/dev/sharedtest"
	"github.com/certify-fair/certify/internal/kernel/jsonscan"
)

func scan(text string) error {
	s := &jsonscan.Scanner{Text: text}
	if err := s.Skip(0); err != nil {
		return err
	}
	return s.End()
}

func TestEveryShortTextIsJudgedAsEncodingJSONJudgesIt(t *testing.T) {
	for _, alphabet := range []string{"- + 0 1 . e", `[ ] , 1 " \ n`, `{ } "" : 1 , x`} {
		for length := range 6 {
			for parts := range sharedtest.Lists(length, strings.Fields(alphabet), false) {
				if text := strings.Join(parts, ""); (scan(text) == nil) != json.Valid([]byte(text)) {
					t.Fatalf("%s: got %v", text, scan(text))
				}
			}
		}
	}
}

func TestEachFaultIsPlaced(t *testing.T) {
	nested := func(opener string, depth int) string { return strings.Repeat(opener, depth) + "1" }
	long := strings.Repeat("k", 30)
	for text, want := range map[string]string{
		"\r\n\t 1 [": "line 2, column 5: expected the end of the text, found a list", "1 {": "found an object", `1 ""`: "found a string", "'a'": "straight double quotes",
		"\x01 1": "expected a value", "\"a\n": "not closed on its line", "\"a\r": "not closed on its line", "1%": "goes in quotes", `{"a" 1}`: "expected ':'",
		`{"a": {"": {"b c": x`: `in a[""]["b c"]:`, `{"` + long + `": {"` + long + `k": x`: "in " + long + `["`, `{1: 2}`: "a key in double quotes",
		nested("[", 100): "the text ends here", nested("[", 101): "column 101: brackets", nested(`{"a":`, 101): "column 501: brackets",
	} {
		if err := scan(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.50q: got %.200v, want %s", text, err, want)
		}
	}
}

func TestCommasAreCountedOutsideStrings(t *testing.T) {
	for text, commas := range map[string]int{`[10, [20, 30], 40], 1, 2`: 3, `["a,\",b,", {"c,": 1}], 1`: 1, `[10, 20, "30`: 2, `[10, 20, 30`: 2} {
		s := &jsonscan.Scanner{Text: text}
		if !s.HasMoreCommas(commas-1) || s.HasMoreCommas(commas) {
			t.Errorf("%s has %d commas", text, commas)
		}
	}
}

func TestLookingAheadStopsAtTheEndOfTheText(t *testing.T) {
	for text, want := range map[string]bool{`[",,,,,,`: false, `[[],"a",,`: true, `[",,,,,",1`: false, `[,,,`: false, `[,,,,`: true} {
		if got := (&jsonscan.Scanner{Text: text}).HasMoreCommas(2); got != want {
			t.Errorf("%s: got %t", text, got)
		}
	}
}
