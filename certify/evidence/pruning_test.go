package evidence

import (
	"cmp"
	"errors"
	"fmt"
	"hash/crc32"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/dev/sharedtest"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/kernel/notion/numbers"
	"github.com/certify-fair/certify/rational"
)

// These tests hold each pruning rule against every partial allocation of small instances.
// What is admissible is decided by the statements, or for fPO by trying each cycle of trades.

var palettes = map[fair.Kind][]int64{fair.Goods: {0, 1, 3}, fair.Chores: {0, -1, -3}, fair.Mixed: {-2, 0, 1}}

// smallInstances has every instance of 2 × 3 over a palette, up to the order of the agents, and some
// larger ones, which have equal agents and equal items. Every other one has entitlements.
var smallInstances = sync.OnceValue(func() (all []*fair.Instance) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, kind := range []fair.Kind{fair.Goods, fair.Chores, fair.Mixed} {
		for rows := range sharedtest.Lists(2, slices.Collect(sharedtest.Lists(3, palettes[kind], false)), true) {
			all = append(all, fair.FromInts(rows))
		}
		for range 30 {
			all = append(all, randomInstance(random, kind, 3, 4), randomInstance(random, kind, 2, 5))
		}
	}
	for k, in := range all {
		for i := 0; i < in.N() && k%4 >= 2; i++ {
			in.Entitlements = append(in.Entitlements, rational.Int(1+random.IntN(3)))
		}
	}
	return all
})

func randomInstance(random *rand.Rand, kind fair.Kind, n, m int) *fair.Instance {
	rows, top := make([][]int64, n), []int64{2, 4, 9}[random.IntN(3)]
	for i := range rows {
		for range m {
			rows[i] = append(rows[i], random.Int64N(top+1)-map[fair.Kind]int64{fair.Chores: top, fair.Mixed: top / 2}[kind])
		}
		if i > 0 && random.IntN(3) == 0 {
			rows[i] = slices.Clone(rows[i-1])
		}
	}
	for j := 1; j < m; j++ {
		for i, repeats := 0, random.IntN(4) == 0; repeats && i < n; i++ {
			rows[i][j] = rows[i][j-1]
		}
	}
	in := fair.FromInts(rows)
	if random.IntN(3) == 0 {
		for j, v := range in.Values[n-1] {
			in.Values[n-1][j] = rational.Mul(v, big.NewRat(2, 3))
		}
	}
	return in
}

// isFractionallyOptimal looks for weights under which each item goes to a highest bidder. Each
// pair of agents bounds the ratio of their weights, and no cycle of bounds may multiply to less than 1.
func isFractionallyOptimal(in *fair.Instance, owners []int) bool {
	most := map[[2]int]*big.Rat{} // w_b ≤ most[a, b]·w_a
	for j, i := range owners {
		for k, row := range in.Values {
			mine, theirs, pair := in.Values[i][j], row[j], [2]int{i, k}
			if theirs.Sign() > mine.Sign() {
				return false
			}
			if theirs.Sign() != mine.Sign() || mine.Sign() == 0 {
				continue
			}
			if mine.Sign() < 0 {
				mine, theirs, pair = theirs, mine, [2]int{k, i}
			}
			most[pair] = rational.Min(rational.Quo(mine, theirs), cmp.Or(most[pair], rational.Quo(mine, theirs)))
		}
	}
	for cycle := range sharedtest.Lists(3, []int{0, 1, 2}[:in.N()], false) {
		product := rational.Int(1)
		for k := 0; k < 3 && product != nil; k++ {
			if a, b := cycle[k], cycle[(k+1)%3]; a != b && most[[2]int{a, b}] == nil {
				product = nil
			} else if a != b {
				product = rational.Mul(product, most[[2]int{a, b}])
			}
		}
		if product != nil && product.Cmp(rational.Int(1)) < 0 {
			return false
		}
	}
	return true
}

func noLimit(int) error { return nil }

// A wish is a claim or, after ">", a ratio of it that must be bettered.
type wish struct {
	claim  fair.Claim
	better *big.Rat
}

func parseWish(text string) wish {
	text, ratio, _ := strings.Cut(text, ">")
	better, _ := new(big.Rat).SetString(ratio)
	return wish{fair.MustParseClaims(text)[0], better}
}

func (w wish) fits(in *fair.Instance) bool {
	return w.claim.Validate(in) == nil && (w.better == nil || in.Kind() != fair.Mixed && notion.Of(w.claim).TakesRatio(notion.Kind(in.Kind())))
}

func (w wish) judge(t *testing.T, in *fair.Instance) func(fair.Allocation) bool {
	reading, err := numbers.New(in, w.claim, noLimit)
	if err != nil {
		t.Fatal(err)
	}
	return func(a fair.Allocation) bool {
		holds := true
		switch {
		case reading.Definition == notion.FPO:
			return isFractionallyOptimal(in, a.Owners(in.M()))
		case w.better == nil:
			holds, err = reading.HoldsIn(a)
		}
		for i := 0; w.better != nil && i < in.N(); i++ {
			err = reading.Demands(reading.Definition.Statement(reading.View(i, a)), func(d numbers.Demand) {
				order := d.Gets.Cmp(rational.Mul(w.better, d.Against))
				holds = holds && (order > 0 || order == 0 && d.Against.Sign() == 0)
			})
		}
		if err != nil {
			t.Fatal(err)
		}
		return holds
	}
}

// ask starts the check that no lottery meets some claims.
func ask(t *testing.T, in *fair.Instance, wishes ...wish) *question {
	var claims []fair.Claim
	e := &Existence{Verdict: Impossible, Evidence: ExistenceEvidence{Refutation: &Refutation{}}}
	for _, w := range wishes {
		if w.better == nil {
			if claims = append(claims, w.claim); notion.Of(w.claim).Costly && notion.Of(w.claim).IsShare {
				e.Evidence.OtherShares = append(e.Evidence.OtherShares, ClaimShares{Claim: len(claims) - 1})
			}
		}
	}
	q, err := e.derive(t.Context(), in, claims, nil, nil)
	for _, w := range wishes {
		if w.better != nil && err == nil {
			q.invariant &= notion.Of(w.claim).Invariant
			err = q.require(w.claim, goalClaim, w.better)
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	return q
}

// A survey goes through all the partial allocations of a walk, whether they are pruned or not.
type survey struct {
	*partitionWalk
	t      *testing.T
	name   string
	isGood func(fair.Allocation) bool
	good   map[string]bool // by list of owners
	met    [][]int         // the good lists that the walk itself reaches
}

// explore reports whether a completion is good and keeps to the walk's order among equals. No rule may then prune the position.
func (s *survey) explore(inOrder, isOpen bool) (hasGood bool) {
	pruned, err := s.isPruned()
	if err != nil {
		s.t.Fatal(err)
	}
	isOpen = isOpen && inOrder && !pruned
	if len(s.owners) == len(s.order) {
		good := s.isGood(s.allocation())
		s.good[fmt.Sprint(s.owners)], hasGood = good, good && inOrder
		if isOpen && errors.Is(s.close(), ErrRejected) != good {
			s.t.Fatalf("%s: that %v is admissible is %t, and the walk says otherwise", s.name, s.allocation(), good)
		}
		if isOpen && good {
			s.met = append(s.met, slices.Clone(s.owners))
		}
	}
	for agent := 0; agent < s.in.N() && len(s.owners) < len(s.order); agent++ {
		next := inOrder && s.mayTakeNext(agent)
		_ = s.with(agent, func() error { // it returns this function's error
			hasGood = s.explore(next, isOpen) || hasGood
			return nil
		})
	}
	if pruned && hasGood {
		s.t.Fatalf("%s: the partial allocation %v is pruned, and has an admissible completion", s.name, s.allocation())
	}
	return hasGood
}

// demandImages makes each exchange that the walk takes for a symmetry. From the allocations that it meets, they must give just the good ones.
func (s *survey) demandImages() {
	images := map[string]bool{}
	for queue := s.met; len(queue) > 0; queue = queue[1:] {
		owners := queue[0]
		if images[fmt.Sprint(owners)] {
			continue
		}
		images[fmt.Sprint(owners)] = true
		for at, end := range s.runEnd {
			if image := slices.Clone(owners); end > at+1 {
				image[at], image[at+1] = image[at+1], image[at]
				queue = append(queue, image)
			}
		}
		for agent, twin := range s.twin {
			image := slices.Clone(owners)
			for at, owner := range image {
				if twin != none && (owner == agent || owner == twin) {
					image[at] = agent + twin - owner
				}
			}
			queue = append(queue, image)
		}
	}
	for owners, good := range s.good {
		if good != images[owners] {
			s.t.Fatalf("%s: that the owners %s of %v are admissible is %t, and that the walk meets an image of them is %t", s.name, owners, s.order, good, !good)
		}
	}
}

// surveyEach tries each wish on the instances.
func surveyEach(t *testing.T, instances []*fair.Instance, texts string) {
	for text := range strings.FieldsSeq(texts) {
		w, good := parseWish(text), 0
		for _, in := range instances {
			if !w.fits(in) {
				continue
			}
			l := &leaf{question: ask(t, in, w), verdicts: map[string]bool{}}
			walk, err := l.newPartitionWalk(nil)
			if err != nil {
				t.Fatal(err)
			}
			s := survey{partitionWalk: walk, t: t, name: fmt.Sprint(text, in.Values, in.Entitlements), isGood: w.judge(t, in), good: map[string]bool{}}
			s.explore(true, true)
			s.demandImages()
			good += len(s.met)
		}
		if good == 0 {
			t.Errorf("%s is never met, so nothing was tried", text)
		}
	}
}

const (
	envyWishes       = "EF EF1 EFX EFX+ EF11 half-fair EF(1/2,1/3)"
	ratioWishes      = "3/2-EF 1/2-EF 2-EF1 2/3-EFX 3/2-EFX+ sqrt(2)-EFX EF>1 EF1>3/2 EFX>2 EFX+>1/2"
	shareWishes      = "EQ EQ1 EQX Prop1 PS 3/4-TPS MMS PROPx"
	pairWishes       = "PPROP 4/5-PMMS GMMS PMMS>1 PPROP>1"
	efficiencyWishes = "PO fPO EEF EEF1 EEFX+"
)

func TestEnvyPrunesNothingAdmissible(t *testing.T)  { surveyEach(t, smallInstances(), envyWishes) }
func TestRatiosPruneNothingAdmissible(t *testing.T) { surveyEach(t, smallInstances(), ratioWishes) }
func TestSharesPruneNothingAdmissible(t *testing.T) { surveyEach(t, smallInstances(), shareWishes) }
func TestPairsPruneNothingAdmissible(t *testing.T)  { surveyEach(t, smallInstances(), pairWishes) }
func TestTradesPruneNothingAdmissible(t *testing.T) {
	surveyEach(t, smallInstances(), efficiencyWishes)
}

// A tree lists only what its solver could not prune. If this test fails because a
// rule prunes less, the trees in reports that exist may no longer verify.
func TestThePruningIsFrozen(t *testing.T) {
	var opened []int
	random := rand.New(rand.NewPCG(2, 2))
	for text := range strings.FieldsSeq(strings.Join([]string{envyWishes, ratioWishes, shareWishes, pairWishes, efficiencyWishes, "PAPS"}, " ")) {
		count := 0
		for k := range 36 {
			in := randomInstance(random, fair.Kind(k%3), 3, 5)
			if k%4 == 0 {
				in.Entitlements = fair.FromInts([][]int64{{2, 1, 1}}).Values[0]
			}
			if w := parseWish(text); w.fits(in) {
				walk, err := (&leaf{question: ask(t, in, w)}).newPartitionWalk(nil)
				if err != nil {
					t.Fatal(err)
				}
				count += walk.countOpen()
			}
		}
		opened = append(opened, count)
	}
	if got, want := crc32.ChecksumIEEE(fmt.Append(nil, opened)), uint32(497002531); got != want {
		t.Errorf("the walks open %v positions, with the checksum %d and not %d", opened, got, want)
	}
}

func (w *partitionWalk) countOpen() (count int) {
	if pruned, _ := w.isPruned(); pruned {
		return 0
	}
	for agent := 0; agent < w.in.N() && len(w.owners) < len(w.order); agent++ {
		if w.mayTakeNext(agent) {
			_ = w.with(agent, func() error { count += w.countOpen(); return nil }) // it returns this function's error
		}
	}
	return 1 + count
}

// The walk's rules must agree when several claims are made, in any order.
func TestClaimsTogetherPruneNothingAdmissible(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 7))
	for k := range 120 {
		in := randomInstance(random, fair.Kind(k%3), 2+k%2, 4)
		first, second := parseWish([]string{"fPO", "PO", "GMMS", "sqrt(1/2)-PMMS"}[k%4]), parseWish([]string{"complete", "EF1", "Prop1"}[k/4%3])
		if !first.fits(in) {
			continue
		}
		walk, err := (&leaf{question: ask(t, in, first, second), verdicts: map[string]bool{}}).newPartitionWalk(nil)
		if err != nil {
			t.Fatal(err)
		}
		meetsFirst, meetsSecond := first.judge(t, in), second.judge(t, in)
		s := survey{partitionWalk: walk, t: t, name: fmt.Sprint(first, second, in.Values), good: map[string]bool{}}
		s.isGood = func(a fair.Allocation) bool { return meetsFirst(a) && meetsSecond(a) }
		s.explore(true, true)
		s.demandImages()
	}
}

func TestNoExchangeUsesAnInvarianceThatIsNotDeclared(t *testing.T) {
	for withdrawn, want := range map[notion.Invariance]string{0: "[2 2] [-1 0]", notion.ItemOrder: "[1 2] [-1 0]", notion.AgentOrder: "[2 2] [-1 -1]", notion.RowScale: "[2 2] [-1 -1]"} {
		l := &leaf{question: ask(t, fair.FromInts([][]int64{{1, 1}, {2, 2}}), parseWish("EF"))}
		l.invariant &^= withdrawn
		if w, err := l.newPartitionWalk(nil); err != nil || fmt.Sprint(w.runEnd, w.twin) != want {
			t.Errorf("without the invariance %d: got %v and %v, error %v", withdrawn, w.runEnd, w.twin, err)
		}
	}
}

func randomLimits(random *rand.Rand, n, m int) *fair.Limits {
	counts := func(length, least, most int) (list []int) {
		for k, given := 0, random.IntN(2) == 0; given && k < length; k++ {
			list = append(list, least+random.IntN(1+most-least))
		}
		return list
	}
	l := &fair.Limits{AgentCapacities: counts(n, 1, 3), AgentMinimums: counts(n, 0, 1), ItemCapacities: counts(m, 1, 2), ItemMinimums: counts(m, 0, 1)}
	l.AgentConflicts, l.ItemConflicts = make([][]int, n), make([][]int, m)
	l.AgentConflicts[random.IntN(n)] = []int{random.IntN(m)}
	if random.IntN(3) == 0 {
		l.ItemConflicts[0] = []int{1 + random.IntN(m-1)}
	}
	return l
}

func completeAllocations(in *fair.Instance) []fair.Allocation {
	var all []fair.Allocation
	for a := range in.Bounds().Allocations() {
		if in.Bounds().Complete(a) {
			all = append(all, a)
		}
	}
	return all
}

// With all the admissible allocations left out but one, the draft must find that one. With none left, it must find nothing.
func TestTheDraftPrunesNothingAdmissible(t *testing.T) {
	random, found := rand.New(rand.NewPCG(3, 3)), 0
	texts := strings.Fields("complete EF EF1 EFX EFX+ 3/2-EF1 EF>1/2 EFX>1 MMS 1/2-MMS PO")
	for k := range 660 {
		in, w := randomInstance(random, fair.Kind(k%4%3), 2+k%2, 3), parseWish(texts[k%len(texts)])
		if in.Limits = randomLimits(random, in.N(), in.M()); in.Validate() != nil || !w.fits(in) || len(completeAllocations(in)) == 0 {
			continue
		}
		var admissible [][][]int
		for isGood, all := w.judge(t, in), completeAllocations(in); len(all) > 0; all = all[1:] {
			if isGood(all[0]) {
				admissible = append(admissible, all[0])
			}
		}
		q := ask(t, in, w)
		for kept := -1; kept < len(admissible); kept++ {
			err := q.walkLeaf(&Refutation{}, branch{banned: slices.Concat(admissible[:max(kept, 0)], admissible[kept+1:])})
			if kept < 0 && err != nil || kept >= 0 && !errors.Is(err, ErrRejected) {
				t.Fatalf("%v of %v under %+v: with number %d of %v kept, got %v", w, in.Values, in.Limits, kept, admissible, err)
			}
		}
		found += len(admissible)
	}
	if found < 500 {
		t.Errorf("only %d allocations were tried", found)
	}
}

// slack is what a weight multiplies in an allocation, by the definitions of ex-ante 6/5-PS, ex-ante 5/4-EF, ex-ante EQ and chance <= 1/2.
func slack(t *testing.T, in *fair.Instance, name string, w Weight, a fair.Allocation) *big.Rat {
	own, weights := in.Value(w.Agent, a[w.Agent]), in.Weights()
	switch {
	case strings.HasSuffix(name, "PS"):
		return rational.Sub(own, rational.Mul(big.NewRat(6, 5), fair.WeightedPS(in.Values[w.Agent], weights[w.Agent])))
	case w.Other == nil && slices.Contains(a[w.Agent], w.Demand):
		return big.NewRat(-1, 2)
	case w.Other == nil:
		return big.NewRat(1, 2)
	}
	relative := rational.Quo(weights[w.Agent], weights[*w.Other])
	if strings.HasSuffix(name, "EQ") {
		return rational.Sub(own, rational.Mul(relative, in.Value(*w.Other, a[*w.Other])))
	}
	reading, _ := numbers.New(in, fair.MustParseClaims("EF")[0], noLimit)
	envied, err := reading.Value(notion.Worth{Agent: w.Agent, Bundle: a[*w.Other], Usable: in.Limits != nil && in.Kind() == fair.Goods})
	if err != nil {
		t.Fatal(err)
	}
	return rational.Sub(own, rational.Mul(big.NewRat(5, 4), rational.Mul(relative, envied)))
}

// A leaf with any weights is confirmed exactly where no permitted number of admissible allocations reach them all.
func TestALeafIsConfirmedExactlyWhereItIsRight(t *testing.T) {
	random, verdicts := rand.New(rand.NewPCG(4, 4)), map[bool]int{}
	for k := range 2400 {
		in := randomInstance(random, fair.Kind(k%3), 2+k%2, 3)
		var b branch
		switch k % 5 {
		case 0:
			in.Limits = randomLimits(random, in.N(), in.M())
		case 1:
			in.Entitlements = fair.FromInts([][]int64{{2, 1, 1}}).Values[0][:in.N()]
		case 2:
			b.barred = []holding{{random.IntN(in.N()), random.IntN(in.M())}}
		}
		name, support := []string{"ex-ante 6/5-PS", "ex-ante 5/4-EF", "ex-ante EQ", "chance <= 1/2"}[random.IntN(4)], 2+random.IntN(2)
		wishes := []wish{parseWish(name), parseWish([]string{"complete", "EF1", "EFX", "PO"}[random.IntN(4)]), parseWish(fmt.Sprint("support <= ", support))}
		if in.Validate() != nil || !wishes[0].fits(in) || !wishes[1].fits(in) {
			continue
		}
		r := &Refutation{Weightings: make([][]Weight, 1+random.IntN(3))}
		for at := range r.Weightings {
			for range 1 + random.IntN(3) {
				w := Weight{Agent: random.IntN(in.N()), Weight: rational.Number{Rat: big.NewRat(1+random.Int64N(3), 2)}}
				if strings.HasPrefix(name, "chance") {
					w.Demand = random.IntN(in.M())
				} else if !strings.HasSuffix(name, "PS") {
					w.Other = new((w.Agent + 1 + random.IntN(in.N()-1)) % in.N())
				}
				r.Weightings[at] = append(r.Weightings[at], w)
			}
		}
		reaching, isGood := map[int]bool{}, wishes[1].judge(t, in) // by set of weightings
		for _, a := range completeAllocations(in) {
			if len(b.barred) > 0 && slices.Contains(a[b.barred[0].agent], b.barred[0].item) || !isGood(a) {
				continue
			}
			set := 0
			for at, weighting := range r.Weightings {
				total := new(big.Rat)
				for _, w := range weighting {
					total.Add(total, rational.Mul(w.Weight.Rat, slack(t, in, name, w, a)))
				}
				if total.Sign() >= 0 {
					set |= 1 << at
				}
			}
			reaching[set] = true
		}
		right := true
		for sets := range sharedtest.Lists(support, []int{0, 1, 2, 3, 4, 5, 6, 7}, true) {
			union := 0
			for _, set := range sets {
				union |= set
			}
			right = right && (union != 1<<len(r.Weightings)-1 || slices.ContainsFunc(sets, func(set int) bool { return !reaching[set] }))
		}
		q := ask(t, in, wishes...)
		q.obligations = nil
		err := q.checkLeaf(r, b)
		if err == nil {
			err = q.confirm(q.Basis)
		}
		if verdicts[right]++; right && err != nil || !right && !errors.Is(err, ErrRejected) {
			t.Fatalf("case %d, %v of %v under %+v: that the leaf is right is %t, and it gets %v", k, wishes, in.Values, in.Limits, right, err)
		}
	}
	if verdicts[true] < 200 || verdicts[false] < 200 {
		t.Errorf("the cases are one-sided: %v", verdicts)
	}
}
