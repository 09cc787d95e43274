package written_test

import (
	"fmt"
	"log"

	"github.com/certify-fair/certify/internal/written"
)

func Example() {
	doc, err := written.Read(`{"valuations": [[0.5]], "items": ["car"], "agents": ["Ann"]}`)
	if err != nil {
		log.Fatal(err)
	}
	text, err := doc.MarshalJSON()
	fmt.Printf("%q %v", text, err)
	// Output: "{\n  \"agents\": [\"Ann\"],\n  \"items\": [\"car\"],\n  \"valuations\": [\n    [\"1/2\"]\n  ]\n}\n" <nil>
}
