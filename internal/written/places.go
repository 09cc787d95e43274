package written

import (
	"math/big"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/jsonscan"
)

// The keys of the values of places.
const (
	RankValues = "rank_values"
	WishValues = "wish_values"
)

func (w *writer) places(p *fair.Places) {
	switch {
	case p == nil:
		return
	case p.Wishes:
		w.key(WishValues)
	default:
		w.key(RankValues)
	}
	w.inline(len(p.Values), func(k int) { w.number(p.Values[k]) })
}

// ReadPlaces reads into a document the list that stands under one of those keys.
func ReadPlaces(s *jsonscan.Scanner, doc *Document, key string, number func() (*big.Rat, error)) error {
	if doc.Places != nil {
		return s.Failf(s.Here(), "a document has %q or %q, not both", RankValues, WishValues)
	}
	p := &fair.Places{Wishes: key == WishValues}
	doc.Places = p
	return s.List("a list with the value of each place", func() error {
		if len(p.Values) == MaxItems {
			return s.Failf(s.Here(), "too many places: the limit is %d", MaxItems)
		}
		x, err := number()
		p.Values = append(p.Values, x)
		return err
	})
}
