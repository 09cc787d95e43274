package language_test

import (
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/dev/author"
	"github.com/certify-fair/certify/internal/kernel/language"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/kernel/notion/numbers"
	"github.com/certify-fair/certify/internal/solve/lists"
)

// sayable returns the built-in notions that have a text.
func sayable(t *testing.T) (all []*notion.Definition) {
	for _, d := range notion.List() {
		if language.Text(d) != "" {
			all = append(all, d)
		}
	}
	if len(all) < 30 {
		t.Fatalf("only %d notions have a text", len(all))
	}
	return all
}

func TestEachSymmetryOfABuiltInNotionIsInferredFromItsText(t *testing.T) {
	for _, d := range sayable(t) {
		if inferred := language.Builtin(d).Invariant; d.Invariant != inferred {
			t.Errorf("%s has the invariances %06b, and its text %06b", d.Name, d.Invariant, inferred)
		}
	}
}

func holdsFor(in *fair.Instance, claim fair.Claim, agent int, allocation fair.Allocation, step func(int) error) (bool, *numbers.Reading, error) {
	reading, err := numbers.New(in, claim, step)
	if err != nil {
		return false, nil, err
	}
	holds, err := reading.HoldsFor(agent, allocation)
	return holds, reading, err
}

func TestEachTextSaysWhatItsStatementDoes(t *testing.T) {
	random, free := rand.New(rand.NewPCG(1, 1)), func(int) error { return nil }
	for _, d := range sayable(t) {
		seen, said := map[bool]int{}, language.Builtin(d)
		for range 300 {
			n, m, kind := 1+min(random.IntN(4), 2), random.IntN(5), random.IntN(3)
			in := fair.FromInts(lists.Of(n, func(int) []int64 {
				return lists.Of(m, func(int) int64 { return random.Int64N(5) - []int64{0, 4, 2}[kind] })
			}))
			if random.IntN(3) == 0 {
				in.Entitlements = lists.Of(n, func(int) *big.Rat { return big.NewRat(1+random.Int64N(3), 1) })
			}
			allocation, holders := make(fair.Allocation, n+1), []int{1, n, n, n + 1}[random.IntN(4)]
			for item := range m {
				owner := random.IntN(holders)
				allocation[owner] = append(allocation[owner], item)
			}
			ratio := []string{"", "", "2/3-", "5/4-"}[random.IntN(4)]
			claim, err := fair.ParseClaim(ratio + d.Name)
			if err != nil || claim.Validate(in) != nil {
				continue
			}
			agent, text := random.IntN(n), claim
			notion.Redefine(&text, said)
			want, _, errWant := holdsFor(in, claim, agent, allocation[:n], free)
			got, _, errGot := holdsFor(in, text, agent, allocation[:n], free)
			if seen[want]++; got != want || errWant != nil || errGot != nil {
				t.Fatalf("%s is %v (%v), and by its text %v (%v), for agent %d in %v of %v, %v", claim, want, errWant, got, errGot, agent, allocation[:n], in.Values, in.Entitlements)
			}
		}
		if len(seen) != 2 {
			t.Errorf("the verdicts on %s are one-sided: %v", d.Name, seen)
		}
	}
}

// readings returns what the plain and the compiled reading make of a definition, on one small instance.
func readings(t *testing.T, d *notion.Definition) (plain, quick string) {
	in, claim, steps := fair.FromInts([][]int64{{3, 0, 2}, {1, 4, 4}}), fair.MustParseClaims("EF")[0], 0
	notion.Redefine(&claim, d)
	errStopped := errors.New("stopped")
	holds, reading, err := holdsFor(in, claim, 1, fair.Allocation{{1}, {0, 2}}, func(count int) error {
		if steps += count; steps > 2_000_000 {
			return errStopped
		}
		return nil
	})
	switch plain = fmt.Sprint(holds); {
	case reading == nil:
		t.Fatal(err)
	case numbers.IsUndefined(err) && d.Defined.MayFault:
		plain = "error"
	case errors.Is(err, errStopped) || err != nil && strings.Contains(err.Error(), "too large"):
		plain = "stopped"
	case err != nil:
		t.Fatal(err)
	}
	steps = 0
	bundles := []uint64{0b010, 0b101}
	lo, hi := reading.Partial().Grade(1, bundles, bundles, false)
	if lo < 0 && hi >= 0 {
		return plain, "doubt"
	}
	return plain, fmt.Sprint(lo >= 0)
}

func TestWhatAnExpressionComesTo(t *testing.T) {
	for expression, want := range map[string]string{
		"0.1 + 0.2 == 0.3 and 1 / 3 * 3 == 1 and 1e-2 == 1 / 1_00":                                  "true",
		"-7 % 3 == 2 and floor(-1 / 2) == -1 and ceil(1 / 2) == 1":                                  "true",
		"-2 ** 2 == -4 and 2 ** 3 ** 2 == 512 and 2 ** -1 == 1 / 2":                                 "true",
		"all(m and A[i] for k in N) and any(M - M or n for k in N) and (True if 0 or n else False)": "true",
		"A[0] in A and {7} not in A and 2 in range(3) and (1 < 2) == True and 1 == True":            "true",
		"sum(1 for i in A[i]) == 2 and sum(1 for _ in N for _ in M) == 6":                           "true",
		"M <= M and not M > M and len(partitions(M - M, 0)) == 1 and len(partitions(M, 0)) == 0":    "true",
		"len(range(0, 3, 0)) > 0":                                          "error",
		"v(i, {-1}) > 0":                                                   "error",
		"2 ** 100000 * 2 ** 100000 * 2 ** 100000 > 0":                      "stopped",
		"1 / 3 ** 90000 + 1 / 5 ** 70000 > 0":                              "stopped",
		"sum(1 for g in M if v(i, {g}) > 1 if v(0, {g}) > 2) == 0":         "true",
		"_first(v(i, M) > 9, 0) or _first(True, 1 / v(0, A[0]) > 0)":       "error",
		"_first(v(i, M), 1 / v(0, A[0])) > 0":                              "error",
		"_first(v(i, M) > 0, 0) and any(M) and not all(M) and len(w) == 2": "true",
		"2 ** 32 * 2 ** 31 > 0":                                            "true",
		"2 ** 32 * 2 ** 32 > 0":                                            "true",
		"v(i, M) ** 0 == 1 == 0 ** 0 and -1 + 0 < 0":                       "true",
		"1 < 2 < 2":              "false",
		"not 1 > 2 or 1 / 0 > 0": "true",
		"A[-1] == A[i] == {0, 2} and A[0] ^ M == A[1] and not M < M": "true",
		"sum(1 for B in partitions(M, 2)) == len(subsets(M)) == 8":   "true",
		"len(permutations(M)) == 6 and sum(range(5, 0, -2)) == 9":    "true",
		"v(i, A[i]) == 5 and prod(v(k, A[k]) for k in N) == 0":       "true",
		"max(v(i, {g}) for g in M if v(0, {g}) > 0) == 4":            "true",
		"max(v(i, {g}) for g in M if v(0, {g}) > 3) == 4":            "error",
		"min(M - M) > 0":                     "error",
		"v(i, M) / v(0, A[0]) > 0":           "error",
		"v(2, M) > 0":                        "error",
		"v(i, {3}) > 0":                      "error",
		"len(A[2]) > 0":                      "error",
		"0 ** -1 > 0":                        "error",
		"_first(True, v(i, M) % v(0, A[0]))": "error",
		"len({g % 2 for g in M}) == 2 and len({300, -1, 300}) == 2 and sum(w) == 1": "true",
		"2 ** 2 ** -1 > 0":                                        "error",
		"len(A[2 ** -1]) > 0":                                     "error",
		"len(A[-3]) > 0":                                          "error",
		"2 ** 300000 > 0":                                         "stopped",
		"prod(2 ** 100000 for g in M) > 0":                        "stopped",
		"len({2 ** 30}) > 0":                                      "stopped",
		"10 ** 10 ** 10 > 0":                                      "stopped",
		"len({k for k in range(10 ** 9)}) > 0":                    "stopped",
		"all(True for B in partitions(M, 10 ** 8))":               "stopped",
		"all(True for p in permutations({k for k in range(30)}))": "stopped",
		"sum(v(i, M) for k in range(10 ** 4) for j in range(10 ** 4)) >= 0": "stopped",
	} {
		f, err := read(returning(expression) + "def _first(a, b): return a\n")
		if err != nil {
			t.Fatal(err)
		}
		if plain, quick := readings(t, f.Definitions()[0]); plain != want || quick != want && quick != "doubt" {
			t.Errorf("%s is %s, and compiled %s; want %s", expression, plain, quick, want)
		}
	}
}

func TestABundleNeedNotBeInOrder(t *testing.T) {
	claim := author.Claim(t, returning("0 in A[i] and A[i] & M == A[i] == M"), "f")
	if got := author.Read(t, fair.FromInts([][]int64{{1, 2, 3}}), claim, 0, fair.Allocation{{2, 1, 0}}); got != "true" {
		t.Error(got)
	}
}
