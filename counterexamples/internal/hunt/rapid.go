package hunt

import (
	"flag"
	"strconv"
	"sync"
	"testing"

	"pgregory.net/rapid"

	"github.com/certify-fair/certify/fair"
)

// generate tests examples of rapid's generator.
func (h Hunt[F]) generate(t *turn[F], d drawer, examples *rapid.Generator[*fair.Instance], count int) {
	for range count {
		seed := 1 + d.IntN(1<<31-1)
		v := matrixOf(examples.Example(seed))
		c := d.entitled(d.conform(v.clone()))
		if t.ctx.Err() != nil || t.tired() {
			return
		}
		if !h.owns(c) {
			continue
		}
		if _, ok := t.test(c, 0); !ok {
			if t.found != nil && c.equal(candidate{values: v}) {
				t.found.example = seed
			}
			return
		}
	}
}

// rapidFlags guards rapid's settings, which are flags of the whole process.
var rapidFlags sync.Mutex

// rapidShrink has rapid make its example of this seed again and shrink it, asking fails about each step.
func rapidShrink(examples *rapid.Generator[*fair.Instance], seed int, fails func(*fair.Instance) bool) error {
	rapidFlags.Lock()
	defer rapidFlags.Unlock()
	testing.Init()
	if !flag.Parsed() {
		if err := flag.CommandLine.Parse(nil); err != nil {
			return err
		}
	}
	for name, value := range map[string]string{
		"rapid.seed": strconv.Itoa(seed), "rapid.checks": "5", "rapid.shrinktime": "12h",
		"rapid.nofailfile": "true", "rapid.failfile": "", "rapid.log": "false", "rapid.debugvis": "false",
	} {
		setting := flag.Lookup(name).Value
		defer func(before string) { _ = setting.Set(before) }(setting.String())
		if err := setting.Set(value); err != nil {
			return err
		}
	}
	rapid.Check(silentTB{}, func(t *rapid.T) {
		if fails(examples.Draw(t, "instance")) {
			t.Fatal("the instance fails")
		}
	})
	return nil
}

// silentTB is the part of a test that rapid.Check calls. Its name matches no file of saved failures.
type silentTB struct{ rapid.TB }

func (silentTB) Name() string          { return "certify hunt has no saved failures" }
func (silentTB) Helper()               {}
func (silentTB) Failed() bool          { return false }
func (silentTB) Log(...any)            {}
func (silentTB) Logf(string, ...any)   {}
func (silentTB) Errorf(string, ...any) {}
