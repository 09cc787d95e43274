package proof

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
)

// cycle says that x > y > z, and that z > x whether or not a free variable is true.
func cycle() *Formula {
	return &Formula{
		Unknowns:  3,
		Variables: []Form{{{0, 1}, {1, -1}}, {{1, 1}, {2, -1}}, {{0, -1}, {2, 1}}, nil, {{0, -1}, {1, 1}}},
		Clauses:   [][]Lit{{0}, {2}, {4, 6}, {4, 7}},
	}
}

// The steps of a proof for cycle. Every number is below 128, and so takes one byte.
var (
	lemma  = []byte{StepFarkas, 3, 1, 3, 5, 1, 1, 1, 1, 1, 1} // into slot 4
	notZ   = by([]byte{5}, 4)                                 // into slot 5
	finish = by(nil, 2, 3)
)

// by is the step that derives a clause from those in some slots.
func by(clause []byte, slots ...int64) []byte {
	step, last := append([]byte{StepPropagate, byte(len(clause))}, clause...), int64(0)
	for _, slot := range slots {
		step, last = binary.AppendVarint(step, slot-last), slot
	}
	return step
}

var packer, _ = gzip.NewWriterLevel(nil, gzip.NoCompression)

func pack(steps ...[]byte) *bytes.Buffer {
	var packed bytes.Buffer
	packer.Reset(&packed)
	_, _ = packer.Write(append([]byte(Header), slices.Concat(steps...)...)) // a buffer takes all
	_ = packer.Close()
	return &packed
}

func Example() {
	cubes, err := Check(context.Background(), cycle(), pack(lemma, notZ, finish))
	fmt.Println(Cover(cubes), err)
	// Output: true <nil>
}

func TestEachFaultIsNamed(t *testing.T) {
	split, open := []byte{StepSplit, 6}, []byte{StepOpen}
	for _, c := range []struct {
		fault string
		steps [][]byte
	}{
		{"ends too soon", [][]byte{lemma, notZ}},
		{"ends too soon", [][]byte{lemma, split, by(nil, 3, 4)}},
		{"goes on after", [][]byte{lemma, notZ, finish, open}},
		{"no sort of step", [][]byte{{'x'}}},
		{"does not cancel", [][]byte{{StepFarkas, 3, 1, 3, 5, 1, 2, 1, 1, 1, 1}}},
		{"does not cancel", [][]byte{{StepFarkas, 2, 1, 3, 1, 1, 1, 1}}},
		{"does not cancel", [][]byte{{StepFarkas, 3, 1, 3, 5, 9, 1, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1}}}, // 2^64 + 1
		{"is strict", [][]byte{{StepFarkas, 2, 0, 8, 1, 1, 1, 1}}},                                        // x may equal y
		{"is strict", [][]byte{{StepFarkas, 0}}},
		{"multiplier is 0", [][]byte{{StepFarkas, 1, 1, 0}}},
		{"is no atom", [][]byte{{StepFarkas, 1, 7, 1, 1}}},
		{"literal 10 is out of range", [][]byte{{StepFarkas, 1, 10, 1, 1}}},
		{"literal 10 is out of range", [][]byte{{StepSplit, 10}}},
		{"length 11 is out of range", [][]byte{{StepPropagate, 11}}},
		{"slot 4 is out of range", [][]byte{notZ}},
		{"slot -1 is out of range", [][]byte{by(nil, -1)}},
		{"slot 4 is out of range", [][]byte{{StepDelete, 2 * 4}}},
		{"forces no new literal", [][]byte{finish}},
		{"forces no new literal", [][]byte{by(nil, 0)}},
		{"was deleted", [][]byte{lemma, {StepDelete, 2 * 4}, notZ, finish}},
		{"was deleted", [][]byte{{StepDelete, 0}, {StepDelete, 0}}},
		// Neither what a step assumes, nor what one side of a split derives, lasts.
		{"forces no new literal", [][]byte{by([]byte{4}, 2, 3), by(nil, 2)}},
		{"slot 4 is out of range", [][]byte{split, lemma, by(nil, 3, 4), by(nil, 2, 4)}},
		{"forces no new literal", [][]byte{lemma, split, by(nil, 3, 4), by(nil, 3, 4)}},
		{"more than 64 splits", slices.Repeat([][]byte{split}, MaxDepth+1)},
	} {
		if _, err := Check(t.Context(), cycle(), pack(c.steps...)); err == nil || !strings.Contains(err.Error(), c.fault) {
			t.Errorf("%v: got %v, want %q", c.steps, err, c.fault)
		}
	}
}

func TestSplitsSlotsAndOpenNodes(t *testing.T) {
	split, open := []byte{StepSplit, 6}, []byte{StepOpen}
	left, right := by(nil, 3, 4), by(nil, 2, 4)
	check := func(steps ...[]byte) []Cube {
		cubes, err := Check(t.Context(), cycle(), pack(steps...))
		if err != nil {
			t.Fatal(err)
		}
		return cubes
	}
	first, second := check(lemma, split, left, open), check(lemma, split, open, right)
	if !Cover(check(lemma, split, left, right)) || !Cover(slices.Concat(first, second)) {
		t.Error("both sides of a split do not cover everything")
	}
	if Cover(first) || Cover(second) || Cover(check(open)) || Cover([]Cube{{6}, {7, 0}, {7, 2}}) || Cover([]Cube{{6}, {5}}) {
		t.Error("cubes that leave something open cover everything")
	}
	// The slot that was emptied last is filled first.
	if !Cover(check([]byte{StepDelete, 0, StepDelete, 2 * 1}, lemma, by([]byte{5}, 1), finish)) {
		t.Error("a proof that reuses slots covers nothing")
	}
}

func TestOnlyAGenericFormulaHasNoTies(t *testing.T) {
	f := cycle()
	f.Generic = true
	if _, err := Check(t.Context(), f, pack([]byte{StepFarkas, 2, 0, 8, 1, 1, 1, 1, StepOpen})); err != nil {
		t.Error(err)
	}
}

// With any one clause left out the formula has a solution, so no bytes may prove that it has none.
func TestNoCorruptionProvesWhatIsFalse(t *testing.T) {
	steps := slices.Concat(lemma, notZ, finish)
	for dropped := range cycle().Clauses {
		f := cycle()
		f.Clauses[dropped] = []Lit{8, 9}
		for at := range steps {
			for _, b := range []byte{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, StepOpen, 255} {
				corrupt := slices.Clone(steps)
				corrupt[at] = b
				if cubes, err := Check(t.Context(), f, pack(corrupt)); err == nil && Cover(cubes) {
					t.Fatalf("without clause %d, %v is accepted", dropped, corrupt)
				}
			}
		}
	}
}

func TestDamageAndTheContextEndACheck(t *testing.T) {
	packed := pack(lemma, notZ, finish).Bytes()
	for _, damaged := range [][]byte{nil, []byte(Header), packed[:len(packed)-1], append(slices.Clone(packed), 0)} {
		if _, err := Check(t.Context(), cycle(), bytes.NewReader(damaged)); err == nil {
			t.Errorf("%v is accepted", damaged)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Check(ctx, cycle(), bytes.NewReader(packed)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after the context ended", err)
	}
}
