package explain

import (
	"fmt"
	"regexp"
)

// WishesHeading starts the lines in which the rule best says what became of each wish.
const WishesHeading = "The wishes, in order:"

// DrawnNote says where a drawn allocation came from.
func DrawnNote(position, allocations int, digest, seed string) string {
	return fmt.Sprintf("Allocation %d of %d, drawn from the lottery with digest %s by the seed: %s", position+1, allocations, digest, seed)
}

// drawnPattern matches a [DrawnNote]. A seed may have any text, up to the end.
const drawnPattern = `Allocation \d+ of \d+, drawn from the lottery with digest ([0-9a-f]{64}) by the seed: ((?s:.*))`

var drawnNote = regexp.MustCompile(`(?:^|\n)` + drawnPattern)

// An Origin is the lottery and the seed that a [DrawnNote] names.
type Origin struct{ Digest, Seed string }

// OriginIn reads the first [DrawnNote] in a document's note.
func OriginIn(note string) (origin Origin, found bool) {
	match := drawnNote.FindStringSubmatch(note)
	if match == nil {
		return Origin{}, false
	}
	return Origin{match[1], match[2]}, true
}

// aboutOutcome matches what a command has added to a note.
var aboutOutcome = regexp.MustCompile(`(?:^|\n)(?:` + drawnPattern + `|` + WishesHeading + `(?:\n  .*)*(?:\nThe search was cut short;.*)?)`)

// NoteOnInstance returns a document's note without what the commands have said of its outcome, which a new outcome makes false.
func NoteOnInstance(note string) string { return aboutOutcome.ReplaceAllString(note, "") }
