package page_test

import (
	"bytes"
	"cmp"
	"context"
	"flag"
	"fmt"
	"math/big"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/certify-fair/certify/certify"
	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/cmd/certify/internal/audit"
	"github.com/certify-fair/certify/cmd/certify/internal/page"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/fair/draw"
	"github.com/certify-fair/certify/internal/dev/sharedtest"
	"github.com/certify-fair/certify/internal/text/explain"
	"github.com/certify-fair/certify/internal/written"
)

var update = flag.Bool("update", false, "write examples/audit.html")

func projectFile(t *testing.T, path string) []byte {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(sharedtest.Root(t), path))
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func TestTheStaticPageIsCurrent(t *testing.T) {
	var want bytes.Buffer
	if err := page.WriteAudit(&want); err != nil {
		t.Fatal(err)
	}
	if *update {
		if err := os.WriteFile(filepath.Join(sharedtest.Root(t), "examples/audit.html"), want.Bytes(), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if !bytes.Equal(projectFile(t, "examples/audit.html"), want.Bytes()) {
		t.Error("examples/audit.html is out of date; run go generate ./cmd/certify/internal/page")
	}
}

// submit fills in the form as a reader does, and returns what the page then shows.
const submit = `async (text, commitment, seed) => {
	const get = (id) => document.getElementById("audit-" + id), result = get("result");
	if (get("file")) {
		const chosen = new DataTransfer();
		chosen.items.add(new File([text], "result.json"));
		get("file").files = chosen.files;
	}
	[get("commitment").value, get("seed").value] = [commitment, seed];
	get("seed").dispatchEvent(new Event("input", {bubbles: true}));
	const stale = result.textContent;
	await new Promise((done) => {
		new MutationObserver(done).observe(result, {childList: true});
		document.querySelector("button").click();
	});
	const choice = result.querySelector("select");
	if (choice) {
		choice.selectedIndex = 1;
		choice.dispatchEvent(new Event("change"));
	}
	return {
		Verdict: result.dataset.verdict, Text: result.textContent, Stale: stale,
		Foreign: result.querySelectorAll("script, img").length + performance.getEntriesByType("resource").length,
		Overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
	};
}`

type shown struct {
	Verdict           audit.Verdict
	Text, Stale       string
	Foreign, Overflow int
}

const unchecked audit.Verdict = "unchecked"

func onThePage(browser context.Context, t *testing.T, text, commitment, seed string) shown {
	t.Helper()
	call := fmt.Sprintf("(%s)(%s, %s, %s)", submit, written.String(text), written.String(commitment), written.String(seed))
	got, err := chromedp.Run(browser, chromedp.Evaluate[shown](call, chromedp.EvalAwaitPromise))
	if err != nil {
		t.Fatal(err)
	}
	if got.Stale != "" || got.Foreign != 0 || got.Overflow > 0 {
		t.Errorf("the page keeps an old verdict, loads something, or is too wide: %+v", got)
	}
	return got
}

// byTheCommand audits as the command does, but takes the claims to hold, since the page does not check them.
func byTheCommand(text, commitment, seed string) *audit.Result {
	doc, err := written.Read(text)
	if err != nil {
		return &audit.Result{Verdict: unchecked}
	}
	r, err := audit.Run((*document.Document)(doc), audit.Published{Commitment: commitment, Seed: seed}, func(*document.Document) (*evidence.Report, error) {
		return &evidence.Report{Verdict: evidence.Certified}, nil
	})
	if err != nil {
		return &audit.Result{Verdict: unchecked}
	}
	return r
}

// bothSay demands a verdict of the page and of the command, and that a sentence of each matches a pattern.
func bothSay(browser context.Context, t *testing.T, want audit.Verdict, pattern, text, commitment, seed string) {
	t.Helper()
	got, r, matches := onThePage(browser, t, text, commitment, seed), byTheCommand(text, commitment, seed), regexp.MustCompile(pattern).MatchString
	if got.Verdict != want || r.Verdict != want || !matches(got.Text) || !matches(fmt.Sprint(r.Steps)) {
		t.Fatalf("want %s and %q; the page says %s: %s\nthe command says %s: %v\nwith the seed %q, on %s", want, pattern, got.Verdict, got.Text, r.Verdict, r.Steps, seed, text)
	}
}

func redraw(doc *document.Document) {
	doc.Drawn.Allocation = must(draw.Pick(doc.Instance, doc.Lottery, doc.Drawn.Seed)).Allocation
}

// Each forgery but the swap draws again, so that the forged file agrees with itself.
var forgeries = []struct {
	named string
	forge func(*document.Document)
}{
	{"the event or round", func(doc *document.Document) {
		if doc.Draw.Round != 0 {
			doc.Draw.Round++
		} else {
			doc.Draw.Event += "."
		}
	}},
	{"their values", func(doc *document.Document) {
		doc.Instance.Values[0][0], doc.Places = new(big.Rat).Add(doc.Instance.Values[0][0], big.NewRat(1, 1<<40)), nil
		redraw(doc)
	}},
	{"the people", func(doc *document.Document) { doc.Instance.Agents[0] += " Jr"; redraw(doc) }},
	{"the odds", func(doc *document.Document) {
		first, second := doc.Lottery[0].Probability, doc.Lottery[1].Probability
		second.Add(second, first.Quo(first, big.NewRat(2, 1)))
		redraw(doc)
	}},
	{"the odds", func(doc *document.Document) { slices.Reverse(doc.Lottery); redraw(doc) }},
	{"the claims", func(doc *document.Document) { doc.Claims = nil }},
	{"their definitions", func(doc *document.Document) { doc.Definitions = must(fair.ParseDefinitions("a test", "# other\n")) }},
	{"not the one that the seed draws", func(doc *document.Document) {
		position := must(draw.Pick(doc.Instance, doc.Lottery, doc.Drawn.Seed)).Position
		doc.Drawn.Allocation = doc.Lottery[(position+1)%len(doc.Lottery)].Allocation
	}},
	{"signature is wrong|The file's seed is", func(doc *document.Document) {
		doc.Drawn.Seed = doc.Drawn.Seed[:len(doc.Drawn.Seed)-1] + another(doc)
		redraw(doc)
	}},
	{"too few numbers|not one signature", func(doc *document.Document) {
		doc.Drawn.Seed = doc.Drawn.Seed[:cmp.Or(strings.LastIndex(doc.Drawn.Seed, " ")+1, 65)-1]
		redraw(doc)
	}},
	{"must spell it", func(doc *document.Document) { doc.Drawn.Seed += " "; redraw(doc) }},
}

// another returns an end for a seed that makes it another one, still spelt rightly.
func another(doc *document.Document) string {
	if doc.Draw.Round != 0 {
		return "0"
	}
	return "999"
}

func TestTheAuditPageAgreesWithTheCommand(t *testing.T) {
	browser := startBrowser(t)
	open(browser, t, projectFile(t, "examples/audit.html"), 390)
	vectors := regexp.MustCompile("(?s)```json\n(.*?)```.*?The (digest|commitment) is `([0-9a-f]{64})`").FindAllStringSubmatch(string(projectFile(t, "docs/spec/draw.md")), -1)
	if len(vectors) != 4 {
		t.Fatalf("there are %d test vectors, want 4", len(vectors))
	}
	vectors = append(vectors, []string{"", string(projectFile(t, "examples/lottery.json")), "digest", "054a37cf4d83e5ef7d6d36b69d2e3418cda64b38677c95ff6547dfeaa4a841f5"})
	for _, vector := range vectors {
		doc, _, err := document.Read(strings.NewReader(vector[1]), "a vector", document.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if vector[2] == "commitment" {
			bothSay(browser, t, audit.Passed, "and that is the file's", vector[1], vector[3], doc.Drawn.Seed)
			continue
		}
		const seed = " any text, byte for byte"
		which := fmt.Sprintf("draws allocation %d of", must(draw.Pick(doc.Instance, doc.Outcome(), seed)).Position+1)
		if got := onThePage(browser, t, textOf(t, doc), vector[3], seed); got.Verdict != audit.Consistent || !strings.Contains(got.Text, which) || !strings.Contains(got.Text, "digest that you pasted") {
			t.Errorf("the digest %s: %+v", vector[3], got)
		}
	}

	const lotteries, withEveryForgery = 200, 5
	for turn := range lotteries {
		result := func() (*document.Document, string) { return someResult(rand.New(rand.NewPCG(1, uint64(turn))), turn) }
		doc, typed := result()
		commitment, drawn := must(doc.Commitment()), must(draw.Pick(doc.Instance, doc.Lottery, doc.Drawn.Seed))
		bothSay(browser, t, audit.Passed, fmt.Sprintf("draws allocation %d of %d,", drawn.Position+1, len(doc.Lottery)), textOf(t, doc), commitment, typed)
		for k, forgery := range forgeries {
			if turn < withEveryForgery || k == turn%len(forgeries) {
				forged, _ := result()
				forgery.forge(forged)
				bothSay(browser, t, audit.Failed, forgery.named, textOf(t, forged), commitment, typed)
			}
		}
	}

	honest, commitment, seed := vectors[2][1], vectors[2][3], "4 8 15 16 23 42"
	bothSay(browser, t, audit.Consistent, commitment, honest, "", seed)
	bothSay(browser, t, audit.Consistent, "ook (it|that) up", honest, commitment, "")
	bothSay(browser, t, audit.Failed, "another draw", honest, vectors[3][3], seed)
	bothSay(browser, t, audit.Failed, "copied rightly", honest, commitment[:63]+"0", seed)
	bothSay(browser, t, audit.Failed, "minus sign", honest, commitment, "4 8 15 16 23 -42")
	bothSay(browser, t, audit.Undecided, "no result yet", honest[:strings.Index(honest, `,`+"\n"+` "drawn"`)]+"}", commitment, seed)
	// JSON.parse alone would read 2^53 + 1 as 2^53.
	long := must(readText(strings.Replace(honest, "[6,", "[9007199254740992,", 1)))
	redraw(long)
	bothSay(browser, t, audit.Failed, "their values", strings.Replace(textOf(t, long), "740992", "740993", 1), must(long.Commitment()), seed)
	for _, edit := range [][2]string{
		{`"drawn":`, `"drawn": {"seed": "1", "allocation": {}}, "drawn":`}, {`"claims"`, `"costs": [], "claims"`}, {`"1/2", "allocation"`, `"2/3", "allocation"`},
		{`"Bob": ["piano"]}}}`, `"Bob": ["piano"], "Cy": []}}}`}, {`"Bob": ["piano"]}}}`, `"Bob": ["harp"]}}}`}, {`"Ann": ["piano"]`, `"Ann": ["piano", "car"]`},
		{`"numbers": 6`, `"numbers": 6, "drand": 1`}, {`"draw": {`, `"title": {`}, {`[6, 3,`, `[6, "1/0",`}, {`[6, 3,`, `[6,`}, {honest, honest[:99]}, {honest, "null"}, {honest, ""},
	} {
		bothSay(browser, t, unchecked, "", strings.Replace(honest, edit[0], edit[1], 1), commitment, seed)
	}

	// The page verifies no signature, and must not seem to.
	got := onThePage(browser, t, vectors[3][1], vectors[3][3], "")
	if got.Verdict != audit.Consistent {
		t.Errorf("a signature that nobody has compared is %s", got.Verdict)
	}
	wantWords(t, got.Text, "That the signature is genuine", "That the lottery's claims hold: ex-ante ETE", "at 2023-08-23 15:59:24 UTC", "You get: judo", "choir: choice 2; chance 1/2")

	t.Run("in the page of a result", func(t *testing.T) {
		doc, typed := someResult(rand.New(rand.NewPCG(2, 2)), 1)
		doc.Instance.Agents[0] = "</script><!--<script>"
		redraw(doc)
		markup := pageOf(t, doc)
		open(browser, t, []byte(markup), 390)
		if got := onThePage(browser, t, "", must(doc.Commitment()), typed); got.Verdict != audit.Passed {
			t.Errorf("%+v", got)
		}
		if got := onThePage(browser, t, "", commitment, typed); got.Verdict != audit.Failed {
			t.Errorf("with another commitment: %+v", got)
		}
		wantWords(t, markup, "The commitment: "+must(doc.Commitment()), explain.Bundle(doc.Instance, doc.Drawn.Allocation[1])+" Your chances before the draw")
	})
}

func readText(text string) (*document.Document, error) {
	doc, err := written.Read(text)
	return (*document.Document)(doc), err
}

func pageOf(t *testing.T, doc *document.Document) string {
	t.Helper()
	report, err := certify.Check(t.Context(), doc.Instance, doc.Outcome(), doc.Claims, certify.Options{})
	var markup strings.Builder
	if err == nil {
		err = page.Write(&markup, doc, report, must(draw.Digest(doc.Instance, doc.Outcome())))
	}
	if err != nil {
		t.Fatal(err)
	}
	return markup.String()
}
