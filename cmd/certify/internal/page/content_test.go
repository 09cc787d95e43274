package page_test

import (
	"html"
	"math/big"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/certify-fair/certify/certify"
	"github.com/certify-fair/certify/fair"
)

var tags = regexp.MustCompile(`<[^>]*>`)

// words returns what a part of a page says, on one line.
func words(markup string) string {
	return strings.Join(strings.Fields(html.UnescapeString(tags.ReplaceAllString(markup, " "))), " ")
}

func mustWrite(t *testing.T, in *fair.Instance, outcome fair.Outcome, scorecard bool, claims ...string) string {
	t.Helper()
	markup, err := write(in, outcome, fair.MustParseClaims(claims...), certify.Options{Scorecard: scorecard})
	if err != nil {
		t.Fatal(err)
	}
	return string(markup)
}

func wantWords(t *testing.T, markup string, phrases ...string) {
	t.Helper()
	text := words(markup)
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Errorf("the page does not say %q", phrase)
		}
	}
}

func TestACardSaysWhatSheCouldGetAndIsSureOf(t *testing.T) {
	lottery := fair.Lottery{
		{Probability: big.NewRat(217, 2076), Allocation: fair.Allocation{{0}, {1}, {2}}},
		{Probability: big.NewRat(1038, 2076), Allocation: fair.Allocation{{0, 1}, {}, {2}}},
		{Probability: big.NewRat(821, 2076), Allocation: fair.Allocation{{0}, {2}, {1}}},
	}
	goods := fair.FromInts([][]int64{{5, 2, 1}, {1, 1, 1}, {0, 0, 0}})
	goods.Entitlements = []*big.Rat{big.NewRat(2, 1), big.NewRat(1, 1), big.NewRat(1, 1)}
	markup := mustWrite(t, goods, lottery, false, "ex-ante 1/2-PS")
	wantWords(t, markup,
		"a0 Entitled to 50% of the whole. Chance You get Worth 50% g0 5 50% g0, g1 7 Whatever is drawn: 1 to 2 items (always g0), worth at least 5.",
		"50% (nothing) 0 39.5% g2 1 10.5% g1 1 Whatever is drawn: at most 1 item, worth at least 0.",
		"Chance You get 60.5% g2 39.5% g1 Whatever is drawn: 1 item.")
	unfolded := regexp.MustCompile(`(?s)<details.*?</details>`).ReplaceAllString(markup, "")
	if !strings.Contains(markup, "/2076") || strings.Contains(unfolded, "/2076") {
		t.Error("the exact chances belong in the details, and only there")
	}
	chores := fair.FromInts([][]int64{{-5, -2, -1}, {-1, -1, -1}, {-1, -1, -1}})
	wantWords(t, mustWrite(t, chores, lottery, false), "1 to 2 items (always g0), with a burden of at most 7.")
	wantWords(t, mustWrite(t, chores, lottery.Marginals(chores), false), "For each of these items 100% g0 50% g1")
}

func TestWhatNobodyPromisedRaisesNoAlarm(t *testing.T) {
	markup := mustWrite(t, fair.FromInts([][]int64{{1}, {1}}), fair.Allocation{{0}, {}}, true, "EF1")
	wantWords(t, markup, "Certified, but not for equal chances", "– Not here Nobody would rather have")
	if _, body, _ := strings.Cut(markup, "<body>"); strings.Contains(body, `fails"`) || strings.Contains(body, "✗") {
		t.Error("a certified page marks something as failing")
	}
}

// Each of 600 papers goes to 3 of 200 reviewers, by one of 50 rotations.
func TestAConferenceFitsOnAPage(t *testing.T) {
	const n, m, seats, rotations = 200, 600, 3, 50
	in := fair.FromInts(slices.Repeat([][]int64{slices.Repeat([]int64{1}, m)}, n))
	in.Limits = &fair.Limits{
		AgentCapacities: slices.Repeat([]int{10}, n), ItemCapacities: slices.Repeat([]int{seats}, m), ItemMinimums: slices.Repeat([]int{seats}, m),
		AgentConflicts: make([][]int, n),
	}
	in.Limits.AgentConflicts[199] = []int{0}
	var lottery fair.Lottery
	for shift := range rotations {
		a := make(fair.Allocation, n)
		for seat := range m * seats {
			i := (seat/seats + seat%seats + shift) % n
			a[i] = append(a[i], seat/seats)
		}
		lottery = append(lottery, fair.Entry{Probability: big.NewRat(1, rotations), Allocation: a})
	}
	markup := mustWrite(t, in, lottery, false)
	if len(markup) > 1<<20 || strings.Count(markup, `href="#person-`) != n {
		t.Errorf("the page has %d bytes, and %d names in its index", len(markup), strings.Count(markup, `href="#person-`))
	}
	wantWords(t, markup, "The limits: at most 10 items for each person; exactly 3 people for each item; 1 conflict",
		"g599 3 seats 6%: a1, a2,", "too long to list here (50 in all)")
	wantWords(t, markup, "Find your name: a0 a1 a2 a3")
	_, card, _ := strings.Cut(markup, `id="person-199"`)
	card, _, _ = strings.Cut(card, "</section>")
	wantWords(t, card, "Is to get at most 10 items. May not get g0.", "4% g149, g198, g349,", "Whatever is drawn: 9 items, worth at least 9.")
	if got := len(regexp.MustCompile(`g\d+`).FindAllString(card, -1)); got != 1+3*(rotations+seats-1) { // with the one that is barred
		t.Errorf("the card names %d items", got)
	}
}
