package evidence_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/certify-fair/certify/certify"
	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

func TestWhatASubjectAdmits(t *testing.T) {
	plain, split := fair.FromInts([][]int64{{1, 1}, {1, 1}}), fair.Allocation{{0}, {1}}
	goods, chores := limited([][]int64{{1, 1}, {1, 1}}, fair.Limits{AgentCapacities: []int{1, 1}}), limited([][]int64{{-1, -1}, {-1, -1}}, fair.Limits{AgentCapacities: []int{1, 1}})
	fractions := split.Marginals(plain)
	for _, c := range []struct {
		in          *fair.Instance
		outcome     fair.Outcome
		claim, want string
	}{
		{plain, nil, "EF", "no outcome"},
		{plain, fractions, "ex-ante EF", "[ex-ante EF] <nil>"},
		{plain, fractions, "EF", "ex-ante claims only"},
		{plain, fractions, "chance <= 1", "<nil>"},
		{plain, split, "1-out-of-(n-2)-MMS", "1-out-of-(n-2)-MMS\": "},
		{plain, split, "1/(n-2)-MMS", "1/(n-2)-MMS\": "},
		{goods, fractions, "ex-ante EF", "do not settle envy"},
		{goods, fractions, "ex-ante fPO", "[ex-ante fPO] <nil>"},
		{goods, split, "ex-ante EF", "[feasible ex-ante EF] <nil>"},
		{chores, fractions, "ex-ante EF", "[ex-ante EF] <nil>"},
	} {
		subject, err := evidence.NewSubject(c.in, c.outcome)
		got, claims := fmt.Sprint(err), fair.MustParseClaims(c.claim)
		if err == nil {
			got = fmt.Sprint(subject.Required(claims), subject.Admit(claims[0]))
			if _, err := subject.Conclude(t.Context(), claims[0], evidence.Witness{}); subject.Admit(claims[0]) != nil && fmt.Sprint(err) != fmt.Sprint(subject.Admit(claims[0])) {
				t.Errorf("%s is not admitted, and its check gets %v", c.claim, err)
			}
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%s: got %s, want %q", c.claim, got, c.want)
		}
	}
}

func TestAClaimIsUndecidedWithoutEffortOrPrecision(t *testing.T) {
	many := slices.Repeat([]int64{1}, 20_000)
	large, _ := evidence.NewSubject(fair.FromInts([][]int64{many, many}), fair.Allocation{{0}, {1}})
	small, _ := evidence.NewSubject(fair.FromInts([][]int64{{2, 1}, {1, 2}}), fair.Allocation{{0}, {1}})
	for text, subject := range map[string]*evidence.Subject{"EF": large.Within(1), "(sqrt(2)*sqrt(2))-EF": small, "(sqrt(2)*sqrt(2))-EFX": small.Within(1)} {
		f, err := subject.Conclude(t.Context(), fair.MustParseClaims(text)[0], evidence.Witness{})
		if undecided := !strings.HasSuffix(text, "X"); err != nil || (f.Verdict == evidence.Undecided) != undecided || errors.Is(subject.Verify(t.Context(), f), evidence.ErrUndecided) != undecided {
			t.Errorf("%s: got %v, %v", text, f.Verdict, err)
		}
	}
}

func TestAVerdictAtARatioThatCannotBeToldIsNotRejected(t *testing.T) {
	subject, _ := evidence.NewSubject(fair.FromInts([][]int64{{2, 1}, {1, 2}}), fair.Allocation{{0}, {1}})
	f := evidence.Finding{Claim: fair.MustParseClaims("(sqrt(2)*sqrt(2))-EF")[0], Verdict: evidence.Holds, Basis: evidence.Arithmetic}
	if err := subject.Verify(t.Context(), f); !errors.Is(err, evidence.ErrUndecided) {
		t.Errorf("got %v", err)
	}
}

// The solvers' witnesses must be confirmed.
func TestWitnessesOfEachKindAreConfirmed(t *testing.T) {
	claims := fair.MustParseClaims("APS", "MMS", "PMMS", "ex-ante fPO", "fPO")
	smallLotteries(func(in *fair.Instance, lottery fair.Lottery) {
		subject, _ := evidence.NewSubject(in, lottery)
		for _, claim := range claims {
			if subject.Admit(claim) != nil {
				continue
			}
			r, err := certify.Check(t.Context(), in, lottery, []fair.Claim{claim}, certify.Options{Workers: 1})
			if err != nil {
				t.Fatal(err)
			}
			f := r.Claims[len(r.Claims)-1]
			if err := subject.Verify(t.Context(), f); err != nil && f.Verdict != evidence.Undecided {
				t.Fatalf("%v of %v: %v", claim, in.Values, err)
			}
		}
	})
}

func TestFractionsOfChoresUnderLimitsCanBeEnvyFree(t *testing.T) {
	in := limited([][]int64{{-1, -1}, {-1, -1}}, fair.Limits{AgentCapacities: []int{1, 1}})
	subject, _ := evidence.NewSubject(in, fair.Allocation{{0}, {1}}.Marginals(in))
	if f, err := subject.Conclude(t.Context(), fair.MustParseClaims("ex-ante EF")[0], evidence.Witness{}); err != nil || f.Verdict != evidence.Holds {
		t.Errorf("got %v, %v", f.Verdict, err)
	}
}

func TestTheWordsOfVerdicts(t *testing.T) {
	var verdict evidence.Verdict
	if err := verdict.UnmarshalText([]byte("maybe")); err == nil {
		t.Errorf("\"maybe\" is read as %v", verdict)
	}
	undecided := []evidence.Finding{{Verdict: evidence.Holds}, {}}
	if got := fmt.Sprint(evidence.Verdict(-1), evidence.Verdict(3), evidence.Summarize(undecided)); got != "-1 3 undecided" {
		t.Errorf("got %s", got)
	}
}

// smallLotteries are over any allocations, of instances with each kind and feature.
func smallLotteries(visit func(*fair.Instance, fair.Lottery)) {
	random := rand.New(rand.NewPCG(9, 9))
	for k := range 160 {
		n, m := 2+k%2, 3+random.IntN(3)
		rows := make([][]int64, n)
		for i := range n * m {
			rows[i/m] = append(rows[i/m], random.Int64N(5)-[]int64{0, 0, 4, 2}[k/2%4])
		}
		in := fair.FromInts(rows)
		switch k / 8 % 5 {
		case 1:
			in.Entitlements = fair.FromInts([][]int64{{1, 3, 2}}).Values[0][:n]
		case 2:
			in.Limits = &fair.Limits{AgentCapacities: []int{1, 4, 2}[:n], AgentConflicts: [][]int{{}, {0}, {}}[:n]}
		case 4:
			in.Limits = &fair.Limits{AgentConflicts: [][]int{{1}, {0}, {}}[:n]}
		case 3:
			in.Limits = &fair.Limits{ItemConflicts: append([][]int{{1, 2}}, make([][]int, m-1)...)}
		}
		in.Values[0][0] = rational.Quo(in.Values[0][0], rational.Int(2))
		var lottery fair.Lottery
		for range 1 + k%3 {
			owners := make([]int, m)
			for j := range owners {
				owners[j] = random.IntN(n)
			}
			lottery = append(lottery, fair.Entry{Probability: big.NewRat(1, int64(1+k%3)), Allocation: fair.FromOwners(owners, n)})
		}
		visit(in, lottery)
	}
}

// A report is confirmed only if its figures are the checker's own, so those may never change.
func TestTheFiguresAreFrozen(t *testing.T) {
	sum, claims := crc32.NewIEEE(), append(statedClaims(), fair.MustParseClaims("ex-ante fNSW", "ex-ante 1/2-fNSW", "EF(0,1)")...)
	claims = slices.DeleteFunc(claims, func(c fair.Claim) bool { return c.Notion() == "ETE" }) // No release has it.
	smallLotteries(func(in *fair.Instance, lottery fair.Lottery) {
		subject, err := evidence.NewSubject(in, lottery)
		if err != nil {
			t.Fatal(err)
		}
		for _, claim := range claims {
			f, err := subject.Conclude(t.Context(), claim, evidence.Witness{})
			if strings.Contains(claim.String(), "fNSW") && subject.Admit(claim) == nil {
				r, errCheck := certify.Check(t.Context(), in, lottery, []fair.Claim{claim}, certify.Options{Workers: 1})
				f, err = evidence.Finding{Claim: claim, Verdict: r.Claims[0].Verdict}, errCheck
			}
			if err == nil {
				_ = json.NewEncoder(sum).Encode(f) // a hash takes all
			}
		}
		_ = json.NewEncoder(sum).Encode(subject.Standings())
	})
	if want := uint32(2185376341); sum.Sum32() != want {
		t.Errorf("the figures have the checksum %d, not %d", sum.Sum32(), want)
	}
}

func TestEachCheckByArithmeticAgreesWithTheStatement(t *testing.T) {
	claims := statedClaims()
	smallLotteries(func(in *fair.Instance, lottery fair.Lottery) {
		subject, _ := evidence.NewSubject(in, lottery)
		for _, claim := range claims {
			got, err := subject.Conclude(t.Context(), claim, evidence.Witness{})
			if err != nil || got.Basis != evidence.Arithmetic {
				continue
			}
			want, err := subject.ReadStatement(t.Context(), claim)
			if err != nil || got.Verdict != want.Verdict || differ(got.Evidence.BestRatio.Rat, want.Evidence.BestRatio.Rat) {
				t.Fatalf("%v of %v in %v: %v at best %v, but by its statement %v at best %v; error %v",
					claim, lottery, in.Values, got.Verdict, got.Evidence.BestRatio, want.Verdict, want.Evidence.BestRatio, err)
			}
		}
	})
}

func TestAnAgentWhoValuesNothingHasNoBudget(t *testing.T) {
	in := fair.FromInts([][]int64{{0}, {1}})
	r, err := certify.Check(t.Context(), in, fair.Allocation{{}, {0}}, fair.MustParseClaims("ex-ante fNSW"), certify.Options{})
	if err != nil || r.Verdict != evidence.Certified {
		t.Errorf("got %+v, %v", r, err)
	}
}

// Among mixed values, a group that is not read may set a worse ratio than those that are.
func TestGroupsOfMixedValuesGetNoBestRatioThatIsNotKnown(t *testing.T) {
	in := fair.FromInts([][]int64{{-1, 5}, {0, 0}})
	r, err := certify.Check(t.Context(), in, fair.Allocation{{0}, {1}}, fair.MustParseClaims("GPROP", "PMMS"), certify.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, f := range r.Claims {
		if f.Verdict != evidence.Fails || f.Evidence.BestRatio.Rat != nil {
			t.Errorf("%v %v, at best %v", f.Claim, f.Verdict, f.Evidence.BestRatio)
		}
	}
	subject, _ := evidence.NewSubject(fair.FromInts([][]int64{{-1, 2, 1}, {0, 0, 0}}), fair.Allocation{{1}, {0, 2}})
	one := rational.Number{Rat: rational.Int(1)}
	exact := evidence.GroupShare{Group: []int{0, 1}, Share: evidence.Share{Lower: one, Upper: one, Partition: [][]int{{0, 1}, {2}}}}
	if f, err := subject.Conclude(t.Context(), r.Claims[1].Claim, evidence.Witness{Groups: []evidence.GroupShare{exact}}); err != nil || f.Evidence.BestRatio.Rat != nil {
		t.Errorf("got the best ratio %v, and the error %v", f.Evidence.BestRatio, err)
	}
}
