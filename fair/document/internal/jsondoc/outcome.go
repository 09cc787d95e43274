package jsondoc

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strconv"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/internal/jsonscan"
	"github.com/certify-fair/certify/internal/phrase"
	"github.com/certify-fair/certify/internal/written"
	"github.com/certify-fair/certify/rational"
)

var entryKeys = []string{"probability", "allocation"}

// A draftEntry is an allocation, with its probability, as it stands in the text.
type draftEntry struct {
	at          int // of the allocation
	probability *big.Rat
	named       bool // the bundles have keys
	bundles     []draftBundle
}

type draftBundle struct {
	owner jsonscan.Token // just the offset, where bundles have no keys
	items []int          // ids in draft.contents
}

func (d *draft) readSingle() error {
	d.entriesAt, d.single = d.Here(), true
	d.entries = []draftEntry{{probability: big.NewRat(1, 1)}}
	return d.readAllocation(&d.entries[0])
}

func (d *draft) readLottery() error {
	d.entriesAt, d.entries = d.Here(), []draftEntry{}
	const entry = `{"probability": ..., "allocation": ...}`
	return d.List("a list of "+entry, func() error {
		var e draftEntry
		at, seen := d.Here(), map[string]bool{}
		err := d.Object(entry, func(key jsonscan.Token) (err error) {
			name := reading.Fold(key.Text())
			if err := d.Once(seen, name, key); err != nil {
				return err
			}
			switch name {
			case "probability":
				e.probability, err = d.readShare()
			case "allocation":
				err = d.readAllocation(&e)
			default:
				err = d.unknownKey(key, entryKeys)
			}
			return err
		})
		for _, key := range entryKeys {
			if err == nil && !seen[key] {
				err = d.Failf(at, "this entry has no %q", key)
			}
		}
		d.entries = append(d.entries, e)
		return err
	})
}

func (d *draft) readAllocation(e *draftEntry) error {
	e.at, e.named = d.Here(), d.Peek() == '{'
	var items []int // of all the bundles
	if k := len(d.entries); k > 0 {
		e.bundles = make([]draftBundle, 0, len(d.entries[k-1].bundles))
		items = make([]int, 0, d.lastSize)
	}
	readItem := func() error {
		t, err := d.Scalar("an item's name or position")
		if err != nil {
			return err
		}
		if items = append(items, d.contents.id(t)); len(items) > written.MaxItems || len(d.contents.tokens) > 2*written.MaxItems {
			return d.Fail(t.At, written.CheckSize(0, written.MaxItems+1))
		}
		return nil
	}
	readBundle := func(owner jsonscan.Token) error {
		if err := written.CheckSize(len(e.bundles)+1, 0); err != nil {
			return d.Fail(owner.At, err)
		}
		if d.bundles++; d.bundles > written.MaxValues {
			return d.Failf(owner.At, "too many bundles: the limit is %d", written.MaxValues)
		}
		start := len(items)
		err := d.List("a list of items", readItem)
		e.bundles = append(e.bundles, draftBundle{owner, items[start:len(items):len(items)]})
		d.lastSize = len(items)
		return err
	}
	if e.named {
		return d.Object("an object", readBundle)
	}
	return d.List(`an allocation such as {"Ann": ["piano"]} or [[0], [1, 2]]`, func() error {
		return readBundle(jsonscan.Token{At: d.Here()})
	})
}

// finishOutcome resolves the outcome against the instance, and validates it.
func (d *draft) finishOutcome() error {
	if d.entries == nil && d.fractional == nil {
		return nil
	}
	in := d.doc.Instance
	agents, err := d.axis(reading.AgentSide, d.agents, in.Agents)
	if err != nil {
		return err
	}
	items, err := d.axis(reading.ItemSide, d.items, in.Items)
	if err != nil {
		return err
	}
	if d.opts.Snap != nil {
		d.Notef("--snap replaced %s by the simplest fraction within %s", phrase.Count(d.snapped, "number"), rational.Describe(d.opts.Snap))
	}
	if d.entries != nil {
		if err := d.finishEntries(agents, items); err != nil {
			return within(d.entriesKey, err)
		}
	}
	if d.fractional != nil {
		return within("fractional", d.finishFractional(agents, items))
	}
	return nil
}

// axis matches the file's own names, if it has any, with the instance's. They
// differ only where the instance comes from another file, maybe in another order.
func (d *draft) axis(s reading.Side, own *reading.Roster, names []string) (axis, error) {
	if own != nil && slices.Equal(own.Names, names) {
		return axis{Roster: own}, nil
	}
	a := axis{Roster: reading.RosterOf(s, names)}
	if own == nil {
		return a, nil
	}
	a.order = make([]int, len(own.Names))
	taken := make([]bool, len(names))
	for k, name := range own.Names {
		i, err := a.Find(name)
		if err == nil && taken[i] {
			err = fmt.Errorf("duplicate %s %s", s.Noun, phrase.Quote(name))
		}
		if err != nil {
			return a, fmt.Errorf("its %ss are not those of the instance: %w", s.Noun, err)
		}
		a.order[k], taken[i] = i, true
	}
	return a, nil
}

func (d *draft) finishEntries(agents, items axis) error {
	in := d.doc.Instance
	if err := written.CheckLotterySize(in.N(), in.M(), len(d.entries)); err != nil {
		return d.Fail(d.entriesAt, err)
	}
	if err := d.checkProbabilities(); err != nil {
		return err
	}
	res := &resolver{draft: d, agents: agents, items: items, holder: make([]holding, in.M())}
	res.places = slices.Repeat([]int{-1}, len(d.contents.tokens))
	res.integerNames = !slices.ContainsFunc(in.Items, func(name string) bool { return !reading.IsInteger(name) })
	var lottery fair.Lottery
	var source []int // the entry that each allocation came from
	for k, e := range d.entries {
		allocation, err := res.allocation(k)
		if err != nil {
			return d.underEntry(k, err)
		}
		if e.probability.Sign() > 0 {
			lottery = append(lottery, fair.Entry{Probability: e.probability, Allocation: allocation})
			source = append(source, k)
		}
	}
	if err := lottery.Validate(in); err != nil {
		return d.locate(err, lottery, source)
	}
	if d.single {
		d.doc.Allocation = lottery[0].Allocation
	} else {
		d.doc.Lottery = lottery.Normalize()
	}
	return nil
}

// checkProbabilities comes before the allocations are built, which can take far
// more memory than their text.
func (d *draft) checkProbabilities() error {
	probabilities := make([]*big.Rat, len(d.entries))
	for k, e := range d.entries {
		probabilities[k] = e.probability
	}
	sum := rational.Sum(probabilities)
	if excess := rational.Sub(sum, big.NewRat(1, 1)); excess.Sign() != 0 {
		return d.Failf(d.entriesAt, "the probabilities sum to %s, not 1%s", rational.Describe(sum), d.snapHint(excess))
	}
	return nil
}

func (d *draft) underEntry(k int, err error) error {
	if d.single {
		return err
	}
	return jsonscan.UnderIndex(k, jsonscan.UnderKey("allocation", err))
}

// locate finds the place in the text of what made the lottery invalid.
func (d *draft) locate(invalid error, lottery fair.Lottery, source []int) error {
	in := d.doc.Instance
	if in.Kind() != fair.Goods {
		for k, e := range lottery {
			held := 0
			for _, bundle := range e.Allocation {
				held += len(bundle)
			}
			if held < in.M() {
				return d.underEntry(source[k], d.Fail(d.entries[source[k]].at, e.Allocation.Validate(in)))
			}
		}
	}
	return d.Fail(d.entriesAt, invalid)
}

// A resolver turns the names and positions in bundles into the instance's.
type resolver struct {
	*draft
	agents, items axis
	places        []int     // for each of the draft's contents; -1 until it is needed
	holder        []holding // for each item
	integerNames  bool
	noted         bool
}

// A holding says who holds an item in the entry with that number, counted from 1.
type holding struct{ entry, agent int }

func (r *resolver) allocation(k int) (fair.Allocation, error) {
	e := &r.entries[k]
	if !e.named && len(e.bundles) != r.agents.length() {
		return nil, r.Failf(e.at, "%s for %s: a list has one for each, with [] for nothing", phrase.Count(len(e.bundles), "bundle"), phrase.Count(r.agents.length(), "agent"))
	}
	allocation := make(fair.Allocation, len(r.agents.Names))
	for position, b := range e.bundles {
		i, err := r.agents.locate(b.owner, position)
		switch {
		case err != nil:
			err = r.Fail(b.owner.At, err)
		case allocation[i] != nil:
			err = r.Duplicate(b.owner)
		default:
			allocation[i], err = r.bundle(b, holding{k + 1, i})
		}
		if err != nil && e.named {
			return nil, jsonscan.UnderKey(b.owner.Text(), err)
		} else if err != nil {
			return nil, jsonscan.UnderIndex(position, err)
		}
	}
	for i := range allocation {
		if allocation[i] == nil {
			allocation[i] = []int{}
		}
	}
	e.bundles = nil
	return allocation, nil
}

// bundle resolves b's items in place. The result is not nil.
func (r *resolver) bundle(b draftBundle, h holding) ([]int, error) {
	if len(b.items) == 0 {
		return []int{}, nil
	}
	for k, id := range b.items {
		if r.places[id] < 0 {
			t := r.contents.tokens[id]
			j, err := r.item(t)
			if err != nil {
				return nil, jsonscan.UnderIndex(k, r.Fail(t.At, err))
			}
			r.places[id] = j
		}
		j := r.places[id]
		if first := r.holder[j]; first.entry == h.entry {
			return nil, jsonscan.UnderIndex(k, r.Failf(b.owner.At, "item %s is given twice: to %s and to %s",
				phrase.Quote(r.items.Names[j]), phrase.Quote(r.agents.Names[first.agent]), phrase.Quote(r.agents.Names[h.agent])))
		}
		r.holder[j], b.items[k] = h, j
	}
	slices.Sort(b.items)
	return b.items, nil
}

func (r *resolver) item(t jsonscan.Token) (int, error) {
	if t.IsString() {
		j, err := r.items.Find(t.Text())
		if err != nil && reading.IsInteger(t.Text()) && !r.integerNames {
			err = fmt.Errorf("%w; a position goes without quotes", err)
		}
		return j, err
	}
	x, err := r.Numbers.Parse(t.Raw, false)
	if err != nil || !x.IsInt() {
		return 0, errors.New("an item is a name or an integer position, not " + phrase.Quote(t.Raw))
	}
	digits := x.RatString()
	if r.integerNames && len(r.items.Names) > 0 {
		j, err := r.items.Find(digits)
		if err != nil {
			err = fmt.Errorf("%w; where all item names are integers, an integer is a name and not a position", err)
		}
		return j, err
	}
	position, err := strconv.Atoi(digits)
	if err != nil || position < 0 || position >= r.items.length() {
		return 0, fmt.Errorf("unknown item: there is no position %s among %s, counted from 0", rational.Describe(x), phrase.Count(r.items.length(), "item"))
	}
	j := r.items.place(position)
	if !r.noted && r.items.Has(digits) && r.items.Names[j] != digits {
		r.noted = true
		r.Notef("%d in a bundle is the position of %s; the item named %q takes quotes", position, phrase.Quote(r.items.Names[j]), digits)
	}
	return j, nil
}

func (d *draft) finishFractional(agents, items axis) error {
	in := d.doc.Instance
	x, _, err := d.arrange(d.fractional, agents, items, false)
	if err != nil {
		return err
	}
	if err := fair.Fractional(x).Validate(in); err != nil {
		return d.Failf(d.fractional.at, "%w%s", err, d.snapHint(leastMiss(x)))
	}
	if other := d.doc.Outcome(); other != nil {
		if i, j, p := written.FirstDifference(other.Marginals(in), x); p != nil {
			return d.Failf(d.fractional.at, "%s has %s of %s here, but %s in the %s: the marginals must be equal%s",
				phrase.Quote(in.Agents[i]), rational.Describe(x[i][j]), phrase.Quote(in.Items[j]), rational.Describe(p), d.entriesKey, d.snapHint(rational.Sub(p, x[i][j])))
		}
	}
	d.doc.Fractional = x
	return nil
}

// leastMiss returns the least amount, other than 0, by which an item's fractions miss 1.
func leastMiss(x fair.Fractional) *big.Rat {
	least := rational.Int(1)
	for j := range x[0] {
		if miss := rational.Abs(rational.Sub(x.Allocated(j), rational.Int(1))); miss.Sign() != 0 {
			least = rational.Min(least, miss)
		}
	}
	return least
}
