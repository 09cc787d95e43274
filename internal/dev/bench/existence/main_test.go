package main

import (
	"context"
	"fmt"
	"regexp"
	"strings"
	"time"
)

// Without the real valuations, only the reference and published cases are timed.
func Example() {
	var table strings.Builder
	s := settings{cases: "../../sharedtest/cases/exists.json", published: "../../sharedtest/cases/published.json", data: "absent", only: regexp.MustCompile(""), limit: time.Hour}
	err := s.run(context.Background(), &table, "")
	row := strings.Split(strings.Split(table.String(), "\n")[2], "|")
	fmt.Println(strings.Join(row[1:6], "|"), err)
	// Output: reference cases | 62 | 50 | 12 | 0  <nil>
}
