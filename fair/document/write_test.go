package document

import (
	"errors"
	"io"
	"math/big"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

func mustWrite(t rapid.TB, d *Document) string {
	t.Helper()
	var b strings.Builder
	if err := Write(&b, d); err != nil {
		t.Fatalf("Write: %v", err)
	}
	return b.String()
}

func mustRead(t rapid.TB, text string, opts Options) *Document {
	t.Helper()
	d, _, err := Read(strings.NewReader(text), "", opts)
	if err != nil {
		t.Fatalf("%v\nin:\n%s", err, text)
	}
	return d
}

// Digests of documents are published, so these bytes must never change.
func TestCanonicalBytes(t *testing.T) {
	d := mustRead(t, `{"claims": ["support <= n", "1/2-tps"], "note": "a\n\t\"b\" \\ <&> \u007f\u009b\u202e\u2028 😀", "source": "s", "title": "t",
		"fractional": [[0.5, 1, 0], [0.5, 0, 0]], "items": ["e\u0301", "\u001b", "c"],
		"lottery": [{"probability": 0.5, "allocation": [[1], [0]]}, {"probability": 0.5, "allocation": [[1, 0], []]}],
		"valuations": [[9007199254740992, 9007199254740993, 0.25], [0, 1e20, 1.0]]}`, Options{})
	const want = `{
  "title": "t",
  "source": "s",
  "note": "a\n\t\"b\" \\ <&> \u007f\u009b\u202e\u2028 😀",
  "agents": ["a0", "a1"],
  "items": ["é", "\u001b", "c"],
  "valuations": [
    [9007199254740992, "9007199254740993", "1/4"],
    [0, "100000000000000000000", 1]
  ],
  "lottery": [
    {"probability": "1/2", "allocation": {
      "a0": ["\u001b"],
      "a1": ["é"]
    }},
    {"probability": "1/2", "allocation": {
      "a0": ["é", "\u001b"],
      "a1": []
    }}
  ],
  "fractional": [
    ["1/2", 1, 0],
    ["1/2", 0, 0]
  ],
  "claims": ["support <= n", "1/2-tps"]
}
`
	if diff := cmp.Diff(want, mustWrite(t, d)); diff != "" {
		t.Error(diff)
	}
}

func TestWriteAllocation(t *testing.T) {
	d := &Document{Instance: fair.FromInts([][]int64{{-1 << 53, -1<<53 - 1}}), Allocation: fair.Allocation{{1, 0}}}
	const want = `{
  "agents": ["a0"],
  "items": ["g0", "g1"],
  "valuations": [
    [-9007199254740992, "-9007199254740993"]
  ],
  "allocation": {
    "a0": ["g0", "g1"]
  }
}
`
	var b strings.Builder
	if err := WriteAllocation(&b, d); err != nil || b.String() != want {
		t.Errorf("got %s, %v", &b, err)
	}
	if d.Allocation[0][0] != 1 {
		t.Error("the argument was changed")
	}
	if WriteAllocation(&b, &Document{Instance: known}) == nil {
		t.Error("a document without an allocation passed")
	}
}

func TestWriteRefusesWhatCannotBeRead(t *testing.T) {
	renamed := func(agents ...string) *fair.Instance {
		return &fair.Instance{Agents: agents, Items: known.Items, Values: known.Values}
	}
	huge := new(big.Rat).SetInt(new(big.Int).Lsh(big.NewInt(1), 4*rational.MaxDigits))
	whole := fair.Allocation{{0}, {1}}
	for want, d := range map[string]*Document{
		"no instance":      {},
		"duplicate agent":  {Instance: renamed("é", "e\u0301")},
		"no name":          {Instance: renamed("", "b")},
		"not UTF-8":        {Instance: renamed("\xff", "b")},
		"read back":        {Instance: fair.NewInstance([][]*big.Rat{{huge}})},
		"given twice":      {Instance: known, Allocation: fair.Allocation{{0}, {0}}},
		"not both":         {Instance: known, Allocation: whole, Lottery: whole.Support()},
		"different shares": {Instance: known, Allocation: whole, Fractional: fair.Allocation{{1}, {0}}.Marginals(known)},
		"claim 1":          {Instance: known, Claims: []fair.Claim{{}}},
	} {
		if err := Write(io.Discard, d); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestWriteReportsTheWritersError(t *testing.T) {
	r, w := io.Pipe()
	_ = r.Close()
	if err := Write(w, &Document{Instance: known}); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v", err)
	}
}
