package properties_test

import (
	"flag"
	"os"
	"os/exec"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/properties"
)

// Every seed, and an empty input, must take a property to its end, with draws
// that are not the trivial ones of the padding.
func FuzzSeedsReallyRun(f *testing.F) {
	f.Add([]byte{})
	started, finished, withItems := 0, 0, 0
	f.Cleanup(func() {
		// A run of one seed, or of the fuzzer's own inputs, has other counts.
		if wholeCorpus := 13; started == wholeCorpus && flag.Lookup("test.fuzz").Value.String() == "" && (finished < started || withItems < 10) {
			f.Errorf("of %d inputs, %d ran to the end and %d drew items", started, finished, withItems)
		}
	})
	properties.Fuzz(f, func(t *rapid.T) {
		if started++; os.Getenv(skipEverything) != "" {
			t.Skip()
		}
		in := properties.Instances(properties.Shape{}).Draw(t, "instance")
		properties.Lotteries(properties.Allocations(in)).Draw(t, "lottery")
		if finished++; in.M() > 0 {
			withItems++
		}
	})
}

const skipEverything = "PROPERTIES_TEST_SKIP_EVERYTHING"

// A failing target cannot be called from a test, so this one runs in a process of its own.
func TestFuzzFailsIfEveryInputIsSkipped(t *testing.T) {
	cmd := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^FuzzSeedsReallyRun$")
	cmd.Env = append(os.Environ(), skipEverything+"=1")
	if output, err := cmd.CombinedOutput(); err == nil || !strings.Contains(string(output), "every input was skipped") {
		t.Errorf("the target ends with %v and prints:\n%s", err, output)
	}
}

// Outside a fuzz target, Meets would run the rule once for each input.
func FuzzMeetsSearches(f *testing.F) {
	inputs, runs := 0, 0
	f.Cleanup(func() {
		if runs < 2*inputs {
			f.Errorf("the rule ran %d times for %d inputs", runs, inputs)
		}
	})
	property := properties.Meets(properties.Shape{}, func(in *fair.Instance) (fair.Outcome, error) { runs++; return plainRoundRobin(in) }, "EF1")
	properties.Fuzz(f, func(t *rapid.T) { inputs++; property(t) })
}
