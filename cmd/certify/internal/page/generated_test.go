package page_test

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/fair/draw"
)

// signature is that of round 1000 of quicknet.
const signature = "b44679b9a59af2ec876b1a6b1ad52ea9b1615fc3982b19576350f93447cb1125e342b73a8dd2bacbe47e4b6b63ed5e39"

var foreignNames = append([]string{
	"Zoë", "Ольга", "محمد", "שרה", "अनन्या", "민준", "🦊 𠮷田", "__proto__", "constructor", "7", "1e3", "a\nb", "\u202eevil", `q": 1, \`, "</script><!--", "draw",
}, awkwardNames...)

func must[T string | *document.Document | *fair.Definitions | draw.Result](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func someNames(r *rand.Rand, count int) (names []string) {
	for _, k := range r.Perm(len(foreignNames))[:count] {
		names = append(names, foreignNames[k])
	}
	return names
}

// someNumber is positive, and at times a fraction, or too long for a float.
func someNumber(r *rand.Rand) *big.Rat {
	x := big.NewRat(1+r.Int64N(20), []int64{1, 1, 3, 10}[r.IntN(4)])
	if r.IntN(6) == 0 {
		x.Add(x, new(big.Rat).SetInt(new(big.Int).Lsh(big.NewInt(1), []uint{53, 300}[r.IntN(2)])))
	}
	return x
}

func someCounts(r *rand.Rand, length int, choices ...int) (counts []int) {
	if r.IntN(3) == 0 {
		return nil
	}
	for range length {
		counts = append(counts, choices[r.IntN(len(choices))])
	}
	return counts
}

// someInstance takes goods, chores or both, and plain terms, entitlements, limits or places, by turns.
func someInstance(r *rand.Rand, turn int) *document.Document {
	n, m := 2+r.IntN(4), 2+r.IntN(5)
	in := &fair.Instance{Agents: someNames(r, n), Items: someNames(r, m), Values: make([][]*big.Rat, n)}
	doc := &document.Document{Title: awkwardNames[0], Note: awkwardNames[2], Instance: in}
	if turn%4 == 3 {
		doc.Places = &fair.Places{Wishes: r.IntN(2) == 0, Values: []*big.Rat{big.NewRat(3, 1), big.NewRat(3, 2), big.NewRat(1, 1)}}
	}
	for i := range n {
		for range m {
			value := someNumber(r)
			if doc.Places != nil {
				value = doc.Places.Values[r.IntN(3)]
			} else if turn%3 == 1 || turn%3 == 2 && r.IntN(2) == 0 {
				value.Neg(value)
			}
			in.Values[i] = append(in.Values[i], value)
		}
		if turn%4 == 1 {
			in.Entitlements = append(in.Entitlements, someNumber(r))
		}
	}
	if turn%4 == 2 {
		in.Limits = &fair.Limits{
			AgentCapacities: someCounts(r, n, 1, 3, fair.NoLimit), AgentMinimums: someCounts(r, n, 0, 1),
			ItemCapacities: someCounts(r, m, 1, 2), ItemMinimums: someCounts(r, m, 0, 1),
			AgentConflicts: make([][]int, n), ItemConflicts: make([][]int, m),
		}
		in.Limits.AgentConflicts[r.IntN(n)] = r.Perm(m)[:r.IntN(m)]
		in.Limits.ItemConflicts[m-1] = r.Perm(m - 1)[:r.IntN(m)]
	}
	return doc
}

// someResult returns an honest result of a lottery over at least two allocations, and its seed as a person might type it.
func someResult(r *rand.Rand, turn int) (doc *document.Document, typed string) {
	doc = someInstance(r, turn)
	in, total := doc.Instance, new(big.Rat)
	for k := range 2 + r.IntN(6) {
		allocation := make(fair.Allocation, in.N())
		allocation[k%2] = []int{0}
		for j := 1; j < in.M(); j++ {
			for _, i := range r.Perm(in.N())[:1+r.IntN(in.Bounds().ItemCapacities[j])] {
				allocation[i] = append(allocation[i], j)
			}
		}
		doc.Lottery = append(doc.Lottery, fair.Entry{Probability: someNumber(r), Allocation: allocation})
		total.Add(total, doc.Lottery[k].Probability)
	}
	for _, entry := range doc.Lottery {
		entry.Probability.Quo(entry.Probability, total)
	}
	doc.Lottery, doc.Claims = doc.Lottery.Normalize(), fair.MustParseClaims("support <= 9")
	if turn%7 == 0 {
		doc.Definitions = must(fair.ParseDefinitions("a test", "# Größe\n"))
	}
	doc.Draw, doc.Drawn, typed = &draw.Source{Round: 1000}, &draw.Record{Seed: signature}, `{"round":1000,"signature":"`+strings.ToUpper(signature)+`"}`
	if turn%5 != 0 {
		numbers := r.Perm(120)[:2+r.IntN(6)]
		doc.Draw = &draw.Source{Event: "Lotto " + someNames(r, 1)[0], Numbers: len(numbers)}
		doc.Drawn.Seed = strings.Trim(fmt.Sprint(slices.Sorted(slices.Values(numbers))), "[]")
		typed = strings.NewReplacer(" ", []string{", 0", "-", " and ", "、"}[r.IntN(4)], "1", "١", "2", "２", "3", "𝟥").Replace(fmt.Sprint(numbers))
	}
	doc.Drawn.Allocation = must(draw.Pick(in, doc.Lottery, doc.Drawn.Seed)).Allocation
	return doc, typed
}

func textOf(t *testing.T, doc *document.Document) string {
	t.Helper()
	var text strings.Builder
	if err := document.Write(&text, doc); err != nil {
		t.Fatal(err)
	}
	return text.String()
}
