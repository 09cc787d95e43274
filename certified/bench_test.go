package certified_test

import (
	"fmt"
	"io"
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/certify-fair/certify/allocate"
	"github.com/certify-fair/certify/certified"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/internal/dev/sharedtest"
	"github.com/certify-fair/certify/rational"
)

// A source reads or generates a document.
type source func(testing.TB) *document.Document

func realData(name string, options document.Options) source {
	return func(t testing.TB) *document.Document {
		doc, _, err := document.ReadFile(sharedtest.Path(t, "data/real/"+name), options)
		if err != nil {
			t.Fatal(err)
		}
		return doc
	}
}

// reviews are the bids of 201 people on 613 papers, each of which needs three reviews.
func reviews(load string) source {
	return realData("preflib_00037-00000001.cat",
		document.Options{Unlisted: document.UnlistedConflict, AgentCapacity: load, ItemCapacity: "3", ItemMinimum: "3"})
}

var (
	courseBids = realData("course_bids.json", document.Options{})
	projects   = realData("preflib_00038-00000001.soi", document.Options{AgentCapacity: "1"})
)

// correlated values are an item's popularity plus a private taste, each from 0 to 50.
func correlated(n, m int) *fair.Instance {
	r := rand.New(rand.NewPCG(1, 1))
	values := make([][]int64, n)
	for range m {
		popularity := r.Int64N(51)
		for i := range values {
			values[i] = append(values[i], popularity+r.Int64N(51))
		}
	}
	return fair.FromInts(values)
}

// school has 100 courses, 4 for each student, and a tenth more seats than that takes.
func school(students int) source {
	return func(testing.TB) *document.Document {
		in := correlated(students, 100)
		in.Limits = &fair.Limits{
			AgentCapacities: slices.Repeat([]int{4}, students),
			ItemCapacities:  slices.Repeat([]int{students * 44 / 1000}, in.M()),
		}
		return &document.Document{Instance: in}
	}
}

// wishes has people who each name a few items. Item j is named in proportion to 1/(flatness + j),
// so the less flatness, the more people want the same. One in fifty names none.
func wishes(people, items, named, seats int, flatness float64) source {
	return func(testing.TB) *document.Document {
		r := rand.New(rand.NewPCG(1, 1))
		popularity := rand.NewZipf(r, 1.01, flatness, uint64(items-1))
		values := make([][]int64, people)
		for i := range values {
			values[i] = make([]int64, items)
			for place := 0; place < named && i%50 != 49; {
				if j := popularity.Uint64(); values[i][j] == 0 {
					values[i][j] = int64(items - place)
					place++
				}
			}
		}
		in := fair.FromInts(values)
		in.Limits = &fair.Limits{AgentCapacities: slices.Repeat([]int{1}, people), ItemCapacities: slices.Repeat([]int{seats}, items)}
		return &document.Document{Instance: in}
	}
}

// heirs have the entitlements 1 to n.
func heirs(n, m int) source {
	return func(testing.TB) *document.Document {
		in := correlated(n, m)
		for i := range n {
			in.Entitlements = append(in.Entitlements, rational.Int(i+1))
		}
		return &document.Document{Instance: in}
	}
}

// balanced is a dense matrix of doubles whose rows and columns sum to 1 but for rounding,
// read with a tolerance of 1e-9.
func balanced(n int) source {
	return func(t testing.TB) *document.Document {
		r := rand.New(rand.NewPCG(1, 1))
		cells := make([]float64, n*n)
		for k := range cells {
			cells[k] = r.Float64()
		}
		for round := range 100 {
			sums := make([]float64, n)
			line := func(k int) int { return []int{k / n, k % n}[round%2] }
			for k, cell := range cells {
				sums[line(k)] += cell
			}
			for k := range cells {
				cells[k] /= sums[line(k)]
			}
		}
		var text strings.Builder
		for row := range slices.Chunk(cells, n) {
			var fields []string
			for _, cell := range row {
				fields = append(fields, strconv.FormatFloat(cell, 'g', -1, 64))
			}
			fmt.Fprintln(&text, strings.Join(fields, ","))
		}
		doc, _, err := document.ReadChances(strings.NewReader(text.String()), "chances.csv", document.Options{Snap: big.NewRat(1, 1e9)})
		if err != nil {
			t.Fatal(err)
		}
		return doc
	}
}

func run(t testing.TB, name string, from source, chance *big.Rat) (*document.Document, error) {
	rule, err := allocate.Lookup(name)
	if err != nil {
		t.Fatal(err)
	}
	return certified.Allocate(t.Context(), rule, from(t), allocate.Options{MaxChance: chance})
}

// BenchmarkAllocate times all that the command does: reading, the rule, the certificate and writing.
func BenchmarkAllocate(b *testing.B) {
	half := big.NewRat(1, 2)
	for _, c := range []struct {
		rule, name string
		from       source
		chance     *big.Rat
	}{
		{"welfare", "reviews", reviews("10"), half},
		{"leximin", "reviews", reviews("10"), nil},
		{"round-robin", "course-bids", courseBids, nil},
		{"leximin", "projects", projects, nil},
		{"welfare", "school-2000", school(2000), nil},
		{"welfare", "school-2000-half", school(2000), half},
		{"leximin", "school-250", school(250), nil},
		{"leximin", "school-500", school(500), nil},
		{"leximin", "school-1000", school(1000), nil},
		{"leximin", "school-2000", school(2000), nil},
		{"placement", "projects-600-even", wishes(600, 620, 5, 1, 600), nil},
		{"placement", "projects-600", wishes(600, 620, 5, 1, 60), nil},
		{"placement", "projects-600-crowded", wishes(600, 620, 5, 1, 1), nil},
		{"placement", "workshops-2000-even", wishes(2000, 100, 3, 21, 100), nil},
		{"placement", "workshops-2000", wishes(2000, 100, 3, 21, 10), nil},
		{"placement", "workshops-2000-crowded", wishes(2000, 100, 3, 21, 1), nil},
		{"placement", "workshops-2000-too-few", wishes(2000, 100, 3, 19, 1), nil},
		{"nash", "heirs-100x1000", heirs(100, 1000), nil},
		{"faithful", "chances-30", balanced(30), nil},
		{"faithful", "chances-100", balanced(100), nil},
	} {
		b.Run(c.rule+"/"+c.name, func(b *testing.B) {
			for b.Loop() {
				doc, err := run(b, c.rule, c.from, c.chance)
				if err == nil {
					err = document.Write(io.Discard, doc)
				}
				if err != nil {
					b.Fatal(err)
				}
				b.ReportMetric(float64(len(doc.Lottery)), "allocations")
			}
		})
	}
}
