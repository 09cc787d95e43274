package fair

import (
	"fmt"
	"math/big"
	"strings"
)

// A Kind classifies values by their signs.
type Kind int

// The kinds.
const (
	Goods  Kind = iota // no value is negative
	Chores             // no value is positive, and one is negative
	Mixed              // both signs occur
)

// KindOf returns the kind of the values in these rows.
func KindOf(rows ...[]*big.Rat) Kind {
	var positive, negative bool
	for _, row := range rows {
		for _, v := range row {
			sign := v.Sign()
			positive, negative = positive || sign > 0, negative || sign < 0
		}
	}
	switch {
	case !negative:
		return Goods
	case !positive:
		return Chores
	}
	return Mixed
}

// ParseKind reads "goods", "chores" or "mixed", in any letter case.
func ParseKind(text string) (Kind, error) {
	for _, kind := range []Kind{Goods, Chores, Mixed} {
		if strings.EqualFold(text, kind.String()) {
			return kind, nil
		}
	}
	return Goods, fmt.Errorf("%q is not a kind; write goods, chores or mixed", text)
}

// String returns "goods", "chores" or "mixed".
func (k Kind) String() string {
	switch k {
	case Goods:
		return "goods"
	case Chores:
		return "chores"
	case Mixed:
		return "mixed"
	}
	return fmt.Sprintf("Kind(%d)", int(k))
}
