package properties

import (
	"flag"
	"math/big"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"pgregory.net/rapid"
)

// Fuzz makes a rapid property the body of a fuzz target, with a seed corpus:
//
//	func FuzzMyRule(f *testing.F) { properties.Fuzz(f, myProperty) }
//
// [rapid.MakeFuzz] alone skips an input that ends before the property has
// drawn all it needs, so that a target can pass without running. Here the
// seeds are long, every input is padded with zeros, which draw the simplest
// values, and the target fails if every input is skipped all the same.
//
// Go would spend nearly all its time shortening the bytes of such inputs, so Fuzz makes 0 the default of -fuzzminimizetime.
func Fuzz(f *testing.F, property func(*rapid.T)) {
	f.Helper()
	const minimizeTime = "test.fuzzminimizetime"
	given := false
	flag.Visit(func(set *flag.Flag) { given = given || set.Name == minimizeTime })
	if !given {
		_ = flag.Set(minimizeTime, "0s") // without that flag, the fuzzer is only slower
	}
	const seeds, seedBytes, paddingBytes = 12, 8 << 10, 32 << 10
	random := rand.NewChaCha8([32]byte{})
	for range seeds {
		seed := make([]byte, seedBytes)
		_, _ = random.Read(seed) // it never fails
		f.Add(seed)
	}
	var started, finished atomic.Bool
	f.Cleanup(func() {
		if started.Load() && !finished.Load() && !f.Failed() {
			f.Error("every input was skipped: the property rejects what it draws, or needs more than 32 KiB of input; give it a smaller Shape")
		}
	})
	padding := make([]byte, paddingBytes)
	run := rapid.MakeFuzz(func(t *rapid.T) {
		started.Store(true)
		property(t)
		finished.Store(true)
	})
	f.Fuzz(func(t *testing.T, input []byte) { run(t, slices.Concat(input, padding)) })
}

// fuzzedInputTime ends the search and the shrinking of one input, since Go takes 10 s for a hang.
const fuzzedInputTime = 4 * time.Second

// levels are distinct functions, so that each has its own counter of coverage.
var levels = [...]func(){func() {}, func() {}, func() {}, func() {}}

// showFuzzer turns a margin in [0, 1] into coverage, the only thing that Go's fuzzer sees. It keeps
// an input that takes a counter to a new power of two, up to 2⁷, so four counters tell 32 margins apart.
func showFuzzer(margin *big.Rat) {
	if margin == nil {
		return
	}
	const powers = 8
	x, _ := margin.Float64()
	level := int(min(max(x, 0), 1) * float64(powers*len(levels)-1))
	for range 1 << (level % powers) {
		levels[level/powers]()
	}
}
