package proof

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// A node that is put back after each split must behave as a copy of it would.
func TestASplitLeavesTheNodeAsItWas(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	n := &node{isTrue: make([]bool, 8), vacant: noSlot}
	var work func(depth int)
	work = func(depth int) {
		for range 6 {
			k := random.IntN(1 + len(n.slots))
			switch {
			case depth < 4 && random.IntN(3) == 0:
				before := *n
				before.slots, before.isTrue = slices.Clone(n.slots), slices.Clone(n.isTrue)
				n.assuming(Lit(random.IntN(8)), func() { work(depth + 1) })
				if fmt.Sprint(*n) != fmt.Sprint(before) || slices.ContainsFunc(n.slots[len(n.slots):cap(n.slots)], func(s slot) bool { return s.filled }) {
					t.Fatalf("%v became %v", before, *n)
				}
			case k < len(n.slots) && n.slots[k].filled && random.IntN(2) == 0:
				n.delete(k)
			default:
				n.add([]Lit{Lit(random.IntN(8)), 0}[:1+random.IntN(2)])
			}
			held := int64(0)
			for _, s := range n.slots {
				held += slotBytes + 4*int64(len(s.clause))
			}
			saved := map[[2]int]bool{}
			for _, r := range n.replaced {
				held, saved[[2]int{r.at, int(r.old.depth)}] = held+slotBytes+4*int64(len(r.old.clause)), true
			}
			if n.bytes != held || len(saved) != len(n.replaced) || slices.ContainsFunc(n.replaced, func(r replacement) bool { return int(r.old.depth) >= depth }) {
				t.Fatalf("%v holds %d bytes", *n, held)
			}
		}
	}
	for range 20 {
		work(0)
	}
}

func TestACheckStopsAtItsMemory(t *testing.T) {
	const clauses, oneLemma, cube = 4*slotBytes + 4*6, slotBytes + 4*3, slotBytes + 4
	for memory, want := range map[int64]error{clauses + oneLemma + cube + cube - 1: nil, clauses + oneLemma + cube: nil, clauses + oneLemma + cube - 1: ErrMemory} {
		if _, err := CheckWithin(t.Context(), cycle(), pack(lemma, []byte{StepSplit, 6}, by(nil, 3, 4), by(nil, 2, 4)), memory); !errors.Is(err, want) {
			t.Errorf("with %d bytes: got %v", memory, err)
		}
	}
}

func TestAProofThatIsCutSaysWhere(t *testing.T) {
	steps := slices.Concat(lemma, notZ, finish)
	for length := range steps {
		step := 1 + min(length/len(lemma), 1) + min(length/(len(lemma)+len(notZ)), 1)
		if _, err := Check(t.Context(), cycle(), pack(steps[:length])); fmt.Sprint(err) != fmt.Sprintf("step %d: %v", step, errShort) {
			t.Errorf("with %d bytes: got %v", length, err)
		}
	}
	for want, steps := range map[string][]byte{
		"too soon": {StepFarkas, 1, 0, 2, 1}, "the length 11": {StepPropagate, 11}, "ends too": {StepPropagate, 10},
	} {
		if _, err := Check(t.Context(), cycle(), pack(steps)); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%v: got %v", steps, err)
		}
	}
	for _, header := range []string{"certify proof 2\no", "certify"} {
		var packed bytes.Buffer
		w := gzip.NewWriter(&packed)
		_, errWrite := w.Write([]byte(header))
		if err := errors.Join(errWrite, w.Close()); err != nil {
			t.Fatal(err)
		}
		if _, err := Check(t.Context(), cycle(), &packed); !strings.Contains(fmt.Sprint(err), "does not begin") {
			t.Errorf("%q: got %v", header, err)
		}
	}
}

func TestScreenReadsUpToTheFirstPropagation(t *testing.T) {
	split, open, remove := []byte{StepSplit, 6}, []byte{StepOpen}, []byte{StepDelete, 2}
	for _, c := range []struct {
		steps [][]byte
		want  string
	}{
		{[][]byte{open, finish}, "false <nil>"},
		{[][]byte{lemma, remove, split, open, open}, "false <nil>"},
		{[][]byte{lemma, remove, split, open, finish}, "true <nil>"},
		{[][]byte{split, open}, "false the proof ends too soon"},
		{[][]byte{{StepFarkas, 0xfe, 0xff, 0xff, 0xff, 0x07}}, "false the proof ends too soon"},
		{[][]byte{{'x'}, finish}, "false 'x' is no sort of step"},
	} {
		if got := fmt.Sprint(Screen(t.Context(), pack(c.steps...))); got != c.want {
			t.Errorf("%v: got %s", c.steps, got)
		}
	}
	if may, err := Screen(t.Context(), strings.NewReader(Header)); may || err == nil {
		t.Errorf("a proof that is not compressed gets %t, %v", may, err)
	}
}

// A countdown is a context that ends after so many looks.
type countdown struct {
	context.Context
	looks int
}

func (c *countdown) Err() error {
	if c.looks--; c.looks < 0 {
		return context.Canceled
	}
	return nil
}

func TestALongCheckLooksAtItsContext(t *testing.T) {
	_, err := Check(&countdown{t.Context(), 2}, cycle(), pack(slices.Repeat(lemma, 3*pollInterval)))
	if want := fmt.Sprintf("step %d: %v", 2*pollInterval+1, context.Canceled); fmt.Sprint(err) != want {
		t.Errorf("got %v", err)
	}
}

func TestBothSidesOfEachLiteralMustBeCovered(t *testing.T) {
	got := []bool{Cover([]Cube{{6, 0}, {7}}), Cover([]Cube{{6}, {7, 0}}), Cover([]Cube{{6, 0}, {6, 1}, {7}})}
	if !reflect.DeepEqual(got, []bool{false, false, true}) {
		t.Errorf("got %v", got)
	}
}
