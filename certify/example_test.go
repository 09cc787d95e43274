package certify_test

import (
	"context"
	"fmt"
	"log"

	"github.com/certify-fair/certify/certify"
	"github.com/certify-fair/certify/fair"
)

func ExampleCheck() {
	in := fair.FromInts([][]int64{{1, 1, 10}, {1, 1, 10}})
	allocation := fair.Allocation{{0, 2}, {1}}
	report, err := certify.Check(context.Background(), in, allocation, fair.MustParseClaims("EF1", "MMS"), certify.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(report.Verdict)
	violation := report.Claims[1].Evidence.Case
	fmt.Println(*violation.Agent, "gets", violation.Gets, "and is short by", violation.Shortfall)
	// Output:
	// refuted
	// a1 gets 1 and is short by 1
}
