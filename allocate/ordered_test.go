package allocate

import (
	"context"
	"fmt"
	"math/big"
	"testing"

	"github.com/certify-fair/certify/fair"
)

func TestAnOrderedRuleIsRetriedUntilTheSharesAreExact(t *testing.T) {
	in := fair.FromInts([][]int64{{2, 6, 4}, {3, 1, 1}})
	for _, failures := range []int{len(shareEfforts) - 1, len(shareEfforts)} {
		calls := 0
		p, _ := newPreferences(t.Context(), in, Options{})
		lottery, err := onOrderedInstance(t.Context(), in, Options{}, p, big.NewRat(3, 4),
			func(_ context.Context, values [][]*big.Int, needs []*big.Int) ([]int, error) {
				if got := fmt.Sprint(values, needs); got != "[[3 2 1] [3 1 1]] [3 2]" {
					t.Errorf("the ordered values and the needs are %s", got)
				}
				if calls++; calls <= failures {
					return nil, nil
				}
				return []int{0, 1, 1}, nil
			})
		if failures == len(shareEfforts) {
			if err == nil {
				t.Errorf("a rule that always fails gives %v", lottery)
			}
		} else if got := fmt.Sprint(lottery); err != nil || got != "[{1/1 [[1] [0 2]]}]" {
			t.Errorf("after %d failures: %s, %v", failures, got, err)
		}
	}
}
