package reading

import (
	"fmt"
	"runtime"

	"github.com/certify-fair/certify/internal/text/phrase"
)

// A Doubt is a reason to refuse a file or to warn of its reading, with the flags that may settle
// it. Its text names none of them: package document tries each, and shows those that work.
type Doubt struct {
	Reason string
	Offers []Offer
}

func (d *Doubt) Error() string { return d.Reason }

// An Offer is another way to read a file.
type Offer struct {
	Flags []Flag
	Does  string // as in "leaves it out"
}

// A Flag is one of the command's, without its dashes. A switch has no value, or "false".
type Flag struct{ Name, Value string }

// Try makes an offer of flags, each given as a name and a value.
func Try(does string, namesAndValues ...string) Offer {
	offer := Offer{Does: does}
	for k := 0; k+1 < len(namesAndValues); k += 2 {
		offer.Flags = append(offer.Flags, Flag{namesAndValues[k], namesAndValues[k+1]})
	}
	return offer
}

// Doubtf returns a doubt as an error.
func Doubtf(offers []Offer, format string, args ...any) error {
	return &Doubt{fmt.Sprintf(format, args...), offers}
}

// Notef records something that was assumed, skipped or changed.
func (r *Reader) Notef(format string, args ...any) { r.Warnf(nil, format, args...) }

// Warnf is [Reader.Notef] with other ways to read the file.
func (r *Reader) Warnf(offers []Offer, format string, args ...any) {
	r.Notes = append(r.Notes, Doubt{fmt.Sprintf(format, args...), offers})
}

// String writes the flag as it is typed.
func (f Flag) String() string {
	switch {
	case f.Value == "":
		return "--" + f.Name
	case f.Value == "false", f.Value[0] == '-':
		return "--" + f.Name + "=" + f.word()
	}
	return "--" + f.Name + " " + f.word()
}

func (f Flag) word() string { return phrase.FlagWord(f.Value, runtime.GOOS) }
