// Package format1 lists all that a report of format 1 may hold: the fields, words
// and claims that the first release knows. Nothing is ever added here. So whatever
// is added elsewhere makes a report format 2, without anyone having to say so.
package format1

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/draw"
	"github.com/certify-fair/certify/internal/written"
)

// A new field of documents stops this from compiling, until its format is settled.
var _ = struct {
	Title, Source, Note string
	Instance            *fair.Instance
	Allocation          fair.Allocation
	Lottery             fair.Lottery
	Fractional          fair.Fractional
	Claims              []fair.Claim
	Definitions         *fair.Definitions // of format 3
	Places              *fair.Places      // of format 3
	Draw                *draw.Source      // of format 3
	Drawn               *draw.Record      // of format 3
}(written.Document{})

// Holds returns nil if format 1 can hold a report, and otherwise names something
// that is new. It takes the JSON of all but the format, the command and the
// document, which may be nil.
func Holds(command string, fields []byte, doc *written.Document) error {
	var report interface{ note(*usage) }
	switch command {
	case "check":
		report = new(check)
	case "exists":
		report = new(existence)
	case "hunt":
		report = new(hunt)
	default:
		return fmt.Errorf("the command %q is new", command)
	}
	decoder := json.NewDecoder(bytes.NewReader(fields))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(report); err != nil {
		return err
	}
	var used usage
	report.note(&used)
	if used.newWord != nil || doc == nil || doc.Instance == nil {
		return used.newWord
	}
	if err := doc.Instance.Require("format 1"); err != nil {
		return err
	}
	for _, claim := range doc.Claims {
		used.claims = append(used.claims, claim.String())
	}
	kind := doc.Instance.Kind()
	for _, claim := range used.claims {
		if !knowsClaim(claim, kind) {
			return fmt.Errorf("the claim %.60q is new for %s", claim, kind)
		}
	}
	return nil
}

// A usage gathers the claims of a report, and any new word in it.
type usage struct {
	claims  []string
	newWord error
}

// word notes a field that takes one of a few words. To be empty is nothing new.
func (u *usage) word(word string, known ...string) {
	if word != "" && !slices.Contains(known, word) {
		u.newWord = fmt.Errorf("the word %.40q is new", word)
	}
}

func (u *usage) findings(lists ...[]finding) {
	for _, f := range slices.Concat(lists...) {
		u.claims = append(u.claims, f.Claim)
		u.word(f.Verdict, "holds", "fails", "undecided")
		u.word(f.Basis, bases...)
		u.word(f.Evidence.Case.Bound, "lower", "upper")
	}
}

var bases = []string{"arithmetic", "certificate", "search"}

func (r *check) note(u *usage) {
	u.word(r.Verdict, "certified", "refuted", "undecided")
	u.findings(r.Claims, r.Scorecard)
}

func (r *existence) note(u *usage) {
	u.word(r.Verdict, "exists", "impossible", "undecided")
	u.word(r.Basis, bases...)
	u.findings(r.Evidence.Claims)
	if r.Maximize != "" {
		u.claims = append(u.claims, r.Maximize)
		name, _, _ := splitClaim(r.Maximize)
		if !slices.Contains([]string{"ps", "prop", "tps", "mms", "aps"}, name) {
			u.newWord = fmt.Errorf("to maximise %.60q is new", r.Maximize)
		}
	}
}

func (r *hunt) note(u *usage) {
	u.word(r.Verdict, "counterexample", "none-found")
	u.word(r.Conjecture, "existence", "implication", "algorithm")
	u.word(r.Failure, "no-lottery", "claim-fails", "crash", "hang", "invalid-output")
	u.findings(r.Given, r.Claims)
	r.Existence.note(u)
}
