package report_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/certify-fair/certify/certify/report"
	"github.com/certify-fair/certify/counterexamples"
	"github.com/certify-fair/certify/fair"
)

const mine = `
def leastEFX(i, A):
    return all(v(i, A[i]) >= v(i, A[k]) - min(v(i, {g}) for g in A[k]) for k in N if any(True for g in A[k]))

def worthless():
    return all(v(k, M) == 0 for k in N)

def graphical():
    return all(sum(1 for k in N if v(k, {g}) != 0) <= 2 for g in M)

def never():
    return v(0, M) < 0
`

// question is that of a claim, under an assumption unless its name is empty.
func question(t *testing.T, text, claim, assume string) (c counterexamples.Conjecture, opts counterexamples.ProveOptions) {
	t.Helper()
	definitions, err := fair.ParseDefinitions("mine", text)
	if err == nil {
		c.Claims, err = definitions.ParseClaims(claim)
	}
	if err == nil && assume != "" {
		opts.Assume = make([]fair.Assumption, 1)
		opts.Assume[0], err = definitions.Assumption(assume)
	}
	if err != nil {
		t.Fatal(err)
	}
	return c, opts
}

func TestAReportOnDefinitionsIsRejectedOnceItsQuestionIsChanged(t *testing.T) {
	for _, c := range []struct {
		claim, assume string
		partial       bool
		old, forged   string
	}{
		{"EF", "graphical", false, `"assume":["graphical"]`, `"assume":["worthless"]`},
		{"EF", "worthless", false, `"assume":["worthless"]`, `"assume":["graphical"]`},
		{"EF", "worthless", false, `v(k, M) == 0`, `v(k, M) >= 0`},
		{"EF", "graphical", false, `"assume":["graphical"]`, `"assume":["nothing"]`},
		{"leastEFX", "", false, `"claims":["leastEFX"]`, `"claims":["2-leastEFX"]`},
		{"leastEFX", "", false, `"claims":["leastEFX"]`, `"claims":[null]`},
		{"leastEFX", "", false, `"claims":["leastEFX"]`, `"claims":["leastEFX"],"other":1`},
		{"EF", "", true, `"partial":true`, `"partial":false`},
		{"EF", "", false, `"claims":["EF"]`, `"claims":["EF"],"partial":true`},
		{"leastEFX", "", false, `"shows":"defined"`, `"shows":"no-instance"`},
		{"leastEFX", "", false, ` if any(True for g in A[k]))\n\ndef worthless`, `)\n\ndef worthless`},
		{"leastEFX", "", false, `- min(v(i, {g}) for g in A[k])`, `- 0 * min(v(i, {g}) for g in A[k])`},
	} {
		conjecture, opts := question(t, mine, c.claim, c.assume)
		opts.Partial = c.partial
		result := proved(t, conjecture, 2, 3, opts)()
		var written, compact bytes.Buffer
		if err := errors.Join(report.Write(&written, result), json.Compact(&compact, written.Bytes())); err != nil {
			t.Fatal(err)
		}
		verify := func(text string) error {
			read, err := report.Read(strings.NewReader(text), nil)
			if err == nil {
				_, err = report.Verify(t.Context(), read)
			}
			return err
		}
		if err := verify(compact.String()); err != nil || !strings.Contains(compact.String(), c.old) {
			t.Fatalf("%+v: the report as it is written: %v", c, err)
		}
		if verify(strings.Replace(compact.String(), c.old, c.forged, 1)) == nil {
			t.Errorf("%+v: the forged report, which says %s, is confirmed", c, result.Verdict)
		}
	}
}

// The two texts give one formula, so each shard's steps are right for both.
func TestShardsMustHaveTheSameDefinitions(t *testing.T) {
	shard := func(text string, part int) *report.Prove {
		conjecture, opts := question(t, text, "leastEFX", "")
		opts.Shard, opts.Shards = part, 2
		return proved(t, conjecture, 2, 3, opts)()
	}
	if _, err := report.Verify(t.Context(), shard(mine, 1), shard(mine, 2)); err != nil {
		t.Fatal(err)
	}
	expectRejected(t, "not shards of one proof", shard(mine, 1), shard(mine+"# changed\n", 2))
}

func TestAnEmptyTheoremSaysSo(t *testing.T) {
	for assume, want := range map[string]string{"never": "no instance meets the assumptions", "worthless": ""} {
		conjecture, opts := question(t, mine, "EF", assume)
		r := proved(t, conjecture, 2, 3, opts)()
		checks, err := report.Verify(t.Context(), r)
		if saysWhy := strings.Contains(fmt.Sprint(checks), ", since no instance"); err != nil || r.Proved[0].Empty() != want || saysWhy != (want != "") {
			t.Errorf("%s: got %v, error %v", assume, checks, err)
		}
	}
}
