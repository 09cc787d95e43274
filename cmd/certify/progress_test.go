package main

import "testing"

func TestTheProgressLineFitsTheTerminal(t *testing.T) {
	const status = "tried 31553, 31904 a second"
	for columns, want := range map[int]string{0: status, 3: "", 16: "tried 31553", 80: status} {
		if got := fitLine(status, columns); got != want {
			t.Errorf("in %d columns: got %q, want %q", columns, got, want)
		}
	}
}
