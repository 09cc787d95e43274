package certified_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"testing"

	"github.com/certify-fair/certify/allocate"
	"github.com/certify-fair/certify/certified"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
)

func Example() {
	source := &document.Document{Instance: fair.FromInts([][]int64{{6, 3, 1}, {5, 4, 1}})}
	doc, err := certified.Allocate(context.Background(), allocate.Default(source.Instance), source, allocate.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(doc.Claims)
	// Output: [ex-ante PS 1/2-TPS Prop1 support <= n]
}

func TestOnlyACertifiedLotteryIsReturned(t *testing.T) {
	source := &document.Document{Instance: fair.FromInts([][]int64{{1, 1}, {1, 1}})}
	split, greedy := fair.Allocation{{0}, {1}}.Support(), fair.Allocation{{0, 1}, {}}.Support()
	for _, c := range []struct {
		lottery fair.Lottery
		claim   string
		want    error
	}{
		{split, "EF1", nil},
		{greedy, "EF1", certified.ErrBroken},
		{split, "e/e-PS", certified.ErrUndecided},
	} {
		doc, err := certified.Lottery(t.Context(), source, c.lottery, fair.MustParseClaims(c.claim), 0)
		if !errors.Is(err, c.want) || (doc == nil) != (c.want != nil) {
			t.Errorf("%v, %s: got %v and %v, want %v", c.lottery, c.claim, doc, err, c.want)
		}
	}
}
