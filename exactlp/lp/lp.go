// Package lp reads linear programs in the CPLEX LP format, with every number exact.
//
// A file has an objective after Minimize or Maximize, rows after Subject To, bounds after Bounds,
// and End. A variable is at least 0 unless Bounds says otherwise. Integer, semi-continuous,
// quadratic and SOS features are refused. Where solvers differ, the model has a warning;
// docs/lp.md lists the cases.
//
// The options, the model and the errors are those of package [mps].
package lp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/certify-fair/certify/exactlp/internal/source"
	"github.com/certify-fair/certify/exactlp/mps"
)

// Read reads one problem, plain or gzipped. A fault in the text is an [*mps.SyntaxError].
func Read(ctx context.Context, r io.Reader, options mps.Options) (*mps.Model, error) {
	limit := cmp.Or(options.MaxBytes, mps.DefaultMaxBytes)
	text, err := source.Text(ctx, r, limit)
	if err != nil {
		return nil, err
	}
	return parse(ctx, text, limit)
}

// ReadEither reads a problem in LP or MPS format. The start of the text tells which. If it is
// the start of neither, a file name that ends in .lp or .lp.gz means LP, and any other MPS.
func ReadEither(ctx context.Context, r io.Reader, name string, options mps.Options) (*mps.Model, error) {
	limit := cmp.Or(options.MaxBytes, mps.DefaultMaxBytes)
	text, err := source.Text(ctx, r, limit)
	if err != nil {
		return nil, err
	}
	start := strings.TrimSpace(text)
	if lpStart.MatchString(start) || lpName.MatchString(name) && !mpsStart.MatchString(start) {
		return parse(ctx, text, limit)
	}
	return mps.Read(ctx, strings.NewReader(text), options)
}

var (
	lpStart  = regexp.MustCompile(`(?i)^(\\|/[*/]|(` + objectiveWords + `)\b)`)
	mpsStart = regexp.MustCompile(`(?i)^(\*|(NAME|ROWS|OBJSENSE?|OBJNAME)\b)`)
	lpName   = regexp.MustCompile(`(?i)\.lp(\.gz)?$`)
)

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

func parse(ctx context.Context, text string, limit int64) (model *mps.Model, err error) {
	if !utf8.ValidString(text) { // CPLEX writes ISO 8859-1, which this extends
		if text, err = charmap.Windows1252.NewDecoder().String(text); err != nil {
			return nil, err
		}
	}
	p := newParser(ctx, lineEnds.Replace(text), limit)
	switch err := p.readFile(); {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case errors.Is(err, mps.ErrTooLarge):
		return nil, fmt.Errorf("line %d: %w", p.last.line, err)
	case err != nil:
		return nil, err
	}
	return p.finish(), nil
}
