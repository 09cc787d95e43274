package lists_test

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/certify-fair/certify/internal/solve/lists"
)

func Example() {
	squares := lists.Of(4, func(k int) int { return k * k })
	odd := lists.Where(len(squares), func(k int) bool { return squares[k]%2 == 1 })
	fmt.Printf("%v %v %q %v\n", squares, odd, lists.Map(odd, strconv.Itoa), lists.Map(nil, strconv.Itoa) == nil)
	fmt.Println(lists.Zeroed(squares, 2), lists.Zeroed(odd, 5))
	// Output:
	// [0 1 4 9] [1 3] ["1" "3"] true
	// [0 0] [0 0 0 0 0]
}

// A row that grows leaves the next one alone.
func ExampleFilled() {
	matrix := lists.Filled(2, 2, 7)
	matrix[0] = append(matrix[0], 1)
	fmt.Println(matrix, lists.Column(matrix, 1), lists.Matrix[int](2, 0))
	// Output: [[7 7 1] [7 7]] [7 7] [[] []]
}

func ExampleGroup() {
	groups := lists.Group([]int{2, -1, 0, 2}, 3)
	fmt.Println(groups, groups[1] == nil)
	// Output: [[2] [] [0 3]] false
}

func ExampleSorted() {
	words := []string{"b", "a", "b", "a"}
	compare := func(j, k int) int { return strings.Compare(words[j], words[k]) }
	order := lists.Sorted(len(words), compare)
	fmt.Println(order, lists.Select(words, order), lists.Classes(len(words), compare))
	// Output: [1 3 0 2] [a a b b] [0 1 0 1]
}
