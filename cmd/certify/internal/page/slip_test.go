package page_test

import (
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/certify-fair/certify/cmd/certify/internal/page"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/internal/text/explain"
)

// slipOf returns the first agent's slip, without the section that all slips share.
func slipOf(t *testing.T, doc *document.Document) (own, shared string) {
	t.Helper()
	slips, err := page.NewSlips(doc, "digest")
	var markup strings.Builder
	if err == nil {
		err = slips.Write(&markup, 0)
	}
	if err != nil {
		t.Fatal(err)
	}
	before, rest, _ := strings.Cut(markup.String(), `<section id="draw">`)
	shared, after, _ := strings.Cut(rest, "</section>")
	return before + after, shared
}

// A slip stays the same when all that belongs to the others changes: their names, values, limits and bundles.
func TestASlipHoldsNothingOfAnyoneElse(t *testing.T) {
	for turn := range 60 {
		r := rand.New(rand.NewPCG(3, uint64(turn)))
		doc, _ := someResult(r, turn)
		if turn%2 == 0 {
			doc.Drawn = nil
		}
		in := doc.Instance
		want, shared := slipOf(t, doc)
		wantWords(t, shared, "The commitment: "+must(doc.Commitment()))
		wantWords(t, want, explain.Stated(in, doc.Places, 0, in.M())[0].Label)
		if doc.Drawn != nil && doc.Places == nil {
			wantWords(t, want, "What you get "+explain.Bundle(in, doc.Drawn.Allocation[0]))
		}
		if strings.Contains(want+shared, "<script") || strings.Contains(want+shared, "<img") {
			t.Fatalf("turn %d: a name is taken for markup", turn)
		}

		doc.Note = "about the others"
		for i := 1; i < in.N(); i++ {
			in.Agents[i] += " II"
			in.Values[i] = make([]*big.Rat, in.M())
			for j := range in.Values[i] {
				in.Values[i][j] = in.Values[0][0]
			}
			if in.Limits != nil {
				in.Limits.AgentConflicts[i] = []int{0}
			}
		}
		allocations := []fair.Allocation{}
		for _, entry := range doc.Lottery {
			allocations = append(allocations, entry.Allocation)
		}
		if doc.Drawn != nil {
			allocations = append(allocations, doc.Drawn.Allocation)
		}
		for _, a := range allocations {
			a[1], a[in.N()-1] = a[in.N()-1], a[1]
		}
		if got, _ := slipOf(t, doc); got != want {
			t.Fatalf("turn %d: the slip was\n%s\nand is now\n%s", turn, words(want), words(got))
		}
	}
}
