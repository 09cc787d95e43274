package jsonscan

import "testing"

func TestCommasAreCountedInOneValueAndOutsideStrings(t *testing.T) {
	const text = ` [[1,2],{"a,\",]":3,"b":4}], [5,6,7,8]`
	for limit, want := range map[int]bool{2: true, 3: false} {
		if got := (&Scanner{Text: text}).HasMoreCommas(limit); got != want {
			t.Errorf("more than %d commas: got %t", limit, got)
		}
	}
}
