package language_test

import (
	"strings"
	"testing"

	"github.com/certify-fair/certify/internal/kernel/notion"
)

// inferred reads an expression that may use the ratio, and x for a value.
func inferred(t *testing.T, expression string) *notion.Definition {
	t.Helper()
	f, err := read("def f(i, A, r=1):\n    x = v(i, A[i])\n    return " + expression + "\n")
	if err != nil {
		t.Fatalf("%s: %v", expression, err)
	}
	return f.Definitions()[0]
}

// wantOnly demands a property of each line of one text, and of no line of another.
func wantOnly(t *testing.T, has func(*notion.Definition) bool, with, without string) {
	t.Helper()
	for lines, want := range map[string]bool{with: true, without: false} {
		for expression := range strings.SplitSeq(lines, "\n") {
			if has(inferred(t, strings.TrimSpace(expression))) != want {
				t.Errorf("%s: want %v", strings.TrimSpace(expression), want)
			}
		}
	}
}

func TestWhereTheRatioIsOnlyAFactor(t *testing.T) {
	wantOnly(t, func(d *notion.Definition) bool { return d.Defined.Scaled },
		`x >= r * x
		x * r / 2 <= x and goods
		r * x >= x or x > 0
		x >= r * x + x * r
		x >= max(r * x, 2 * r)
		x >= (r * x if goods else r)
		all(x >= r * v(i, S) for S in A)`,
		`x > r * x
		x >= x / r + r
		x >= (r + 1) + r
		not x >= r * x
		not (x >= r * x and goods)
		not (goods or x >= r * x)
		not (x >= r * x if goods else True)
		not (True if goods else x >= r * x)
		x == r * x
		r * x >= r
		x >= r + x
		x >= r * r
		x >= x * (r * r)
		x >= x / r
		x >= r % 2
		x >= r ** 2
		x >= floor(r)
		x >= max(r * x, x)
		x >= max(r * r, r)
		x >= prod(r for k in N)
		x >= (r * x if goods else x)
		x >= (r, r)[0]
		(goods if x >= r * x else chores)
		all(goods for k in N if x >= r * x)`)
}

func TestWhatMayHaveNoValue(t *testing.T) {
	wantOnly(t, func(d *notion.Definition) bool { return d.Defined.MayFault },
		`x / m > 0
		x / 0 > 0
		x / (n * m) > 0
		x / (m * n) > 0
		x / r > 0
		x / (2 * r) > 0
		x / sum(0 for k in N) > 0
		x / (n if goods else m) > 0
		x / (m if goods else n) > 0
		min(v(i, {g}) for g in M) > 0
		max(v(k, M) for k in N if k != i) > 0
		min(k for k in range(m)) > 0
		min({g for g in M}) > 0
		min({k for k in N if k != i}) > 0
		min(len(B) for B in partitions(M, m)) > 0
		len(subsets(M, m - 1)) > 0
		len(subsets(M, -1)) > 0
		len(range(0, 5, m)) > 0
		m ** -1 > 0
		(m / 2) ** -n > 0
		len(A[2 ** -n]) > 0
		len(A[0]) > 0
		v(i, {0}) > 0`,
		`x / (2 * n) / w[i] > 0
		min(v(k, M) for k in N) > 0
		max(k for k in range(n)) > 0
		min(len(S) for S in subsets(M)) > 0
		sum(g for g in M if g > 0) > 0
		len(subsets(M, 0)) + len(partitions(M, n)) + len(range(m)) > 0
		m ** 2 + m ** 0 + w[i] ** -n > 0`)
}

func TestWhichGuardsShowThatASetHasAMember(t *testing.T) {
	least := strings.NewReplacer("LEAST", "min(v(i, {g}) for g in A[i])")
	wantOnly(t, func(d *notion.Definition) bool { return !d.Defined.MayFault },
		least.Replace(`not A[i] or LEAST > 0
		len(A[i]) == 0 or LEAST > 0
		0 == len(A[i]) or LEAST > 0
		len(A[i]) < 1 or goods or LEAST > 0
		goods and len(A[i]) > 1 and LEAST > 0
		(LEAST if len(A[i]) != 0 else 0) > 0
		(0 if len(A[i]) <= 0 else LEAST) > 0
		all(min(v(i, {g}) for g in A[k]) > 0 for k in N if k != i and A[k])
		all(max(S - A[i]) > 0 for S in A if S - A[i])
		m == 0 or min(M) > 0`),
		least.Replace(`len(A[i]) > 0 or LEAST > 0
		not A[i] and LEAST > 0
		len(A[i]) >= 0 and LEAST > 0
		len(A[i]) > -1 and LEAST > 0
		len(A[i]) >= n - 1 and LEAST > 0
		len(A[i]) > 1 - n and LEAST > 0
		len(A[i]) <= 1 and LEAST > 0
		len(A[i]) >= 1 or LEAST > 0
		len(A[i]) == 1 or LEAST > 0
		n + len(A[i]) >= 1 and LEAST > 0
		-len(A[i]) <= 0 and LEAST > 0
		(len(A[i]) > 0 or goods) and LEAST > 0
		(not A[i] and goods) or LEAST > 0
		(goods and not A[i]) or LEAST > 0
		(not A[i] and len(M) >= 1) or LEAST > 0
		(not A[i] and m - 1 >= 0) or LEAST > 0
		(not A[i] and m >= n) or LEAST > 0
		(x > 0 and len(A[i]) > 0) and LEAST > 0
		all(A[i] for g in M) and LEAST > 0
		(LEAST if not A[i] else 0) > 0
		(0 if A[i] else LEAST) > 0
		(1 if A[i] else 0) + LEAST > 0
		sum(1 for k in N if A[i]) + LEAST > 0
		all(LEAST > 0 for k in N if A[k])
		all(LEAST > 0 for k in N if M - A[i])
		all(min(A[i] & A[k]) > 0 for k in N if A[i] | A[k])
		all(min({1} & M) > 0 for k in N if {0} & M)
		all(min(A[i] - {k}) > 0 for k in N if A[i] - {i})
		all(min({0 for g in A[i]}) > 0 for k in N if {0 for g in M})
		all(goods for k in N if LEAST > 0 if A[i])`))
}

func TestWhatIsLinear(t *testing.T) {
	wantOnly(t, func(d *notion.Definition) bool { return d.Defined.NotLinear == nil },
		`2 * x * n / w[i] >= abs(x)
		x >= prod(w) + n % 2 + n ** 2 + floor(n / 2)`,
		`x * x > 0
		1 / x > 0
		x % 2 > 0
		x ** 2 > 0
		floor(x) > 0
		prod(v(k, M) for k in N) > 0`)
}

func TestWhatKeepsTheScale(t *testing.T) {
	wantOnly(t, func(d *notion.Definition) bool { return d.Invariant.Has(notion.CommonScale) },
		`x * x >= x ** 2 + 0 * n
		x / v(i, M) >= 1
		x % v(i, M) >= x
		max(x, 0) >= x`,
		`floor(x) >= 1
		floor(x) >= floor(x / 2)
		x >= (0 * x) ** 0
		x >= 0 ** 0
		x % 2 >= x
		x ** n >= 1
		prod(v(i, {g}) for g in M) >= 1
		max(x, 1) >= x
		(x ** 1000) ** 2 >= (x ** 1000) ** 2`)
}

func TestWhatKeepsTheOrderOfTheAgents(t *testing.T) {
	wantOnly(t, func(d *notion.Definition) bool { return d.Invariant.Has(notion.AgentOrder) },
		`all(v(k, A[p[k]]) >= 0 for p in permutations(N) for k in N)
		any(B[i] == A[i] for B in partitions(M, n))
		all(k in N - {i} or k == i for k in N)`,
		`(True if i else False)
		i == 0
		len(range(i)) > 0
		len(subsets(M, i)) > 0
		i == goods
		(((i,),) if goods else ((0,),))[0][0] == i
		0 in N - {i}
		any(B[i] == A[i] for B in partitions(M, 2))
		all(p[i] == i for p in permutations(N - {i}))
		all(len(unallocated((N - {i},))) > 0 for k in N)`)
}
