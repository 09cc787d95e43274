package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"

	"github.com/certify-fair/certify/certify/report"
	"github.com/certify-fair/certify/fair"
)

// A surveyJSON is what relate prints under --json. docs/relate.md describes it.
type surveyJSON struct {
	Notion  string            `json:"notion"`
	Range   report.Range      `json:"range"`
	Given   []fair.Claim      `json:"given,omitempty"`
	Assume  []fair.Assumption `json:"assume,omitempty"`
	Partial bool              `json:"partial,omitempty"`
	Stopped string            `json:"stopped,omitempty"`

	Implies        map[string]relationJSON `json:"implies"`
	ImpliedBy      map[string]relationJSON `json:"implied_by"`
	MayImply       map[string]relationJSON `json:"may_imply"`
	MayBeImpliedBy map[string]relationJSON `json:"may_be_implied_by"`
	DoesNotImply   map[string]relationJSON `json:"does_not_imply"`
	NotImpliedBy   map[string]relationJSON `json:"not_implied_by"`
	Exists         relationJSON            `json:"exists"`
	WithPO         relationJSON            `json:"with_po"`
	WithExAntePS   relationJSON            `json:"with_ex_ante_ps"`
	Definitions    string                  `json:"definitions,omitempty"`
}

type relationJSON struct {
	Verdict        standing        `json:"verdict"`
	Proved         [][2]int        `json:"proved"`
	Empty          [][2]int        `json:"empty,omitempty"`
	Stopped        string          `json:"stopped,omitempty"`
	Detail         string          `json:"detail,omitempty"`
	Tried          int64           `json:"tried,omitempty"`
	Smallest       *bool           `json:"smallest,omitempty"`
	Counterexample json.RawMessage `json:"counterexample,omitempty"`
}

func (s *survey) writeJSON(w io.Writer) (err error) {
	one := func(r relation) relationJSON {
		entry, errEntry := r.entry()
		err = errors.Join(err, errEntry)
		return entry
	}
	byName := func(relations []relation, standings ...standing) map[string]relationJSON {
		entries := map[string]relationJSON{}
		for _, r := range having(relations, standings...) {
			entries[r.name] = one(r)
		}
		return entries
	}
	object := surveyJSON{
		Notion: s.name, Range: s.span, Given: s.opts.Given, Assume: s.opts.Assume, Partial: s.opts.Partial, Stopped: s.stopped(),
		Implies: byName(s.implies, provedInRange, partlyProved), ImpliedBy: byName(s.impliedBy, provedInRange, partlyProved),
		MayImply: byName(s.implies, undecided), MayBeImpliedBy: byName(s.impliedBy, undecided),
		DoesNotImply: byName(s.implies, refuted), NotImpliedBy: byName(s.impliedBy, refuted),
		Exists: one(s.existence[0]), WithPO: one(s.existence[1]), WithExAntePS: one(s.existence[2]),
		Definitions: s.opts.Definitions.String(),
	}
	if err != nil {
		return err
	}
	return writeJSON(w, object)
}

func (r relation) entry() (relationJSON, error) {
	entry := relationJSON{Verdict: r.standing(), Proved: [][2]int{}, Stopped: r.Stopped, Detail: r.Detail, Tried: r.Tried}
	for _, size := range r.Proved {
		entry.Proved = append(entry.Proved, [2]int{size.Agents, size.Items})
		if size.Empty() != "" {
			entry.Empty = append(entry.Empty, [2]int{size.Agents, size.Items})
		}
	}
	if r.Counterexample == nil {
		return entry, nil
	}
	var text bytes.Buffer
	err := report.Write(&text, r.Counterexample)
	entry.Smallest, entry.Counterexample = &r.Smallest, text.Bytes()
	return entry, err
}
