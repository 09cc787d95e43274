package evidence

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/dev/small"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/kernel/notion/numbers"
	"github.com/certify-fair/certify/rational"
)

// A proofWriter makes a proof of the right form from random small numbers.
type proofWriter struct {
	*rand.Rand
	n, m      int
	hasFloors bool
	proof     Proof
}

func (p *proofWriter) number(least, most int) {
	x := least + p.IntN(1+most-least)
	if p.proof = binary.AppendVarint(p.proof, int64(min(max(x, -1), 1))); x != 0 {
		p.proof = append(p.proof, byte(max(x, -x)))
	}
}

func (p *proofWriter) tree(depth int) {
	if depth > 0 && p.IntN(2) == 0 {
		p.proof = append(p.proof, byte(1+p.IntN(p.n)), byte(p.IntN(p.m)))
		p.tree(depth - 1)
		p.tree(depth - 1)
		return
	}
	p.proof = append(p.proof, 0)
	p.number(0, 1)
	for range p.m {
		p.number(-1, 2)
	}
	for range p.n {
		ends := 1 + p.IntN(3)/2
		if ends == 2 {
			p.proof = append(p.proof, byte(1+p.IntN(p.m)))
		}
		for range ends {
			if p.proof = append(p.proof, 0); p.hasFloors {
				p.number(0, 1)
			}
		}
	}
}

// guessProofs tries random proofs and prices for every feasible allocation. None may be confirmed for one that is dominated.
func guessProofs(t *testing.T) (confirmed []int) {
	random, claim := rand.New(rand.NewPCG(6, 6)), fair.MustParseClaims("PO")[0]
	for k := range 150 {
		in := small.Instance(random, fair.Kind(k%3), 2, 2)
		if in.Limits = small.Limits(random, 2, 2); in.Validate() != nil {
			continue
		}
		all, count := slices.Collect(in.Bounds().Allocations()), 0
		for _, a := range all {
			subject, _ := NewSubject(in, fair.Allocation(a))
			for try := range 120 {
				p := proofWriter{Rand: random, n: 2, m: 2, hasFloors: try%3 == 0}
				p.tree(2)
				w := Witness{Weights: [][]rational.Number{nil}, Proofs: []Proof{p.proof}}
				if !p.hasFloors {
					w.Weights[0] = []rational.Number{{Rat: big.NewRat(1+random.Int64N(2), 2)}, {Rat: rational.Int(1)}}
				}
				if try%3 == 1 {
					w.Proofs, w.SeatPrices = nil, [][]rational.Number{{{Rat: rational.Int(random.IntN(5) - 2)}, {Rat: rational.Int(random.IntN(5) - 2)}}}
				}
				_, err := subject.Conclude(t.Context(), claim, w)
				if err == nil && slices.ContainsFunc(all, func(b [][]int) bool { return small.Dominates(in, b, a) }) || err != nil && !errors.Is(err, ErrRejected) {
					t.Fatalf("%v of %v under %+v, with %+v: got %v", a, in.Values, in.Limits, w, err)
				}
				if err == nil {
					count++
				}
			}
		}
		confirmed = append(confirmed, count)
	}
	return confirmed
}

func TestNoGuessedProofShowsAFalseOptimality(t *testing.T) {
	if confirmed := guessProofs(t); slices.Max(confirmed) < 20 {
		t.Errorf("too few guesses were proofs: %v", confirmed)
	}
}

func TestTheGuessedProofsAreFrozen(t *testing.T) {
	if got, want := crc32.ChecksumIEEE(fmt.Append(nil, guessProofs(t))), uint32(3422034680); got != want {
		t.Errorf("the counts of guesses that are proofs have the checksum %d, not %d", got, want)
	}
}

func TestTheNumbersOfAProof(t *testing.T) {
	for text, want := range map[string]string{"\x00": "0", "\x02\x07": "7", "\x01\x07": "-7", "\x03\x01\x00": "-256", "": "<nil>", "\x80": "<nil>", "\x02": "<nil>", "\x01": "<nil>"} {
		if got, err := (&welfareProof{rest: Proof(text)}).readNumber(); got.String() != want || (err == nil) != (got != nil) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
	for most, want := range map[int]bool{-1: false, 0: true} {
		if _, err := (&welfareProof{rest: Proof{0}}).readAtMost(most); (err == nil) != want {
			t.Errorf("0 of at most %d: got %v", most, err)
		}
	}
}

func TestTheKnapsackFindsTheCheapestBundle(t *testing.T) {
	random, p, kept := rand.New(rand.NewPCG(8, 8)), pace{ctx: t.Context()}, 0
	for range 300 {
		var values, costs []*big.Int
		for range 7 {
			values, costs = append(values, big.NewInt(random.Int64N(12)-3)), append(costs, big.NewInt(random.Int64N(9)-2))
		}
		low := random.Int64N(20) - 3
		k, err := p.newKnapsack(values, costs, big.NewInt(low), big.NewInt(low+3))
		kept += len(k[0]) + len(k[1])
		for need := low; need <= low+3; need++ {
			var want *big.Int
			for set := range 1 << len(values) {
				var value, cost int64
				for j := range values {
					value, cost = value+values[j].Int64()*int64(set>>j&1), cost+costs[j].Int64()*int64(set>>j&1)
				}
				if value >= need && (want == nil || cost < want.Int64()) {
					want = big.NewInt(cost)
				}
			}
			if got := k.leastCost(big.NewInt(need)); err != nil || got.String() != want.String() {
				t.Fatalf("values %v, costs %v, need %d: got %v, want %v; error %v", values, costs, need, got, want, err)
			}
		}
	}
	if most := 1296; kept > most {
		t.Errorf("the lists hold %d sets, and %d are enough", kept, most)
	}
}

// The mean of 1/4 and 1/9 is 1/6, whether the exponents are small enough for powers or need logarithms.
func TestGeometricMeansAreComparedExactly(t *testing.T) {
	in := fair.FromInts([][]int64{{1}, {1}})
	in.Entitlements = []*big.Rat{rational.Int(1), rational.Int(2)}
	for _, c := range []struct {
		bases, ratio string
		small, large Verdict
	}{
		{"1/4 1/9", "1/6", Holds, Undecided}, {"1/4 1/9", "1/6+1/10^30", Fails, Fails}, {"1/4 1/9", "1/6-1/10^30", Holds, Holds},
		{"4/9 9/16", "sqrt(1/4+1/10^30)", Fails, Fails}, {"4/9 9/16", "sqrt(1/4-1/10^30)", Holds, Holds},
		{"1/4 0", "0", Holds, Holds}, {"1/4 0", "1/10^30", Fails, Fails}, {"1/4 0", "sqrt(1/10^61)", Fails, Fails}, {"1/4 1/9", "sqrt(1/10^61)", Holds, Holds},
		{"1 1", "1", Holds, Holds}, {"1 1", "1+1/10^30", Fails, Fails}, {"1 1/4", "1/2", Holds, Undecided},
	} {
		for exponent, want := range map[int64]Verdict{1: c.small, 3: c.small, 30_000: c.large, 1 << 40: c.large} {
			var powers []power
			for text := range strings.FieldsSeq(c.bases) {
				base, _ := new(big.Rat).SetString(text)
				powers = append(powers, power{base, big.NewInt(exponent)})
			}
			d := &derivation{Subject: &Subject{in: in}}
			d.ratio, _ = fair.MustParseClaims("ex-ante (" + c.ratio + ")-fNSW")[0].Ratio(2, 1)
			if err := d.compareMean(powers, big.NewInt(2*exponent)); d.Verdict != want || (err != nil) != (want == Undecided) {
				t.Errorf("%+v to the power %d: got %v, %v", c, exponent, d.Verdict, err)
			}
		}
	}
}

func TestALongRatioIsWidenedAndAShortOneIsNot(t *testing.T) {
	third, long := big.NewRat(1, 3), new(big.Rat).SetFrac(big.NewInt(1), new(big.Int).Exp(big.NewInt(3), big.NewInt(50), nil))
	for _, r := range []rational.Interval{{Lo: third, Hi: third}, {Lo: long, Hi: third}} {
		for _, k := range []int{0, 1 << 15, 1 << 16} {
			got, short := coarsen(r, k), k == 0 || r.Lo == third
			if got.Lo.Cmp(r.Lo) > 0 || got.Hi.Cmp(r.Hi) < 0 || (got == r) != short || got.Hi.Cmp(big.NewRat(1, 2)) > 0 {
				t.Errorf("%v for the power %d: got %v", r, k, got)
			}
		}
	}
}

func TestACheckEndsAtItsLimit(t *testing.T) {
	p, calls := pace{ctx: t.Context(), limit: int64(3 * pollInterval)}, 0
	for calls < 10 && p.step(pollInterval/2) == nil {
		calls++
	}
	if calls != 7 {
		t.Errorf("%d calls pass", calls)
	}
}

func TestEqualAgentsShareOneSearch(t *testing.T) {
	subject, _ := NewSubject(fair.FromInts([][]int64{{5, 5, 5, 6}, {5, 5, 5, 6}, {4, 4, 4, 5}}), fair.Allocation{{0}, {1}, {2}})
	upper := func(k int) Share { return Share{Upper: rational.Number{Rat: rational.Int(k)}} }
	d, err := subject.derive(t.Context(), fair.MustParseClaims("MMS")[0], Witness{Shares: []Share{upper(5), upper(5), upper(4)}})
	if err != nil || len(d.obligations) != 2 {
		t.Errorf("there are %d searches; error %v", len(d.obligations), err)
	}
}

// Half of the welfare 3 leaves room for the welfare 2.
func TestAProofOfWelfareLeavesNoRoomAboveAFraction(t *testing.T) {
	in := fair.FromInts([][]int64{{2}, {1}})
	in.Limits = &fair.Limits{AgentCapacities: []int{1, 1}}
	even := fair.Fractional{{big.NewRat(1, 2)}, {big.NewRat(1, 2)}}
	one := rational.Number{Rat: rational.Int(1)}
	w := Witness{Weights: [][]rational.Number{{one, one}}, Proofs: []Proof{{0, 2, 1, 2, 2, 0, 0}}} // the scale 1 and the price 2
	for k, outcome := range []fair.Outcome{fair.Allocation{{0}, {}}.Marginals(in), even} {
		subject, _ := NewSubject(in, outcome)
		if _, err := subject.Conclude(t.Context(), fair.MustParseClaims("ex-ante fPO")[0], w); (err == nil) != (k == 0) {
			t.Errorf("%v: got %v", outcome, err)
		}
	}
}

func TestASearchThatIsCutOrImpreciseRejectsNothing(t *testing.T) {
	var d derivation
	d.obligeNone(func() (bool, error) { return true, undecidedIfImprecise(numbers.ErrPrecision) }, "found")
	if err := d.confirm(Search); !errors.Is(err, ErrUndecided) {
		t.Errorf("got %v", err)
	}
}

func TestWhereNobodyValuesAnythingEveryRatioOfNashWelfareHolds(t *testing.T) {
	in := fair.FromInts([][]int64{{0}, {0}})
	in.Entitlements = []*big.Rat{rational.Int(1), rational.Int(2)}
	d := &derivation{Subject: &Subject{in: in}, ratio: rational.NewReal(rational.Int(2))}
	if err := d.compareMean(nil, new(big.Int)); err != nil || d.Verdict != Holds {
		t.Errorf("got %v, %v", d.Verdict, err)
	}
}

func TestACaseNamesNoAgentWhereThereIsNone(t *testing.T) {
	subject, _ := NewSubject(fair.FromInts([][]int64{{1}}), fair.Allocation{{0}})
	for k, d := range []*notion.Definition{notion.EF, notion.PO, notion.EF} {
		if c := (&derivation{Subject: subject, definition: d}).caseAt(place{none, -(k / 2), none}); (c.Agent != nil) != (k == 0) {
			t.Errorf("case %d has the agent %v", k, c.Agent)
		}
	}
}
