package parallel_test

import (
	"errors"
	"fmt"
	"testing"

	"github.com/certify-fair/certify/internal/solve/parallel"
)

func ExampleFor() {
	squares := make([]int, 5)
	err := parallel.For(len(squares), 2, func(k int) error {
		squares[k] = k * k
		return nil
	})
	fmt.Println(squares, err)
	// Output: [0 1 4 9 16] <nil>
}

func TestAnErrorEndsTheLoop(t *testing.T) {
	broken, calls := errors.New("broken"), 0
	err := parallel.For(10, 1, func(k int) error {
		calls++
		if k == 3 {
			return broken
		}
		return nil
	})
	if !errors.Is(err, broken) || calls != 4 {
		t.Errorf("got %v after %d calls", err, calls)
	}
}
