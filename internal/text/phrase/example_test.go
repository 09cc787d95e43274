package phrase_test

import (
	"fmt"

	"github.com/certify-fair/certify/internal/text/phrase"
)

func Example() {
	fmt.Println(phrase.About("a.csv")+phrase.Count(2, "item")+":", phrase.QuoteSome([]string{"car", "\x1b[2J"}))
	// Output:
	// a.csv: 2 items: "car", "\x1b[2J"
}
