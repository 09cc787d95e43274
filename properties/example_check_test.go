package properties_test

import (
	"fmt"

	"pgregory.net/rapid"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/properties"
)

// topBidder gives each item to the agent who values it most.
func topBidder(in *fair.Instance) (fair.Allocation, error) {
	owners := make([]int, in.M())
	for j := range owners {
		for i, row := range in.Values {
			if row[j].Cmp(in.Values[owners[j]][j]) > 0 {
				owners[j] = i
			}
		}
	}
	return fair.FromOwners(owners, in.N()), nil
}

func ExampleCheck() {
	t := printingT{} // in a test, this is its *testing.T

	properties.Check(t, properties.Shape{}, topBidder, "complete", "fPO") // passes
	properties.Check(t, properties.Shape{}, topBidder, "EF1")
	// Output:
	// EF1 fails: in allocation 1, a1 gets 0 and is owed 1, the value to them of a0's bundle less one item; short by 1
	// {
	//   "agents": ["a0", "a1"],
	//   "items": ["g0", "g1"],
	//   "valuations": [
	//     [1, 1],
	//     [1, 1]
	//   ],
	//   "lottery": [
	//     {"probability": 1, "allocation": {
	//       "a0": ["g0", "g1"],
	//       "a1": []
	//     }}
	//   ],
	//   "claims": ["EF1"]
	// }
}

func ExampleCheck_truthful() {
	properties.Check(printingT{}, properties.Shape{}, topBidder, "truthful")
	// Output:
	// truthful fails: a1 gains by stating (2): their expected value, by the true values, goes from 0 to 1
	// {
	//   "agents": ["a0", "a1"],
	//   "items": ["g0"],
	//   "valuations": [
	//     [1],
	//     [1]
	//   ],
	//   "lottery": [
	//     {"probability": 1, "allocation": {
	//       "a0": ["g0"],
	//       "a1": []
	//     }}
	//   ]
	// }
	// {
	//   "note": "If a1 states (2). Agents and items are named by their positions here.",
	//   "agents": ["a0", "a1"],
	//   "items": ["g0"],
	//   "valuations": [
	//     [1],
	//     [2]
	//   ],
	//   "lottery": [
	//     {"probability": 1, "allocation": {
	//       "a0": [],
	//       "a1": ["g0"]
	//     }}
	//   ]
	// }
}

// printingT stands in for a *testing.T, and prints its failure.
type printingT struct{ rapid.TB }

func (printingT) Helper()                           {}
func (printingT) Name() string                      { return "Example" }
func (printingT) Logf(string, ...any)               {}
func (printingT) Fatalf(format string, args ...any) { fmt.Printf(format+"\n", args...) }

func ExampleCheck_definitions() {
	definitions, err := fair.ParseDefinitions("mine", `
def wanted(A):
    return all(v(k, {g}) > 0 for k in N for g in A[k])

def allValued():
    return all(any(v(k, {g}) > 0 for k in N) for g in M)
`)
	if err != nil {
		fmt.Println(err)
		return
	}
	shape := properties.Shape{Definitions: definitions, Assume: definitions.Assumptions()[0]}
	properties.Check(printingT{}, shape, topBidder, "wanted")
	fmt.Println("passed")
	// Output: passed
}
