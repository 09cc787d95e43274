package perm_test

import (
	"fmt"
	"strings"

	"github.com/certify-fair/certify/internal/solve/perm"
)

func Example() {
	words := []string{"b", "a", "b", "a"}
	compare := func(j, k int) int { return strings.Compare(words[j], words[k]) }
	order := perm.Sorted(len(words), compare)
	fmt.Println(order, perm.Select(words, order), perm.Classes(len(words), compare))
	// Output: [1 3 0 2] [a a b b] [0 1 0 1]
}
