package document

import (
	"math/big"
	"strings"
	"testing"

	"github.com/certify-fair/certify/rational"
)

const generic = `[[0.21505031035854383, 0.7849496896414562], [0.41234567891234567, 0.5876543210876544], [0.3726040107291105, 0.6273959892708895]]`

var chanceCases = []readCase{
	{reason: "a table", text: "name,x,y\nAnn,25%,3/4\nBob,0.75,0", want: "Ann,Bob|x,y|1 1;1 1|x=1/4 3/4;3/4 0"},
	{reason: "several seats", text: "[[1, 0.5], [0.5, 0]]", want: "a0,a1|g0,g1|1 1;1 1|0.. 0..;0..2 0..1|x=1 1/2;1/2 0"},
	{reason: "a document", text: `{"valuations": [[7]], "fractional": {"Ann": {"x": 0.5}}}`, want: "Ann|x|1|x=1/2"},
	{reason: "counts", text: "3,1\n1,3", want: "a0,a1|g0,g1|1 1;1 1|x=3/4 1/4;1/4 3/4", note: "divided by that"},
	{reason: "unequal counts", text: "3,1\n3,1", err: `"a0" has the chance 3 of "g0"`},
	{reason: "negative", text: "[[-1e-17]]", err: "from 0 to 1"},
	{reason: "a near miss", text: "0.333,0.666\n0.666,0.333", opts: Options{Decimal: '.'}, want: "a0,a1|g0,g1|1 1;1 1|x=333/1000 333/500;333/500 333/1000", note: "--snap 1e-3"},
	{reason: "snapped", text: "[[0.3333333333, 0.6666666666, -1e-17]]", opts: snap, want: "a0|g0,g1,g2|1 1 1|x=1/3 2/3 0", note: "replaced 3 numbers"},
	{reason: "costs", text: "[[1]]", opts: Options{Costs: true}, err: "no options about values"},
}

func TestChances(t *testing.T) { runCasesWith(t, ReadChances, "", chanceCases) }

func TestSnapKeepsTheSumsOfADocument(t *testing.T) {
	fractional := `{"valuations": [[1, 1], [1, 1], [1, 1]], "item_capacities": 3, "fractional": ` + generic + `}`
	if _, notes, err := Read(strings.NewReader(fractional), "", Options{}); err != nil || len(notes) != 1 || !strings.Contains(notes[0], "--snap 1e-9") {
		t.Errorf("without --snap: %q, %v", notes, err)
	}
	x := mustRead(t, fractional, snap).Fractional
	for k, sum := range []*big.Rat{rational.Sum(x[0]), rational.Sum(x[1]), rational.Sum(x[2]), x.Allocated(0), rational.Quo(x.Allocated(1), rational.Int(2))} {
		if sum.Cmp(rational.Int(1)) != 0 {
			t.Errorf("sum %d is off by the factor %v", k, sum)
		}
	}
	// The reader itself demands probabilities that sum to 1, and marginals that equal the fractions.
	mustRead(t, with(`"fractional": [[0.21505031035854383, 0.41234567891234567], [0.3726040107291105, 0]], "lottery": [
		{"probability": 0.21505031035854383, "allocation": [[0], []]}, {"probability": 0.41234567891234567, "allocation": [[1], []]},
		{"probability": 0.3726040107291106, "allocation": [[], [0]]}]`), snap)
}
