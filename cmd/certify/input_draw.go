package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/certify-fair/certify/cmd/certify/internal/audit"
	"github.com/certify-fair/certify/fair/document"
)

// admitDraw sees to it that no command passes on a false result, or an announcement whose subject the flags may have changed.
func (f *input) admitDraw(cmd *cobra.Command, doc *document.Document, path string) error {
	if f.announced = doc.Draw != nil; !f.announced {
		return nil
	}
	for _, given := range f.given {
		flag, _, _ := strings.Cut(given, "=")
		if slices.Contains([]string{"--encoding", "--input-format"}, flag) {
			continue
		}
		if f.needsDraw {
			return fmt.Errorf("%s: a draw is announced, and %s could change what was announced; leave it out", sourceName(path), flag)
		}
		setDrawAside(cmd, doc, flag+" may change what was announced")
		return nil
	}
	if err := audit.Repeat(doc); err != nil {
		return fmt.Errorf("%w: %s: the result of the draw is false\n%w", statusRefuted, sourceName(path), err)
	}
	return nil
}

// setDrawAside leaves a document with its lottery alone.
func setDrawAside(cmd *cobra.Command, doc *document.Document, reason string) {
	if doc.Draw != nil {
		warn(cmd, reason+`, so this is about the lottery alone; "certify audit" checks the draw`)
		doc.Draw, doc.Drawn = nil, nil
	}
}

func demandLottery(doc *document.Document, path string) error {
	if doc.Lottery == nil && doc.Allocation == nil {
		return fmt.Errorf(`%s: there is no lottery to draw from; compute one with "certify allocate" (--rule faithful rounds a fractional allocation)`, sourceName(path))
	}
	return nil
}
