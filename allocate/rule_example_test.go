package allocate_test

import (
	"context"
	"fmt"
	"log"

	"github.com/certify-fair/certify/allocate"
	"github.com/certify-fair/certify/fair"
)

func ExampleRule_Run() {
	in := fair.FromInts([][]int64{{6, 3, 1}, {5, 4, 2}})
	rule, err := allocate.Lookup("round-robin")
	if err != nil {
		log.Fatal(err)
	}
	result, err := rule.Run(context.Background(), in, allocate.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, entry := range result.Lottery {
		fmt.Println(entry.Probability, entry.Allocation)
	}
	fmt.Printf("%q\n", result.Claims)
	// Output:
	// 1/2 [[0 2] [1]]
	// 1/2 [[1] [0 2]]
	// ["ex-ante PS" "EF1" "support <= n"]
}

func ExampleRule_Fits() {
	chores := fair.FromInts([][]int64{{-6, -3}, {-5, -4}})
	rule, err := allocate.Lookup("nash")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(rule.Fits(chores))
	// Output: rule nash is for goods, and this is an instance of chores; rule round-robin fits it
}
