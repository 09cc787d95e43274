package document

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"io"
	"math/big"
	"os"
	"strings"
	"testing"

	"github.com/certify-fair/certify/internal/dev/sharedtest"
	"github.com/certify-fair/certify/internal/written"
)

var splidditCases = []readCase{
	{reason: "plain", text: "2 2\r\n\r\n 6\t 3\r\n 5\t 4\r\n\r\n1 1", want: unnamed},
	{reason: "no multiplicities", text: "2 2\r6 3\r5 4", want: unnamed},
	{reason: "multiplicities", text: "2 2\n6 3\n5 4\n2 1", want: "a0,a1|g0,g1,g2|6 6 3;5 5 4", note: "3 items"},
	{reason: "costs", text: "1 1\n6", opts: Options{Costs: true}, want: "a0|g0|-6"},
	{reason: "no items", text: "2 0", want: "a0,a1||;"},
	{reason: "no agents", text: "0 2\n1 1", err: "no agents"},
	{reason: "no header", text: "6 3 1", err: "line 1: a Spliddit file starts"},
	{reason: "short row", text: "2 2\n6 3\n5", err: "line 3: this row has 1 number"},
	{reason: "cut short", text: "3 2\n6 3\n5 4", err: "ends after 2 rows"},
	{reason: "extra row", text: "1 2\n6 3\n1 1\n1 1", err: "line 4: one row too many"},
	{reason: "bad value", text: "1 2\n6 x", err: "line 2: value 2"},
	{reason: "bad multiplicity", text: "1 2\n6 3\n1 0", err: "positive integers"},
	{reason: "transposed", text: "1 1\n6", opts: Options{Transpose: true}, err: "--transpose does not apply"},
}

const bids = "# NUMBER ALTERNATIVES: 3\n# NUMBER CATEGORIES: 3\n# ALTERNATIVE NAME 1: On: things\n# ALTERNATIVE NAME 3: c\n"

const (
	approvals = "# NUMBER ALTERNATIVES: 3\n# NUMBER CATEGORIES: 1\n"
	four      = "# NUMBER ALTERNATIVES: 4\n"
)

var preflibCases = []readCase{
	{reason: "plain", text: bids + "2: {1, 3},{},2\n1: {},2,{}", want: "a0,a1,a2|On: things,g1,c|2 0 2;2 0 2;0 1 0", note: "--unlisted conflict"},
	{reason: "scores", text: bids + "1: 3,{},1", opts: Options{Scores: []*big.Rat{big.NewRat(1, 2), big.NewRat(2, 1), big.NewRat(-1, 1)}}, want: "a0|On: things,g1,c|-1 0 1/2", note: "--unlisted conflict"},
	{reason: "too few scores", text: bids + "1: 3,{},1", opts: Options{Scores: []*big.Rat{big.NewRat(1, 2)}}, err: "--scores gives 1 value"},
	{reason: "listed twice", text: bids + "1: 1,{1},{}", err: "line 5: alternative 1 is listed twice"},
	{reason: "unknown", text: bids + "1: 4,{},{}", err: "unknown alternative"},
	{reason: "too few categories", text: bids + "1: {1,2}", err: "after category 1 of 3"},
	{reason: "too many categories", text: bids + "1: 1,2,3,{}", err: "more categories"},
	{reason: "unclosed", text: bids + "1: 1,2,{3", err: "group 3"},
	{reason: "cut short", text: "# NUMBER VOTERS: 2\n" + bids + "1: 1,2,3", err: "the lines count 1"},
	{reason: "another data type", text: "# DATA TYPE: wmd\n" + bids + "1: 1,2,3", err: `only these are read`},
	{reason: "one category", text: approvals + "1: {1,3}", want: "a0|g0,g1,g2|1 0 1"},
	{reason: "one category of chores", text: approvals + "1: {1,3}", opts: Options{Costs: true}, want: "a0|g0,g1,g2|-1 -2 -1", note: "--unlisted"},
	{reason: "the first category costs least", text: bids + "1: 2,1,{}", opts: Options{Costs: true}, want: "a0|On: things,g1,c|-2 -1 -3", note: "--unlisted conflict bars it"},
	{reason: "unlisted chores for free", text: bids + "1: 2,1,{}", opts: Options{Costs: true, Unlisted: UnlistedZero}, want: "a0|On: things,g1,c|-2 -1 0"},
	{reason: "unlisted is a conflict", text: bids + "1: 2,{},1", opts: Options{Unlisted: UnlistedConflict}, want: "a0|On: things,g1,c|0 2 0|0..![2];0..1 0..1 0..1"},
	{reason: "categories by name", text: "# CATEGORY NAME 1: Yes\n# CATEGORY NAME 2: No\n# CATEGORY NAME 3: COI\n" + bids + "1: 1,2,3", opts: scoresOf(map[string]int64{"yes": 5, "no": 1}),
		want: "a0|On: things,g1,c|5 1 0|0..![2];0..1 0..1 0..1"},
	{reason: "strict orders", text: "# DATA TYPE: soc\n" + four + "2: 4,1,2,3", want: "a0,a1|g0,g1,g2,g3|3 2 1 4;3 2 1 4", note: "only SD-EF and SD-EF1"},
	{reason: "tied and incomplete, by the extension", file: "x.toi", text: four + "1: {4,1},2", want: "a0|g0,g1,g2,g3|4 2 0 4", note: "made up"},
	{reason: "scores by place", file: "x.soi", text: four + "1: 3,1", opts: Options{Scores: []*big.Rat{big.NewRat(9, 1), big.NewRat(4, 1)}}, want: "a0|g0,g1,g2,g3|4 0 9 0", note: "made up"},
	{reason: "too few scores for the places", file: "x.soi", text: four + "1: 3,1", opts: Options{Scores: []*big.Rat{big.NewRat(9, 1)}}, err: "none for place 2"},
	{reason: "a complete order that is not", file: "x.soc", text: four + "1: 3,1", err: "ranks 2 of 4"},
	{reason: "ranked twice", file: "x.soi", text: four + "1: 1,2,3,4,1", err: "listed twice"},
	{reason: "no header", text: "1: 1,2,3", err: "NUMBER ALTERNATIVES"},
}

func gzipped(text string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = io.WriteString(w, text) // A buffer takes everything.
	_ = w.Close()
	return b.String()
}

var detectionCases = []readCase{
	{reason: "JSON", text: " [ [6, 3], [5, 4]]", want: unnamed},
	{reason: "JSON in UTF-16", text: inUTF16("\ufeff[[6, 3], [5, 4]]", false), want: unnamed},
	{reason: "CSV", text: plainCSV, want: named},
	{reason: "CSV that starts with a bracket", text: swap("name", "[name]"), file: "T.CSV", want: named},
	{reason: "TSV", text: "5\t2\n1\t2", want: "a0,a1|g0,g1|5 2;1 2"},
	{reason: "Spliddit", text: "1 3\n6 3 1", want: "a0|g0,g1,g2|6 3 1"},
	{reason: "Spliddit with two items", text: "2 2\n\n6 3\n5 4", want: unnamed},
	{reason: "two columns", text: "6 3\n5 4", want: unnamed},
	{reason: "Spliddit or two columns", text: "2 2\n6 3\n5 4", err: "--input-format"},
	{reason: "settled", text: "2 2\n6 3\n5 4", opts: Options{Format: Spliddit}, want: unnamed},
	{reason: "PrefLib", text: bids + "1: 1,2,3", want: "a0|On: things,g1,c|2 1 0"},
	{reason: "gzip", text: gzipped("2 2\n6 3\n5 4"), file: "x.instance.gz", want: unnamed},
	{reason: "gzip cut short", text: gzipped(plainCSV)[:30], err: "cannot unpack"},
	{reason: "a name that steers a terminal", text: "x", file: "\x1b[2J.json", err: `"\x1b[2J.json": `},
}

func TestSpliddit(t *testing.T)  { runCases(t, "x.instance", splidditCases) }
func TestPrefLib(t *testing.T)   { runCases(t, "x.cat", preflibCases) }
func TestDetection(t *testing.T) { runCases(t, "-", detectionCases) }

func TestLimits(t *testing.T) {
	var sparse, entries strings.Builder
	for k := range int64(10_000) {
		name := big.NewInt(k).String()
		sparse.WriteString(`,"` + name + `":{"` + name + `":1}`)
		entries.WriteString(`,{"probability":0,"allocation":{}}`)
	}
	runCases(t, "-", []readCase{
		{reason: "exponent", text: "1e999999999,1\n1,1", err: "exponent"},
		{reason: "digits", text: "[[" + strings.Repeat("9", 200_000) + "]]", err: "digits"},
		{reason: "many exponents", text: strings.Repeat("1e999,", 50_000) + "1", err: "too many huge exponents"},
		{reason: "open lists", text: strings.Repeat("[", 1e6), err: "line 1, column 3"},
		{reason: "open objects", text: strings.Repeat(`{"a":`, 1e5), err: "nested too deeply"},
		{reason: "claims", text: with(`"claims": [` + strings.Repeat(`"PS",`, written.MaxClaims) + `"PS"]`), err: "too many claims"},
		{reason: "long claims", text: with(`"claims": [` + strings.Repeat(`"`+strings.Repeat("1", 1000)+`-PS",`, 300) + `"PS"]`), err: "too many claims"},
		{reason: "sum before bundles", text: with(`"lottery": [{"probability": 2, "allocation": {"nobody": []}}]`), err: "sum to 2"},
		{reason: "announced agents", text: "1000000000 5\n", err: "too many agents"},
		{reason: "announced values", text: "99999 99999\n", err: "too many values"},
		{reason: "multiplicities", text: "1 1\n1\n99999999999999999999", err: "too many items"},
		{reason: "voters", text: bids + "1000000000: 1,2,3", err: "too many agents"},
		{reason: "alternatives", text: "# NUMBER ALTERNATIVES: 1000000000", err: "too many items"},
		{reason: "sparse objects", text: "{" + sparse.String()[1:] + "}", err: "too many values"},
		{reason: "sparse lottery", text: `{"valuations":[[]` + strings.Repeat(",[]", 9999) + `],"lottery":[` + entries.String()[1:] + "]}", err: "too many bundles"},
		{reason: "rows", text: strings.Repeat("1\n", 2*written.MaxAgents), err: "too many agents"},
		{reason: "columns", text: strings.Repeat(",", 2*written.MaxItems), err: "too many columns"},
	})
}

func TestRealFiles(t *testing.T) {
	for name, want := range map[string]struct {
		n, m  int
		first int64
	}{
		"course_bids.json": {26, 23, 501}, "household.csv": {1438, 50, 56},
		"preflib_00037-00000001.cat": {201, 613, 1}, "preflib_00039-00000001.cat": {31, 54, 0}, "preflib_00039-00000003.cat": {146, 176, 0},
		"preflib_00038-00000001.soi": {35, 61, 0}, "spliddit_4_10_103693.instance": {4, 10, 150}, "spliddit_5_18_79362.instance": {5, 18, 0},
	} {
		doc, _, err := ReadFile(sharedtest.Path(t, "data/real/"+name), Options{})
		if err != nil {
			t.Fatal(err)
		}
		if in := doc.Instance; in.N() != want.n || in.M() != want.m || in.Values[0][0].Cmp(big.NewRat(want.first, 1)) != 0 {
			t.Errorf("%s: %d × %d, starting with %v", name, in.N(), in.M(), in.Values[0][0])
		}
	}
}

// Any few rows of a real survey are a plain file, with or without the header.
func TestRealRowsNeedNoFlag(t *testing.T) {
	data, err := os.ReadFile(sharedtest.Path(t, "data/real/household.csv"))
	if err != nil {
		t.Fatal(err)
	}
	rows := strings.SplitAfter(string(data), "\n")
	for start := 1; start+6 < len(rows); start++ {
		n, header := 1+start%5, rows[0][:len(rows[0])*(start%2)]
		doc, notes, err := Read(strings.NewReader(header+strings.Join(rows[start:start+n], "")), "", Options{})
		if err != nil || len(notes) > 0 || doc.Instance.N() != n || doc.Instance.M() != 50 {
			t.Fatalf("%d rows from %d: %v %v", n, start, notes, err)
		}
	}
}

// caseDocuments returns the documents for which the verdicts are known.
func caseDocuments(t *testing.T) (texts []string) {
	var cases []struct{ Document json.RawMessage }
	if err := json.Unmarshal(sharedtest.Cases(t, "claims.json"), &cases); err != nil {
		t.Fatal(err)
	}
	for _, c := range cases {
		texts = append(texts, string(c.Document))
	}
	return texts
}
