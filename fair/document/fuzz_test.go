package document

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math/big"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/unicode/norm"
	"pgregory.net/rapid"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/jsonscan"
	"github.com/certify-fair/certify/internal/written"
	"github.com/certify-fair/certify/rational"
)

// checkRead holds for any bytes: messages are safe to print, and what is read
// is written and read again to the same document and the same bytes.
func checkRead(t *testing.T, data string, opts Options) {
	d, notes, err := Read(strings.NewReader(data), "", opts)
	checkResult(t, d, notes, err)
}

func checkResult(t *testing.T, d *Document, notes []string, err error) {
	if err != nil {
		wantPrintable(t, err.Error())
		return
	}
	wantPrintable(t, strings.Join(notes, " "))
	if d.Instance.N()*d.Instance.M() > 10_000 {
		return // too slow to be worth writing
	}
	first := mustWrite(t, d)
	again := mustRead(t, first, Options{})
	same := *d
	if same.Allocation != nil {
		same.Allocation, same.Lottery = nil, d.Allocation.Support()
	}
	if summary(again) != summary(&same) || mustWrite(t, again) != first {
		t.Fatalf("read %s, and after writing %s", summary(d), summary(again))
	}
	if strict, err := written.Read(first); err != nil || summary((*Document)(strict)) != summary(again) {
		t.Fatalf("the strict reader differs on %s: %v", first, err)
	}
}

func seed(f *testing.F, cases ...[]readCase) {
	for k, c := range slices.Concat(cases...) {
		f.Add(c.text, uint16(0))
		f.Add(c.text, uint16(k*2654435))
	}
}

func tableOptions(format Format, bits uint16) Options {
	next := func(n uint16) int {
		v := bits % n
		bits /= n
		return int(v)
	}
	return Options{
		Format: format, Header: Choice(next(3)), Names: Choice(next(3)), Totals: Choice(next(3)),
		Decimal: []rune{0, '.', ','}[next(3)], Transpose: next(2) == 1, Costs: next(2) == 1, Skip: next(2),
	}
}

func FuzzJSON(f *testing.F) {
	seed(f, jsonCases, termCases, recordCases)
	f.Fuzz(func(t *testing.T, text string, bits uint16) {
		opts := Options{Format: JSON, Transpose: bits&1 != 0, IgnoreConstraints: bits&2 != 0}
		if bits&4 != 0 {
			opts.Instance = known
		}
		if bits&8 != 0 {
			opts.Snap = snap.Snap
		}
		checkRead(t, text, opts)
		if new(Document).UnmarshalJSON([]byte(text)) == nil && !json.Valid([]byte(text)) {
			t.Fatal("read what is not JSON")
		}
	})
}

// The scanner agrees with encoding/json, but for its own two refusals.
func FuzzScanner(f *testing.F) {
	seed(f, jsonCases)
	f.Fuzz(func(t *testing.T, text string, _ uint16) {
		s := jsonscan.Scanner{Text: text}
		err := s.Skip(0)
		if err == nil {
			err = s.End()
		}
		if err != nil && (strings.Contains(err.Error(), "duplicate key") || strings.Contains(err.Error(), "nested")) {
			return
		}
		if json.Valid([]byte(text)) != (err == nil) {
			t.Fatalf("encoding/json disagrees with: %v", err)
		}
		if _, rest, err := ReadEmbedded(strings.NewReader(text), "", "valuations"); err == nil && !json.Valid(rest) {
			t.Fatalf("the rest is not JSON: %s", rest)
		}
	})
}

func FuzzTable(f *testing.F) {
	seed(f, textCases, layoutCases, numberCases, columnCases, longCases, wishCases, spareColumnCases, toolCases)
	f.Fuzz(func(t *testing.T, text string, bits uint16) { checkRead(t, text, tableOptions(CSV, bits)) })
}

// FuzzFlags gives a table or JSON records the flags that name columns and change values.
func FuzzFlags(f *testing.F) {
	for k, c := range slices.Concat(columnCases, longCases, recordCases, wishCases) {
		f.Add(c.text, []string{"1", "2..3", "1,2,3", "seats", "name", "piano"}[k%6], uint16(k*2654435)&uint16(k*40503))
	}
	f.Fuzz(func(t *testing.T, text, name string, bits uint16) {
		var o Options
		if len(name)%2 == 0 && bits%8 < 2 { // All the bits are taken.
			o.Wishes = Yes
		}
		for k, set := range []func(){
			func() { o.Columns = strings.Split(name, ",") }, func() { o.Long = strings.Split(name, ",") }, func() { o.NameColumn = name },
			func() { o.Entitlements = name }, func() { o.AgentCapacity = name }, func() { o.ItemCapacity = name },
			func() { o.Ranks = Yes }, func() { o.WordScores = bidWords.WordScores }, func() { o.Unlisted = UnlistedConflict },
			func() { o.Transpose = true }, func() { o.Costs = true }, func() { o.AsIs = true },
			func() { o.Header = Yes }, func() { o.Names = Yes }, func() { o.Totals = Yes }, func() { o.Names = No },
		} {
			if bits>>k&1 != 0 {
				set()
			}
		}
		checkRead(t, text, o)
	})
}

func FuzzChances(f *testing.F) {
	seed(f, chanceCases, []readCase{{text: generic}})
	f.Fuzz(func(t *testing.T, text string, bits uint16) {
		var opts Options
		if bits > 0 {
			opts.Snap = big.NewRat(int64(bits%4), 1<<(bits/4%40))
		}
		d, notes, err := ReadChances(strings.NewReader(text), "", opts)
		checkResult(t, d, notes, err)
	})
}

func FuzzSheet(f *testing.F) {
	seed(f, sheetCases)
	f.Fuzz(func(t *testing.T, rows string, bits uint16) { checkRead(t, withSheet(rows), tableOptions(XLSX, bits)) })
}

func FuzzSpliddit(f *testing.F) {
	seed(f, splidditCases)
	f.Fuzz(func(t *testing.T, text string, bits uint16) {
		checkRead(t, text, Options{Format: Spliddit, Costs: bits&1 != 0})
	})
}

func FuzzPrefLib(f *testing.F) {
	seed(f, preflibCases)
	f.Fuzz(func(t *testing.T, text string, bits uint16) {
		checkRead(t, text, Options{Format: PrefLib, Costs: bits&1 != 0, Unlisted: []Unlisted{"", UnlistedZero, UnlistedConflict}[bits/2%3]})
	})
}

func FuzzAnyFile(f *testing.F) {
	seed(f, detectionCases, textCases, []readCase{{text: withSheet(sheetCases[0].text)}})
	f.Fuzz(func(t *testing.T, data string, _ uint16) { checkRead(t, data, Options{}) })
}

var numberGenerator = rapid.Custom(func(t *rapid.T) *big.Rat {
	x := big.NewRat(rapid.Int64().Draw(t, "numerator"), rapid.OneOf(rapid.Just(int64(1)), rapid.Int64Min(1)).Draw(t, "denominator"))
	if rapid.IntRange(0, 9).Draw(t, "square") == 9 {
		x.Mul(x, x)
	}
	return x
})

func drawInstance(t *rapid.T, name *rapid.Generator[string], value *rapid.Generator[*big.Rat], leastItems int) *fair.Instance {
	name = rapid.Map(name, norm.NFC.String)
	in := &fair.Instance{
		Agents: rapid.SliceOfNDistinct(name, 1, 4, rapid.ID).Draw(t, "agents"),
		Items:  rapid.SliceOfNDistinct(name, leastItems, 5, rapid.ID).Draw(t, "items"),
	}
	in.Values = rapid.SliceOfN(rapid.SliceOfN(value, in.M(), in.M()), in.N(), in.N()).Draw(t, "values")
	return in
}

// drawTerms gives some instances entitlements, and some limits.
func drawTerms(t *rapid.T, in *fair.Instance) {
	counts := func(length int, choices ...int) []int {
		return rapid.OneOf(rapid.Just[[]int](nil), rapid.SliceOfN(rapid.SampledFrom(choices), length, length)).Draw(t, "counts")
	}
	switch rapid.IntRange(0, 2).Draw(t, "terms") {
	case 1:
		for _, e := range counts(in.N(), 1, 2, 3) {
			in.Entitlements = append(in.Entitlements, big.NewRat(int64(e), 2))
		}
	case 2:
		in.Limits = &fair.Limits{
			AgentCapacities: counts(in.N(), 1, 2, fair.NoLimit), AgentMinimums: counts(in.N(), 0, 1),
			ItemCapacities: counts(in.M(), 1, 2), ItemMinimums: counts(in.M(), 0, 1),
			AgentConflicts: make([][]int, in.N()), ItemConflicts: make([][]int, in.M()),
		}
		for j, i := range counts(in.M(), 0, 1, 2, 3) {
			if i < in.N() {
				in.Limits.AgentConflicts[i] = append(in.Limits.AgentConflicts[i], j)
			}
			if i < j {
				in.Limits.ItemConflicts[j] = []int{i}
			}
		}
	}
	if len(in.Features()) == 0 {
		in.Entitlements, in.Limits = nil, nil
	}
}

func drawDocument(t *rapid.T) *Document {
	name := rapid.OneOf(rapid.StringN(1, 4, -1), rapid.SampledFrom([]string{"0", "1", "a", "A", " a", "note", "g1"}))
	in := drawInstance(t, name, numberGenerator, 0)
	d := &Document{Instance: in, Title: rapid.String().Draw(t, "title"), Claims: fair.MustParseClaims("ex-ante PS")}
	drawTerms(t, in)
	size := rapid.IntRange(0, 3).Draw(t, "support")
	for range size {
		owners := rapid.SliceOfN(rapid.IntRange(0, in.N()-1), in.M(), in.M()).Draw(t, "owners")
		d.Lottery = append(d.Lottery, fair.Entry{Probability: big.NewRat(1, int64(size)), Allocation: fair.FromOwners(owners, in.N())})
	}
	if size > 0 {
		d.Lottery = d.Lottery.Normalize()
		if in.Limits == nil && rapid.Bool().Draw(t, "fractional") {
			d.Fractional = d.Lottery.Marginals(in)
		}
	}
	return d
}

func TestWhatIsWrittenIsRead(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := drawDocument(t)
		text := mustWrite(t, d)
		strict, err := written.Read(text)
		if err != nil {
			t.Fatal(err)
		}
		for _, got := range []*Document{mustRead(t, text, Options{}), (*Document)(strict)} {
			if summary(got) != summary(d) || got.Title != d.Title {
				t.Fatalf("wrote %s, read %s", summary(d), summary(got))
			}
		}
	})
}

// spell writes cents as an amount, in the style of some country.
func spell(cents *big.Rat, mark, group, pattern string) string {
	whole, fraction, _ := strings.Cut(rational.Abs(cents).FloatString(2), ".")
	for k := len(whole) - 3; k > 0; k -= 3 {
		whole = whole[:k] + group + whole[k:]
	}
	if cents.Sign() < 0 {
		whole = "−" + whole
	}
	return fmt.Sprintf(pattern, whole+mark+fraction)
}

// However a table is saved, it is read as the instance that it was made from.
func TestSavedTablesAreRead(t *testing.T) {
	name := rapid.StringMatching(`[A-Zé][ ,;"\t\n|a-z]{0,3}[xyz]`)
	cents := rapid.Map(rapid.Int64Range(-1e9, 1e9), func(v int64) *big.Rat { return big.NewRat(v, 100) })
	rapid.Check(t, func(t *rapid.T) {
		in := drawInstance(t, name, cents, 2)
		style := rapid.SampledFrom([][2]string{{".", ""}, {".", ","}, {".", "'"}, {",", ""}, {",", "."}, {",", "\u00a0"}}).Draw(t, "style")
		pattern := rapid.SampledFrom([]string{"%s", " %s ", "$%s", "%s €"}).Draw(t, "pattern")
		rows := [][]string{append([]string{rapid.SampledFrom([]string{"", "name", "Erbe"}).Draw(t, "corner")}, in.Items...)}
		for i, values := range in.Values {
			row := []string{in.Agents[i]}
			for _, v := range values {
				row = append(row, spell(v, style[0], style[1], pattern))
			}
			rows = append(rows, row)
		}
		var b bytes.Buffer
		b.WriteString(rapid.SampledFrom([]string{"", "\ufeff", "Our estate\n", "Estate\n\n"}).Draw(t, "start"))
		w := csv.NewWriter(&b)
		w.Comma, w.UseCRLF = rapid.SampledFrom([]rune(",;\t")).Draw(t, "separator"), rapid.Bool().Draw(t, "CRLF")
		if err := w.WriteAll(rows); err != nil {
			t.Fatal(err)
		}
		if got, want := summary(mustRead(t, b.String(), Options{})), summary(&Document{Instance: in}); got != want {
			t.Fatalf("%q: got %q, want %q", &b, got, want)
		}
	})
}

// The formats without names give the values that they were made from.
func TestUnnamedFormatsAreRead(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		score := rapid.Map(rapid.Int64Range(0, 2), func(v int64) *big.Rat { return big.NewRat(v, 1) })
		in := fair.NewInstance(drawInstance(t, rapid.StringN(1, 4, -1), score, 1).Values)
		spliddit := fmt.Sprintln(in.N(), in.M())
		preflib := fmt.Sprintf("# NUMBER ALTERNATIVES: %d\n# NUMBER CATEGORIES: 3\n", in.M())
		var table, sheet string
		for _, row := range in.Values {
			var cells []string
			var categories [3][]string
			for j, v := range row {
				c := 2 - v.Num().Int64()
				cells, categories[c] = append(cells, v.RatString()), append(categories[c], fmt.Sprint(j+1))
			}
			spliddit += strings.Join(cells, "\t") + "\n"
			table += strings.Join(cells, ",") + "\n"
			sheet += "<row><c><v>" + strings.Join(cells, "</v></c><c><v>") + "</v></c></row>"
			preflib += fmt.Sprintf("1: {%s},{%s},{%s}\n", strings.Join(categories[0], ","), strings.Join(categories[1], ","), strings.Join(categories[2], ","))
		}
		for text, opts := range map[string]Options{spliddit: {Format: Spliddit}, preflib: {}, table: {Header: No}, withSheet(sheet): {Header: No}} {
			if got, want := summary(mustRead(t, text, opts)), summary(&Document{Instance: in}); got != want {
				t.Fatalf("%q: got %s, want %s", text, got, want)
			}
		}
	})
}

// FuzzSecondTables gives a table of items, of agents or of conflicts beside the main one.
func FuzzSecondTables(f *testing.F) {
	for k, second := range []string{"Club,Seats\nJudo,1\nChoir,2\nBees,1\n", "Name,Seats,Conflicts\nIda,1,Judo\nJo,2,\nLi,1,\n", "Jo,Judo,-1\n"} {
		f.Add(choicesCSV, second, uint8(k))
		f.Add("name,Judo,Choir,Bees\nIda,1,,2\nJo,2,1,\n", second, uint8(k+3))
	}
	path := filepath.Join(f.TempDir(), "second.csv")
	f.Fuzz(func(t *testing.T, text, second string, bits uint8) {
		if err := os.WriteFile(path, []byte(second), 0o600); err != nil {
			t.Fatal(err)
		}
		o := []Options{{ItemTable: path, ItemCapacity: "Seats"}, {AgentTable: path, AgentCapacity: "Seats"}, {Conflicts: path}}[bits%3]
		o.Ranks, o.Costs, o.Unlisted = Choice(bits/3%3), bits/9%2 == 1, []Unlisted{"", UnlistedConflict}[bits/18%2]
		checkRead(t, text, o)
	})
}
