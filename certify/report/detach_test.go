package report

import (
	"bytes"
	"errors"
	"reflect"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/certify-fair/certify/certify/evidence"
)

// A proofHolder has proofs in each sort of place that evidence may put one.
type proofHolder struct {
	Exists
	Own   evidence.Proof   `json:"own,omitempty"`
	List  []evidence.Proof `json:"list"`
	Inner *proofHolder     `json:"inner,omitempty"`
}

func newProofHolder() *proofHolder {
	return &proofHolder{Own: []byte("one"), List: []evidence.Proof{nil, []byte("two")}, Inner: &proofHolder{Own: []byte("three")}}
}

func TestProofsGoToAFileAndComeBack(t *testing.T) {
	for name, c := range map[string]struct {
		change func(*ProofFile, fstest.MapFS)
		want   string
	}{
		"as written":        {func(*ProofFile, fstest.MapFS) {}, ""},
		"beside the report": {func(_ *ProofFile, dir fstest.MapFS) { dir["p"] = dir["out/p"]; delete(dir, "out/p") }, ""},
		"missing":           {func(_ *ProofFile, dir fstest.MapFS) { clear(dir) }, "is missing"},
		"elsewhere":         {func(p *ProofFile, _ fstest.MapFS) { p.Name = "../p" }, "not in the report's directory"},
		"a changed byte":    {func(_ *ProofFile, dir fstest.MapFS) { dir["out/p"].Data[4]++ }, "rejected"},
		"a part too long":   {func(p *ProofFile, _ fstest.MapFS) { p.Parts[2].Bytes = 1 << 60 }, "rejected"},
		"a part dropped":    {func(p *ProofFile, _ fstest.MapFS) { p.Parts = p.Parts[:2] }, "rejected"},
		"a negative length": {func(p *ProofFile, _ fstest.MapFS) { p.Parts[0].Bytes = -1 }, "rejected"},
		"a place twice":     {func(p *ProofFile, _ fstest.MapFS) { p.Parts[1].At = p.Parts[0].At }, "rejected"},
		"no such place":     {func(p *ProofFile, _ fstest.MapFS) { p.Parts[1].At = "/list/2" }, "rejected"},
	} {
		r := newProofHolder()
		var file bytes.Buffer
		if err := DetachProofs(r, "./out/p", &file); err != nil {
			t.Fatal(err)
		}
		parts := []ProofPart{{"/own", 3}, {"/list/1", 3}, {"/inner/own", 5}}
		if file.String() != "onetwothree" || !reflect.DeepEqual(r.ProofFile.Parts, parts) || r.Own != nil || r.List[1] != nil {
			t.Fatalf("the file is %q, and the report %+v with %+v", &file, r, r.ProofFile)
		}
		dir := fstest.MapFS{"out/p": {Data: file.Bytes()}}
		c.change(r.ProofFile, dir)
		err := attachProofs(r, dir)
		if c.want == "" && (err != nil || !reflect.DeepEqual(r, newProofHolder())) {
			t.Errorf("%s: got %+v and %v", name, r, err)
		}
		if c.want != "" && (err == nil || !strings.Contains(err.Error(), c.want) || errors.Is(err, ErrRejected) != (c.want == "rejected")) {
			t.Errorf("%s: got %v, want %q", name, err, c.want)
		}
	}
}

func TestOnlyFieldsThatAreWrittenHoldProofs(t *testing.T) {
	type Inner struct {
		Proof evidence.Proof `json:"proof"`
	}
	type Other Inner
	r := &struct {
		Hunt
		Inner
		Other  `json:"other"`
		Plain  Inner
		Hidden Inner `json:"-"`
	}{}
	var places []string
	for _, slot := range proofSlots(r) {
		places = append(places, slot.at)
	}
	if got := strings.Join(places, " "); got != "/proof /other/proof" {
		t.Errorf("got %s", got)
	}
}

func TestAnEmptyPartIsRejected(t *testing.T) {
	file := &ProofFile{Name: "p", Parts: []ProofPart{{At: "/proof"}}, dir: fstest.MapFS{"p": {}}}
	if err := file.restoreParts(new(Prove)); !errors.Is(err, ErrRejected) {
		t.Errorf("got %v", err)
	}
	file.Parts[0].Bytes, file.dir = 1, nil
	if err := file.restoreParts(new(Prove)); err == nil || errors.Is(err, ErrRejected) {
		t.Errorf("with no directory: got %v", err)
	}
}
