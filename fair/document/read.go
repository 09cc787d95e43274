package document

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/certify-fair/certify/fair/document/internal/delimited"
	"github.com/certify-fair/certify/fair/document/internal/jsondoc"
	"github.com/certify-fair/certify/fair/document/internal/preflib"
	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/fair/document/internal/spliddit"
	"github.com/certify-fair/certify/fair/document/internal/table"
	"github.com/certify-fair/certify/fair/document/internal/xlsx"
	"github.com/certify-fair/certify/internal/kernel/jsonscan"
	"github.com/certify-fair/certify/internal/kernel/numpool"
	"github.com/certify-fair/certify/internal/text/phrase"
	"github.com/certify-fair/certify/internal/text/textfile"
	"github.com/certify-fair/certify/internal/written"
)

// ReadFile is [Read] for the file at path.
func ReadFile(path string, opts Options) (doc *Document, notes []string, err error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, nil, fmt.Errorf("%s%w", phrase.About(path), textfile.WithoutPath(err))
	}
	defer func() { _ = f.Close() }()
	return Read(f, path, opts)
}

// Read reads a file in any format. The name starts every note and error, and
// its extension helps to tell the format; it may be empty. Each note is a
// sentence about something that the reader assumed, skipped or changed.
//
// Claims are parsed, but not held against the instance: see [fair.Claim.Validate].
func Read(src io.Reader, name string, opts Options) (doc *Document, notes []string, err error) {
	return file{name: name, Options: opts}.read(src)
}

// ReadChances is [Read] for a matrix of chances without values: a table, a JSON
// matrix, or a document's "fractional". They come back as Fractional, with an
// instance in which every item is worth 1 and has the seats that its chances need.
// Whole numbers whose rows and columns all have one sum are divided by it.
func ReadChances(src io.Reader, name string, opts Options) (doc *Document, notes []string, err error) {
	return file{name: name, Options: opts, chances: true}.read(src)
}

// ReadEmbedded reads a JSON object, such as a report, that has a document under
// key. In one pass it returns the document (nil if it is absent or null) and the
// object without it, for encoding/json. No object in it may repeat a key.
func ReadEmbedded(src io.Reader, name, key string) (doc *Document, rest []byte, err error) {
	var read *written.Document
	text, err := textfile.Read(src)
	if err == nil {
		read, rest, err = jsondoc.ReadEmbedded(text, key)
	}
	if err != nil {
		return nil, nil, fmt.Errorf("%s%w", phrase.About(name), err)
	}
	return (*Document)(read), rest, nil
}

const (
	zipMagic = "PK\x03\x04"
	oleMagic = "\xd0\xcf\x11\xe0"
)

// A file is the name of one, with the options for reading it.
type file struct {
	name string
	Options
	chances bool // it holds chances, and not values
}

func (f file) read(src io.Reader) (*Document, []string, error) {
	r := f.reader()
	doc, err := f.load(r, src)
	if err != nil {
		return nil, nil, fmt.Errorf("%s%w", phrase.About(f.name), err)
	}
	for k, note := range r.Notes {
		r.Notes[k] = phrase.About(f.name) + note
	}
	return (*Document)(doc), r.Notes, nil
}

func (f file) reader() *reading.Reader {
	r := &reading.Reader{Options: f.shared()}
	r.Chances = f.chances
	return r
}

func (f file) load(r *reading.Reader, src io.Reader) (*written.Document, error) {
	if err := f.validate(); err != nil {
		return nil, err
	}
	if f.chances && (f.Instance != nil || f.Costs || r.Ranks || f.WordScores != nil || f.Unlisted != "" || len(r.Flags) > 0) {
		return nil, errors.New("a matrix of chances takes no options about values, entitlements or limits")
	}
	data, err := textfile.Load(src, f.vet)
	if err != nil {
		return nil, err
	}
	doc, err := f.parse(r, data)
	if err == nil && f.chances {
		doc.Instance, doc.Fractional, err = r.ChancesOf(doc.Instance)
	}
	return doc, err
}

// vet refuses a stream whose head is already past a limit, whatever may follow.
func (f file) vet(head string) error {
	if strings.Contains(head, "```") { // Until a code fence closes, the format is not known.
		return nil
	}
	_, err := f.parse(f.reader(), head)
	for _, limit := range []error{written.ErrTooManyAgents, written.ErrTooManyItems, table.ErrTooManyColumns, jsonscan.ErrNesting} {
		if errors.Is(err, limit) {
			return err
		}
	}
	return nil
}

func (f file) parse(r *reading.Reader, data string) (doc *written.Document, err error) {
	format := f.Format
	switch {
	case strings.HasPrefix(data, oleMagic):
		return nil, errors.New("this is an old Excel file (xls) or has a password: save it as xlsx or CSV, without one")
	case format == "" && strings.HasPrefix(data, zipMagic):
		format = XLSX
	case format != XLSX:
		var note string
		if data, note, err = textfile.Decode(data, f.Encoding); err != nil {
			return nil, err
		}
		if note != "" {
			r.Notef("%s", note)
		}
	}
	if format == "" {
		if format, err = f.detect(data); err != nil {
			return nil, err
		}
	}
	if err := f.suit(format); err != nil {
		return nil, err
	}
	r.Numbers = numpool.New(len(data))
	switch format {
	case JSON: // It settles its terms itself, since its outcome depends on them.
		return jsondoc.Read(r, data, jsondoc.Options{Instance: f.Instance, Records: f.forTables()})
	case XLSX:
		doc, err = xlsx.Read(r, data, f.Sheet, f.forTables())
	case Spliddit:
		doc, err = spliddit.Read(r, data)
	case PrefLib:
		doc, err = preflib.Read(r, data, f.extension())
	default:
		doc, err = delimited.Read(r, data, f.forTables())
	}
	if err != nil {
		return nil, err
	}
	return doc, r.Settle(doc.Instance)
}

// extension is that of the unpacked file, in lower case and without its dot.
func (f file) extension() string {
	return strings.TrimPrefix(filepath.Ext(strings.TrimSuffix(strings.ToLower(f.name), ".gz")), ".")
}

// detect tells the format of text from its content and the file's name.
func (f file) detect(text string) (Format, error) {
	extension := f.extension()
	tabular := extension == "csv" || extension == "tsv"
	start := strings.TrimSpace(text)
	switch {
	case start[0] == '{', strings.HasPrefix(start, "[["), start[0] == '[' && !tabular, extension == "json":
		return JSON, nil
	case tabular:
		return CSV, nil
	case extension == "instance":
		return Spliddit, nil
	case slices.Contains(preflib.Kinds, extension), start[0] == '#' && strings.Contains(text, "# NUMBER ALTERNATIVES"):
		return PrefLib, nil
	case strings.HasPrefix(start, "//"), strings.HasPrefix(start, "/*"):
		return JSON, nil // for its message about comments
	}
	if ok, err := spliddit.Recognize(text); ok || err != nil {
		return Spliddit, err
	}
	return CSV, nil
}
