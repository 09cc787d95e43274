package evidence_test

import (
	"context"
	"encoding/json"
	"fmt"
	"log"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
)

func ExampleSubject_Verify() {
	subject, err := evidence.NewSubject(fair.FromInts([][]int64{{3, 1}, {2, 1}}), fair.Allocation{{0}, {1}})
	if err != nil {
		log.Fatal(err)
	}
	for _, weights := range []string{"[1, 1]", "[1, 2]"} {
		var finding evidence.Finding
		text := `{"claim": "fPO", "verdict": "holds", "basis": "certificate", "evidence": {"weights": [` + weights + `]}}`
		if err := json.Unmarshal([]byte(text), &finding); err != nil {
			log.Fatal(err)
		}
		fmt.Println(subject.Verify(context.Background(), finding))
	}
	// Output:
	// <nil>
	// rejected: under the weights, item "g0" does not go to highest bidders alone
}

func ExampleUpperBound() {
	// The TPS is 9 in both, and is rounded down to a multiple of 6, and then of 2.
	values := fair.FromInts([][]int64{{6, 6, 6}}).Values[0]
	fmt.Println(evidence.UpperBound(values, 2).RatString())
	values = fair.FromInts([][]int64{{6, 6, 4, 2}}).Values[0]
	fmt.Println(evidence.UpperBound(values, 2).RatString())
	// Output:
	// 6
	// 8
}
