// Package delimited cuts CSV, TSV and their relatives into the cells of a table.
package delimited

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/fair/document/internal/table"
	"github.com/certify-fair/certify/internal/text/phrase"
)

// Read cuts CSV or one of its relatives into a table. It does not use encoding/csv, which
// refuses spaces around quotes and old Mac line ends, and copies every cell.
func Read(r *reading.Reader, text string, opts table.Options) (*table.Table, error) {
	line := 1
	for ; line <= opts.Skip && text != ""; line++ {
		_, text = reading.CutLine(text)
	}
	separator, declared := declaredSeparator(text)
	if declared {
		_, text = reading.CutLine(text)
		line++
	} else {
		separator = detectSeparator(text)
	}
	t := &table.Table{Reader: r, Opts: opts, Separator: separator}
	t.Split = func(raw string, cells []table.Cell, limit int) []table.Cell {
		s := splitter{text: raw, separator: separator}
		cells, _ = s.record(cells, limit) // It was split once without an error.
		return cells
	}
	var cells []table.Cell
	for text != "" {
		s := splitter{text: text, separator: separator}
		var err error
		if cells, err = s.record(cells[:0], math.MaxInt); err != nil {
			return nil, fmt.Errorf("line %d, column %d: %w", line, s.width, err)
		}
		if err := t.Add(table.Record{Line: line, Raw: text[:s.pos], Width: max(s.width, 1)}, cells); err != nil {
			return nil, err
		}
		line += 1 + s.breaks
		text = text[s.pos:]
	}
	return t, nil
}

// declaredSeparator reads Excel's first line, "sep=;".
func declaredSeparator(text string) (byte, bool) {
	line, _ := reading.CutLine(text)
	if len(line) > 1 && line[0] == '"' {
		line = strings.Replace(line[1:], `"`, "", 1)
	}
	if len(line) < 5 || !strings.EqualFold(line[:4], "sep=") || !reading.IsASCII(line) || strings.Trim(line[5:], " "+line[4:5]) != "" {
		return 0, false
	}
	return line[4], true
}

// detectSeparator picks the separator under which most of the first lines look
// like rows of values. The comma comes late, as it is also found inside numbers.
func detectSeparator(text string) byte {
	const candidates, sampleLines, sampleCells, mostCells = "\t;,|", 50, 20, 200
	var sample []string
	for rest := text; rest != "" && len(sample) < sampleLines; {
		var line string
		if line, rest = reading.CutLine(rest); strings.TrimSpace(line) != "" {
			sample = append(sample, line[:min(len(line), 1<<20)])
		}
	}
	best, bestScore, regular := byte(','), 0, map[byte]int{}
	for _, separator := range []byte(candidates) {
		score, widths := 0, map[int]int{}
		for _, line := range sample {
			s := splitter{text: line, separator: separator}
			cells, err := s.record(nil, mostCells)
			if err != nil || s.width < 2 {
				continue
			}
			if separator != ',' || partingComma.MatchString(line) {
				widths[s.width]++
			}
			regular[separator] = max(regular[separator], widths[s.width])
			switch cells = cells[:min(len(cells), sampleCells)]; {
			case separator == ',' && slices.ContainsFunc(cells, endsInOtherField): // as "Ann;1" of "Ann;1,5"
			case looksLikeValues(cells):
				score += 2
			default:
				score++
			}
		}
		if score > bestScore {
			best, bestScore = separator, score
		}
	}
	// A bar or a semicolon inside cells, as in "3|1|2", gives fewer lines of one width than the real separator.
	for _, separator := range []byte(candidates) {
		if (best == ';' || best == '|') && regular[separator] > max(regular[best], 1) {
			best = separator
		}
	}
	// Names hold spaces too, so spaces count only where nothing else splits a row of values.
	if len(sample) > 0 {
		s := splitter{text: sample[len(sample)-1], separator: ' '}
		cells, err := s.record(nil, sampleCells)
		if err == nil && len(cells) > 1 && looksLikeValues(cells) && !strings.Contains(s.text, string(best)) && !strings.Contains(s.text, ",") {
			return ' '
		}
	}
	return best
}

// partingComma matches one that is no decimal mark, and is not as in "Lee, Kim".
var partingComma = regexp.MustCompile(`\D,\S|,[^\d\s]`)

func endsInOtherField(c table.Cell) bool {
	k := strings.LastIndexAny(c.Text, "\t;|")
	return k >= 0 && table.IsNumber(table.Cell{Text: strings.TrimSpace(c.Text[k+1:])})
}

// looksLikeValues accepts numbers, which may follow a name or two.
func looksLikeValues(cells []table.Cell) bool {
	numbers := 0
	for _, c := range cells {
		switch {
		case strings.HasSuffix(c.Text, ",") || strings.HasSuffix(c.Text, ";"):
			return false // What split the line is only padding after the real separator.
		case c.Class() == table.NumberClass:
			numbers++
		case c.Class() == table.NameClass && (numbers > 0 || c.Column > 1):
			return false
		}
	}
	return numbers > 0 && (cells[len(cells)-1].Column > 0 || !strings.ContainsAny(cells[0].Text, ",;"))
}

// A splitter cuts one record off the front of text. The separator ' ' stands
// for any run of spaces and tabs.
type splitter struct {
	text      string
	separator byte
	pos       int
	width     int // cells so far, empty ones too
	breaks    int // line ends inside quotes
}

// record appends the cells that are not empty, and stops early after limit of them.
func (s *splitter) record(cells []table.Cell, limit int) ([]table.Cell, error) {
	text, separator := s.text, s.separator
	for i := 0; len(cells) < limit; i++ {
		for i < len(text) && s.isPadding(text[i]) {
			i++
		}
		start := i
		if s.width++; s.width > table.MaxColumns {
			return nil, table.ErrTooManyColumns
		}
		var content string
		if i < len(text) && text[i] == '"' {
			var err error
			if content, i, err = s.quoted(i); err != nil {
				return nil, err
			}
		} else {
			for ; i < len(text); i++ {
				if c := text[i]; c == separator || c <= '\r' && (c == '\n' || c == '\r' || c == '\t' && separator == ' ') {
					break
				}
			}
			content = text[start:i]
		}
		if content = table.TrimCell(content); content != "" {
			cells = append(cells, table.Cell{Text: content, Column: int32(s.width - 1)})
		} else if separator == ' ' && i == start {
			s.width--
		}
		if i == len(text) || text[i] == '\n' || text[i] == '\r' {
			_, rest := reading.CutLine(text[i:])
			s.pos = len(text) - len(rest)
			break
		}
	}
	return cells, nil
}

func (s *splitter) isPadding(c byte) bool { return c == ' ' || c == '\t' && s.separator != '\t' }

// quoted reads the cell whose opening quote is at start, and returns where it ends.
func (s *splitter) quoted(start int) (content string, end int, err error) {
	text := s.text
	for end = start + 1; ; end += 2 {
		k := strings.IndexByte(text[end:], '"')
		if k < 0 {
			return "", 0, errors.New("the quote that opens this cell is never closed")
		}
		if end += k; !strings.HasPrefix(text[end:], `""`) {
			break
		}
	}
	content = strings.ReplaceAll(text[start+1:end], `""`, `"`)
	if breaks := phrase.LineBreaks(content); breaks > 0 {
		s.breaks += breaks
		content = strings.ReplaceAll(strings.ReplaceAll(content, "\r\n", "\n"), "\r", "\n")
	}
	for end++; end < len(text); end++ {
		switch c := text[end]; {
		case c == s.separator || c == '\n' || c == '\r' || s.separator == ' ' && c == '\t':
			return content, end, nil
		case !s.isPadding(c):
			return "", 0, errors.New(`text follows the closing quote: inside quotes, a quote is written ""`)
		}
	}
	return content, end, nil
}
