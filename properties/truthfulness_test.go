package properties_test

import (
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/certify-fair/certify/allocate"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/properties"
	"github.com/certify-fair/certify/rational"
)

// A lie is an instance in which one agent reports other values.
type lie struct {
	truth, reported *fair.Instance
	liar            int
	seed            uint64 // the rule's randomness, the same for both reports
}

var lies = rapid.Custom(func(t *rapid.T) lie {
	shape := properties.Shape{Agents: properties.Between(2, 3), Items: properties.Between(1, 6)}
	truth := properties.Instances(shape).Draw(t, "truth")
	liar := rapid.IntRange(0, truth.N()-1).Draw(t, "liar")
	shape.Items = properties.Between(truth.M(), truth.M())
	rows := slices.Clone(truth.Values)
	rows[liar] = rapid.OneOf(
		rapid.Map(properties.Instances(shape), func(other *fair.Instance) []*big.Rat { return other.Values[0] }),
		rapid.Permutation(truth.Values[liar]),
	).Draw(t, "report")
	return lie{truth: truth, reported: fair.NewInstance(rows), liar: liar, seed: rapid.Uint64().Draw(t, "seed")}
})

// gain is what the lie adds to the liar's expectation, by her true values.
func (l lie) gain(t rapid.TB, rule string) *big.Rat {
	opts := allocate.Options{Seed: l.seed}
	honest, lying := lotteryOf(t, rule, l.truth, opts), lotteryOf(t, rule, l.reported, opts)
	return rational.Sub(lying.Expected(l.truth)[l.liar], honest.Expected(l.truth)[l.liar])
}

// noLiePays tries one lie under several seeds, and reports whether it ever costs the liar.
func noLiePays(t *rapid.T, rule string) (costs bool) {
	l := lies.Draw(t, "lie")
	for range 8 {
		gain := l.gain(t, rule)
		if gain.Sign() > 0 {
			t.Fatalf("with seed %d, agent %d gains %s by reporting %s for %s", l.seed, l.liar, gain, valuesOf(l.reported), valuesOf(l.truth))
		}
		costs = costs || gain.Sign() < 0
		l.seed++
	}
	return costs
}

func TestUniformIsTruthful(t *testing.T) { rapid.Check(t, uniformIsTruthful) }
func FuzzUniformIsTruthful(f *testing.F) { properties.Fuzz(f, uniformIsTruthful) }

func uniformIsTruthful(t *rapid.T) {
	if noLiePays(t, "uniform") {
		t.Fatal("a report changed an expectation, which should always be PS")
	}
}

// Unlike uniform, mossel-tamuz gives a reason to be truthful: some lies cost.
func TestMosselTamuzIsTruthful(t *testing.T) {
	costly, cases := 0, 0
	rapid.Check(t, func(t *rapid.T) {
		if cases++; noLiePays(t, "mossel-tamuz") {
			costly++
		}
	})
	mustBeCommon(t, "lies cost the liar", costly, cases, 10)
}

func FuzzMosselTamuzIsTruthful(f *testing.F) {
	properties.Fuzz(f, func(t *rapid.T) { noLiePays(t, "mossel-tamuz") })
}

func TestProfitableMisreports(t *testing.T) {
	for _, rule := range []string{"bobw", "eating", "nash"} {
		found := some(5000, func(seed int) bool {
			l := lies.Example(seed)
			gain := l.gain(t, rule)
			if gain.Sign() > 0 {
				t.Logf("under %s, agent %d gains %s by reporting %s for %s", rule, l.liar, gain.RatString(), valuesOf(l.reported), valuesOf(l.truth))
			}
			return gain.Sign() > 0
		})
		if !found {
			t.Errorf("no lie pays under %s, which the paper says is not truthful", rule)
		}
	}
}
