package draw_test

import (
	"fmt"
	"log"
	"math/big"
	"testing"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/draw"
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

func TestAnInvalidAnnouncementHasNoCommitment(t *testing.T) {
	for k, spoil := range []func(*draw.Announcement){
		func(a *draw.Announcement) { *a = draw.Announcement{} },
		func(a *draw.Announcement) { a.Lottery = nil },
		func(a *draw.Announcement) { a.Source = draw.Source{} },
		func(a *draw.Announcement) { a.Source.Round = draw.MaxRound + 1 },
		func(a *draw.Announcement) { a.Source.Event = "both" },
		func(a *draw.Announcement) { a.Source = draw.Source{Event: " ", Numbers: 6} },
		func(a *draw.Announcement) { a.Source = draw.Source{Event: "no count"} },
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
