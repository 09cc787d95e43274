package report_test

import (
	"bytes"
	"context"
	"fmt"
	"log"

	"github.com/certify-fair/certify/certify"
	"github.com/certify-fair/certify/certify/report"
	"github.com/certify-fair/certify/fair"
)

func Example() {
	ctx := context.Background()
	doc := &report.Document{Instance: fair.FromInts([][]int64{{6, 3, 1}, {5, 4, 1}}), Allocation: fair.Allocation{{0}, {1, 2}}}
	findings, err := certify.Check(ctx, doc.Instance, doc.Outcome(), fair.MustParseClaims("EF1", "2-MMS"), certify.Options{})
	if err != nil {
		log.Fatal(err)
	}
	made, err := report.NewCheck(doc, findings)
	if err != nil {
		log.Fatal(err)
	}
	var file bytes.Buffer
	if err := report.Write(&file, made); err != nil {
		log.Fatal(err)
	}

	// Whoever gets the file needs no solver.
	read, err := report.Read(&file, nil)
	if err != nil {
		log.Fatal(err)
	}
	statements, err := report.Verify(ctx, read)
	for _, s := range statements {
		fmt.Println(s.Verdict, s.Statement)
	}
	fmt.Println(err)
	// Output:
	// confirmed EF1: holds
	// confirmed 2-MMS: fails
	// <nil>
}
