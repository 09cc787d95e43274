package document

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"
)

// readDelimited reads CSV and its relatives. It does not use encoding/csv, which
// refuses spaces around quotes and old Mac line ends, and copies every cell.
func (r *reader) readDelimited(text string) (*Document, error) {
	line := 1
	for ; line <= r.opts.Skip && text != ""; line++ {
		_, text = cutLine(text)
	}
	separator, declared := declaredSeparator(text)
	if declared {
		_, text = cutLine(text)
		line++
	} else {
		separator = detectSeparator(text)
	}
	t := &table{reader: r, separator: separator}
	var cells []cell
	for text != "" {
		s := splitter{text: text, separator: separator}
		var err error
		if cells, err = s.record(cells[:0], math.MaxInt); err != nil {
			return nil, fmt.Errorf("line %d, column %d: %w", line, s.width, err)
		}
		if err := t.add(record{line: line, raw: text[:s.pos], width: max(s.width, 1)}, cells); err != nil {
			return nil, err
		}
		line += 1 + s.breaks
		text = text[s.pos:]
	}
	return t.read()
}

// declaredSeparator reads Excel's first line, "sep=;".
func declaredSeparator(text string) (byte, bool) {
	line, _ := cutLine(text)
	if len(line) > 1 && line[0] == '"' {
		line = strings.Replace(line[1:], `"`, "", 1)
	}
	if len(line) < 5 || !strings.EqualFold(line[:4], "sep=") || !isASCII(line) || strings.Trim(line[5:], " "+line[4:5]) != "" {
		return 0, false
	}
	return line[4], true
}

// detectSeparator picks the separator under which most of the first lines look
// like rows of values. The comma comes late, as it is also found inside numbers.
func detectSeparator(text string) byte {
	const candidates, sampleLines, sampleCells = "\t;,|", 50, 20
	var sample []string
	for rest := text; rest != "" && len(sample) < sampleLines; {
		var line string
		if line, rest = cutLine(rest); strings.TrimSpace(line) != "" {
			sample = append(sample, line[:min(len(line), 1<<20)])
		}
	}
	best, bestScore := byte(','), 0
	for _, separator := range []byte(candidates) {
		score := 0
		for _, line := range sample {
			s := splitter{text: line, separator: separator}
			switch cells, err := s.record(nil, sampleCells); {
			case err != nil || s.width < 2:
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

func endsInOtherField(c cell) bool {
	k := strings.LastIndexAny(c.text, "\t;|")
	return k >= 0 && isNumber(cell{text: strings.TrimSpace(c.text[k+1:])})
}

// looksLikeValues accepts numbers, which may follow a name or two.
func looksLikeValues(cells []cell) bool {
	numbers := 0
	for _, c := range cells {
		switch {
		case strings.HasSuffix(c.text, ",") || strings.HasSuffix(c.text, ";"):
			return false // What split the line is only padding after the real separator.
		case c.class() == numberClass:
			numbers++
		case c.class() == nameClass && (numbers > 0 || c.column > 1):
			return false
		}
	}
	return numbers > 0 && (cells[len(cells)-1].column > 0 || !strings.ContainsAny(cells[0].text, ",;"))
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
func (s *splitter) record(cells []cell, limit int) ([]cell, error) {
	text, separator := s.text, s.separator
	for i := 0; len(cells) < limit; i++ {
		for i < len(text) && s.isPadding(text[i]) {
			i++
		}
		start := i
		if s.width++; s.width > maxColumns {
			return nil, errTooManyColumns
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
		if content = trimCell(content); content != "" {
			cells = append(cells, cell{text: content, column: int32(s.width - 1)})
		} else if separator == ' ' && i == start {
			s.width--
		}
		if i == len(text) || text[i] == '\n' || text[i] == '\r' {
			_, rest := cutLine(text[i:])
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
	if breaks := lineBreaks(content); breaks > 0 {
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

// trimCell removes the spaces and the invisible characters around a cell.
func trimCell(text string) string {
	if text == "" || '!' <= text[0] && text[0] <= '~' && '!' <= text[len(text)-1] && text[len(text)-1] <= '~' {
		return text
	}
	return strings.TrimFunc(text, func(c rune) bool {
		return unicode.IsSpace(c) || c == 0 || c == '\ufeff' || c == '\u200b' || unicode.Is(unicode.Bidi_Control, c)
	})
}
