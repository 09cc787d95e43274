package reading_test

import (
	"fmt"

	"github.com/certify-fair/certify/fair/document/internal/reading"
)

func Example() {
	agents := reading.RosterOf(reading.AgentSide, []string{"Ann", "Bob"})
	fmt.Println(agents.Find(" BOB"))
	fmt.Println(agents.Find("Anne"))
	// Output:
	// 1 <nil>
	// 0 unknown agent "Anne": did you mean "Ann"?
}
