package document

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math/big"
	"strconv"
	"unicode/utf8"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

// Write writes d in the canonical form, whose bytes never change between
// releases: the keys in a fixed order, one matrix row or bundle a line, names in
// Unicode normal form C, the lottery normalized, and an Allocation as a lottery
// of one entry. It refuses a document that [Read] would refuse; only for the
// limits on digits and on size may it have written something by then.
func Write(w io.Writer, d *Document) error { return write(w, d, false) }

// WriteAllocation is [Write] for a document with an Allocation, which it writes
// under the key "allocation" and not as a lottery.
func WriteAllocation(w io.Writer, d *Document) error {
	if d == nil || d.Allocation == nil {
		return errors.New("the document has no allocation")
	}
	return write(w, d, true)
}

func write(dst io.Writer, d *Document, single bool) error {
	lottery, err := d.validate()
	if err != nil {
		return err
	}
	w := &writer{dst: dst}
	if w.agents, err = quoteNames(agentSide, d.Instance.Agents); err != nil {
		return err
	}
	if w.items, err = quoteNames(itemSide, d.Instance.Items); err != nil {
		return err
	}
	w.put("{")
	for _, member := range [][2]string{{"title", d.Title}, {"source", d.Source}, {"note", d.Note}} {
		if member[1] != "" {
			w.key(member[0])
			w.put(jsonString(member[1]))
		}
	}
	w.key("agents")
	w.inline(len(w.agents), func(i int) { w.put(w.agents[i]) })
	w.key("items")
	w.inline(len(w.items), func(j int) { w.put(w.items[j]) })
	w.key("valuations")
	w.matrix(d.Instance.Values)
	if single {
		w.key("allocation")
		w.allocation(lottery[0].Allocation, "  ")
	} else if lottery != nil {
		w.key("lottery")
		w.lottery(lottery)
	}
	if d.Fractional != nil {
		w.key("fractional")
		w.matrix(d.Fractional)
	}
	if len(d.Claims) > 0 {
		w.key("claims")
		w.inline(len(d.Claims), func(k int) { w.put(jsonString(d.Claims[k].String())) })
	}
	w.put("\n}\n")
	w.flush()
	return w.err
}

// validate returns the allocation or the lottery as a normalized lottery, or nil.
func (d *Document) validate() (fair.Lottery, error) {
	if d == nil || d.Instance == nil {
		return nil, errors.New("the document has no instance")
	}
	in := d.Instance
	if err := cmp.Or(in.Validate(), checkSize(in.N(), in.M())); err != nil {
		return nil, err
	}
	claimBytes := 0
	for k, claim := range d.Claims {
		if claimBytes += len(claim.String()); k == maxClaims || claimBytes > maxClaimBytes {
			return nil, errTooManyClaims
		}
		if _, err := fair.ParseClaim(claim.String()); err != nil {
			return nil, fmt.Errorf("claim %d: %w", k+1, err)
		}
	}
	lottery := d.Lottery
	if d.Allocation != nil {
		if lottery != nil {
			return nil, errors.New("a document has an allocation or a lottery, not both")
		}
		lottery = d.Allocation.Support()
	}
	if lottery != nil {
		if err := lottery.Validate(in); err != nil {
			return nil, err
		}
		lottery = lottery.Normalize()
	}
	if d.Fractional != nil {
		if err := d.Fractional.Validate(in); err != nil {
			return nil, err
		}
		if lottery != nil {
			if i, j, p := firstDifference(lottery.Marginals(in), d.Fractional); p != nil {
				return nil, fmt.Errorf("the lottery and the fractional allocation give %s different shares of %s", quote(in.Agents[i]), quote(in.Items[j]))
			}
		}
	}
	return lottery, checkLotterySize(in.N(), in.M(), len(lottery))
}

// quoteNames returns the names as the reader will see them, as JSON strings.
func quoteNames(s side, names []string) ([]string, error) {
	normal := newRoster(s)
	for _, name := range names {
		if !utf8.ValidString(name) {
			return nil, fmt.Errorf("the name of %s %s is not UTF-8", s.noun, quote(name))
		}
		if err := normal.add(name); err != nil {
			return nil, err
		}
	}
	for i, name := range normal.names {
		normal.names[i] = jsonString(name)
	}
	return normal.names, nil
}

// jsonString escapes what JSON requires and what can steer a terminal. The set
// is spelt out, because Unicode's own classes grow and the bytes must not change.
func jsonString(text string) string {
	b := append(make([]byte, 0, len(text)+2), '"')
	for _, c := range text {
		switch {
		case c == '"' || c == '\\':
			b = append(b, '\\', byte(c))
		case c == '\n':
			b = append(b, `\n`...)
		case c == '\t':
			b = append(b, `\t`...)
		case c < 0x20, 0x7f <= c && c <= 0x9f, c == 0x061c, c == 0x200e, c == 0x200f,
			0x2028 <= c && c <= 0x202e, 0x2066 <= c && c <= 0x2069, c == 0xfeff:
			b = fmt.Appendf(b, `\u%04x`, c)
		default:
			b = utf8.AppendRune(b, c)
		}
	}
	return string(append(b, '"'))
}

// A writer buffers the text and keeps the first error.
type writer struct {
	dst           io.Writer
	buf           []byte
	written       int64
	members       int
	agents, items []string // quoted
	err           error
}

func (w *writer) put(text string) {
	if w.buf = append(w.buf, text...); len(w.buf) >= 64<<10 {
		w.flush()
	}
}

func (w *writer) flush() {
	if w.written += int64(len(w.buf)); w.err == nil && w.written > maxFileBytes {
		w.err = tooLarge("the document", maxFileBytes)
	}
	if w.err == nil {
		_, w.err = w.dst.Write(w.buf)
	}
	w.buf = w.buf[:0]
}

func (w *writer) key(name string) {
	if w.members++; w.members > 1 {
		w.put(",")
	}
	w.put("\n  \"" + name + "\": ")
}

// inline writes a list on one line.
func (w *writer) inline(length int, element func(int)) {
	w.put("[")
	for k := range length {
		if k > 0 {
			w.put(", ")
		}
		element(k)
	}
	w.put("]")
}

// block writes one element a line, each a level deeper than indent.
func (w *writer) block(opener, closer, indent string, length int, element func(int)) {
	w.put(opener)
	for k := 0; k < length && w.err == nil; k++ {
		if k > 0 {
			w.put(",")
		}
		w.put("\n  ")
		w.put(indent)
		element(k)
	}
	w.put("\n" + indent + closer)
}

func (w *writer) matrix(rows [][]*big.Rat) {
	w.block("[", "]", "  ", len(rows), func(i int) {
		w.inline(len(rows[i]), func(j int) { w.number(rows[i][j]) })
	})
}

func (w *writer) lottery(lottery fair.Lottery) {
	w.block("[", "]", "  ", len(lottery), func(k int) {
		w.put(`{"probability": `)
		w.number(lottery[k].Probability)
		w.put(`, "allocation": `)
		w.allocation(lottery[k].Allocation, "    ")
		w.put("}")
	})
}

func (w *writer) allocation(allocation fair.Allocation, indent string) {
	w.block("{", "}", indent, len(allocation), func(i int) {
		bundle := allocation[i]
		w.put(w.agents[i])
		w.put(": ")
		w.inline(len(bundle), func(k int) { w.put(w.items[bundle[k]]) })
	})
}

// number writes an integer that a float64 holds as a JSON number, and all else as a string.
func (w *writer) number(x *big.Rat) {
	if x.IsInt() && x.Num().IsInt64() {
		if v := x.Num().Int64(); -1<<53 <= v && v <= 1<<53 {
			w.buf = strconv.AppendInt(w.buf, v, 10)
			return
		}
	}
	text := x.RatString()
	if len(text) > rational.MaxDigits && w.err == nil {
		if _, err := rational.Parse(text); err != nil {
			w.err = fmt.Errorf("the document could not be read back: %w", err)
		}
	}
	w.put(`"`)
	w.put(text)
	w.put(`"`)
}
