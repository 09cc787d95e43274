package main

import (
	"cmp"
	"io"

	"github.com/spf13/cobra"

	"github.com/certify-fair/certify/certify/report"
	"github.com/certify-fair/certify/cmd/certify/internal/atomicfile"
	"github.com/certify-fair/certify/cmd/certify/internal/page"
	"github.com/certify-fair/certify/fair/document"
)

// handouts holds the flags that write pages for the participants of a draw.
type handouts struct{ html, slips string }

func (h *handouts) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&h.html, "html", "", "also write a page for all participants to `FILE`")
	cmd.Flags().StringVar(&h.slips, "slips", "", "also write a private page for each person into `DIR`")
}

func (h *handouts) checkFlags(cmd *cobra.Command, inputs []string) error {
	return cmp.Or(checkDestination(cmd, "html", inputs...), checkSlipsDirectory(cmd), checkApart(cmd))
}

// write takes a lottery, with its draw as far as that has come, and the report on its claims.
func (h *handouts) write(doc *document.Document, r *report.Check) error {
	if h.html != "" {
		if err := atomicfile.Write(h.html, func(w io.Writer) error { return page.Write(w, doc, &r.Report, r.Digest) }); err != nil {
			return err
		}
	}
	if h.slips == "" {
		return nil
	}
	return writeSlips(h.slips, doc, r.Digest)
}
