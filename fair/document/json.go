package document

import (
	"errors"
	"fmt"
	"io"
	"math/big"
	"slices"
	"strings"

	"github.com/certify-fair/certify/fair"
)

var (
	documentKeys = []string{
		"title", "source", "note", "agents", "items", "valuations", "costs",
		"allocation", "lottery", "fractional", "claims",
	}
	// constraintKeys are fairpyx's. They change what is fair.
	constraintKeys = []string{"agent_capacities", "item_capacities", "agent_conflicts", "item_conflicts"}
)

func isKnownKey(key string) bool {
	return slices.Contains(documentKeys, fold(key)) || slices.Contains(constraintKeys, fold(key))
}

// A draft is a JSON document as it stands in the text. Its keys come in any
// order, so its parts are read first and matched with each other afterwards.
type draft struct {
	*reader
	*scanner
	doc Document // takes the parts that depend on no other

	start                 int
	agents, items         *roster // nil if not listed
	values                *matrix
	costs                 bool
	fractional            *matrix
	entries               []draftEntry // of the lottery, or the one allocation
	entriesAt             int
	valuesKey, entriesKey string     // empty for a part that is the whole file
	single                bool       // the entries are one allocation
	contents              tokenTable // the items that bundles hold
	lastSize              int        // the number of items in the allocation last read
	bundles               int        // in all the entries
	ignored               []string
	snapped, claimBytes   int
}

func (r *reader) readJSON(text string) (*Document, error) {
	s := &scanner{text: text}
	d, err := r.readDraft(s)
	if err != nil {
		return nil, err
	}
	if err := s.end(); err != nil {
		return nil, err
	}
	return d.finish()
}

func (r *reader) readEmbedded(src io.Reader, key string) (doc *Document, rest []byte, err error) {
	text, err := load(src, acceptAny)
	if err == nil {
		text, err = r.decode(text)
	}
	if err != nil {
		return nil, nil, err
	}
	r.numbers = newPool(len(text))
	s := &scanner{text: text}
	seen := map[string]bool{}
	rest = []byte{'{'}
	err = s.object("a JSON object", func(k token) error {
		if err := s.once(seen, fold(k.text()), k); err != nil {
			return err
		}
		if fold(k.text()) != fold(key) {
			if len(rest) > 1 {
				rest = append(rest, ',')
			}
			err := s.skip(1)
			rest = append(rest, text[k.at:s.pos]...)
			return err
		}
		if s.peek() == 'n' {
			return s.skip(1)
		}
		d, err := r.readDraft(s)
		if err == nil {
			doc, err = d.finish()
		}
		return err
	})
	if err == nil {
		err = s.end()
	}
	return doc, append(rest, '}'), err
}

// readDraft reads a document, or the bare part that stands for one.
func (r *reader) readDraft(s *scanner) (*draft, error) {
	d := &draft{reader: r, scanner: s, start: s.here()}
	var keys []token
	switch s.peek() {
	case '{':
		var err error
		if keys, err = d.leadingKeys(); err != nil {
			return nil, err
		}
		if slices.ContainsFunc(keys, d.isDocumentKey) {
			return d, d.readMembers()
		}
	case '[':
	default:
		return nil, s.expected("a JSON object or list")
	}
	var err error
	switch ahead := *s; {
	case r.opts.Instance == nil:
		if err = d.readValues(false); err != nil && d.looksLikeAllocation() {
			err = fmt.Errorf("%w; if this file is an allocation, name the instance with --valuations", err)
		}
	case ahead.accept('[') && ahead.peek() == '{':
		err = d.readLottery()
	default:
		err = d.readSingle()
	}
	if err != nil { // A misspelt key is the likelier fault, if there is one.
		for _, key := range keys[:min(len(keys), len(documentKeys))] {
			if near := nearest(key.text(), documentKeys); len(near) > len("agents") { // Short keys are near many a name.
				return nil, d.unknownKey(key, documentKeys)
			}
		}
	}
	return d, err
}

// looksLikeAllocation says whether the value just refused has an allocation's form.
func (d *draft) looksLikeAllocation() bool {
	trial := &draft{scanner: &scanner{text: d.text, pos: d.start}}
	return trial.readSingle() == nil && !slices.ContainsFunc(trial.contents.tokens, func(t token) bool { return !t.isString() })
}

// isDocumentKey lets an agent of a given instance be called "Note", say.
func (d *draft) isDocumentKey(key token) bool {
	return isKnownKey(key.text()) && (d.opts.Instance == nil || !slices.Contains(d.opts.Instance.Agents, key.text()))
}

// leadingKeys looks ahead at an object's keys, up to the first of a document's.
func (d *draft) leadingKeys() (keys []token, err error) {
	found := errors.New("found")
	ahead := scanner{text: d.text, pos: d.pos, lookahead: true}
	err = ahead.object("an object", func(key token) error {
		if keys = append(keys, key); d.isDocumentKey(key) {
			return found
		}
		if len(keys) > maxItems {
			return ahead.fail(key.at, checkSize(len(keys), 0))
		}
		return ahead.skip(1)
	})
	if errors.Is(err, found) {
		err = nil
	}
	return keys, err
}

func (d *draft) readMembers() error {
	seen := map[string]bool{}
	return d.object("an object", func(key token) (err error) {
		name := fold(key.text())
		if err := d.once(seen, name, key); err != nil {
			return err
		}
		for _, pair := range [][2]string{{"valuations", "costs"}, {"allocation", "lottery"}} {
			if seen[pair[0]] && seen[pair[1]] {
				return d.failKey(key, "a document has %q or %q, not both", pair[0], pair[1])
			}
		}
		switch name {
		case "title":
			d.doc.Title, err = d.readText()
		case "source":
			d.doc.Source, err = d.readText()
		case "note":
			d.doc.Note, err = d.readText()
		case "agents":
			d.agents, err = d.readRoster(agentSide)
		case "items":
			d.items, err = d.readRoster(itemSide)
		case "valuations", "costs":
			d.valuesKey, err = name, d.readValues(name == "costs")
		case "allocation":
			d.entriesKey, err = name, d.readSingle()
		case "lottery":
			d.entriesKey, err = name, d.readLottery()
		case "fractional":
			d.fractional, err = d.readMatrix(agentSide, d.readShare)
		case "claims":
			err = d.list(`a list of claims such as ["EF1"]`, d.readClaim)
		default:
			err = d.skipConstraint(key)
		}
		return err
	})
}

func (d *draft) skipConstraint(key token) error {
	name := fold(key.text())
	switch {
	case slices.Contains([]string{"format", "command", "verdict", "document"}, name):
		return d.failKey(key, `unknown key %s: if this is a report, "certify verify" checks it`, quote(key.text()))
	case !slices.Contains(constraintKeys, name):
		return d.unknownKey(key, documentKeys)
	case !d.opts.IgnoreConstraints:
		return d.failKey(key, "%q is a constraint that changes what is fair, and is not supported: --ignore-constraints reads the valuations alone", name)
	}
	d.ignored = append(d.ignored, name)
	return d.skip(1)
}

func (d *draft) unknownKey(key token, known []string) error {
	hint := "the keys are " + strings.Join(known, ", ")
	if near := nearest(key.text(), known); near != "" {
		hint = fmt.Sprintf("did you mean %q?", near)
	}
	return d.failKey(key, "unknown key %s: %s", quote(key.text()), hint)
}

func (d *draft) readText() (string, error) {
	t, err := d.str("a string")
	if err != nil {
		return "", err
	}
	return strings.Clone(t.text()), nil
}

func (d *draft) readClaim() error {
	t, err := d.str(`a claim such as "EF1"`)
	if err != nil {
		return err
	}
	if d.claimBytes += len(t.text()); len(d.doc.Claims) == maxClaims || d.claimBytes > maxClaimBytes {
		return d.fail(t.at, errTooManyClaims)
	}
	claim, err := fair.ParseClaim(strings.Clone(t.text()))
	if err != nil {
		return d.fail(t.at, err)
	}
	d.doc.Claims = append(d.doc.Claims, claim)
	return nil
}

func (d *draft) readRoster(s side) (*roster, error) {
	names := newRoster(s)
	return names, d.list("a list of names", func() error {
		t, err := d.scalar("a name")
		if err != nil {
			return err
		}
		if !t.isString() && !isInteger(t.raw) {
			return d.failf(t.at, "a name is a string or an integer: put %s in quotes", quote(t.raw))
		}
		if err := errors.Join(names.add(t.text()), checkShape(s, len(names.names), 0)); err != nil {
			return d.fail(t.at, err)
		}
		return nil
	})
}

func (d *draft) readValues(costs bool) (err error) {
	d.costs = costs || d.opts.Costs
	rows, _ := d.sides()
	d.values, err = d.readMatrix(rows, func() (*big.Rat, error) { return d.readNumber(d.costs) })
	return err
}

// finish matches the parts with each other.
func (d *draft) finish() (*Document, error) {
	if len(d.ignored) > 0 {
		d.notef("ignoring the constraints %s: fairness is judged by the valuations alone", strings.Join(d.ignored, ", "))
	}
	if d.values == nil && d.opts.Instance == nil {
		return nil, d.failf(d.start, `the document has no "valuations" (or "costs"): add them, or take them from another file with --valuations`)
	}
	if d.values != nil {
		if err := d.finishInstance(); err != nil {
			return nil, within(d.valuesKey, err)
		}
	}
	if d.opts.Instance != nil {
		if d.values != nil {
			d.notef("its own valuations are replaced by those of --valuations")
		}
		in := *d.opts.Instance
		in.Agents, in.Items = d.adopt(d.agents, in.Agents), d.adopt(d.items, in.Items)
		d.doc.Instance = &in
	}
	if err := d.finishOutcome(); err != nil {
		return nil, err
	}
	doc := d.doc // a copy lets the draft and the text be freed
	return &doc, nil
}

// adopt lends the file's own names to another file's unnamed agents or items.
func (d *draft) adopt(own *roster, names []string) []string {
	if own == nil || len(names) == 0 || len(own.names) != len(names) {
		return names
	}
	unnamed := numbered(own.side, len(names))
	if !slices.Equal(unnamed.names, names) || slices.ContainsFunc(own.names, func(name string) bool { return unnamed.has(fold(name)) }) {
		return names
	}
	d.notef("the instance has no names for its %ss, so they are matched with these in order", own.noun)
	return own.names
}

// finishInstance also leaves in d.agents and d.items any names that the values give.
func (d *draft) finishInstance() error {
	rows, columns := &d.agents, &d.items
	if d.opts.Transpose {
		rows, columns = columns, rows
	}
	var err error
	if *rows, *columns, err = d.rostersOf(d.values, *rows, *columns); err != nil {
		return err
	}
	values, width, err := d.arrange(d.values, axis{roster: *rows}, axis{roster: *columns}, true)
	if err != nil {
		return err
	}
	if d.opts.Transpose {
		values = transposed(values, width)
	}
	if d.doc.Instance, err = d.instance(d.agents, d.items, values, d.costs); err != nil {
		return d.fail(d.values.at, err)
	}
	return nil
}

// within puts a document's key, if there is one, in front of an error's path.
func within(key string, err error) error {
	if key == "" {
		return err
	}
	return underKey(key, err)
}
