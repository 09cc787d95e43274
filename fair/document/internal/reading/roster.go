package reading

import (
	"fmt"
	"strconv"
	"strings"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/text/phrase"
)

// A Side is the agents or the items.
type Side struct {
	Noun   string
	Prefix string // of the names given to the unnamed
}

// The two sides.
var (
	AgentSide = Side{"agent", "a"}
	ItemSide  = Side{"item", "g"}
)

// NamesIn returns the names of that side.
func (s Side) NamesIn(in *fair.Instance) []string {
	if s == AgentSide {
		return in.Agents
	}
	return in.Items
}

// A Roster is the names of the agents or of the items, in order.
type Roster struct {
	Side
	Names  []string
	exact  map[string]int
	folded *Alias // made when first needed
}

// NewRoster returns an empty roster.
func NewRoster(s Side) *Roster {
	return &Roster{Side: s, Names: []string{}, exact: map[string]int{}}
}

// Numbered returns the roster of n unnamed agents or items.
func Numbered(s Side, n int) *Roster {
	names := make([]string, n)
	for i := range names {
		names[i] = s.Prefix + strconv.Itoa(i)
	}
	return RosterOf(s, names)
}

// RosterOf indexes names that are known to differ.
func RosterOf(s Side, names []string) *Roster {
	r := &Roster{Side: s, Names: names, exact: make(map[string]int, len(names))}
	for i, name := range names {
		r.exact[name] = i
	}
	return r
}

// Add appends a name, in Unicode normal form C.
func (r *Roster) Add(name string) error {
	name = strings.Clone(norm.NFC.String(name)) // a copy lets the file's text be freed
	if name == "" {
		return fmt.Errorf("an %s has no name", r.Noun)
	}
	if _, taken := r.exact[name]; taken {
		return fmt.Errorf("duplicate %s %s: each needs a name of its own", r.Noun, phrase.Quote(name))
	}
	r.exact[name] = len(r.Names)
	r.Names = append(r.Names, name)
	return nil
}

// Has says whether the roster has a name, spelt just so.
func (r *Roster) Has(name string) bool {
	_, ok := r.exact[norm.NFC.String(name)]
	return ok
}

// Find returns the position of a name: as it is, or else of the only name that
// differs from it just in letter case, Unicode form or surrounding spaces.
func (r *Roster) Find(name string) (int, error) {
	switch i, ok := r.LookUp(name); {
	case ok:
		return i, nil
	case i < 0:
		return 0, fmt.Errorf("%s could be more than one %s: spell it exactly", phrase.Quote(name), r.Noun)
	}
	return 0, fmt.Errorf("unknown %s %s%s", r.Noun, phrase.Quote(name), r.hint(name))
}

// LookUp is [Roster.Find] without a message. It gives −1 for a name that could be several.
func (r *Roster) LookUp(name string) (position int, ok bool) {
	if i, ok := r.exact[norm.NFC.String(name)]; ok {
		return i, true
	}
	if r.folded == nil {
		r.folded = &Alias{Positions: make(map[string]int, len(r.Names))}
		for i, known := range r.Names {
			r.folded.Add(known, i)
		}
	}
	return r.folded.LookUp(name)
}

// Knows says whether [Roster.Find] would find a name.
func (r *Roster) Knows(name string) bool {
	_, ok := r.LookUp(name)
	return ok
}

// An Alias is another name for each agent or item, such as an address.
type Alias struct {
	Side      Side
	Header    string
	Positions map[string]int // by folded name; −1 where several have it
}

// Add records a name, unless it is empty.
func (a Alias) Add(name string, position int) {
	if before, shared := a.Positions[Fold(name)]; shared && before != position {
		position = -1
	}
	if name != "" {
		a.Positions[Fold(name)] = position
	}
}

// LookUp returns the position of the only one who has a name.
func (a Alias) LookUp(name string) (position int, ok bool) {
	position, ok = a.Positions[Fold(name)]
	return position, ok && position >= 0
}

// FindKey is Find for a key in JSON, which is always a string. Among the
// unnamed, as fairpyx writes them, it may be a position counted from 0.
func (r *Roster) FindKey(key string) (int, error) {
	i, err := r.Find(key)
	if k, ok := ParseCount(key); err != nil && ok && k < len(r.Names) && r.Names[k] == r.Prefix+key {
		return k, nil
	}
	return i, err
}

func (r *Roster) hint(name string) string {
	if near := Nearest(name, r.Names); near != "" && !IsInteger(name) {
		return fmt.Sprintf(": did you mean %s?", phrase.Quote(near))
	}
	if len(r.Names) == 0 {
		return fmt.Sprintf(": there are no %ss", r.Noun)
	}
	return fmt.Sprintf(": the %ss are %s", r.Noun, phrase.QuoteSome(r.Names))
}

// Fold maps the spellings of a name or key that count as the same to one.
func Fold(name string) string {
	name = strings.TrimSpace(name)
	if !IsASCII(name) {
		return norm.NFKC.String(cases.Fold().String(norm.NFKC.String(name)))
	}
	return strings.ToLower(name)
}
