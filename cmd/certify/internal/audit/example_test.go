package audit_test

import (
	"context"
	"fmt"
	"log"

	"github.com/certify-fair/certify/certify"
	"github.com/certify-fair/certify/cmd/certify/internal/audit"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/fair/draw"
)

func ExampleRun() {
	result := &document.Document{
		Instance: fair.FromInts([][]int64{{2, 1}, {1, 2}}), Allocation: fair.Allocation{{0}, {1}}, Claims: fair.MustParseClaims("EF"),
		Draw:  &draw.Source{Event: "Lotto", Numbers: 2},
		Drawn: &draw.Record{Seed: "4 8", Allocation: fair.Allocation{{1}, {0}}},
	}
	r, err := audit.Run(result, audit.Published{Seed: "8, 4"}, func(doc *document.Document) (*certify.Report, error) {
		return certify.Check(context.Background(), doc.Instance, doc.Outcome(), doc.Claims, certify.Options{})
	})
	if err != nil {
		log.Fatal(err)
	}
	for _, step := range r.Steps {
		fmt.Println(step.Subject, step.Verdict)
	}
	// Output:
	// commitment consistent
	// claims passed
	// seed passed
	// allocation failed
}
