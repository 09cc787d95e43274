package main

import (
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/internal/solve/lists"
)

// A signUp is what some people mean to say, in whatever layout.
type signUp struct {
	people, items []string
	wishes        [][]int
	seats         []int
	barred        [][]int
}

const mostWishes = 3

func drawSignUp(t *rapid.T) signUp {
	people := []string{"Ida Noor", "Jo Park", "Zoë Quist", "Li Wei", "Max O'Hara", "Ned Roy"}
	items := rapid.SampledFrom([][]string{
		{"Judo", "Choir", "Film club", "Bees", "Origami", "Rowing"},
		{"4", "17", "9", "23", "2", "11"},
		{"B2", "C7", "A1", "D4", "E9", "F3"},
		{"Salt, sand and sea", "Töpfern", "囲碁", "Q & A", "3D printing", "Latin (hard)"},
	}).Draw(t, "items")
	s := signUp{people: people[:rapid.IntRange(2, len(people)).Draw(t, "n")], items: items[:rapid.IntRange(mostWishes, len(items)).Draw(t, "m")]}
	some := func(least, most int) []int {
		return rapid.SliceOfNDistinct(rapid.IntRange(0, len(s.items)-1), least, most, rapid.ID).Draw(t, "some")
	}
	for i := range s.people {
		if i == 0 { // Some column must show what it is for.
			s.wishes, s.barred = append(s.wishes, some(mostWishes, mostWishes)), append(s.barred, nil)
		} else {
			s.wishes, s.barred = append(s.wishes, some(0, mostWishes)), append(s.barred, some(0, 2))
		}
	}
	s.seats = rapid.SliceOfN(rapid.IntRange(1, 3), len(s.items), len(s.items)).Draw(t, "seats")
	return s
}

// placeOf counts from 1, and is 0 for no wish.
func (s signUp) placeOf(i, j int) int { return slices.Index(s.wishes[i], j) + 1 }

func (s signUp) byPlace(place int) int { return (len(s.items) - place + 1) * min(place, 1) }

// facts lists what a reading must find, in no order of the file's.
func (s signUp) facts(value func(place int) int) (facts []string) {
	for j, item := range s.items {
		for i, person := range s.people {
			facts = append(facts, fact(person, item, strconv.Itoa(value(s.placeOf(i, j))), s.seats[j], slices.Contains(s.barred[i], j)))
		}
	}
	slices.Sort(facts)
	return facts
}

func fact(person, item, value string, seats int, barred bool) string {
	if barred {
		value = "barred"
	}
	return fmt.Sprintf("%s: %s (%d seats) %s\n", person, item, seats, value)
}

// A sheet is a header and a row for each person or pair, with the flags that any user would know to give.
type sheet struct {
	rows  [][]string
	flags []string
	value func(place int) int
	bars  bool // it has the conflicts too
}

func (s signUp) rowsOf(header []string, cells func(i int) []string) [][]string {
	return append([][]string{header}, lists.Of(len(s.people), cells)...)
}

func blankForZero(number int) string { return strings.TrimPrefix(strconv.Itoa(number), "0") }

// answers are the columns in which a form keeps the wishes. A grid's header is made of the question and an item.
func (s signUp) answers(t *rapid.T, grid func(question, item string) string) sheet {
	named := func(i int) []string { return lists.Select(s.items, s.wishes[i]) }
	switch rapid.SampledFrom([]string{"choices", "list", "ranks", "points"}).Draw(t, "answers") {
	case "choices":
		header := rapid.SampledFrom([][]string{
			{"First choice", "Second choice", "Third choice"}, {"Wahl 1", "Wahl 2", "Wahl 3"}, {"1st preference", "2nd preference", "3rd preference"},
			{"Vœu 1", "Vœu 2", "Vœu 3"}, {"Primera opción", "Segunda opción", "Tercera opción"}, {"Toive A", "Toive B", "Toive C"},
		}).Draw(t, "header")
		answers := sheet{rows: s.rowsOf(header, func(i int) []string { return append(named(i), "", "", "")[:mostWishes] }), value: s.byPlace}
		if header[0] == "Toive A" {
			answers.flags = []string{"--wishes"}
		}
		return answers
	case "list":
		rows := s.rowsOf([]string{"What would you like?"}, func(i int) []string { return []string{strings.Join(named(i), ";")} })
		return sheet{rows: rows, flags: []string{"--wishes"}, value: s.byPlace}
	case "ranks":
		return s.grid(func(item string) string { return grid("Rank them", item) }, func(place int) int { return place }, "--ranks")
	}
	return s.grid(func(item string) string { return grid("Points", item) }, s.byPlace)
}

func (s signUp) grid(header func(item string) string, cell func(place int) int, flags ...string) sheet {
	cells := func(i int) []string {
		return lists.Of(len(s.items), func(j int) string { return blankForZero(cell(s.placeOf(i, j))) })
	}
	return sheet{rows: s.rowsOf(lists.Map(s.items, header), cells), flags: flags, value: s.byPlace}
}

// form puts a tool's own columns before the answers. In those, {name} is the person and {k} a digit of hers.
func (s signUp) form(t *rapid.T, header, own string, grid func(question, item string) string) sheet {
	form := s.answers(t, grid)
	for k, row := range form.rows {
		before := header
		if k > 0 {
			before = strings.NewReplacer("{name}", s.people[k-1], "{k}", strconv.Itoa(k)).Replace(own)
		}
		form.rows[k] = slices.Concat(strings.Split(before, "|"), row)
	}
	if form.bars = rapid.Bool().Draw(t, "a column of conflicts"); form.bars {
		for k, cell := range s.rowsOf([]string{"Conflicts"}, func(i int) []string { return []string{strings.Join(lists.Select(s.items, s.barred[i]), ";")} }) {
			form.rows[k] = append(form.rows[k], cell...)
		}
	}
	return form
}

// pairs has a row for each person and item.
func (s signUp) pairs(header string, cells func(i, j int, barred bool) []string) [][]string {
	rows := [][]string{strings.Split(header, "|")}
	for j := range s.items {
		for i := range s.people {
			rows = append(rows, cells(i, j, slices.Contains(s.barred[i], j)))
		}
	}
	return rows
}

func itemAlone(_, item string) string         { return item }
func inBrackets(question, item string) string { return question + " [" + item + "]" }

var signUpLayouts = map[string]func(*rapid.T, signUp) sheet{
	"plain": func(t *rapid.T, s signUp) sheet { return s.form(t, "Name", "{name}", itemAlone) },
	"with details": func(t *rapid.T, s signUp) sheet {
		return s.form(t, "Student ID|Name|Email", "2071{k}|{name}|p{k}@example.org", itemAlone)
	},
	"transposed": func(_ *rapid.T, s signUp) sheet {
		rows := [][]string{append([]string{"Workshop"}, s.people...)}
		for j, item := range s.items {
			rows = append(rows, append([]string{item}, lists.Of(len(s.people), func(i int) string { return blankForZero(s.placeOf(i, j)) })...))
		}
		return sheet{rows: rows, flags: []string{"--ranks", "--transpose"}, value: s.byPlace}
	},
	"long": func(_ *rapid.T, s signUp) sheet {
		rows := s.pairs("student|course|rank", func(i, j int, _ bool) []string {
			return []string{s.people[i], s.items[j], blankForZero(s.placeOf(i, j))}
		})
		return sheet{rows: rows, flags: []string{"--ranks"}, value: s.byPlace}
	},
	"Google Forms": func(t *rapid.T, s signUp) sheet {
		return s.form(t, "Horodateur|Nom", "2026/09/0{k} 8:15:0{k} AM GMT+2|{name}", inBrackets)
	},
	"Microsoft Forms": func(t *rapid.T, s signUp) sheet {
		return s.form(t, "ID|Start time|Completion time|Email|Name|Last modified time", "{k}|9/1/26 8:0{k}:00|9/1/26 8:1{k}:00|p{k}@example.org|{name}|", itemAlone)
	},
	"LimeSurvey": func(t *rapid.T, s signUp) sheet {
		return s.form(t, "Antwort ID|Datum Abgeschickt|Letzte Seite|Start-Sprache|Zufallsstartwert|Name", "{k}|2026-09-01 08:1{k}:00|2|de|90{k}331207|{name}", inBrackets)
	},
	"Qualtrics": func(t *rapid.T, s signUp) sheet {
		codes := strings.Fields("StartDate EndDate Status Progress Duration Finished ResponseId DistributionChannel Q1")
		form := s.form(t, "Inicio|Fin|Tipo|Progreso|Duración|Finalizado|ID de respuesta|Canal|Nombre",
			"2026-09-01 08:0{k}:00|2026-09-01 08:1{k}:00|0|100|6{k}|1|R_x{k}|anonymous|{name}", func(question, item string) string { return question + " - " + item })
		for k, text := range form.rows[0][len(codes):] {
			if strings.Contains(text, " - ") {
				codes = append(codes, fmt.Sprint("Q2_", k+1))
			} else {
				codes = append(codes, fmt.Sprint("Q", k+3))
			}
		}
		imports := lists.Map(codes, func(code string) string { return `{"ImportId":"` + code + `"}` })
		form.rows = slices.Concat([][]string{codes, form.rows[0], imports}, form.rows[1:])
		return form
	},
	"SurveyMonkey": func(t *rapid.T, s signUp) sheet {
		form := s.form(t, "Respondent ID|Collector ID|Start Date|End Date|IP Address|Email Address|First Name|Last Name|Custom Data 1|Your name",
			"11400000020{k}|410000001|09/01/2026 08:00:0{k} AM|09/01/2026 08:10:0{k} AM|192.0.2.{k}|||||{name}", func(question, item string) string { return question + "\n" + item })
		below, last := make([]string, len(form.rows[0])), ""
		for k := 9; k < len(below); k++ {
			question, item, inGrid := strings.Cut(form.rows[0][k], "\n")
			if form.rows[0][k], below[k] = question, item; !inGrid {
				below[k] = "Response"
			} else if question == last {
				form.rows[0][k] = ""
			}
			last = question
		}
		form.rows = slices.Insert(form.rows, 1, below)
		return form
	},
	"Moodle": func(_ *rapid.T, s signUp) sheet {
		header := []string{"ID", "Name"}
		for _, item := range s.items {
			header = append(header, item, item+" - Text", item+" - Allocation")
		}
		return sheet{value: s.byPlace, rows: s.rowsOf(header, func(i int) []string {
			row := []string{fmt.Sprint(520 + 3*i), s.people[i]}
			for j := range s.items {
				rating := strconv.Itoa(s.byPlace(s.placeOf(i, j)))
				row = append(row, rating, rating, "No")
			}
			return row
		})}
	},
	"HotCRP": func(t *rapid.T, s signUp) sheet {
		mark := rapid.SampledFrom([][]string{{"conflict", ""}, {"", "-100"}}).Draw(t, "mark")
		return sheet{value: s.byPlace, bars: true, rows: s.pairs("paper|title|email|conflict|preference", func(i, j int, barred bool) []string {
			if barred {
				return append([]string{s.items[j], "On " + s.items[j], s.people[i]}, mark...)
			}
			return []string{s.items[j], "On " + s.items[j], s.people[i], "", strconv.Itoa(s.byPlace(s.placeOf(i, j)))}
		})}
	},
	"EasyChair": func(_ *rapid.T, s signUp) sheet {
		value := func(place int) int { return []int{0, 2, 1, 1}[place] }
		return sheet{value: value, bars: true, rows: s.pairs("member #|member name|submission #|bid", func(i, j int, barred bool) []string {
			bid := []string{"no", "maybe", "yes"}[value(s.placeOf(i, j))]
			if barred {
				bid = "conflict"
			}
			return []string{strconv.Itoa(3 + 5*i), s.people[i], s.items[j], bid}
		})}
	},
	"Doodle": func(_ *rapid.T, s signUp) sheet {
		padded := func(first string) []string { return append([]string{first}, make([]string, len(s.items))...) }
		rows := s.rowsOf(append([]string{""}, s.items...), func(i int) []string {
			return append([]string{s.people[i]}, lists.Of(len(s.items), func(j int) string { return strings.Repeat("OK", min(1, s.placeOf(i, j))) })...)
		})
		count := append([]string{"Count"}, slices.Repeat([]string{"1"}, len(s.items))...)
		rows = slices.Concat([][]string{padded(`Poll "Clubs"`), padded("https://example.org/poll/x"), padded("")}, rows, [][]string{count})
		return sheet{rows: rows, value: func(place int) int { return min(place, 1) }}
	},
}

func saveTable(t *rapid.T, path string, rows [][]string) string {
	var text strings.Builder
	w := csv.NewWriter(&text)
	w.Comma = rapid.SampledFrom([]rune{',', ';', '\t'}).Draw(t, "separator")
	if err := w.WriteAll(rows); err != nil {
		t.Fatal(err)
	}
	t.Logf("%s:\n%s", filepath.Base(path), &text)
	if err := os.WriteFile(path, []byte(text.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// secondTables saves the seats, and the conflicts if the main table has none, and returns their flags.
func (s signUp) secondTables(t *rapid.T, dir string, withConflicts bool) []string {
	header := rapid.SampledFrom([][]string{{"Workshop", "Room", "Seats"}, {"Kurs", "Raum", "Plätze"}, {"what", "where", "max"}}).Draw(t, "header of seats")
	seats := [][]string{header}
	for _, j := range rapid.Permutation(lists.Identity(len(s.items))).Draw(t, "order") {
		seats = append(seats, []string{s.items[j], "Hall " + string(rune('P'+j)), strconv.Itoa(s.seats[j])})
	}
	flags := []string{"--item-table", saveTable(t, filepath.Join(dir, "seats.csv"), seats), "--item-capacity", header[2]}
	var pairs [][]string
	for i, items := range s.barred {
		for _, j := range items {
			pairs = append(pairs, []string{s.people[i], s.items[j]})
		}
	}
	if !withConflicts || pairs == nil {
		return flags
	}
	if rapid.Bool().Draw(t, "header of conflicts") {
		pairs = slices.Insert(pairs, 0, []string{"student", "course"})
	}
	if rapid.Bool().Draw(t, "item first") {
		pairs = lists.Map(pairs, func(pair []string) []string { return []string{pair[1], pair[0]} })
	}
	return append(flags, "--conflicts", saveTable(t, filepath.Join(dir, "conflicts.csv"), pairs))
}

// factsRead returns what "certify read" finds, or nil and its refusal.
func factsRead(t *rapid.T, args []string) (facts []string, refusal string) {
	status, stdout, stderr := execute("", append([]string{"read", "--json"}, args...)...)
	if status != 0 {
		return nil, stderr
	}
	doc, _, err := document.Read(strings.NewReader(stdout), "", document.Options{})
	if err != nil {
		t.Fatal(err)
	}
	in, b := doc.Instance, doc.Instance.Bounds()
	for i, person := range in.Agents {
		for j, item := range in.Items {
			facts = append(facts, fact(person, item, in.Values[i][j].RatString(), b.ItemCapacities[j], b.Barred(i, j)))
		}
	}
	slices.Sort(facts)
	return facts, ""
}

var adviceWord = regexp.MustCompile(`'[^']*'|\S+`)

// offeredFlags returns the flags at the start of each line of a refusal.
func offeredFlags(refusal string) (offers [][]string) {
	known := newReadCommand().Flags()
	for line := range strings.Lines(refusal) {
		var flags []string
		for words := adviceWord.FindAllString(line, -1); len(words) > 0 && strings.HasPrefix(words[0], "--"); words = words[1:] {
			flags = append(flags, words[0])
			if flag := known.Lookup(words[0][2:]); flag != nil && flag.NoOptDefVal == "" {
				words = words[1:]
				flags = append(flags, strings.Trim(words[0], "'"))
			}
		}
		if flags != nil {
			offers = append(offers, flags)
		}
	}
	return offers
}

// Each reading is the one that was meant, or is refused with advice that gives it.
func TestEveryLayoutOfOneSignUp(t *testing.T) {
	for name, layout := range signUpLayouts {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			rapid.Check(t, func(t *rapid.T) {
				s := drawSignUp(t)
				written := layout(t, s)
				args := slices.Concat([]string{saveTable(t, filepath.Join(dir, "form.csv"), written.rows)}, written.flags, s.secondTables(t, dir, !written.bars))
				want := s.facts(written.value)
				got, refusal := factsRead(t, args)
				for _, flags := range offeredFlags(refusal) {
					advised, again := factsRead(t, slices.Concat(args, flags))
					if again != "" {
						t.Fatalf("the advice %q is refused in its turn: %s", flags, again)
					}
					if slices.Equal(advised, want) {
						got = advised
					}
				}
				if !slices.Equal(got, want) {
					t.Fatalf("%q\n%s\ngot:\n%s\nwant:\n%s", args[1:], refusal, got, want)
				}
			})
		})
	}
}
