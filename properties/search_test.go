package properties_test

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/certify-fair/certify/allocate"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/properties"
	"github.com/certify-fair/certify/rational"
)

func plainRoundRobin(in *fair.Instance) (fair.Outcome, error) {
	return takeTurns(in, func(a, b *big.Rat) bool { return a.Cmp(b) > 0 }), nil
}

// With -fault-seeds 20 -v it gives the figures of docs/performance.md.
func TestCheckRefutesFalseRatios(t *testing.T) {
	for _, claim := range []string{"1/2-MMS", "2/5-TPS", "2/5-EFX"} {
		caught := 0
		for seed := 1; seed <= *faultSeeds; seed++ {
			setFlag(t, "rapid.seed", seed<<32)
			if strings.HasPrefix(failureOf(t, properties.Shape{}, plainRoundRobin, claim), claim+" fails") {
				caught++
			}
		}
		if t.Logf("%s is caught on %d seeds of %d", claim, caught, *faultSeeds); 20*caught < 19**faultSeeds {
			t.Errorf("%s is caught too seldom", claim)
		}
	}
}

func BenchmarkCheckOfATrueClaim(b *testing.B) {
	for _, claim := range []string{"EF1", "1/5-MMS", "resource-monotone"} {
		b.Run(claim, func(b *testing.B) {
			for b.Loop() {
				properties.Check(&recordingT{TB: b}, properties.Shape{}, plainRoundRobin, claim)
			}
		})
	}
}

// A loggingT also keeps what is logged.
type loggingT struct {
	recordingT
	log string
}

func (l *loggingT) Logf(format string, args ...any) { l.log += fmt.Sprintf(format+"\n", args...) }

func TestThePrintedSeedRepeatsASearch(t *testing.T) {
	first, again := &loggingT{recordingT: recordingT{TB: t}}, &loggingT{recordingT: recordingT{TB: t}}
	shape := properties.Shape{Agents: properties.Between(3, 3), Items: properties.Between(5, 5), Values: properties.Between(1, 30)}
	properties.Check(first, shape, plainRoundRobin, "2/5-TPS")
	_, seed, _ := strings.Cut(first.log, "-rapid.seed=")
	var number int
	if _, err := fmt.Sscan(seed, &number); err != nil || !strings.Contains(first.log, "fails in a search") {
		t.Fatalf("%v in the log:\n%s", err, first.log)
	}
	setFlag(t, "rapid.seed", number)
	setFlag(t, "rapid.checks", 1)
	if properties.Check(again, shape, plainRoundRobin, "2/5-TPS"); again.failure != first.failure {
		t.Errorf("the failure was\n%s\nand is now\n%s", first.failure, again.failure)
	}
}

func TestSearchesKeepToTheShape(t *testing.T) {
	setFlag(t, "rapid.checks", 5)
	shape := properties.Shape{Kind: fair.Chores, Agents: properties.Between(2, 3), Items: properties.Between(3, 4), Values: properties.Between(5, 9)}
	runs := 0
	properties.Check(t, shape, func(in *fair.Instance) (fair.Lottery, error) {
		outside := func(x *big.Rat) bool { return !x.IsInt() || x.Cmp(rational.Int(-9)) < 0 || x.Cmp(rational.Int(-5)) > 0 }
		if runs++; in.N() < 2 || in.N() > 3 || in.M() < 3 || in.M() > 4 || slices.ContainsFunc(slices.Concat(in.Values...), outside) {
			return nil, fmt.Errorf("%v is outside the shape", in.Values)
		}
		return lotteryOf(t, "uniform", in, allocate.Options{}), nil
	}, "Prop1", "truthful", "anonymous", "resource-monotone", "population-monotone")
	if runs < 500 {
		t.Errorf("the rule ran only %d times", runs)
	}
}

func TestCheckSaysThatItemsAreLeftOut(t *testing.T) {
	setFlag(t, "rapid.checks", 2)
	nothing := func(in *fair.Instance) (fair.Outcome, error) { return make(fair.Allocation, in.N()), nil }
	for _, c := range []struct {
		rule  anyRule
		claim string
		want  bool
	}{{nothing, "EFX", true}, {nothing, "truthful", true}, {plainRoundRobin, "EF1", false}} {
		recorder := &loggingT{recordingT: recordingT{TB: t}}
		properties.Check(recorder, properties.Shape{}, c.rule, c.claim)
		if recorder.failure != "" || strings.Contains(recorder.log, `add the claim "complete"`) != c.want {
			t.Errorf("%s: the failure is %q, and the log %q", c.claim, recorder.failure, recorder.log)
		}
	}
}

func TestCheckOfProperties(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	raffle := func(in *fair.Instance) (fair.Outcome, error) {
		return fair.FromOwners(slices.Repeat([]int{random.IntN(in.N())}, in.M()), in.N()), nil
	}
	for _, c := range []struct {
		shape          properties.Shape
		rule           anyRule
		property, want string
	}{
		{properties.Shape{}, plainRoundRobin, "truthful", "truthful fails: a"},
		{properties.Shape{Kind: fair.Chores}, plainRoundRobin, "resource-monotone", "gains when g"},
		{properties.Shape{}, raffle, "anonymous", "different chances for one and the same instance"},
		{properties.Shape{}, func(*fair.Instance) (fair.Outcome, error) { panic("oops") }, "anonymous", "the rule panics: oops"},
		{properties.Shape{Limits: properties.AllLimits}, plainRoundRobin, "truthful", "truthful does not support limits"},
		{properties.Shape{Kind: fair.Mixed}, plainRoundRobin, "population-monotone", "not defined for mixed values"},
		{properties.Shape{Agents: properties.Between(1, 1)}, plainRoundRobin, "anonymous", "widen the agents"},
	} {
		if got := failureOf(t, c.shape, c.rule, c.property); !strings.Contains(got, c.want) {
			t.Errorf("the failure is %q, want %q in it", got, c.want)
		}
	}
}
