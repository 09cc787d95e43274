package pair_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/certify-fair/certify/certify/report"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/internal/solve/pair"
)

func anywhere(*fair.Instance) bool { return true }

// allTo gives every item to the agent whom winner names.
func allTo(winner func(*fair.Instance) int) pair.Rule {
	return func(in *fair.Instance) (*document.Document, error) {
		return &document.Document{Instance: in, Allocation: fair.FromOwners(slices.Repeat([]int{winner(in)}, in.M()), in.N())}, nil
	}
}

func ExampleTest_Run() {
	topBidder := allTo(func(in *fair.Instance) int { return max(in.Values[1][0].Cmp(in.Values[0][0]), 0) })
	test := pair.Test{Property: report.Truthful, InRange: anywhere}
	result, err := test.Run(context.Background(), fair.FromInts([][]int64{{2}, {1}, {3}}), topBidder)
	fmt.Println(pair.Effect(report.Truthful, result.First.Instance, result.Pair), err)
	// Output: a1 gains by stating (3): their expected value, by the true values, goes from 0 to 1 <nil>
}

func TestEachPropertyLooksTheRightWay(t *testing.T) {
	first := allTo(func(*fair.Instance) int { return 0 })
	byItems := allTo(func(in *fair.Instance) int { return (in.M() + 1) % 2 })
	byAgents := allTo(func(in *fair.Instance) int { return 3 - in.N() })
	for _, c := range []struct {
		property report.Property
		rule     pair.Rule
		source   [][]int64
		want     string
	}{
		{report.Truthful, first, [][]int64{{1}, {1}, {2}}, ""},
		{report.Anonymous, first, [][]int64{{1}, {1}}, "a1 gains when a0 and a1 change places: their expected value goes from 0 to 1"},
		{report.ResourceMonotone, first, [][]int64{{1, 1}, {1, 1}}, ""},
		{report.ResourceMonotone, first, [][]int64{{1, -1}, {1, -1}}, ""},
		{report.ResourceMonotone, first, [][]int64{{1, -1}, {-1, 1}}, ""}, // neither item is a good or a chore
		{report.ResourceMonotone, byItems, [][]int64{{1, 1}, {1, 1}}, "a0 loses when g0 is added: their expected value goes from 1 to 0"},
		{report.ResourceMonotone, byItems, [][]int64{{-1, -1}, {-1, -1}}, "a0 gains when g0 is added: their expected value goes from -1 to 0"},
		{report.PopulationMonotone, first, [][]int64{{1}, {1}}, ""},
		{report.PopulationMonotone, first, [][]int64{{-1}, {-1}}, ""},
		{report.PopulationMonotone, byAgents, [][]int64{{1}, {1}, {1}}, "a0 gains when a1 joins: their expected value goes from 0 to 1"},
		{report.PopulationMonotone, byAgents, [][]int64{{-1}, {-1}, {-1}}, "a0 loses when a1 joins: their expected value goes from 0 to -1"},
	} {
		test, got := pair.Test{Property: c.property, InRange: anywhere}, ""
		result, err := test.Run(t.Context(), fair.FromInts(c.source), c.rule)
		if result.Pair != nil {
			got = pair.Effect(c.property, result.First.Instance, result.Pair)
		}
		if err != nil || got != c.want {
			t.Errorf("%s on %v: got %q, %v; want %q", c.property, c.source, got, err, c.want)
		}
	}
}

func TestARuleThatVariesRefutesNothing(t *testing.T) {
	calls := 0
	varying := allTo(func(*fair.Instance) int { calls++; return calls / 3 % 2 })
	test := pair.Test{Property: report.Anonymous, InRange: anywhere}
	if _, err := test.Run(t.Context(), fair.FromInts([][]int64{{1}, {1}}), varying); !errors.Is(err, pair.ErrVaries) {
		t.Errorf("got %v", err)
	}
}
