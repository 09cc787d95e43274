package textfile

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/certify-fair/certify/internal/text/phrase"
)

const byteOrderMark = "\ufeff"

// Decode turns a file's bytes into UTF-8 text, with its lines where they were.
// The note, if any, says which encoding was assumed.
func Decode(data, encodingName string) (text, note string, err error) {
	enc, err := encodingOf(data, encodingName)
	if err != nil {
		return "", "", err
	}
	text = data
	if enc != nil {
		if text, err = enc.NewDecoder().String(data); err != nil {
			return "", "", fmt.Errorf("cannot decode the text: %w", err)
		}
	}
	text = strings.TrimLeft(text, byteOrderMark)
	text = strings.TrimRight(text, "\x1a\x00") // the end marks of DOS and of C
	if head := text[:min(len(text), 512)]; strings.Count(head, "\x00") > max(2, len(head)/8) || strings.HasPrefix(head, "%PDF-") {
		return "", "", errBinary
	}
	if !utf8.ValidString(text) {
		text, note = fromWindows1252(text)
	}
	if text = unfence(text); strings.TrimSpace(text) == "" {
		return "", "", errors.New("the file is empty")
	}
	return text, note, nil
}

// encodingOf returns the encoding that data marks or the user named, or nil for UTF-8.
func encodingOf(data, name string) (encoding.Encoding, error) {
	little, big := unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	switch {
	case strings.HasPrefix(data, byteOrderMark):
		return nil, nil
	case strings.HasPrefix(data, "\xff\xfe\x00\x00"), strings.HasPrefix(data, "\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM), nil
	case strings.HasPrefix(data, "\xff\xfe"):
		return little, nil
	case strings.HasPrefix(data, "\xfe\xff"):
		return big, nil
	case name != "":
		enc, err := htmlindex.Get(name)
		if err != nil {
			return nil, fmt.Errorf("unknown encoding %s: --encoding takes a name such as windows-1251, shift_jis or macintosh", phrase.Quote(name))
		}
		return enc, nil
	}
	// Unmarked UTF-16 shows by the zero half of each ASCII character.
	var zeros [2]int
	head := data[:min(len(data), 512)]
	for i := range len(head) {
		if head[i] == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case zeros[0] == 0 && zeros[1] > len(head)/4:
		return little, nil
	case zeros[1] == 0 && zeros[0] > len(head)/4:
		return big, nil
	}
	return nil, nil
}

// fromWindows1252 decodes the bytes that are not UTF-8. Going byte by byte also
// suits a file that was edited in both encodings.
func fromWindows1252(data string) (decoded, note string) {
	var text strings.Builder
	text.Grow(len(data) + len(data)/16)
	first := -1
	for i, c := range data {
		if c == utf8.RuneError && !strings.HasPrefix(data[i:], "\ufffd") {
			c = charmap.Windows1252.DecodeByte(data[i])
			if first < 0 {
				first = i
			}
		}
		text.WriteRune(c)
	}
	return text.String(), fmt.Sprintf("line %d is not UTF-8, so the text is read as Windows-1252; if names look wrong, give --encoding", phrase.LineBreaks(data[:first])+1)
}

// unfence removes the code fence around text that was copied from Markdown.
func unfence(text string) string {
	inner := strings.TrimSpace(text)
	if !strings.HasPrefix(inner, "```") || !strings.HasSuffix(inner, "\n```") {
		return text
	}
	above := text[:strings.Index(text, "```")]
	return above + inner[strings.IndexAny(inner, "\r\n"):len(inner)-len("```")]
}
