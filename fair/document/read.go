package document

import (
	"errors"
	"fmt"
	"io"
	"math/big"
	"os"
	"path/filepath"
	"strings"

	"github.com/certify-fair/certify/fair"
)

// ReadFile is [Read] for the file at path.
func ReadFile(path string, opts Options) (doc *Document, notes []string, err error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, nil, fmt.Errorf("%s%w", about(path), withoutPath(err))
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
	r := &reader{name: name, opts: opts}
	if doc, err = r.read(src); err != nil {
		return nil, nil, fmt.Errorf("%s%w", about(name), err)
	}
	return doc, r.notes, nil
}

// ReadEmbedded reads a JSON object, such as a report, that has a document under
// key. In one pass it returns the document (nil if it is absent or null) and the
// object without it, for encoding/json. No object in it may repeat a key.
func ReadEmbedded(src io.Reader, name, key string) (doc *Document, rest []byte, err error) {
	r := &reader{name: name}
	if doc, rest, err = r.readEmbedded(src, key); err != nil {
		return nil, nil, fmt.Errorf("%s%w", about(name), err)
	}
	return doc, rest, nil
}

// A reader holds what the readers of all formats share while one file is read.
type reader struct {
	name    string
	opts    Options
	numbers *pool
	notes   []string
}

func (r *reader) notef(format string, args ...any) {
	r.notes = append(r.notes, about(r.name)+fmt.Sprintf(format, args...))
}

func (r *reader) read(src io.Reader) (*Document, error) {
	if err := r.opts.validate(); err != nil {
		return nil, err
	}
	data, err := load(src, r.vet)
	if err != nil {
		return nil, err
	}
	return r.parse(data)
}

// vet refuses a stream whose head is already past a limit, whatever may follow.
func (r *reader) vet(head string) error {
	if strings.Contains(head, "```") { // Until a code fence closes, the format is not known.
		return nil
	}
	_, err := (&reader{name: r.name, opts: r.opts}).parse(head)
	for _, limit := range []error{errTooManyAgents, errTooManyItems, errTooManyColumns, errNesting} {
		if errors.Is(err, limit) {
			return err
		}
	}
	return nil
}

func (r *reader) parse(data string) (doc *Document, err error) {
	format := r.opts.Format
	switch {
	case strings.HasPrefix(data, oleMagic):
		return nil, errors.New("this is an old Excel file (xls) or has a password: save it as xlsx or CSV, without one")
	case format == "" && strings.HasPrefix(data, zipMagic):
		format = XLSX
	case format != XLSX:
		if data, err = r.decode(data); err != nil {
			return nil, err
		}
	}
	if format == "" {
		if format, err = r.detect(data); err != nil {
			return nil, err
		}
	}
	if err := r.opts.suit(format); err != nil {
		return nil, err
	}
	r.numbers = newPool(len(data))
	switch format {
	case JSON:
		return r.readJSON(data)
	case XLSX:
		return r.readWorkbook(data)
	case Spliddit:
		return r.readSpliddit(data)
	case PrefLib:
		return r.readPrefLib(data)
	}
	return r.readDelimited(data)
}

// detect tells the format of text from its content and the file's name.
func (r *reader) detect(text string) (Format, error) {
	extension := filepath.Ext(strings.TrimSuffix(strings.ToLower(r.name), ".gz"))
	table := extension == ".csv" || extension == ".tsv"
	start := strings.TrimSpace(text)
	switch {
	case start[0] == '{', strings.HasPrefix(start, "[["), start[0] == '[' && !table, extension == ".json":
		return JSON, nil
	case table:
		return CSV, nil
	case extension == ".instance":
		return Spliddit, nil
	case extension == ".cat", start[0] == '#' && strings.Contains(text, "# NUMBER ALTERNATIVES"):
		return PrefLib, nil
	case strings.HasPrefix(start, "//"), strings.HasPrefix(start, "/*"):
		return JSON, nil // for its message about comments
	}
	return splidditOrTable(text)
}

// instance puts the parts together. A nil roster stands for the unnamed.
func (r *reader) instance(agents, items *roster, values [][]*big.Rat, costs bool) (*fair.Instance, error) {
	if len(values) == 0 {
		return nil, errors.New("there are no agents")
	}
	if agents == nil {
		agents = numbered(agentSide, len(values))
	}
	if items == nil {
		items = numbered(itemSide, len(values[0]))
	}
	in := &fair.Instance{Agents: agents.names, Items: items.names, Values: values}
	if err := in.Validate(); err != nil {
		return nil, err
	}
	if costs {
		r.noteNegativeCost(in)
	}
	return in, nil
}

func (r *reader) noteNegativeCost(in *fair.Instance) {
	for i, row := range in.Values {
		for j, v := range row {
			if v.Sign() > 0 {
				r.notef("the cost of %s to %s is negative, so it is read as a good", quote(in.Items[j]), quote(in.Agents[i]))
				return
			}
		}
	}
}

// filled returns n rows of m copies of x, in one block of memory.
func filled(n, m int, x *big.Rat) [][]*big.Rat {
	block := make([]*big.Rat, n*m)
	if x != nil {
		for k := range block {
			block[k] = x
		}
	}
	rows := make([][]*big.Rat, n)
	for i := range rows {
		rows[i] = block[i*m : (i+1)*m : (i+1)*m]
	}
	return rows
}

// transposed turns rows of the given width into columns.
func transposed(rows [][]*big.Rat, width int) [][]*big.Rat {
	columns := filled(width, len(rows), nil)
	for i, row := range rows {
		for j, x := range row {
			columns[j][i] = x
		}
	}
	return columns
}

// sides says what the rows and the columns of the values stand for.
func (r *reader) sides() (rows, columns side) {
	if r.opts.Transpose {
		return itemSide, agentSide
	}
	return agentSide, itemSide
}

// checkShape is checkSize for rows of one side and columns of the other.
func checkShape(rowSide side, rows, columns int) error {
	if rowSide == itemSide {
		return checkSize(columns, rows)
	}
	return checkSize(rows, columns)
}
