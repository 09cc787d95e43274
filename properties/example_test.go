package properties_test

import (
	"context"
	"fmt"
	"math/big"

	"github.com/google/go-cmp/cmp"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/properties"
)

func ExampleInstances() {
	instances := properties.Instances(properties.Shape{
		Kind:   fair.Chores,
		Agents: properties.Between(3, 3),
		Items:  properties.Between(5, 5),
		Values: properties.Between(1, 9),
	})
	// In a property, draw with instances.Draw(t, "instance").
	in := instances.Example(1)
	fmt.Println(in.N(), "agents,", in.M(), in.Kind())
	// Output: 3 agents, 5 chores
}

func ExampleRange_Bounds() {
	fmt.Println(properties.Between(0, 20).Bounds())
	fmt.Println(properties.Range{}.Bounds())
	// Output:
	// 0 20 true
	// 0 0 false
}

func ExampleShrink() {
	// The false belief: TPS is the same as PS.
	differ := func(in *fair.Instance) bool {
		return fair.TPS(in.Values[0], in.N()).Cmp(fair.PS(in.Values[0], in.N())) != 0
	}
	in := fair.FromInts([][]int64{{7, 90, 12, 4}, {5, 5, 8, 1}, {3, 0, 2, 6}})
	small := properties.Shrink(context.Background(), in, properties.Shape{}, differ)
	fmt.Println(small.Values)
	// Output: [[1/1] [0/1]]
}

func ExampleEquateRats() {
	got := fair.Fractional{{big.NewRat(2, 4)}, {big.NewRat(3, 6)}}
	want := fair.Fractional{{big.NewRat(1, 2)}, {big.NewRat(1, 2)}}
	fmt.Println(cmp.Equal(got, want, properties.EquateRats()))
	// Output: true
}
