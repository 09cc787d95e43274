package report

import (
	"github.com/certify-fair/certify/certify/report/internal/format1"
	"github.com/certify-fair/certify/internal/text/jsonlayout"
)

// NewestFormat is the last format that this package reads and writes.
const NewestFormat = 2

// Format returns the format that [Write] gives a report. It is 1 if the first
// release knows all that is in the report, and otherwise 2, which that release refuses.
func Format(r Report) (int, error) {
	fields, err := jsonlayout.Compact(r)
	if err != nil {
		return 0, err
	}
	format, _ := formatOf(r, fields)
	return format, nil
}

// formatOf takes the JSON of the report's own fields. With format 2 comes the reason.
func formatOf(r Report, fields []byte) (format int, novelty error) {
	if novelty := format1.Holds(r.Command(), fields, DocumentOf(r)); novelty != nil {
		return 2, novelty
	}
	return 1, nil
}
