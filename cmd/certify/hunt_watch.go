package main

import (
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/certify-fair/certify/cmd/certify/internal/atomicfile"
	"github.com/certify-fair/certify/counterexamples"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/rational"
)

// A huntWatch follows a hunt. It shows the progress and each new record, and saves the best so far.
type huntWatch struct {
	*huntCommand
	cmd    *cobra.Command
	line   *progress
	began  time.Time
	best   *document.Document
	record string // the last that was shown
	saving bool   // a pipe or a device gets only the last document
}

func (c *huntCommand) watch(cmd *cobra.Command) *huntWatch {
	return &huntWatch{huntCommand: c, cmd: cmd, line: startProgress(cmd, "hunting"), began: time.Now(), saving: atomicfile.Replaceable(c.path)}
}

func (w *huntWatch) update(r counterexamples.HuntResult) {
	if best := bestOf(r); best != w.best {
		w.best = best
		if r.Counterexample == nil {
			w.announce(r)
		}
		if w.saving {
			if err := saveDocument(w.path, best); err != nil {
				w.say(fmt.Sprintf("warning: %v; the hunt goes on, and tries again at its end", err))
				w.saving = false
			}
		}
	}
	w.line.set(huntStatus(r, time.Since(w.began)))
}

// announce shows a record, unless shrinking has changed only its values.
func (w *huntWatch) announce(r counterexamples.HuntResult) {
	in := r.Record.Document.Instance
	record := fmt.Sprintf("%s with %d x %d", rational.Describe(r.Record.Existence.Ratio.Rat), in.N(), in.M())
	if record != w.record {
		w.record = record
		w.say(fmt.Sprintf("record: %s, after %d tried", record, r.Tried))
	}
}

// say writes a line to standard error, above the progress line.
func (w *huntWatch) say(text string) {
	w.line.stop()
	fmt.Fprintln(w.cmd.ErrOrStderr(), text)
	w.line = startProgress(w.cmd, "hunting")
}

// bestOf returns the counterexample, or else the record, or nil.
func bestOf(r counterexamples.HuntResult) *document.Document {
	switch {
	case r.Counterexample != nil:
		return r.Counterexample.Document
	case r.Record != nil:
		return r.Record.Document
	}
	return nil
}

// huntStatus is the progress line.
func huntStatus(r counterexamples.HuntResult, elapsed time.Duration) string {
	if r.Counterexample != nil {
		in := r.Counterexample.Document.Instance
		return fmt.Sprintf("found a counterexample; shrinking it, now %d x %d", in.N(), in.M())
	}
	status := fmt.Sprintf("tried %d, %.0f a second", r.Tried, float64(r.Tried)/max(elapsed, time.Millisecond).Seconds())
	if r.Record != nil {
		status += ", record " + rational.Describe(r.Record.Existence.Ratio.Rat)
	}
	if r.Margin != nil && r.Margin.Sign() > 0 {
		status += ", closest margin " + rational.Decimal(r.Margin, 4)
	}
	if r.Undecided > 0 {
		status += fmt.Sprintf(", %d undecided", r.Undecided)
	}
	return status
}
