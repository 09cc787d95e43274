package jsondoc

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/internal/kernel/jsonscan"
	"github.com/certify-fair/certify/internal/text/phrase"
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
	agents, items, err := d.axes()
	if err != nil {
		return err
	}
	defer d.NoteSnap()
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

func (d *draft) axes() (agents, items axis, err error) {
	if agents, err = d.axis(reading.AgentSide, d.agents, d.doc.Instance.Agents); err == nil {
		items, err = d.axis(reading.ItemSide, d.items, d.doc.Instance.Items)
	}
	return agents, items, err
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
	if err := d.finishProbabilities(); err != nil {
		return err
	}
	res := d.newResolver(agents, items)
	var lottery fair.Lottery
	var source []int // the entry that each allocation came from
	for k, e := range d.entries {
		allocation, err := res.allocation(&d.entries[k], k)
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

// finishProbabilities comes before the allocations are built, which can take far
// more memory than their text.
func (d *draft) finishProbabilities() error {
	probabilities := make([]*big.Rat, len(d.entries))
	for k, e := range d.entries {
		probabilities[k] = e.probability
	}
	probabilities = d.Exact([][]*big.Rat{probabilities})[0]
	for k, p := range probabilities {
		d.entries[k].probability = p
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
	if in.Kind() != fair.Goods && !in.Has(fair.FeatureLimits) {
		for k, e := range lottery {
			if len(slices.Concat(e.Allocation...)) < in.M() {
				return d.underEntry(source[k], d.Fail(d.entries[source[k]].at, e.Allocation.Validate(in)))
			}
		}
	}
	return d.Fail(d.entriesAt, invalid)
}

// A resolver turns the names and positions in bundles into the instance's.
type resolver struct {
	*itemFinder
	agents axis
	places []int     // for each of the draft's contents; -1 until it is needed
	holder []holding // for each item
	shared bool      // several agents may hold an item; whether too many do is a claim
}

// A holding says who holds an item in the entry with that number, counted from 1.
type holding struct{ entry, agent int }

func (d *draft) newResolver(agents, items axis) *resolver {
	in := d.doc.Instance
	return &resolver{
		itemFinder: d.newItemFinder(items), agents: agents, places: slices.Repeat([]int{-1}, len(d.contents.tokens)),
		holder: make([]holding, in.M()), shared: in.Has(fair.FeatureLimits),
	}
}

// allocation resolves the k-th entry that it is given, counted from 0.
func (r *resolver) allocation(e *draftEntry, k int) (fair.Allocation, error) {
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
		if err != nil {
			return nil, under(b.owner, position, err)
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
		if first := r.holder[j]; first == h || first.entry == h.entry && !r.shared {
			return nil, jsonscan.UnderIndex(k, r.Failf(b.owner.At, "item %s is given twice: to %s and to %s",
				phrase.Quote(r.items.Names[j]), phrase.Quote(r.agents.Names[first.agent]), phrase.Quote(r.agents.Names[h.agent])))
		}
		r.holder[j], b.items[k] = h, j
	}
	slices.Sort(b.items)
	return b.items, nil
}
