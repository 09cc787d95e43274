package modeltest_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/certify-fair/certify/exactlp/internal/modeltest"
	"github.com/certify-fair/certify/exactlp/mps"
)

func ExampleShow() {
	text := modeltest.Lines("ROWS| N c| L r|COLUMNS| x c 1 r 2|ENDATA")
	model, err := mps.Read(context.Background(), strings.NewReader(text), mps.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(modeltest.Show(model))
	// Output: min _; r[_,0]; x[0,_] 1 r:2
}
