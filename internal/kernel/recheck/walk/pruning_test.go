package walk

import (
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
	"github.com/certify-fair/certify/internal/dev/small"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/kernel/notion/numbers"
	"github.com/certify-fair/certify/internal/kernel/reason"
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
			all = append(all, small.Instance(random, kind, 3, 4), small.Instance(random, kind, 2, 5))
		}
	}
	for k, in := range all {
		for i := 0; i < in.N() && k%4 >= 2; i++ {
			in.Entitlements = append(in.Entitlements, rational.Int(1+random.IntN(3)))
		}
	}
	return all
})

// ask returns the leaf that no allocation meets some wishes.
func ask(t *testing.T, in *fair.Instance, wishes ...small.Wish) *Leaf {
	l := &Leaf{In: in, Floors: make([]*big.Int, in.N()), Support: 1, Invariant: ^notion.Invariance(0), Step: small.NoLimit}
	l.Allowed = slices.Repeat([][]bool{slices.Repeat([]bool{true}, in.N())}, in.M())
	for position, w := range wishes {
		reading, err := numbers.New(in, w.Claim, l.Step)
		if err != nil {
			t.Fatal(err)
		}
		r := Requirement{Reading: reading, Position: position, Least: reading.Ratio.Enclose(16).Lo}
		if w.Better != nil {
			r.Ratio, r.Least, r.Better = rational.NewReal(w.Better), w.Better, map[fair.Kind]int{fair.Goods: +1, fair.Chores: -1}[in.Kind()]
		}
		if l.Invariant &= r.Definition.Invariant; !r.Definition.IsShare {
			l.Required = append(l.Required, r)
			continue
		}
		for i, row := range in.Values {
			share, err := r.Share(i)
			if err != nil {
				t.Fatal(err)
			}
			_, unit := rational.Integers(row)
			l.Floors[i] = greaterOf(l.Floors[i], rational.Ceil(rational.Quo(rational.Mul(r.Least, share), unit)))
		}
	}
	return l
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
		if isOpen && errors.Is(s.close(), reason.ErrRejected) != good {
			s.t.Fatalf("%s: that %v is admissible is %t, and the walk says otherwise", s.name, s.allocation(), good)
		}
		if isOpen && good {
			s.met = append(s.met, slices.Clone(s.owners))
		}
	}
	for agent := 0; agent < s.In.N() && len(s.owners) < len(s.order); agent++ {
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
		w, good := small.ParseWish(text), 0
		for _, in := range instances {
			if !w.Fits(in) {
				continue
			}
			l := newLeaf(ask(t, in, w))
			walk, err := l.newPartitionWalk()
			if err != nil {
				t.Fatal(err)
			}
			s := survey{partitionWalk: walk, t: t, name: fmt.Sprint(text, in.Values, in.Entitlements), isGood: w.Judge(t, in), good: map[string]bool{}}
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
			in := small.Instance(random, fair.Kind(k%3), 3, 5)
			if k%4 == 0 {
				in.Entitlements = fair.FromInts([][]int64{{2, 1, 1}}).Values[0]
			}
			if w := small.ParseWish(text); w.Fits(in) {
				walk, err := newLeaf(ask(t, in, w)).newPartitionWalk()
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
	for agent := 0; agent < w.In.N() && len(w.owners) < len(w.order); agent++ {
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
		in := small.Instance(random, fair.Kind(k%3), 2+k%2, 4)
		first, second := small.ParseWish([]string{"fPO", "PO", "GMMS", "sqrt(1/2)-PMMS"}[k%4]), small.ParseWish([]string{"complete", "EF1", "Prop1"}[k/4%3])
		if !first.Fits(in) {
			continue
		}
		walk, err := newLeaf(ask(t, in, first, second)).newPartitionWalk()
		if err != nil {
			t.Fatal(err)
		}
		meetsFirst, meetsSecond := first.Judge(t, in), second.Judge(t, in)
		s := survey{partitionWalk: walk, t: t, name: fmt.Sprint(first, second, in.Values), good: map[string]bool{}}
		s.isGood = func(a fair.Allocation) bool { return meetsFirst(a) && meetsSecond(a) }
		s.explore(true, true)
		s.demandImages()
	}
}

func TestNoExchangeUsesAnInvarianceThatIsNotDeclared(t *testing.T) {
	for withdrawn, want := range map[notion.Invariance]string{0: "[2 2] [-1 0]", notion.ItemOrder: "[1 2] [-1 0]", notion.AgentOrder: "[2 2] [-1 -1]", notion.RowScale: "[2 2] [-1 -1]"} {
		l := newLeaf(ask(t, fair.FromInts([][]int64{{1, 1}, {2, 2}}), small.ParseWish("EF")))
		l.Invariant &^= withdrawn
		if w, err := l.newPartitionWalk(); err != nil || fmt.Sprint(w.runEnd, w.twin) != want {
			t.Errorf("without the invariance %d: got %v and %v, error %v", withdrawn, w.runEnd, w.twin, err)
		}
	}
}

// With all the admissible allocations left out but one, the draft must find that one. With none left, it must find nothing.
func TestTheDraftPrunesNothingAdmissible(t *testing.T) {
	random, found := rand.New(rand.NewPCG(3, 3)), 0
	texts := strings.Fields("complete EF EF1 EFX EFX+ 3/2-EF1 EF>1/2 EFX>1 MMS 1/2-MMS PO")
	for k := range 660 {
		in, w := small.Instance(random, fair.Kind(k%4%3), 2+k%2, 3), small.ParseWish(texts[k%len(texts)])
		if in.Limits = small.Limits(random, in.N(), in.M()); in.Validate() != nil || !w.Fits(in) || len(small.CompleteAllocations(in)) == 0 {
			continue
		}
		var admissible []string
		for isGood, all := w.Judge(t, in), small.CompleteAllocations(in); len(all) > 0; all = all[1:] {
			if isGood(all[0]) {
				admissible = append(admissible, fmt.Sprint(all[0]))
			}
		}
		l := ask(t, in, w)
		for kept := -1; kept < len(admissible); kept++ {
			banned := slices.Concat(admissible[:max(kept, 0)], admissible[kept+1:])
			l.Excluded = func(a fair.Allocation) bool { return slices.Contains(banned, fmt.Sprint(a)) }
			err := l.Check()
			if kept < 0 && err != nil || kept >= 0 && !errors.Is(err, reason.ErrRejected) {
				t.Fatalf("%v of %v under %+v: with number %d of %v kept, got %v", w, in.Values, in.Limits, kept, admissible, err)
			}
		}
		found += len(admissible)
	}
	if found < 500 {
		t.Errorf("only %d allocations were tried", found)
	}
}
