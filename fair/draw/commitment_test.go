package draw_test

import (
	"fmt"
	"log"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/draw"
	"github.com/certify-fair/certify/internal/dev/author"
	"github.com/certify-fair/certify/rational"
)

func coinToss() draw.Announcement {
	return draw.Announcement{
		Instance: fair.FromInts([][]int64{{1}, {1}}),
		Lottery: fair.Lottery{
			{Probability: big.NewRat(1, 2), Allocation: fair.Allocation{{0}, {}}},
			{Probability: big.NewRat(1, 2), Allocation: fair.Allocation{{}, {0}}},
		},
		Claims: fair.MustParseClaims("ex-ante PS"),
		Source: draw.Source{Round: 1000},
	}
}

func ExampleAnnouncement_Commitment() {
	announcement := coinToss()
	published, err := announcement.Commitment()
	if err != nil {
		log.Fatal(err)
	}
	announcement.Source.Round++
	later, err := announcement.Commitment()
	if err != nil {
		log.Fatal(err)
	}
	changed, err := draw.Changed(published, later)
	fmt.Println(published == later, len(changed), changed[0] == draw.PartSource, err)
	// Output: false 1 true <nil>
}

func TestEachChangeIsFoundInItsPart(t *testing.T) {
	defined := func(body string) []fair.Claim {
		return []fair.Claim{author.Claim(t, "def f(A): return "+body+"\n", "f")}
	}
	places := func(wishes bool, values ...int) func(*draw.Announcement) {
		return func(a *draw.Announcement) {
			a.Places = &fair.Places{Wishes: wishes}
			for _, value := range values {
				a.Places.Values = append(a.Places.Values, rational.Int(value))
			}
		}
	}
	event := func(name string, numbers int) func(*draw.Announcement) {
		return func(a *draw.Announcement) { a.Source = draw.Source{Event: name, Numbers: numbers} }
	}
	for part, changes := range map[draw.Part][]func(*draw.Announcement){
		draw.PartInstance: {func(a *draw.Announcement) { a.Instance = fair.FromInts([][]int64{{1}, {2}}) }, places(true, 1), places(false, 1), places(true, 2, 1)},
		draw.PartLottery: {func(a *draw.Announcement) {
			a.Lottery[0].Probability, a.Lottery[1].Probability = big.NewRat(1, 3), big.NewRat(2, 3)
		}},
		draw.PartClaims: {
			func(a *draw.Announcement) { a.Claims = nil },
			func(a *draw.Announcement) { a.Claims = defined("True") },
			func(a *draw.Announcement) { a.Claims = defined("False") },
		},
		draw.PartSource: {
			func(a *draw.Announcement) { a.Source.Round = draw.MaxRound },
			event("x", 1), event("y", 1), event("x", draw.MaxNumbers), event(strings.Repeat("x", draw.MaxEventBytes), 1),
		},
	} {
		var earlier []string
		for k, change := range append(changes, func(*draw.Announcement) {}) {
			a := coinToss()
			change(&a)
			commitment, err := a.Commitment()
			for _, other := range earlier {
				if changed, _ := draw.Changed(other, commitment); !slices.Equal(changed, []draw.Part{part}) {
					t.Errorf("change %d of part %d is found in %v; error %v", k, part, changed, err)
				}
			}
			earlier = append(earlier, commitment)
		}
	}
	zeros := strings.Repeat("0", 63)
	if changed, err := draw.Changed(zeros+"0", zeros+"1"); changed != nil || err != nil {
		t.Errorf("a slip in the check digits gives %v; error %v", changed, err)
	}
	if _, err := draw.Changed(zeros+"0", zeros+"G"); err == nil {
		t.Error("G is taken for a digit")
	}
}

func TestAnInvalidAnnouncementHasNoCommitment(t *testing.T) {
	for k, spoil := range []func(*draw.Announcement){
		func(a *draw.Announcement) { *a = draw.Announcement{} },
		func(a *draw.Announcement) { a.Lottery = nil },
		func(a *draw.Announcement) { a.Source = draw.Source{} },
		func(a *draw.Announcement) { a.Source.Round = draw.MaxRound + 1 },
		func(a *draw.Announcement) { a.Source.Event = "both" },
		func(a *draw.Announcement) { a.Source = draw.Source{Event: " ", Numbers: 6} },
		func(a *draw.Announcement) { a.Source = draw.Source{Event: "no count"} },
		func(a *draw.Announcement) { a.Source.Numbers = 6 },
		func(a *draw.Announcement) { a.Source = draw.Source{Event: "\xff", Numbers: 6} },
		func(a *draw.Announcement) { a.Source = draw.Source{Event: "x", Numbers: draw.MaxNumbers + 1} },
		func(a *draw.Announcement) {
			a.Source = draw.Source{Event: strings.Repeat("x", draw.MaxEventBytes+1), Numbers: 6}
		},
		func(a *draw.Announcement) { a.Places = &fair.Places{Values: []*big.Rat{big.NewRat(2, 1)}} },
	} {
		a := coinToss()
		spoil(&a)
		if commitment, err := a.Commitment(); err == nil {
			t.Errorf("case %d has the commitment %s", k, commitment)
		}
	}
	if _, err := draw.Changed("abc", "abc"); err == nil {
		t.Error("three digits are taken for a commitment")
	}
}
