// Package mps reads linear programs from MPS files, with every number exact.
//
// It reads fixed and free format, plain or gzipped, and tells them apart by itself. The sections
// are NAME, OBJSENSE, OBJNAME, ROWS, COLUMNS, RHS, RANGES, BOUNDS and ENDATA. Where solvers differ:
//
//   - The first N row is the objective, unless OBJNAME names another. Other N rows are kept, unbounded.
//   - A right-hand side on the objective row is the negated constant of the objective, with a warning.
//   - PuLP's comment *SENSE:Maximize counts, with a warning, unless there is an OBJSENSE.
//   - Of several RHS, RANGES or BOUNDS sets, the first counts, with a warning.
//   - A negative UP bound on a column with no stated lower bound makes that −∞, with a warning.
//   - MI leaves the upper bound alone.
//   - A bound, right-hand side or range is infinite if it is written Inf or Infinity.
//     From 1e20 up it is still a number, with a warning.
//   - Integer, semi-continuous, quadratic and SOS features are refused.
package mps

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/certify-fair/certify/exactlp"
	"github.com/certify-fair/certify/exactlp/internal/source"
)

// DefaultMaxBytes is the default for Options.MaxBytes.
const DefaultMaxBytes = 128 << 20

// Options tunes Read. The zero value works.
type Options struct {
	// MaxBytes limits the text after decompression, and separately the memory of its numbers.
	// Zero means DefaultMaxBytes.
	MaxBytes int64
}

// Model is a problem with the names that its file gave.
type Model struct {
	Name          string
	Problem       *exactlp.Problem // equal numbers share pointers
	Rows, Columns []string         // by position in Problem; the objective is not a row
	Warnings      []string         // where another reader might take the file differently
}

// SyntaxError reports a line that cannot be read.
type SyntaxError struct {
	Line    int // from 1
	Message string
}

func (e *SyntaxError) Error() string { return fmt.Sprintf("line %d: %s", e.Line, e.Message) }

// ErrTooLarge is wrapped by the error for input beyond Options.MaxBytes.
var ErrTooLarge = source.ErrTooLarge

// Read reads one problem. A fault in the text is a *SyntaxError.
func Read(ctx context.Context, r io.Reader, options Options) (*Model, error) {
	limit := cmp.Or(options.MaxBytes, DefaultMaxBytes)
	text, err := source.Text(ctx, r, limit)
	if err != nil {
		return nil, err
	}
	// Fixed format goes first, because only it keeps the spaces in names.
	fixed := newParser(true, limit)
	fixedModel, fixedErr := fixed.parse(ctx, text)
	var fault *SyntaxError
	if fixedErr == nil && fixed.spacedLine == 0 || fixedErr != nil && !errors.As(fixedErr, &fault) {
		return fixedModel, fixedErr
	}
	free := newParser(false, limit)
	model, err := free.parse(ctx, text)
	if errors.As(err, &fault) && (fixed.section == "ENDATA" || free.section != "ENDATA" && free.line < fixed.line) {
		return fixedModel, fixedErr // the format that read further is the file's
	}
	if err == nil && fixedErr == nil {
		model.Warnings = append(model.Warnings, fmt.Sprintf("line %d: the file fits both formats, and is read as free: no name holds a space", fixed.spacedLine))
	}
	return model, err
}
