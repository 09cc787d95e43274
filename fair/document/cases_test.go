package document

import (
	"fmt"
	"io"
	"math/big"
	"strconv"
	"strings"
	"testing"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/dev/sharedtest"
)

func TestMain(m *testing.M) { sharedtest.Main(m) }

// A readCase is a file with what must come of it: a document in the form that
// summary gives, or else an error.
type readCase struct {
	reason string
	file   string // its name
	text   string
	opts   Options
	want   string
	note   string // part of the notes; if empty, there must be none
	err    string // part of the error
}

func runCases(t *testing.T, defaultFile string, cases []readCase) {
	t.Helper()
	runCasesWith(t, Read, defaultFile, cases)
}

func runCasesWith(t *testing.T, read func(io.Reader, string, Options) (*Document, []string, error), defaultFile string, cases []readCase) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.reason, func(t *testing.T) {
			if c.file == "" {
				c.file = defaultFile
			}
			doc, notes, err := read(strings.NewReader(c.text), c.file, c.opts)
			if err != nil {
				if c.err == "" || !strings.Contains(err.Error(), c.err) {
					t.Fatalf("got the error: %v\nwant: %s%s", err, c.want, c.err)
				}
				wantPrintable(t, err.Error())
				return
			}
			if doc.Places != nil && doc.Places.Validate(doc.Instance) != nil {
				t.Error("some value is that of no place")
			}
			if got := summary(doc); got != c.want {
				t.Errorf("got:  %s %q\nwant: %s%s", got, notes, c.want, c.err)
			}
			if all := strings.Join(notes, "\n"); !strings.Contains(all, c.note) || c.note == "" && all != "" {
				t.Errorf("got the notes %q, want %q", notes, c.note)
			}
		})
	}
}

func wantPrintable(t *testing.T, message string) {
	t.Helper()
	if strings.ContainsFunc(message, func(c rune) bool { return !strconv.IsPrint(c) && c != '\n' }) {
		t.Errorf("this message is not safe for a terminal: %q", message)
	}
}

// summary is "agents|items|values", and then the outcome and the claims.
func summary(d *Document) string {
	matrix := func(rows [][]*big.Rat) string {
		var lines []string
		for _, row := range rows {
			var cells []string
			for _, x := range row {
				cells = append(cells, x.RatString())
			}
			lines = append(lines, strings.Join(cells, " "))
		}
		return strings.Join(lines, ";")
	}
	parts := []string{strings.Join(d.Instance.Agents, ","), strings.Join(d.Instance.Items, ","), matrix(d.Instance.Values)}
	if e := d.Instance.Entitlements; e != nil {
		parts = append(parts, "w="+matrix([][]*big.Rat{e}))
	}
	if d.Instance.Limits != nil {
		parts = append(parts, limitsSummary(d.Instance))
	}
	if d.Allocation != nil {
		parts = append(parts, fmt.Sprint(d.Allocation))
	}
	for _, e := range d.Lottery {
		parts = append(parts, fmt.Sprint(e.Probability.RatString(), ":", e.Allocation))
	}
	if d.Fractional != nil {
		parts = append(parts, "x="+matrix(d.Fractional))
	}
	for _, claim := range d.Claims {
		parts = append(parts, claim.String())
	}
	return strings.Join(parts, "|")
}

// limitsSummary gives the range of each agent's and each item's count, and the conflicts.
func limitsSummary(in *fair.Instance) string {
	b := in.Bounds()
	ranges := func(least, most []int, conflicts [][]int) string {
		var all []string
		for k := range least {
			text := strings.TrimSuffix(fmt.Sprint(least[k], "..", most[k]), fmt.Sprint(fair.NoLimit))
			if len(conflicts[k]) > 0 {
				text += fmt.Sprint("!", conflicts[k])
			}
			all = append(all, text)
		}
		return strings.Join(all, " ")
	}
	return ranges(b.AgentMinimums, b.AgentCapacities, b.AgentConflicts) + ";" + ranges(b.ItemMinimums, b.ItemCapacities, b.ItemConflicts)
}

// The instance that most cases spell, with names and without.
const (
	named   = "Ann,Bob|piano,car|6 3;5 4"
	unnamed = "a0,a1|g0,g1|6 3;5 4"
)
