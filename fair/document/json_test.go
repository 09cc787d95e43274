package document

import (
	"encoding/json"
	"math/big"
	"strings"
	"testing"

	"github.com/certify-fair/certify/fair"
)

// with is the usual instance with more members.
func with(members string) string {
	return `{"agents": ["Ann", "Bob"], "items": ["piano", "car"], "valuations": [[6, 3], [5, 4]], ` + members + `}`
}

var (
	known = &fair.Instance{Agents: []string{"Ann", "Bob"}, Items: []string{"piano", "car"}, Values: fair.FromInts([][]int64{{6, 3}, {5, 4}}).Values}
	snap  = Options{Snap: big.NewRat(1, 1e9)}
)

const thirds = `"lottery": [{"probability": 0.3333333333333333, "allocation": [[0], [1]]}, {"probability": 0.6666666666666666, "allocation": [[1], [0]]}`

var jsonCases = []readCase{
	{reason: "numbers are exact", text: `[[0.1, "1/3", "0.25", "1e-3", "25%", -2E+2, 9007199254740993, 123456789012345678901234567890]]`,
		want: "a0|g0,g1,g2,g3,g4,g5,g6,g7|1/10 1/3 1/4 1/1000 1/4 -200 9007199254740993 123456789012345678901234567890"},
	{reason: "bare matrix", text: `[[6, 3], [5, 4]]`, want: unnamed},
	{reason: "bare rows", text: `{"Bob": [5, 4], "Ann": [6, 3]}`, want: "Bob,Ann|g0,g1|5 4;6 3"},
	{reason: "bare objects", text: `{"Ann": {"piano": 6}, "Bob": {"car": 4, "piano": 5}, "Cy": {}}`, want: "Ann,Bob,Cy|piano,car|6 0;5 4;0 0", note: `1 agent ("Cy")`},
	{reason: "list of objects", text: `[{"piano": 6, "car": 3}, {"car": 4, "piano": 5}]`, want: "a0,a1|piano,car|6 3;5 4"},
	{reason: "lists give the order", text: `{"valuations": {"Bob": {"car": 4, "piano": 5}, "Ann": {"car": 3, "piano": 6}}, "agents": ["Ann", "Bob"], "items": ["piano", "car"]}`, want: named},
	{reason: "no items", text: `{"valuations": [[], []], "allocation": {}}`, want: "a0,a1||;|[[] []]"},
	{reason: "costs", text: `{"costs": [[6, 0], [5, "1/2"]]}`, want: "a0,a1|g0,g1|-6 0;-5 -1/2"},
	{reason: "costs are negated once", text: `{"costs": [[6]]}`, opts: Options{Costs: true}, want: "a0|g0|-6"},
	{reason: "costs by flag", text: `[[6]]`, opts: Options{Costs: true}, want: "a0|g0|-6"},
	{reason: "negative cost", text: `{"costs": [[-6]]}`, want: "a0|g0|6", note: "is negative"},
	{reason: "transposed, as pandas writes", text: `{"piano": {"Ann": 6, "Bob": 5}, "car": {"Ann": 3, "Bob": 4}}`, opts: Options{Transpose: true}, want: named},
	{reason: "keys in another case", text: `{"Valuations": [[6, 3], [5, 4]], "LOTTERY": [{"Probability": 1, "Allocation": [[0], [1]]}]}`, want: unnamed + "|1:[[0] [1]]"},
	{reason: "names in another case", text: with(`"allocation": {"ANN": [" Piano"], "bob": ["ｃａｒ"]}`), want: named + "|[[0] [1]]"},
	{reason: "names in another normal form", text: `{"valuations": {"Zoe\u0308": {"caf\u00e9": 1}}, "allocation": {"Zoë": ["cafe\u0301"]}}`, want: "Zoë|café|1|[[0]]"},
	{reason: "one item in two spellings", text: `{"Ann": {"piano": 6, "car": 3}, "Bob": {"Piano": 5, "car": 4}}`, want: named, note: "one item"},
	{reason: "two items that differ in case", text: `{"valuations": {"x": {"a": 1, "A": 2}}, "allocation": {"x": ["A"]}}`, want: "x|a,A|1 2|[[1]]"},
	{reason: "missing agent gets nothing", text: with(`"allocation": {"Bob": ["car", 0]}, "claims": ["ef1"]`), want: named + "|[[] [0 1]]|ef1"},
	{reason: "outcome first", text: `{"allocation": {"a1": ["g0"]}, "valuations": [[6, 3], [5, 4]]}`, want: unnamed + "|[[] [0]]"},
	{reason: "integer names", text: `{"items": [1, "0"], "valuations": [[6, 3], [5, 4]], "allocation": [[1], [0.0]]}`, want: "a0,a1|1,0|6 3;5 4|[[0] [1]]"},
	{reason: "some integer names", text: `{"items": ["1", "x"], "valuations": [[6, 3]], "allocation": [[1]]}`, want: "a0|1,x|6 3|[[1]]", note: "takes quotes"},
	{reason: "merged and dropped", text: with(`"lottery": [{"probability": "1/4", "allocation": [[1, 0], []]}, {"probability": 0, "allocation": [[], []]},
		{"probability": "50%", "allocation": [[0], [1]]}, {"probability": 0.25, "allocation": {"Ann": ["piano", "car"]}}]`), want: named + "|1/2:[[0 1] []]|1/2:[[0] [1]]"},
	{reason: "fractional object", text: with(`"fractional": {"Bob": {"car": "1/2"}}`), want: named + "|x=0 0;0 1/2"},
	{reason: "equal marginals", text: with(`"fractional": [[1, 0], [0, 1]], "allocation": [[0], [1]]`), want: named + "|[[0] [1]]|x=1 0;0 1"},
	{reason: "snap", text: with(thirds + `, {"probability": -1e-17, "allocation": {}}]`), opts: snap, want: named + "|1/3:[[0] [1]]|2/3:[[1] [0]]", note: "replaced 3 numbers"},
	{reason: "snap leaves values alone", text: `{"valuations": [[0.3333333333]], "fractional": [[0.9999999999]]}`, opts: snap, want: "a0|g0|3333333333/10000000000|x=1", note: "replaced 1 number"},
	{reason: "constraints ignored", text: with(`"agent_capacities": {"Ann": 1}`), opts: Options{IgnoreConstraints: true}, want: named, note: "agent_capacities"},

	{reason: "misspelt key", text: with(`"claim": ["EF1"]`), err: `unknown key "claim": did you mean "claims"?`},
	{reason: "misspelt first key", text: `{"claim": ["EF1"], "valuations": [[1]]}`, err: `did you mean "claims"?`},
	{reason: "misspelt only key", text: `{"valuation": [[1]]}`, err: `did you mean "valuations"?`},
	{reason: "misspelt entry key", text: with(`"lottery": [{"probabilities": 1}]`), err: `did you mean "probability"?`},
	{reason: "a report", text: `{"verdict": "certified", "claims": [], "document": {}}`, err: "certify verify"},
	{reason: "duplicate key", text: with(`"Agents": []`), err: `duplicate key "Agents"`},
	{reason: "duplicate agent", text: `{"Ann": [1], "Ann": [2]}`, err: `duplicate`},
	{reason: "duplicate row", text: `{"agents": ["Ann"], "valuations": {"Ann": [1], "ann": [2]}}`, err: `duplicate agent "ann"`},
	{reason: "duplicate value", text: `{"valuations": {"Ann": {"a": 1, "\u0061": 2}}}`, err: `duplicate key "a"`},
	{reason: "duplicate name", text: `{"items": ["é", "e\u0301"], "valuations": [[1, 2]]}`, err: `duplicate item`},
	{reason: "duplicate bundle", text: with(`"allocation": {"Ann": [], "ann": [0]}`), err: `duplicate key "ann"`},
	{reason: "constraints", text: with(`"item_weights": {}`), err: "--ignore-constraints"},
	{reason: "valuations and costs", text: with(`"costs": [[1]]`), err: "not both"},
	{reason: "allocation and lottery", text: with(`"allocation": {}, "lottery": []`), err: "not both"},
	{reason: "no valuations", text: `{"allocation": [[0]]}`, err: "--valuations"},
	{reason: "bare allocation without valuations", text: `{"Ann": ["piano"]}`, err: "--valuations"},
	{reason: "no agents", text: `{"valuations": []}`, err: "no agents"},
	{reason: "ragged", text: "{\"valuations\": [\n [1, 2],\n [3]]}", err: "line 3, column 2, in valuations[1]: ragged rows"},
	{reason: "too few rows", text: `{"agents": ["a", "b"], "valuations": [[1]]}`, err: "1 row for 2 agents"},
	{reason: "missing row", text: `{"agents": ["a", "b"], "valuations": {"a": [1]}}`, err: `no row for the agent "b"`},
	{reason: "short row", text: `{"items": ["a", "b"], "valuations": [[1]]}`, err: "1 number for 2 items"},
	{reason: "unlisted item", text: `{"items": ["a"], "valuations": {"x": {"b": 1}}}`, err: `unknown item "b"`},
	{reason: "mixed rows", text: `{"a": [1], "b": {"g0": 1}}`, err: "like the first row"},
	{reason: "unknown agent", text: with(`"allocation": {"Anne": []}`), err: `unknown agent "Anne": did you mean "Ann"?`},
	{reason: "unknown item", text: with(`"lottery": [{"probability": 1, "allocation": {"Bob": [0, "\u001b[31m"]}}]`), err: `in lottery[0].allocation.Bob[1]: unknown item "\x1b[31m"`},
	{reason: "unclear item", text: `{"items": ["ab", "AB"], "valuations": [[1, 2]], "allocation": [["Ab"]]}`, err: "more than one item"},
	{reason: "position too high", text: with(`"allocation": [[2], []]`), err: "no position 2 among 2 items"},
	{reason: "position negative", text: with(`"allocation": [[-1], []]`), err: "no position -1"},
	{reason: "position not whole", text: with(`"allocation": [[0.5], []]`), err: "integer position"},
	{reason: "position among integer names", text: `{"items": [1, 2], "valuations": [[1, 2]], "allocation": [[0]]}`, err: "an integer is a name"},
	{reason: "too few bundles", text: with(`"allocation": [[0]]`), err: "1 bundle for 2 agents"},
	{reason: "given twice", text: with(`"allocation": {"Ann": ["car"], "Bob": [1]}`), err: `item "car" is given twice: to "Ann" and to "Bob"`},
	{reason: "negative probability", text: with(`"lottery": [{"probability": "-1/2", "allocation": {}}]`), err: "lottery[0].probability: a probability or fraction cannot be negative"},
	{reason: "no probability", text: with(`"lottery": [{"allocation": {}}]`), err: `no "probability"`},
	{reason: "wrong sum", text: with(thirds + `]`), err: "sum to 9999999999999999/10000000000000000"},
	{reason: "wrong sum suggests snap", text: with(thirds + `]`), err: "--snap"},
	{reason: "empty lottery", text: with(`"lottery": []`), err: "sum to 0"},
	{reason: "unallocated chore", text: `{"costs": [[1, 2]], "lottery": [{"probability": 0, "allocation": [[]]}, {"probability": 1, "allocation": [[0]]}]}`, err: `lottery[1].allocation: item "g1" is not allocated`},
	{reason: "too much of an item", text: with(`"fractional": [[1, 0], [0.5, 0]]`), err: `in fractional: the fractions of item "piano" sum to 3/2`},
	{reason: "unequal marginals", text: with(`"fractional": [[1, 0], [0, 0.5]], "allocation": [[0], [1]]`), err: "marginals must be equal"},
	{reason: "bad claim", text: with(`"claims": ["EF1", "EF9"]`), err: "in claims[1]"},
	{reason: "null", text: `[[null]]`, err: `expected a number, found "null"`},
	{reason: "NaN", text: `[[NaN]]`, err: `found "NaN"`},
	{reason: "comma in a number", text: `[["1,000"]]`, err: `"1,000" is not a number`},
	{reason: "bare fraction", text: `[[1/2]]`, err: "goes in quotes"},
	{reason: "leading zero", text: `[[1,000]]`, err: `found "000"`},
	{reason: "trailing comma", text: `[[1, 2,]]`, err: "no comma before"},
	{reason: "comment", text: "// mine\n[[1]]", err: "no comments"},
	{reason: "Python's quotes", text: `{'Ann': [1]}`, err: "double quotes"},
	{reason: "cut short", text: `{"valuations": [[1, 2`, err: "the text ends here"},
	{reason: "two documents", text: `[[1]] [[2]]`, err: "expected the end"},
	{reason: "a flag for tables", text: `[[1]]`, opts: Options{Header: Yes}, err: "--header does not apply"},

	{reason: "bare allocation", text: `{"Bob": ["piano"]}`, opts: Options{Instance: known}, want: named + "|[[] [0]]"},
	{reason: "bare bundles", text: `[[1], [0]]`, opts: Options{Instance: known}, want: named + "|[[1] [0]]"},
	{reason: "bare lottery", text: `[{"probability": 1, "allocation": [[1], [0]]}]`, opts: Options{Instance: known}, want: named + "|1:[[1] [0]]"},
	{reason: "positions follow the outcome's own lists", text: `{"agents": ["Bob", "Ann"], "items": ["car", "piano"], "allocation": [[0, 1], []], "fractional": [[1, 1], [0, 0]]}`,
		opts: Options{Instance: known}, want: named + "|[[] [0 1]]|x=0 0;1 1"},
	{reason: "own valuations replaced", text: `{"valuations": {"Bob": {"car": 9, "piano": 9}, "Ann": {}}, "allocation": [[0], []]}`,
		opts: Options{Instance: known}, want: named + "|[[] [1]]", note: "replaced"},
	{reason: "names lent to the unnamed", text: with(`"allocation": {"Bob": ["car"]}`), opts: Options{Instance: fair.NewInstance(known.Values)}, want: named + "|[[] [1]]", note: "in order"},
	{reason: "an agent named like a key", text: `{"note": [0]}`, opts: Options{Instance: &fair.Instance{Agents: []string{"note", "x"}, Items: known.Items, Values: known.Values}},
		want: "note,x|piano,car|6 3;5 4|[[0] []]"},
	{reason: "other agents", text: `{"agents": ["Ann", "Cy"], "allocation": {}}`, opts: Options{Instance: known}, err: `not those of the instance: unknown agent "Cy"`},
	{reason: "outcome not in JSON", file: "-", text: "Traceback", opts: Options{Instance: known}, err: "expected an outcome in JSON"},
}

func TestJSON(t *testing.T) { runCases(t, "d.json", jsonCases) }

func TestReadEmbedded(t *testing.T) {
	for text, want := range map[string]string{
		`{"a": {"b": 1, "b": 2}}`:                    `in a: duplicate key "b"`,
		`{"verdict": 1, "Verdict": 2}`:               `duplicate key "Verdict"`,
		`{"document": {"valuations": [["x"]]}}`:      `in document.valuations[0][0]`,
		`{"a": ` + strings.Repeat("[", 1000):         "nested too deeply",
		`{"document": [[1]]} x`:                      "expected the end",
		`{"document": [[1]], "document": [[1], [2]]`: "duplicate key",
	} {
		if _, _, err := ReadEmbedded(strings.NewReader(text), "", "document"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s: got %v, want %s", text, err, want)
		}
	}
	doc, rest, err := ReadEmbedded(strings.NewReader(`{"document": null, "a": [true]}`), "", "document")
	if doc != nil || string(rest) != `{"a": [true]}` || err != nil {
		t.Errorf("got %v, %s, %v", doc, rest, err)
	}
}

func TestInsideOtherJSON(t *testing.T) {
	var report struct{ Document Document }
	if err := json.Unmarshal([]byte(`{"Document": `+with(`"allocation": [[0], [1]]`)+`}`), &report); err != nil {
		t.Fatal(err)
	}
	data, err := json.Marshal(report)
	if err == nil {
		err = json.Unmarshal(data, &report)
	}
	if got := summary(&report.Document); err != nil || got != named+"|1:[[0] [1]]" {
		t.Errorf("got %s, %v", got, err)
	}
	if err := json.Unmarshal([]byte(`{"Document": `+with(`"claim": []`)+`}`), &report); err == nil {
		t.Error("an unknown key passed")
	}
}
