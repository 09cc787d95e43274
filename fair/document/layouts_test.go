package document

import (
	"encoding/csv"
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document/internal/reading"
)

// An extra is a column that is no item: the headers that it may have, and its cell for each agent.
type extra struct {
	headers string
	cell    func(i int) string
}

var extras = []extra{
	{"Student ID|studentId|USER_ID|Matrikelnummer|Número de alumno|学号|Kennziffer", func(i int) string { return fmt.Sprint(20481733 + 1117*i) }},
	{"id|#|No.|Index", func(i int) string { return fmt.Sprint(i + 1) }},
	{"Phone|mobile|Telefonnummer|Tel.", func(i int) string { return fmt.Sprint(5551234561 + 7919*int64(i)) }},
	{"Year|birth_year|Jahrgang|Año", func(i int) string { return fmt.Sprint(2021 + i%2) }},
	{"Age|Group|Semester", func(i int) string { return fmt.Sprint(2 + i%3) }},
	{"Timestamp|Horodateur|Start time|submitted_at", func(i int) string { return fmt.Sprintf("2026-01-05 09:%02d", i/2) }},
	{"Email Address|E-Mail|Username", func(i int) string { return fmt.Sprintf("p%d@example.org", i) }},
	{"entitlement|Weight|Capacity", func(i int) string { return fmt.Sprint(1 + i) }},
	{"Comments|Anything else?", func(i int) string { return []string{"no, thanks", ""}[i%2] }},
}

// A sheet is a header and the rows below it.
type sheet [][]string

func (s sheet) insert(at int, header string, cell func(row int) string) {
	for r := range s {
		text := header
		if r > 0 {
			text = cell(r - 1)
		}
		s[r] = slices.Insert(s[r], at, text)
	}
}

// savers write a sheet in each format.
var savers = map[string]func(s sheet) string{
	"csv": func(s sheet) string {
		var b strings.Builder
		_ = csv.NewWriter(&b).WriteAll(s) // A builder takes everything.
		return b.String()
	},
	"xlsx": func(s sheet) string {
		var rows string
		for _, row := range s {
			rows += `<row><c t="str"><v>` + strings.Join(row, `</v></c><c t="str"><v>`) + "</v></c></row>"
		}
		return withSheet(rows)
	},
	"json": func(s sheet) string {
		var records []string
		for _, row := range s[1:] {
			var members []string
			for k, cell := range row {
				if !reading.IsDigits(cell) {
					cell = strconv.Quote(cell)
				}
				members = append(members, strconv.Quote(s[0][k])+": "+cell)
			}
			records = append(records, "{"+strings.Join(members, ", ")+"}")
		}
		return "[" + strings.Join(records, ",\n") + "]"
	},
}

// layOut returns an instance as a sheet, with the agent that each row is about (nil if the rows are items).
func layOut(layout string, in *fair.Instance, word func(choices string) string) (s sheet, agentOf []int) {
	agent, item := word("Name|student|Your name|Teilnehmer|Nom"), word("Item|task|Gegenstand|objet")
	switch layout {
	case "long":
		s = sheet{{agent, item, word("value|Bid|Punkte|joy")}}
		for i, row := range in.Values {
			for j, v := range row {
				s, agentOf = append(s, []string{in.Agents[i], in.Items[j], v.RatString()}), append(agentOf, i)
			}
		}
		return s, agentOf
	case "items in rows":
		s = sheet{append([]string{item}, in.Agents...)}
		for j, name := range in.Items {
			s = append(s, []string{name})
			for _, row := range in.Values {
				s[j+1] = append(s[j+1], row[j].RatString())
			}
		}
		return s, nil
	}
	s = sheet{{agent}}
	for _, name := range in.Items {
		s[0] = append(s[0], strings.Replace(map[string]string{"wide": "*", "grid": "Points [*]"}[layout], "*", name, 1))
	}
	for i, row := range in.Values {
		s, agentOf = append(s, []string{in.Agents[i]}), append(agentOf, i)
		for _, v := range row {
			s[i+1] = append(s[i+1], v.RatString())
		}
	}
	return s, agentOf
}

// However a table is laid out, and whatever else it holds, it is read rightly or
// refused with a flag; and the flags that messages name lead to the right reading.
func TestEveryLayoutIsReadOrRefusedWithItsFlag(t *testing.T) {
	value := rapid.Map(rapid.Int64Range(0, 100), func(v int64) *big.Rat { return big.NewRat(v, 1) })
	rapid.Check(t, func(t *rapid.T) {
		word := func(choices string) string { return rapid.SampledFrom(strings.Split(choices, "|")).Draw(t, "word") }
		in := &fair.Instance{
			Agents: strings.Fields("Ann Max Sid Zoë Min")[:rapid.IntRange(2, 5).Draw(t, "n")],
			Items:  strings.Fields("piano orchid weights Android")[:rapid.IntRange(2, 4).Draw(t, "m")],
		}
		in.Values = rapid.SliceOfN(rapid.SliceOfN(value, in.M(), in.M()), in.N(), in.N()).Draw(t, "values")
		in.Values[0][0] = big.NewRat(7, 1) // Beside nothing but zeros, no number is out of scale.
		layout := word("wide|grid|long|items in rows")
		s, agentOf := layOut(layout, in, word)
		own := slices.Clone(s[0])
		for _, k := range rapid.SliceOfNDistinct(rapid.IntRange(0, len(extras)-1), 0, 4, rapid.ID).Draw(t, "extras") {
			s.insert(rapid.IntRange(0, len(s[0])).Draw(t, "position"), word(extras[k].headers), func(row int) string {
				if agentOf != nil {
					row = agentOf[row]
				}
				return extras[k].cell(row)
			})
		}
		format := word("csv|xlsx|json")
		text, opts := savers[format](s), Options{}
		for range 3 {
			doc, _, err := Read(strings.NewReader(text), "t."+format, opts)
			switch {
			case err == nil && summary(doc) == summary(&Document{Instance: in}):
				return
			case err == nil:
				t.Fatalf("%q is read as %s", s, summary(doc))
			case strings.Contains(err.Error(), "--long") && layout == "long":
				opts.Long = own
			case strings.Contains(err.Error(), "--transpose") && layout == "items in rows":
				opts.Transpose = true
			case strings.Contains(err.Error(), "--columns") && layout != "long":
				opts.Columns = own[1:]
			default:
				t.Fatalf("%q is refused without a flag that helps: %v", s, err)
			}
		}
		t.Fatalf("%q is still refused with %+v", s, opts)
	})
}
