package document

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// A side is the agents or the items.
type side struct {
	noun   string
	prefix string // of the names given to the unnamed
}

var (
	agentSide = side{"agent", "a"}
	itemSide  = side{"item", "g"}
)

// A roster is the names of the agents or of the items, in order.
type roster struct {
	side
	names  []string
	exact  map[string]int
	folded map[string]int // made when first needed; -1 where names share a folded form
}

func newRoster(s side) *roster {
	return &roster{side: s, names: []string{}, exact: map[string]int{}}
}

// numbered returns the roster of n unnamed agents or items.
func numbered(s side, n int) *roster {
	names := make([]string, n)
	for i := range names {
		names[i] = s.prefix + strconv.Itoa(i)
	}
	return rosterOf(s, names)
}

// rosterOf indexes names that are known to differ.
func rosterOf(s side, names []string) *roster {
	r := &roster{side: s, names: names, exact: make(map[string]int, len(names))}
	for i, name := range names {
		r.exact[name] = i
	}
	return r
}

// add appends a name, in Unicode normal form C.
func (r *roster) add(name string) error {
	name = strings.Clone(norm.NFC.String(name)) // a copy lets the file's text be freed
	if name == "" {
		return fmt.Errorf("an %s has no name", r.noun)
	}
	if _, taken := r.exact[name]; taken {
		return fmt.Errorf("duplicate %s %s: each needs a name of its own", r.noun, quote(name))
	}
	r.exact[name] = len(r.names)
	r.names = append(r.names, name)
	return nil
}

func (r *roster) has(name string) bool {
	_, ok := r.exact[norm.NFC.String(name)]
	return ok
}

// find returns the position of a name: as it is, or else of the only name that
// differs from it just in letter case, Unicode form or surrounding spaces.
func (r *roster) find(name string) (int, error) {
	if i, ok := r.exact[norm.NFC.String(name)]; ok {
		return i, nil
	}
	if r.folded == nil {
		r.folded = make(map[string]int, len(r.names))
		for i, known := range r.names {
			key := fold(known)
			if _, shared := r.folded[key]; shared {
				i = -1
			}
			r.folded[key] = i
		}
	}
	i, ok := r.folded[fold(name)]
	switch {
	case !ok:
		return 0, fmt.Errorf("unknown %s %s%s", r.noun, quote(name), r.hint(name))
	case i < 0:
		return 0, fmt.Errorf("%s could be more than one %s: spell it exactly", quote(name), r.noun)
	}
	return i, nil
}

func (r *roster) hint(name string) string {
	if near := nearest(name, r.names); near != "" && !isInteger(name) {
		return fmt.Sprintf(": did you mean %s?", quote(near))
	}
	if len(r.names) == 0 {
		return fmt.Sprintf(": there are no %ss", r.noun)
	}
	return fmt.Sprintf(": the %ss are %s", r.noun, quoteSome(r.names))
}

// quoteSome lists the first few names.
func quoteSome(names []string) string {
	var shown []string
	for i, name := range names {
		if i == 5 {
			shown = append(shown, "...")
			break
		}
		shown = append(shown, quote(name))
	}
	return strings.Join(shown, ", ")
}

// fold maps the spellings of a name or key that count as the same to one.
func fold(name string) string {
	name = strings.TrimSpace(name)
	if !isASCII(name) {
		return norm.NFKC.String(cases.Fold().String(norm.NFKC.String(name)))
	}
	return strings.ToLower(name)
}

func isASCII(text string) bool {
	for i := range len(text) {
		if text[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isDigits(text string) bool {
	for i := range len(text) {
		if !isDigit(text[i]) {
			return false
		}
	}
	return text != ""
}

func isInteger(text string) bool { return isDigits(strings.TrimPrefix(text, "-")) }
