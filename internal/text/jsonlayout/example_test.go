package jsonlayout

import "fmt"

func Example() {
	compact, _ := Compact(map[string][][]string{"rows": {{"a", "<b>"}, {"\u202e"}}})
	fmt.Print(string(Lines(compact)))
	// Output:
	// {
	//   "rows": [
	//     ["a", "<b>"],
	//     ["\u202e"]
	//   ]
	// }
}
