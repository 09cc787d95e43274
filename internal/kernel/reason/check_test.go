package reason_test

import (
	"bytes"
	"errors"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/dev/author"
	"github.com/certify-fair/certify/internal/dev/problem"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/kernel/reason"
	"github.com/certify-fair/certify/internal/solve/effort"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/internal/solve/refute"
)

func problemOf(rows [][]int64, claims ...string) *reason.Problem {
	return problemOn(fair.FromInts(rows), fair.MustParseClaims(claims...)...)
}

func problemOn(in *fair.Instance, claims ...fair.Claim) *reason.Problem {
	p := problem.Must(reason.New(in, problem.Free))
	for k, claim := range claims {
		p.Conditions = append(p.Conditions, problem.Must(reason.NewCondition(in, claim, k, problem.Free)))
	}
	return p
}

// expect demands an error that has some words, or none if they are "".
func expect(t *testing.T, name string, err error, words string) {
	t.Helper()
	if (err == nil) != (words == "") || err != nil && (!errors.Is(err, reason.ErrRejected) || !strings.Contains(err.Error(), words)) {
		t.Errorf("%s: got %v, want %q", name, err, words)
	}
}

func TestAMalformedTreeIsRejected(t *testing.T) {
	const malformed = "cut short"
	word := func(bits int) []byte { // 2^bits
		return append(bytes.Repeat([]byte{0x80}, bits/7), 1<<(bits%7))
	}
	// One good and two agents: whoever has it is envied.
	whole, fails := []byte{0, 0, 0, 2, 1, 1, 0, 2, 1, 0, 0}, []byte{2, 1, 1, 0}
	nested := func(bounds int) []byte {
		return slices.Concat(bytes.Repeat([]byte{1, 0, 0, 0, 0, 0}, bounds), bytes.Repeat(whole, bounds+1))
	}
	for name, c := range map[string]struct {
		tree []byte
		want string
	}{
		"whole":               {whole, ""},
		"empty":               {nil, malformed},
		"cut short":           {whole[:len(whole)-1], malformed},
		"open number":         {append(slices.Clip(whole[:len(whole)-1]), 0x80), malformed},
		"too long":            {append(slices.Clip(whole), 0), "goes on"},
		"no such sort":        {[]byte{9}, malformed},
		"no such agent":       {slices.Concat([]byte{0, 2}, whole[2:]), malformed},
		"no such item":        {[]byte{0, 0, 1}, malformed},
		"split twice":         {slices.Concat([]byte{0, 0, 0}, whole), "not open"},
		"no such claim":       {[]byte{2, 2, 0, 0}, "claim 1, which need not"},
		"no goal":             {[]byte{2, 0, 0, 0}, "claim -1, which need not"},
		"not yet false":       {fails, "may hold"},
		"the wrong agent":     {[]byte{0, 0, 0, 2, 1, 0, 0}, "may hold for agent 0"},
		"no such row":         {[]byte{3, 1, 0, 0, 1}, "row 0"},
		"no weighting":        {[]byte{3, 1, 2, 0, 1}, "row 2"},
		"no capacity":         {[]byte{3, 1, 3, 0, 1}, "row 3"},
		"no minimum":          {[]byte{3, 1, 6, 0, 1}, "row 6"},
		"no bound":            {[]byte{3, 1, 7, 0, 1}, "row 7"},
		"no weights":          {[]byte{3, 0}, "leave room"},
		"no such manner":      {[]byte{3, 1, 0, 3, 1}, malformed},
		"a long list":         {slices.Concat([]byte{2, 1, 0, 0x81, 0x20}, make([]byte, 5000)), malformed},
		"the longest list":    {slices.Concat([]byte{2, 1, 0, 0x80, 0x20}, make([]byte, 4096)), "may hold"},
		"a long weight":       {slices.Concat([]byte{3, 1, 0, 0}, word(7*8192)), malformed},
		"the longest weight":  {slices.Concat([]byte{3, 1, 0, 0}, word(7*8191)), "row 0"},
		"the greatest bound":  {slices.Concat([]byte{1, 0, 0, 0, 0}, word(60), whole, whole), ""},
		"a great bound":       {slices.Concat([]byte{1, 0, 0, 0, 0}, word(61), whole, whole), malformed},
		"a long word":         {slices.Concat([]byte{2, 1, 0, 1}, word(63)), malformed},
		"the greatest choice": {slices.Concat([]byte{2, 1, 0, 1}, bytes.Repeat([]byte{0xff}, 8), []byte{0x7f}), "may hold"},
		"no such sign":        {[]byte{1, 0, 0, 2, 0, 0}, malformed},
		"the most bounds":     {nested(256), ""},
		"too many bounds":     {nested(257), "more than 256 bounds"},
		"a bound's first":     {slices.Concat([]byte{1, 0, 0, 0, 0, 0, 6}, whole), "limits may be met"},
		"nothing closed":      {[]byte{5, 0, 0, 0}, "no closed case"},
		"its own case":        {[]byte{0, 0, 0, 5, 0, 0, 0}, "no closed case"},
		"renamed":             {slices.Concat([]byte{0, 0, 0}, fails, []byte{5, 0, 1, 0, 1, 0}), ""},
		"not renamed":         {slices.Concat([]byte{0, 0, 0}, fails, []byte{5, 0, 0, 0}), "does not map"},
		"too far back":        {slices.Concat([]byte{0, 0, 0}, fails, []byte{5, 1, 1, 0, 1, 0}), "no closed case"},
		"not excluded":        {[]byte{0, 0, 0, 7}, "nothing excludes"},
		"not epistemic":       {[]byte{8, 1, 0}, "not epistemic"},
		"regrouped for none":  {[]byte{8, 2, 0}, "need not hold"},
	} {
		expect(t, name, problemOf([][]int64{{1}, {1}}, "EF").Check(c.tree), c.want)
	}
	expect(t, "no items", problemOf([][]int64{{}}).Check([]byte{0, 0, 0}), malformed)
}

func TestLongWeightsAreReadExactly(t *testing.T) {
	p := problemOf([][]int64{{1}, {1}})
	p.Floors = []*big.Int{big.NewInt(1), big.NewInt(1)}
	weight, _ := new(big.Int).SetString("123456789012345678901234567890123456789", 10)
	node, err := p.NewReader(refute.Append(nil, &reason.Node{Sort: reason.Weights, Terms: []reason.Term{{Row: 1, Weight: weight}}})).Next()
	if err != nil || node.Terms[0].Weight.Cmp(weight) != 0 {
		t.Error(node, err)
	}
}

func TestOnlyOneAllocationIsExcludedAtATime(t *testing.T) {
	p := problemOf([][]int64{{1}, {1}})
	p.Excluded = func(a fair.Allocation) bool { return len(a[1]) == 0 }
	expect(t, "open", p.Check([]byte{7}), "nothing excludes")
	expect(t, "one of two", p.Check([]byte{0, 0, 0, 7, 7}), "[[] [0]]")
	p.Excluded = func(fair.Allocation) bool { return true }
	expect(t, "both", p.Check([]byte{0, 0, 0, 7, 7}), "")
	expect(t, "a split as a reason", p.CheckReason(p.Root, nil, &reason.Node{Sort: reason.Holding}), "nothing excludes")
}

func TestWhatARenamingMustKeep(t *testing.T) {
	const changes = "changes the question"
	agents, items := &reason.Node{Sort: reason.Renaming, Agents: [][2]int{{0, 1}}}, &reason.Node{Sort: reason.Renaming, Items: [][2]int{{0, 1}}}
	ones := []*big.Int{big.NewInt(1), big.NewInt(1)}
	for name, c := range map[string]struct {
		change       func(p *reason.Problem) *reason.Problem
		agents, item string
	}{
		"as it is":      {func(p *reason.Problem) *reason.Problem { return p }, "", ""},
		"agents' order": {func(p *reason.Problem) *reason.Problem { p.Invariant &^= notion.AgentOrder; return p }, changes, ""},
		"items' order":  {func(p *reason.Problem) *reason.Problem { p.Invariant &^= notion.ItemOrder; return p }, "", changes},
		"scale":         {func(p *reason.Problem) *reason.Problem { p.Invariant &^= notion.RowScale; return p }, changes, ""},
		"same scale": {func(*reason.Problem) *reason.Problem {
			p := problemOf([][]int64{{2, 2}, {2, 2}})
			p.Invariant &^= notion.RowScale
			return p
		}, "", ""},
		"one agent":    {func(p *reason.Problem) *reason.Problem { p.Only = 1; return p }, changes, ""},
		"one floor":    {func(p *reason.Problem) *reason.Problem { p.Floors[1] = ones[0]; return p }, changes, ""},
		"equal floors": {func(p *reason.Problem) *reason.Problem { p.Floors = ones; return p }, "", ""},
		"other floors": {func(p *reason.Problem) *reason.Problem { p.Floors = []*big.Int{ones[0], new(big.Int)}; return p }, changes, ""},
		"values":       {func(*reason.Problem) *reason.Problem { return problemOf([][]int64{{1, 1}, {1, 2}}) }, changes, changes},
		"weighting": {func(p *reason.Problem) *reason.Problem {
			p.Weighting = reason.Row{Scores: [][]*big.Int{ones, {ones[0], new(big.Int)}}, Least: ones[0]}
			return p
		}, changes, changes},
		"an even weighting": {func(p *reason.Problem) *reason.Problem {
			p.Weighting = reason.Row{Scores: [][]*big.Int{ones, ones}, Least: ones[0]}
			return p
		}, "", ""},
		"entitlements": {func(p *reason.Problem) *reason.Problem {
			p.In.Entitlements = []*big.Rat{big.NewRat(1, 1), big.NewRat(2, 1)}
			return problemOn(p.In)
		}, changes, ""},
		"limits": {func(p *reason.Problem) *reason.Problem {
			p.In.Limits = &fair.Limits{AgentCapacities: []int{1, 1}}
			return problemOn(p.In)
		}, changes, changes},
	} {
		p := c.change(problemOf([][]int64{{1, 1}, {2, 2}}))
		expect(t, name+", of agents", p.CheckReason(p.Root, []reason.Case{p.Root}, agents), c.agents)
		expect(t, name+", of items", p.CheckReason(p.Root, []reason.Case{p.Root}, items), c.item)
	}
	p, bound := problemOf([][]int64{{1, 1}, {2, 2}}), notion.Bound{Viewer: 0, Holder: 1, Sign: 1, Least: 1}
	target := []reason.Case{p.Root.With(bound)}
	expect(t, "the same bound", p.CheckReason(p.Root.With(bound), target, agents), "does not map")
	expect(t, "its image", p.CheckReason(p.Root.With(notion.Bound{Viewer: 1, Holder: 0, Sign: 1, Least: 1}), target, agents), "")
}

func TestTheSetsOfACase(t *testing.T) {
	if alone := problemOf([][]int64{{1, 2}}).Root; !alone.IsSettled() || alone.Has[0] != 3 {
		t.Errorf("one agent has everything, and not %v", alone)
	}
	in := fair.FromInts([][]int64{{1, 1}, {1, 1}})
	in.Limits = &fair.Limits{ItemCapacities: []int{2, 2}, AgentMinimums: []int{0, 2}}
	p, same := problemOn(in), []int{0, 1}
	if row := p.Row(p.Root, p.MinimumRow(1)); row.Least.Int64() != 2 || row.Scores[1][0].Int64() != 1 {
		t.Errorf("the second agent's minimum is the row %v", row)
	}
	part := p.Root.Clone()
	if p.Give(part, 0, 0); !part.MapsInto(p.Root, same, same) || p.Root.MapsInto(part, same, same) {
		t.Error("a part lies within the whole, and not the whole within it")
	}
	if p.Deny(part, 0, 0); part.Has[0] != 0 {
		t.Error("she has an item that she may not get")
	}
}

func TestWhatATradeMayMove(t *testing.T) {
	move := func(item, from, to int, amount int64) reason.Move {
		return reason.Move{Item: item, From: from, To: to, Amount: big.NewInt(amount)}
	}
	rows, oneEach := [][]int64{{2, 3, 0}, {1, 3, 1}}, &fair.Limits{AgentCapacities: []int{1, 2}, ItemCapacities: []int{2, 1, 1}}
	for name, c := range map[string]struct {
		efficiency reason.Efficiency
		limits     *fair.Limits
		has        []uint64
		moves      []reason.Move
		want       string
	}{
		"a gift":           {reason.NoWholeTrades, nil, []uint64{4, 0}, []reason.Move{move(2, 0, 1, 1)}, ""},
		"twice":            {reason.NoWholeTrades, nil, []uint64{4, 0}, []reason.Move{move(2, 0, 1, 1), move(2, 0, 1, 1)}, "has not the item"},
		"twice in parts":   {reason.NoFractionalTrades, nil, []uint64{4, 0}, []reason.Move{move(2, 0, 1, 1), move(2, 0, 1, 1)}, ""},
		"back in parts":    {reason.NoFractionalTrades, nil, []uint64{4, 0}, []reason.Move{move(2, 0, 1, 2), move(2, 1, 0, 1)}, "has not the item"},
		"to herself":       {reason.NoFractionalTrades, nil, []uint64{4, 0}, []reason.Move{move(2, 0, 0, 1)}, "helps nobody"},
		"a harm":           {reason.NoWholeTrades, nil, []uint64{1, 0}, []reason.Move{move(0, 0, 1, 1)}, "harms agent 0"},
		"parts":            {reason.NoFractionalTrades, nil, []uint64{2, 1}, []reason.Move{move(1, 0, 1, 1), move(0, 1, 0, 2)}, ""},
		"parts for PO":     {reason.NoWholeTrades, nil, []uint64{2, 1}, []reason.Move{move(1, 0, 1, 1), move(0, 1, 0, 2)}, "a part"},
		"from nobody":      {reason.NoWholeTrades, nil, []uint64{0, 0}, []reason.Move{move(0, 2, 0, 1)}, "nobody"},
		"to nobody":        {reason.NoWholeTrades, nil, []uint64{4, 0}, []reason.Move{move(2, 0, 2, 1)}, "nobody"},
		"a free seat":      {reason.NoWholeTrades, oneEach, []uint64{4, 3}, []reason.Move{move(2, 0, 2, 1), move(0, 2, 0, 1)}, ""},
		"over capacity":    {reason.NoWholeTrades, oneEach, []uint64{4, 3}, []reason.Move{move(0, 2, 0, 1)}, "break the limits"},
		"a second seat":    {reason.NoWholeTrades, oneEach, []uint64{4, 3}, []reason.Move{move(0, 2, 1, 1)}, "has the item"},
		"parts of seats":   {reason.NoFractionalTrades, oneEach, []uint64{4, 3}, []reason.Move{move(2, 0, 2, 1), move(0, 2, 0, 2)}, "a part"},
		"seats still open": {reason.NoWholeTrades, oneEach, []uint64{4, 2}, []reason.Move{move(2, 0, 2, 1), move(0, 2, 0, 1)}, "break the limits"},
	} {
		in := fair.FromInts(rows)
		in.Limits = c.limits
		p := problemOn(in)
		p.Efficiency = c.efficiency
		for agent, has := range c.has {
			for item := range reason.Members(has) {
				p.Give(p.Root, agent, item)
			}
		}
		expect(t, name, p.CheckReason(p.Root, nil, &reason.Node{Sort: reason.Trade, Moves: c.moves}), c.want)
	}
}

func treeOf(t *testing.T, p *reason.Problem) []byte {
	return refute.Tree(effort.NewMeter(t.Context(), 0), p, refute.Options{})
}

func TestTheProblemsOfFindings(t *testing.T) {
	in, chores := fair.FromInts([][]int64{{6, 4, 2, 2}, {1, 5, 5, 1}, {3, 3, 3, 3}}), fair.FromInts([][]int64{{-1}, {-1}})
	chores.Limits = &fair.Limits{ItemMinimums: []int{0}}
	for name, c := range map[string]struct {
		p       *reason.Problem
		isEmpty bool
	}{
		"optimal":          {problem.Must(reason.Dominating(in, fair.Allocation{{0}, {1, 2}, {3}}, problem.Free)), true},
		"dominated":        {problem.Must(reason.Dominating(in, fair.Allocation{{3}, {1, 2}, {0}}, problem.Free)), false},
		"a chore to spare": {problem.Must(reason.Dominating(chores, fair.Allocation{{0}, {}}, problem.Free)), false},
		"too little":       {problem.Must(reason.Regroupings(in, notion.EF, 0, []int{2, 3}, problem.Free)), true},
		"enough":           {problem.Must(reason.Regroupings(in, notion.EF, 0, []int{0}, problem.Free)), false},
		"enough for her":   {problem.Must(reason.Regroupings(in, notion.EF, 1, []int{1, 0}, problem.Free)), false},
		"the least share":  {problem.Must(reason.Below(in, notion.EF, 0, big.NewRat(6, 1), problem.Free)), true},
		"above it":         {problem.Must(reason.Below(in, notion.EF, 0, big.NewRat(13, 2), problem.Free)), false},
		"another's share":  {problem.Must(reason.Below(in, notion.EF, 1, big.NewRat(5, 1), problem.Free)), true},
		"above hers":       {problem.Must(reason.Below(in, notion.EF, 1, big.NewRat(6, 1), problem.Free)), false},
	} {
		if tree := treeOf(t, c.p); (tree != nil) != c.isEmpty || c.isEmpty && c.p.Check(tree) != nil {
			t.Errorf("%s: the tree is %v", name, tree)
		}
	}
	p := problem.Must(reason.Regroupings(in, notion.EF, 0, []int{0}, problem.Free))
	expect(t, "another agent's envy", p.Check([]byte{2, 1, 1, 0}), "need not hold for agent 1")
	_, err := reason.Below(in, notion.EF, 0, new(big.Rat).SetInt64(1<<61+2), problem.Free)
	expect(t, "a long bound", err, "too long")
	_, err = reason.Below(in, notion.EF, 0, new(big.Rat).SetInt64(1<<61), problem.Free)
	expect(t, "the longest bound", err, "")
	_, errBelow := reason.Below(chores, notion.EF, 0, new(big.Rat), problem.Free)
	if _, err := reason.Regroupings(chores, notion.EF, 0, nil, problem.Free); err == nil || errBelow == nil {
		t.Error("a regrouping takes limits")
	}
}

func TestARegroupingKeepsOnlyWhatIsKnownOfHerBundle(t *testing.T) {
	p := problemOf([][]int64{{1, 1, 1}, {1, 2, 3}, {5, 1, 1}}, "EEF")
	own := notion.Bound{Viewer: 1, Holder: 1, Sign: -1, Least: -4}
	c := p.Root.With(notion.Bound{Viewer: 0, Holder: 1, Sign: 1}).With(own).With(notion.Bound{Viewer: 1, Holder: 0, Sign: 1})
	p.Give(c, 1, 0)
	p.Give(c, 0, 1)
	inner, got, err := p.Regrouped(c, &reason.Node{Agent: 1})
	if err != nil || !slices.Equal(got.Has, []uint64{0, 1, 0}) || !slices.Equal(got.May, []uint64{6, 5, 6}) || !slices.Equal(got.Bounds, []notion.Bound{own}) {
		t.Fatal(got, err)
	}
	if !inner.IsSymmetry([]int{2, 1, 0}, []int{0, 1, 2}) || inner.IsSymmetry([]int{1, 0, 2}, []int{0, 1, 2}) || inner.IsSymmetry([]int{0, 1, 2}, []int{1, 0, 2}) {
		t.Error("the others, and only they, may be exchanged")
	}
	if other, _, _ := p.Regrouped(c, &reason.Node{Agent: 2}); other.Only != 2 || inner.Only != 1 {
		t.Error("each agent has her own problem")
	}
	if again, _, _ := p.Regrouped(c, &reason.Node{Agent: 1}); again != inner {
		t.Error("her problem is made twice")
	}
	p.In.Limits = &fair.Limits{AgentCapacities: []int{1, 1, 1}}
	if _, _, err := p.Regrouped(c, &reason.Node{Agent: 0}); err == nil {
		t.Error("a regrouping takes limits")
	}
}

func TestTheGreatestInstance(t *testing.T) {
	for size, want := range map[[2]int]string{{32, 63}: "", {33, 1}: "at most", {1, 64}: "at most"} {
		in := fair.FromInts(lists.Matrix[int64](size[0], size[1]))
		_, err := reason.New(in, problem.Free)
		expect(t, "a problem", err, want)
		_, err = reason.Dominating(in, nil, problem.Free)
		expect(t, "of PO", err, want)
		_, err = reason.Regroupings(in, notion.EF, 0, nil, problem.Free)
		expect(t, "of a regrouping", err, want)
	}
}

// Reading all of a costly built-in notion would be a search, so only a user's definition may take that long.
func TestACostlyNotionIsReadOnlyAtItsChoices(t *testing.T) {
	in := fair.FromInts(lists.Filled[int64](2, 14, 1))
	own := author.Claim(t, "def f(i, A): return PMMS(i, A)\n", "f")
	p := problemOn(in, fair.MustParseClaims("PMMS")[0], own)
	for item := range 14 {
		p.Give(p.Root, min(item/6, 1), item)
	}
	expect(t, "whole", p.Check([]byte{2, 1, 0, 0}), "may hold")
	expect(t, "at a choice", p.Check([]byte{2, 1, 0, 2, 1, 0x7f}), "")
	expect(t, "at a poor choice", p.Check([]byte{2, 1, 0, 2, 1, 0x3f}), "may hold")
	expect(t, "a user's", p.Check([]byte{2, 2, 0, 0}), "")
}

func TestAnIrrationalRatioIsNeverRoundedTheWrongWay(t *testing.T) {
	const big = 1 << 40
	for _, c := range []struct {
		claim     string
		own, envy int64
		want      string
	}{
		{"sqrt(2)-EF", 1554944255988, big, "may hold"}, {"sqrt(2)-EF", 1554944255987, big, "may hold"}, {"sqrt(2)-EF", 141, 100, ""},
		{"sqrt(2)-PPROP", -707107, -292893, "may hold"}, {"sqrt(2)-PPROP", -707106, -292894, "may hold"}, {"sqrt(2)-PPROP", -71, -29, ""},
	} {
		p := problemOf([][]int64{{c.own, c.envy, 0}, {0, 0, 0}}, c.claim)
		p.Give(p.Root, 0, 0)
		p.Give(p.Root, 1, 1)
		expect(t, c.claim, p.Check([]byte{2, 1, 0, 0}), c.want)
	}
}

// A ratio that is no mere factor cannot be read for all better ones at once.
func TestABetterRatioNeedsATextThatScales(t *testing.T) {
	p := problemOn(fair.FromInts([][]int64{{1, 1}, {1, 1}}), author.Claim(t, "def f(i, A, r=1): return r * r > 1\n", "f"))
	p.Conditions[0].Better = +1
	expect(t, "unscaled", p.Check([]byte{2, 1, 0, 0}), "may hold")
}

func TestACheckThatIsStoppedGivesNoVerdict(t *testing.T) {
	errStopped := errors.New("stopped")
	limited := fair.FromInts([][]int64{{5, 1, 1}, {5, 1, 2}})
	limited.Limits = &fair.Limits{AgentCapacities: []int{2, 2}}
	for name, build := range map[string]func(step func(int) error) *reason.Problem{
		"conditions": func(step func(int) error) *reason.Problem {
			in := fair.FromInts([][]int64{{4, 4, 3, 2}, {4, 4, 3, 2}})
			p := problem.Must(reason.New(in, step))
			p.Conditions = []*reason.Condition{problem.Must(reason.NewCondition(in, fair.MustParseClaims("EF(0,0)")[0], 0, step))}
			return p
		},
		"limits": func(step func(int) error) *reason.Problem {
			p := problem.Must(reason.New(limited, step))
			p.Conditions = []*reason.Condition{problem.Must(reason.NewCondition(limited, fair.MustParseClaims("EF")[0], 0, step))}
			return p
		},
		"envy": func(step func(int) error) *reason.Problem {
			p := problem.Must(reason.New(limited, step))
			p.Weighting = reason.Row{Scores: p.Values, Least: big.NewInt(7), Envy: []reason.Envy{{Factor: big.NewInt(2), Viewer: 0, Holder: 1}}}
			return p
		},
	} {
		tree := treeOf(t, build(problem.Free))
		for limit := 0; ; limit++ {
			steps := 0
			err := build(func(count int) error {
				if steps += count; steps > limit {
					return errStopped
				}
				return nil
			}).Check(tree)
			if (steps > limit) != errors.Is(err, errStopped) || err != nil && !errors.Is(err, errStopped) {
				t.Fatalf("%s: with %d steps of %d: %v", name, limit, steps, err)
			}
			if err == nil {
				break
			}
		}
	}
}

func TestAFinderIsFoundOnlyInItsContext(t *testing.T) {
	called := 0
	ctx := reason.WithFinder(t.Context(), func(_ *reason.Problem, place int) { called = place })
	if reason.FinderIn[int](ctx)(nil, 3); called != 3 || reason.FinderIn[int](t.Context()) != nil {
		t.Error(called)
	}
}
