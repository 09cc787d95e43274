// Package label tells from its header, or from its numbers, that a column may
// hold something other than the values of an item.
package label

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/certify-fair/certify/fair/document/internal/reading"
)

// A Role is what a header says of its column.
type Role int

// The roles.
const (
	None        Role = iota // as far as the header goes, an item
	Name                    // "Your name", "Reviewer", "Course"
	Contact                 // "Email address"
	Identifier              // "StudentID", "Matrikelnummer"
	Time                    // "Timestamp", "Start time"
	Detail                  // "Year", "Age": never an item, though it holds numbers
	Doubtful                // "Phone", "Notes": the cells must decide
	Entitlement             // "Entitlement", "Share"
	Limit                   // "Capacity", "Max items"
	Conflict                // "Conflicts", "COI"
	Value                   // "Bid", "Points", "Rank"
)

// IsNeverAnItem says whether the header alone is reason to doubt a column of numbers.
func (r Role) IsNeverAnItem() bool {
	return slices.Contains([]Role{Identifier, Time, Detail, Entitlement, Limit}, r)
}

// A Subject is whom or what a header speaks of.
type Subject int

// The subjects.
const (
	Nobody Subject = iota
	Agents
	Items
)

// A Label is the meaning of a header.
type Label struct {
	Role    Role
	Subject Subject // the first that it mentions
}

// Of returns the meaning of a header, in any letter case, spaced or joined.
func Of(header string) Label {
	const longest = 80 // bytes; a longer header is a question or a description
	if len(header) > longest {
		return Label{}
	}
	all := words(header)
	if role, ok := phrases()[strings.Join(all, "")]; ok {
		return Label{Role: role}
	}
	var l Label
	var kinds kindSet
	for _, word := range all {
		k := kindOf(word)
		kinds |= k &^ filler
		if l.Subject == Nobody && k.has(agent) {
			l.Subject = Agents
		} else if l.Subject == Nobody && k.has(item) {
			l.Subject = Items
		}
	}
	switch {
	case len(all) > 1 && len(all[len(all)-1]) == 1 && all[len(all)-1] != "#": // one of a series, such as "Group D"
	case !kinds.has(unknown):
		l.Role = roleOf(kinds)
	case len(all) <= 4 && (endsInIdentifier(all) || startsWithIdentifier(all)):
		l.Role = Identifier
	}
	if l.Role == None {
		return Label{}
	}
	return l
}

// roleOf gives the role of a header all of whose words are known.
func roleOf(kinds kindSet) Role {
	switch {
	case kinds.has(entitlement) && kinds&^(entitlement|agent|value) != 0, kinds.has(detail|contact) && kinds.has(item):
		return None // A paperweight, a timeshare, a group project and mail duty are items.
	case kinds.has(conflict):
		return Conflict
	case kinds.has(entitlement):
		return Entitlement
	case kinds.has(limit), kinds.has(bound) && kinds.has(item|number|value):
		return Limit
	case kinds.has(bound):
		return None // Max and Min are people.
	case kinds.has(contact):
		return Contact
	case kinds.has(detail):
		return Detail
	case kinds.has(identifier), kinds.has(number) && !kinds.has(value):
		return Identifier
	case kinds.has(time) && kinds.has(event):
		return Time
	case kinds.has(doubtful | time), kinds == event:
		return Doubtful
	case kinds.has(value | rank):
		return Value
	case kinds.has(name), kinds.has(agent|item) && !kinds.has(event):
		return Name
	}
	return None
}

// endsInIdentifier accepts "Badge ID", "Locker no." and "Personalnummer", but not "Orchid" or "ID card".
func endsInIdentifier(all []string) bool {
	last := all[len(all)-1]
	return slices.Contains([]string{"id", "uid", "number", "no", "nr", "#"}, last) || strings.HasSuffix(last, "nummer")
}

// startsWithIdentifier accepts "Nr indeksu" and "Numero di tessera", but not "Nr 12". In English, that order makes an item: "Number plate".
func startsWithIdentifier(all []string) bool {
	return slices.Contains([]string{"nr", "numer", "numero", "nummer", "cislo", "номер"}, all[0]) && !reading.IsDigit(all[len(all)-1][0])
}

// AreIndices says whether two headers are those of a matrix's rows and columns, or of a graph's edges.
func AreIndices(first, second string) bool {
	pair := Key(first) + "," + Key(second)
	return slices.Contains([]string{"i,j", "row,col", "row,column", "source,target", "from,to", "level0,level1"}, pair)
}

// IsCost says whether a header or a question mentions costs.
func IsCost(text string) bool { return hasWord(text, cost) }

// IsRanking says whether a header or a question mentions ranks.
func IsRanking(text string) bool { return hasWord(text, rank) }

// IsChoice says whether a header or a question mentions choices.
func IsChoice(text string) bool { return hasWord(text, choice) }

// IsChore says whether a header mentions chores.
func IsChore(text string) bool { return hasWord(text, chore) }

// IsConflict says whether a header or a question mentions conflicts.
func IsConflict(text string) bool { return hasWord(text, conflict|barred) }

// IsLimit says whether a header mentions a limit, or a least or greatest number.
func IsLimit(text string) bool { return hasWord(text, limit|bound) }

// IsMinimum says whether such a header speaks of the least.
func IsMinimum(text string) bool {
	return slices.ContainsFunc(words(text), func(word string) bool { return strings.HasPrefix(word, "min") })
}

// Key returns a header's letters and digits, folded, without accents and without what stands in parentheses.
func Key(header string) string { return strings.Join(words(header), "") }

func hasWord(text string, sense kindSet) bool {
	return slices.ContainsFunc(words(text), func(word string) bool { return vocabulary()[word].has(sense) })
}

// IsSurname says whether a header of the role Name asks for the family name alone.
func IsSurname(header string) bool { return mentions(header, surnames) }

// IsGivenName says whether a header of the role Name asks for the given name alone.
func IsGivenName(header string) bool { return mentions(header, givenNames) && !IsSurname(header) }

func mentions(header string, parts []string) bool {
	joined := Key(header)
	return slices.ContainsFunc(parts, func(part string) bool { return strings.Contains(joined, part) })
}

var numeroSigns = strings.NewReplacer("°", "o ", "º", "o ", "№", "no ")

// words cuts a header at punctuation and at the humps of camelCase, folds the
// words, and drops accents and what stands in parentheses.
func words(header string) []string {
	if before, _, _ := strings.Cut(header, "("); strings.TrimSpace(before) != "" {
		header = before
	}
	var spaced strings.Builder
	previous := ' '
	for _, c := range norm.NFKD.String(numeroSigns.Replace(header)) {
		switch {
		case '\u0300' <= c && c <= '\u036f':
			continue
		case c == '#':
			spaced.WriteString(" # ")
		case !unicode.IsLetter(c) && !unicode.IsDigit(c) && !unicode.IsMark(c):
			spaced.WriteByte(' ')
		case unicode.IsUpper(c) && unicode.IsLower(previous):
			spaced.WriteByte(' ')
			spaced.WriteRune(c)
		default:
			spaced.WriteRune(c)
		}
		previous = c
	}
	return strings.Fields(reading.Fold(spaced.String()))
}

// kindOf looks a word up, or else as two that are joined, such as "studentid".
func kindOf(word string) kindSet {
	if k := vocabulary()[word] &^ hint; k != 0 {
		return k
	}
	const shortest = 2
	for cut := shortest; cut <= len(word)-shortest; cut++ {
		first, second := vocabulary()[word[:cut]]&^hint, vocabulary()[word[cut:]]&^hint
		// Short words would find "Noname" and "Deno" in people's names, so only "id" may be one.
		if first != 0 && second != 0 && first != filler && second != filler && (cut > shortest || word[:cut] == "id") {
			return first | second
		}
	}
	return unknown
}

var (
	moment  = regexp.MustCompile(`^\d{1,4}[-/.] ?\d{1,2}[-/.] ?\d{1,4}\D{1,8}\d{1,2}:\d\d`)
	address = regexp.MustCompile(`^[^@\s]+@[^@\s]+\.\pL+$`)
)

// OfCell returns the role that a cell shows in any language: that of a date with a time, or of an e-mail address.
func OfCell(text string) Role {
	switch {
	case strings.Contains(text, ":") && moment.MatchString(text):
		return Time
	case strings.Contains(text, "@") && address.MatchString(text):
		return Contact
	}
	return None
}
