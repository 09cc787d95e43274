package written

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/jsonscan"
	"github.com/certify-fair/certify/rational"
)

func TestEachLimitIsReachedAndNotPassed(t *testing.T) {
	for k, check := range []func(over int) error{
		func(over int) error { return CheckSize(MaxAgents+over, 1) },
		func(over int) error { return CheckSize(1, MaxItems+over) },
		func(over int) error { return CheckSize(1000, MaxValues/1000+over) },
		func(over int) error { return CheckLotterySize(1, 1000, maxPlacements/1000+over) },
		func(over int) error { return CheckLotterySize(1000, 1, MaxValues/1000+over) },
		func(over int) error { return CheckClaims(MaxClaims+over, 1) },
		func(over int) error { return CheckClaims(1, maxClaimBytes+over) },
		func(over int) error {
			w := &writer{dst: io.Discard, written: MaxFileBytes, buf: make([]byte, over)}
			w.flush()
			return w.err
		},
	} {
		if check(0) != nil || check(1) == nil {
			t.Errorf("limit %d gives %v, and past it %v", k, check(0), check(1))
		}
	}
}

func TestWhatIsTooLargeIsNeitherReadNorWritten(t *testing.T) {
	in, padded := fair.FromInts([][]int64{{1}}), "EF"+strings.Repeat(" ", maxClaimBytes/2)
	var many []string
	for k := range 7100 {
		many = append(many, fmt.Sprint(k))
	}
	list, _ := json.Marshal(many)
	for text, want := range map[string]string{
		with(`"claims": ["EF"` + strings.Repeat(`, "EF"`, MaxClaims) + `]`):   "in claims[10000]",
		with(fmt.Sprintf(`"claims": [%q, %[1]q]`, padded)):                    "in claims[1]",
		fmt.Sprintf(`{"agents": %s, "items": %[1]s, "valuations": []}`, list): "too many values",
	} {
		if _, err := Read(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	long := new(big.Rat).SetInt(new(big.Int).Lsh(big.NewInt(1), 4*rational.MaxDigits))
	for k, doc := range []Document{
		{Instance: in, Claims: slices.Repeat(fair.MustParseClaims("EF"), MaxClaims+1)},
		{Instance: in, Claims: fair.MustParseClaims(padded, padded)},
		{Instance: fair.NewInstance([][]*big.Rat{{long}})},
		{Instance: &fair.Instance{Agents: in.Agents, Items: []string{"\xff"}, Values: in.Values}},
	} {
		if _, err := doc.MarshalJSON(); err == nil {
			t.Errorf("document %d is written", k)
		}
	}
	if Write(io.Discard, nil) == nil || WriteAllocation(io.Discard, nil) == nil {
		t.Error("no document is written")
	}
}

func TestWhatIsReadIsNormalized(t *testing.T) {
	const bundles = `{"Ann": ["car", "piano"], "Bob": []}`
	entry := `{"probability": "1/2", "allocation": ` + bundles + `}`
	var doc Document
	for _, members := range []string{`"allocation": ` + bundles, `"lottery": [` + entry + "," + entry + `]`} {
		for _, text := range []string{with(members), "null", `{"items": ["piano", "car"], "valuations": [[6, 3], [5, 4]], ` + members + `, "agents": ["Ann", "Bob"]}`} {
			err := doc.UnmarshalJSON([]byte(text))
			if got := fmt.Sprint(doc.Allocation, doc.Lottery); err != nil || got != "[[0 1] []] []" && got != "[] [{1/1 [[0 1] []]}]" {
				t.Errorf("%s: got %s, %v", text, got, err)
			}
		}
	}
	if _, _, err := ReadEmbedded("{\"a\": \"\xff\"}", "document"); err == nil || doc.UnmarshalJSON([]byte("1")) == nil {
		t.Error("what is no document is read")
	}
}

// A countingWriter notes the longest piece that it is given.
type countingWriter struct {
	strings.Builder
	longest int
}

func (w *countingWriter) Write(p []byte) (int, error) {
	w.longest = max(w.longest, len(p))
	return w.Builder.Write(p)
}

func TestALongDocumentIsWrittenInPiecesWithHiddenMarksShown(t *testing.T) {
	var w countingWriter
	doc := &Document{Title: "\u009f\u2066\u2069", Instance: fair.FromInts([][]int64{make([]int64, 20_000)})}
	if err := Write(&w, doc); err != nil || w.longest < 64<<10 || w.longest > 65<<10 || !strings.Contains(w.String(), `"\u009f\u2066\u2069"`) {
		t.Errorf("the longest piece has %d bytes, and the text starts %.60s; error %v", w.longest, w.String(), err)
	}
	if _, err := Read(w.String()); err != nil {
		t.Error(err)
	}
}

func TestACountAndAFailedWriteAreKept(t *testing.T) {
	if !IsCount(rational.Int(MaxCount)) || IsCount(rational.Int(MaxCount+1)) {
		t.Error("the greatest count is not MaxCount")
	}
	w := &writer{err: io.ErrClosedPipe, written: MaxFileBytes + 1}
	w.number(new(big.Rat).SetInt(new(big.Int).Lsh(big.NewInt(1), 8*rational.MaxDigits)))
	if w.flush(); !errors.Is(w.err, io.ErrClosedPipe) {
		t.Errorf("the first error became %v", w.err)
	}
}

func TestALotteryIsRefusedAtItsFirstAllocationTooMany(t *testing.T) {
	const m = 1 << 20
	for count, want := range map[int]string{maxPlacements / m: "too large", maxPlacements/m - 1: "expected"} {
		r := &reader{Scanner: new(jsonscan.Scanner), doc: &Document{Instance: &fair.Instance{Items: make([]string, m)}, Lottery: make(fair.Lottery, count)}}
		if err := r.entry(); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("after %d allocations: got %v", count, err)
		}
	}
}
