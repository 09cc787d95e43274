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
