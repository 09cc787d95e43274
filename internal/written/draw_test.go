package written

import (
	"strings"
	"testing"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/draw"
)

const (
	oneItem   = `{"agents": ["a", "b"], "items": ["g"], "valuations": [[1], [1]], `
	coinToss  = oneItem + `"lottery": [{"probability": "1/2", "allocation": {"a": ["g"], "b": []}}, {"probability": "1/2", "allocation": {"a": [], "b": ["g"]}}], `
	someDrawn = `"drawn": {"seed": "7", "allocation": {"a": [], "b": ["g"]}}`
)

func TestADrawIsWrittenAsItWasRead(t *testing.T) {
	for text, want := range map[string]draw.Source{
		`"draw": {"drand": 10000000000}`:                         {Round: draw.MaxRound},
		`"draw": {"event": "\"x\"", "numbers": 1}, ` + someDrawn: {Event: `"x"`, Numbers: 1},
	} {
		var again strings.Builder
		doc, err := Read(coinToss + text + "}")
		if err == nil {
			err = Write(&again, doc)
		}
		if err == nil {
			doc, err = Read(again.String())
		}
		if err != nil || doc.Draw == nil || *doc.Draw != want || (doc.Drawn != nil) != strings.Contains(text, "drawn") {
			t.Fatalf("%s: got %+v; error %v", text, doc, err)
		}
		if doc.Drawn != nil && (doc.Drawn.Seed != "7" || len(doc.Drawn.Allocation[1]) != 1) {
			t.Errorf("the result is %+v", doc.Drawn)
		}
		if _, err := doc.Commitment(); err != nil {
			t.Error(err)
		}
	}
}

func TestAMalformedDrawIsRefused(t *testing.T) {
	for text, want := range map[string]string{
		`"draw": {}`:                                   "name a round",
		`"draw": {"drand": 0}`:                         "in digits alone",
		`"draw": {"drand": 1.5}`:                       "in digits alone",
		`"draw": {"drand": 10000000001}`:               "in digits alone",
		`"draw": {"drand": 1, "drand": 2}`:             "duplicate",
		`"draw": {"round": 1}`:                         "the keys are drand",
		`"draw": {"event": "x"}`:                       "how many numbers",
		someDrawn:                                      `but no "draw"`,
		`"draw": {"drand": 1}, "drawn": {"seed": "7"}`: "a key is missing",
		`"draw": {"drand": 1}, "drawn": {"seed": "7", "seed": "8"}`: "duplicate",
		`"draw": {"drand": 1}, "drawn": {"sed": "7"}`:               "unknown key",
	} {
		if _, err := Read(coinToss + text + "}"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
	in, whole, round := fair.FromInts([][]int64{{1}}), fair.Allocation{{0}}, &draw.Source{Round: 1}
	for want, doc := range map[string]*Document{
		"no lottery":       {Instance: in, Draw: round},
		"name a round":     {Instance: in, Allocation: whole, Draw: &draw.Source{}, Drawn: &draw.Record{Allocation: whole}},
		"drawn allocation": {Instance: in, Allocation: whole, Draw: round, Drawn: &draw.Record{Allocation: fair.Allocation{{1}}}},
	} {
		if err := ValidateDraw(doc); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	for _, doc := range []*Document{{Instance: in, Draw: round}, {Instance: in, Allocation: whole}} {
		if _, err := doc.Commitment(); err == nil {
			t.Errorf("%+v has a commitment", doc)
		}
	}
}
