package explain_test

import (
	"context"
	"fmt"
	"log"
	"strings"
	"testing"

	"github.com/certify-fair/certify/certify"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/text/explain"
)

func ExampleFinding() {
	in := fair.FromInts([][]int64{{3, 3, 2, 2, 2}, {3, 3, 2, 2, 2}})
	claims := fair.MustParseClaims("MMS", "1/2-MMS", "sqrt(3/4)-PS", "EF1")
	report, err := certify.Check(context.Background(), in, fair.Allocation{{0, 2}, {1, 3, 4}}, claims, certify.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, f := range report.Claims {
		fmt.Println(explain.Finding(in, report, f))
	}
	// Output:
	// in allocation 1, a0 gets 5 and is owed 6, their MMS; short by 1
	// tightest: in allocation 1, a0 gets 5 and is owed at most 3, 1/2 of their MMS
	// in allocation 1, a0 gets 5 and is owed ≈5.196, ≈0.866 of their PS; short by ≈0.1962
	// tightest: in allocation 1, a0 gets 5 and is owed 4, the value to them of a1's bundle less one item
}

func TestSafeEscapesWhatSteersATerminal(t *testing.T) {
	if got, want := explain.Safe("Zoë\x1b[2J\r\n\u009b\u202e山"), `Zoë\x1b[2J\r\n\u009b\u202e山`; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestEveryNotionHasItsOwnSentence(t *testing.T) {
	in, seen := fair.FromInts([][]int64{{1}}), map[string]bool{"Whatever is drawn, .": true}
	for _, notion := range fair.Notions() {
		text := map[fair.Notion]string{
			fair.NotionSupport: "support <= n", fair.NotionFNSW: "ex-ante fNSW",
			"ETE": "ex-ante ETE", "chance": "chance <= 1/2", "1-out-of-D-MMS": "1-out-of-3-MMS", "EF(x,y)": "EF(1,1/2)",
		}[notion]
		if text == "" {
			text = string(notion)
		}
		sentence := explain.Meaning(in, fair.MustParseClaims(text)[0])
		if seen[sentence] || strings.Contains(sentence, "{") {
			t.Errorf("%s is explained as %q", notion, sentence)
		}
		seen[sentence] = true
	}
}
