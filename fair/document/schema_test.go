package document

import (
	"encoding/json"
	"maps"
	"os"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"pgregory.net/rapid"

	"github.com/certify-fair/certify/fair/document/internal/jsondoc"
	"github.com/certify-fair/certify/internal/written"
	"github.com/certify-fair/certify/rational"
)

const schemaPath = "../../docs/document.schema.json"

// schemaCheck returns a function that validates text against a part of the schema.
func schemaCheck(t *testing.T, fragment string) func(text string) error {
	schema, err := jsonschema.NewCompiler().Compile(schemaPath + fragment)
	if err != nil {
		t.Fatal(err)
	}
	return func(text string) error {
		value, err := jsonschema.UnmarshalJSON(strings.NewReader(text))
		if err != nil {
			return err
		}
		return schema.Validate(value)
	}
}

func TestSchemaAcceptsWhatIsReadAndWritten(t *testing.T) {
	validate := schemaCheck(t, "")
	texts := caseDocuments(t)
	for _, c := range slices.Concat(jsonCases, termCases) {
		if c.err == "" && reflect.ValueOf(c.opts).IsZero() && c.reason != "keys in another case" {
			texts = append(texts, c.text)
		}
	}
	for _, text := range texts {
		for _, form := range []string{text, mustWrite(t, mustRead(t, text, Options{}))} {
			if err := validate(form); err != nil {
				t.Errorf("%s: %v", form, err)
			}
		}
	}
	rapid.Check(t, func(t *rapid.T) {
		if err := validate(mustWrite(t, drawDocument(t))); err != nil {
			t.Fatal(err)
		}
	})
}

func TestSchemaHasTheReadersKeysAndLimits(t *testing.T) {
	var schema struct {
		Defs map[string]struct {
			Properties    map[string]struct{ MaxItems int }
			PropertyNames struct{ Not struct{ Enum []string } }
		} `json:"$defs"`
	}
	data, err := os.ReadFile(schemaPath)
	if err == nil {
		err = json.Unmarshal(data, &schema)
	}
	if err != nil {
		t.Fatal(err)
	}
	members := schema.Defs["outcomeDocument"].Properties
	if keys := slices.Sorted(maps.Keys(members)); !slices.Equal(keys, slices.Sorted(slices.Values(jsondoc.Keys))) {
		t.Errorf("the schema's keys are %v", keys)
	}
	reserved := slices.DeleteFunc(slices.Concat(jsondoc.Keys, jsondoc.ForeignKeys), func(key string) bool { return slices.Contains(jsondoc.DrawKeys, key) })
	if got := schema.Defs["bareValuations"].PropertyNames.Not.Enum; !slices.Equal(got, reserved) {
		t.Errorf("the schema reserves %v", got)
	}
	if members["agents"].MaxItems != written.MaxAgents || members["items"].MaxItems != written.MaxItems || members["claims"].MaxItems != written.MaxClaims {
		t.Errorf("the schema's limits are %v", members)
	}
}

// Each part of a document in turn is given each of many shapes. The reader may
// refuse more than the schema only for what a schema cannot say.
func TestSchemaAndReaderAgreeOnShapes(t *testing.T) {
	validate := schemaCheck(t, "")
	shapes := strings.Fields(`null true 1 0.5 "1" "x" "" [] {} [1] ["x"] [""] ["x","x"] [null] [0.5] [[]] [[0]] [[1]] [["x"]] [[null]] [[[0]]] [{}] [{"g0":1}] [[1],{}]
		{"a0":1} {"a0":[0]} {"a0":[]} {"a0":{"g0":1}} {"":[1]} {"a0":{"":1}} ["EF1"] [{"probability":1}] [{"probability":1,"allocation":{}}]`)
	templates := []string{`@`, `{"valuations":@}`, `{"costs":@}`, `{"valuations":[[@]]}`, `{"valuations":[[1]],"allocation":{},"lottery":@}`,
		`{"valuations":[[1]],"lottery":[{"probability":@,"allocation":{}}]}`, `{"valuations":[[1]],"lottery":[{"probability":1,"allocation":@}]}`}
	for _, draw := range []string{`@`, `{"drand":@}`, `{"drand":1,"event":@}`, `{"event":@,"numbers":1}`, `{"event":"x","numbers":@}`,
		`{"drand":1},"drawn":@`, `{"drand":1},"drawn":{"seed":@,"allocation":{}}`, `{"drand":1},"drawn":{"seed":"1","allocation":@}`} {
		templates = append(templates, `{"valuations":[[1]],"allocation":{},"draw":`+draw+`}`)
	}
	for _, key := range slices.Concat(jsondoc.Keys, jsondoc.ForeignKeys, []string{"other"}) {
		if key != "valuations" {
			templates = append(templates, `{"valuations":[[1]],"`+key+`":@}`)
		}
	}
	beyondSchemas := []string{"unknown item", "unknown agent", "unknown claim", `claim "x"`, " for 1 ", " for 0 ", "sum to", "has no entitlement", "value of no place", "in definitions"}
	for _, template := range templates {
		for _, shape := range shapes {
			text := strings.Replace(template, "@", shape, 1)
			invalid, refused := validate(text), new(Document).UnmarshalJSON([]byte(text))
			switch {
			case text == "null": // Unmarshalling it does nothing, by convention.
			case invalid != nil && refused == nil:
				t.Errorf("only the schema refuses %s", text)
			case invalid == nil && refused != nil && !slices.ContainsFunc(beyondSchemas, func(s string) bool { return strings.Contains(refused.Error(), s) }):
				t.Errorf("only the reader refuses %s: %v", text, refused)
			}
		}
	}
}

func TestSchemaAndReaderAgreeOnNumbers(t *testing.T) {
	validate := schemaCheck(t, "#/$defs/number")
	pieces := rapid.SliceOfN(rapid.SampledFrom([]string{"1", "2", "1", ".", "-", "+", "e", "/", "%", " ", ","}), 0, 6)
	rapid.Check(t, func(t *rapid.T) {
		for _, parts := range rapid.SliceOfN(pieces, 30, 30).Draw(t, "numbers") {
			text := strings.Join(parts, "")
			_, err := rational.Parse(text)
			pastLimit := err != nil && strings.Contains(err.Error(), "limit")
			if !pastLimit && (err == nil) != (validate(strconv.Quote(text)) == nil) {
				t.Fatalf("the schema disagrees on %q: %v", text, err)
			}
		}
	})
}
