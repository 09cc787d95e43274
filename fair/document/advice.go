package document

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/internal/text/phrase"
	"github.com/certify-fair/certify/rational"
)

// The limits on the trials of one file.
const (
	mostTrials   = 40
	refusalBytes = 64 << 20 // in all
	warningBytes = 4 << 20  // less, since the work waits for these
	mostSteps    = 3        // in one piece of advice
	mostAdvice   = 6
)

// An adviser tries the flags that a reader offers, by reading the file again with them.
type adviser struct {
	file
	trials int
	bytes  int // that may still be read
}

// An advice is an offer with what came of it.
type advice struct {
	reading.Offer
	gives   string // empty if it was not tried
	refusal error
}

// refuse adds to a doubt the offers that get the file read, each on a line with what it gives.
func (f file) refuse(err error) error {
	a := &adviser{file: f, bytes: refusalBytes}
	doubt, ok := errors.AsType[*reading.Doubt](err)
	if !ok {
		return err
	}
	working, failing := a.try(doubt.Offers, reading.Offer{}, mostSteps)
	if len(working) == 0 && len(failing) > 0 {
		return fmt.Errorf("%w\nno flag alone settles it: read in the likeliest other way, %s", err, failing[0].refusal.Error())
	}
	alike := len(working) > 1 && !slices.ContainsFunc(working, func(w advice) bool { return w.gives != working[0].gives })
	var lines strings.Builder
	for _, w := range working[:min(len(working), mostAdvice)] {
		lines.WriteString("\n" + w.String())
		if w.gives != "" && !alike {
			lines.WriteString(": " + w.gives)
		}
	}
	return fmt.Errorf("%w%s", err, &lines)
}

// warn adds to a note the offers that get the file read.
func (a *adviser) warn(note reading.Doubt) string {
	parts := []string{note.Reason}
	working, _ := a.try(note.Offers, reading.Offer{}, mostSteps)
	for _, w := range working[:min(len(working), mostAdvice)] {
		parts = append(parts, w.String())
	}
	return strings.Join(parts, "; ")
}

func (a advice) String() string {
	var words []string
	for _, flag := range a.Flags {
		words = append(words, flag.String())
	}
	if a.gives == "" {
		return strings.Join(words, " ") + " " + a.Does + " (not tried, to save time)"
	}
	return strings.Join(words, " ") + " " + a.Does
}

// try takes each offer after the flags so far. Where that meets another doubt, it goes on with that one's offers.
func (a *adviser) try(offers []reading.Offer, before reading.Offer, steps int) (working, failing []advice) {
	for _, offer := range offers {
		next := advice{Offer: joined(before, offer)}
		trial := a.file
		if trial.set(next.Flags) != nil || slices.Equal(next.Flags, before.Flags) {
			continue
		}
		if a.trials, a.bytes = a.trials+1, a.bytes-len(a.data); a.trials > mostTrials || a.bytes < 0 {
			if before.Flags == nil {
				working = append(working, next)
			}
			continue
		}
		doc, err := trial.parseAll(trial.reader())
		doubt, inDoubt := errors.AsType[*reading.Doubt](err)
		switch {
		case err == nil:
			next.gives = outline(doc.Instance)
			working = append(working, next)
		case inDoubt && steps > 1 && len(doubt.Offers) > 0 && trial.AsIs == a.AsIs: // A table that fails as it is does not gain by more flags.
			further, failed := a.try(doubt.Offers, next.Offer, steps-1)
			working, failing = append(working, further...), append(failing, failed...)
		default:
			next.refusal = err
			failing = append(failing, next)
		}
	}
	return withoutRepeats(working), failing
}

// joined returns one offer after another. A later flag replaces an earlier one of its name.
func joined(first, second reading.Offer) reading.Offer {
	flags := slices.DeleteFunc(slices.Clone(first.Flags), func(f reading.Flag) bool {
		return slices.ContainsFunc(second.Flags, func(later reading.Flag) bool { return later.Name == f.Name })
	})
	if first.Does != "" && first.Does != second.Does {
		second.Does = first.Does + ", and then " + second.Does
	}
	return reading.Offer{Flags: append(flags, second.Flags...), Does: second.Does}
}

func withoutRepeats(list []advice) (kept []advice) {
	for _, a := range list {
		if !slices.ContainsFunc(kept, func(k advice) bool { return slices.Equal(k.Flags, a.Flags) }) {
			kept = append(kept, a)
		}
	}
	return kept
}

// outline says what a reading gives.
func outline(in *fair.Instance) string {
	few := func(names []string, noun string) string {
		const shown = 3
		list := phrase.QuoteSome(names[:min(len(names), shown)])
		if len(names) > shown {
			list += ", ..."
		}
		return fmt.Sprintf("%s (%s)", phrase.Count(len(names), noun), list)
	}
	return few(in.Agents, "agent") + " and " + few(in.Items, "item")
}

// set gives the options the meaning of flags that a reader has offered.
func (o *Options) set(flags []reading.Flag) error {
	for _, flag := range flags {
		on, yes := flag.Value != "false", No
		if flag.Value == "" || flag.Value == "yes" || flag.Value == "drop" {
			yes = Yes
		}
		texts := map[string]*string{
			"name-column": &o.NameColumn, "entitlements": &o.Entitlements, "unlisted": (*string)(&o.Unlisted),
			"agent-capacity": &o.AgentCapacity, "agent-minimum": &o.AgentMinimum, "item-capacity": &o.ItemCapacity, "item-minimum": &o.ItemMinimum,
		}
		choices := map[string]*Choice{"header": &o.Header, "names": &o.Names, "totals": &o.Totals, "ranks": &o.Ranks, "wishes": &o.Wishes}
		switches := map[string]*bool{"as-is": &o.AsIs, "costs": &o.Costs, "ignore-constraints": &o.IgnoreConstraints}
		var err error
		switch name := flag.Name; {
		case texts[name] != nil:
			*texts[name] = flag.Value
		case choices[name] != nil:
			*choices[name] = yes
		case switches[name] != nil:
			*switches[name] = on
		case name == "transpose":
			o.Transpose, o.AgentsInRows = on, !on
		case name == "columns" && flag.Value != "":
			o.Columns = strings.Split(flag.Value, ",")
		case name == "long":
			o.Long = strings.Split(flag.Value, ",")
		case name == "decimal":
			o.Decimal = map[string]rune{"point": '.', "comma": ','}[flag.Value]
		case name == "skip":
			o.Skip, err = strconv.Atoi(flag.Value)
		case name == "scores":
			err = o.setScores(flag.Value)
		default:
			err = fmt.Errorf("%s cannot be tried", flag)
		}
		if err != nil {
			return err
		}
	}
	return o.validate()
}

// setScores takes a list such as "yes=2,coi=conflict". It is not for options that have scores, which it would replace.
func (o *Options) setScores(list string) (err error) {
	if len(o.WordScores)+len(o.Scores) > 0 {
		return errors.New("there are scores already")
	}
	o.WordScores = map[string]*big.Rat{}
	for entry := range strings.SplitSeq(list, ",") {
		word, score, _ := strings.Cut(entry, "=")
		if o.WordScores[word] = nil; score != "conflict" {
			var bad error
			o.WordScores[word], bad = rational.Parse(score)
			err = cmp.Or(err, bad)
		}
	}
	return err
}
