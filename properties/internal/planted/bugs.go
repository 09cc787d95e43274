package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/properties"
)

// A bug replaces one piece of text in a file of package allocate.
type bug struct {
	rule       string
	shape      properties.Shape
	sort, what string
	file       string
	right      string
	wrong      string
}

func (b bug) path(root string) string { return filepath.Join(root, "allocate", b.file) }

// plant returns the file's text with the bug in it.
func (b bug) plant(root string) (string, error) {
	source, err := os.ReadFile(b.path(root))
	if err != nil {
		return "", fmt.Errorf("%w; run this from the repository's root", err)
	}
	if count := strings.Count(string(source), b.right); count != 1 {
		return "", fmt.Errorf("%s has %q %d times, and not once; bring the bug up to date", b.file, b.right, count)
	}
	return strings.Replace(string(source), b.right, b.wrong, 1), nil
}

var (
	goods    = properties.Shape{}
	chores   = properties.Shape{Kind: fair.Chores}
	mixed    = properties.Shape{Kind: fair.Mixed}
	weighted = properties.Shape{Entitlements: true}
	two      = properties.Shape{Agents: properties.Between(2, 2)}
)

// bugs has only changes that are known to break a guarantee.
var bugs = []bug{
	{"eating", goods, "ties", "rounding breaks ties in another order than eating", "preferences.go",
		"cmp.Compare(a, b)", "cmp.Compare(b, a)"},
	{"bag-filling", goods, "ties", "a bag that just meets a need is refused", "bagfilling.go",
		"worth[k].Cmp(f.needs[agent]) >= 0", "worth[k].Cmp(f.needs[agent]) > 0"},
	{"first-fit", chores, "ties", "a chore that just fits is refused", "firstfit.go",
		"Cmp(&least[i]) >= 0", "Cmp(&least[i]) > 0"},
	{"bobw", goods, "ties", "an item at exactly the TPS is not exceptional", "internal/bobw/bobw.go",
		"rational.Cmp(in.Values[i][j], tps) >= 0", "rational.Cmp(in.Values[i][j], tps) > 0"},
	{"eating", goods, "ties", "items that end together are told apart by numerators alone", "eating.go",
		" || at.end.Denom().Cmp(now.Denom()) != 0", ""},

	{"cut-and-choose", two, "zeros", "the cutter leaves worthless items on the greater side", "cutandchoose.go",
		"sides[j] = in.Values[cutter][j].Sign()", "sides[j] = 1"},
	{"bobw", goods, "zeros", "the case that nobody values anything is forgotten", "internal/bobw/lottery.go",
		"if total.Sign() == 0 {", "if total.Sign() < 0 {"},
	{"welfare", goods, "zeros", "items that nobody wants are not handed out", "welfare.go",
		"in.Values[i][j].Sign() != 0 ||", "in.Values[i][j].Sign() <= 0 ||"},

	{"round-robin", mixed, "off by one", "the turns for chores do not end with the last agent", "roundrobin.go",
		"skipped := n - len(chores[0])%n", "skipped := n - 1 - len(chores[0])%n"},
	{"round-robin", mixed, "off by one", "the turns for goods begin with the first agent", "roundrobin.go",
		"for place, left := n-1,", "for place, left := 0,"},
	{"sesqui", chores, "off by one", "the sequence is read from one place too far", "sesqui.go",
		"(m - 1 - step) % period", "(m - step) % period"},
	{"envy-cycle", goods, "off by one", "an agent who is envied gets the first item after the picks", "envycycle.go",
		"if step >= n {", "if step > n {"},
	{"bag-filling", goods, "off by one", "the bag of two items is taken one rank too high", "bagfilling.go",
		"{k, k + 1}", "{max(k-1, 1), max(k, 2)}"},
	{"bag-filling", goods, "off by one", "the bag of three items is taken one rank too high", "bagfilling.go",
		"{2*k - 1, 2 * k, 2*k + 1}", "{max(2*k-2, 1), 2*k - 1, 2 * k}"},
	{"bobw", goods, "off by one", "only n − 1 best items are kept", "internal/bobw/bobw.go",
		"bestItems(values, n)", "bestItems(values, max(n-1, 1))"},
	{"round-robin", weighted, "off by one", "turns are counted from 1", "roundrobin.go",
		"turns := slices.Repeat([]*big.Rat{new(big.Rat)}, in.N())",
		"turns := lists.Map(in.Entitlements, func(w *big.Rat) *big.Rat { return new(big.Rat).Inv(w) })"},

	{"round-robin", goods, "floats", "items are ranked by their values as doubles", "preferences.go",
		"row[b].Cmp(row[a])", "func() int { x, _ := row[b].Float64(); y, _ := row[a].Float64(); return cmp.Compare(x, y) }()"},
	{"cut-and-choose", two, "floats", "the chooser compares doubles", "cutandchoose.go",
		"if in.Value(chooser, cut[1]).Cmp(in.Value(chooser, cut[0])) > 0 {",
		"y, _ := in.Value(chooser, cut[0]).Float64()\nif x, _ := in.Value(chooser, cut[1]).Float64(); x > y {"},
	{"eating", goods, "floats", "rounding orders the items by doubles", "rounding.go",
		"return rational.Cmp(a, b)", "x, _ := a.Float64()\ny, _ := b.Float64()\nreturn big.NewFloat(x).Cmp(big.NewFloat(y))"},
	{"envy-cycle", goods, "overflow", "single values are checked, and not their sum", "envycycle.go",
		"!total.Add(&total, v).IsInt64()", "!total.Set(v).IsInt64()"},
	{"bag-filling", goods, "rounding", "a need is rounded down", "ordered.go",
		"rational.Ceil(", "rational.Floor("},

	{"uniform", goods, "m < n", "the rounding stops after m matchings", "uniform.go",
		"make(fair.Lottery, n)", "make(fair.Lottery, min(n, max(m, 1)))"},
	{"round-robin", goods, "m < n", "only m agents get a chance to start", "parallel.go",
		"n := in.N()", "n := max(min(in.N(), in.M()), 1)"},
	{"envy-cycle", goods, "m < n", "with few items the first agent always starts", "envycycle.go",
		"func(step int) int { return (first + step) % n }", "func(step int) int { return step % n }"},

	{"uniform", chores, "signs", "chores are cut into blocks from the lightest", "uniform.go",
		"if chores {", "if !chores {"},
	{"efficient-chores", chores, "signs", "rounding orders chores from the lightest", "rounding.go",
		"return rational.Cmp(b, a)", "return rational.Cmp(a, b)"},

	{"first-fit", chores, "rounding", "a bound on the cost is rounded up", "ordered.go",
		"rational.Ceil(", "rational.Floor("},
	{"first-fit", chores, "off by one", "the last of the waiting agents takes the bag", "firstfit.go",
		"taker := willing[0]", "taker := waiting[len(waiting)-1]"},
	{"bag-filling", goods, "off by one", "bags pair an item with its neighbour, not with its opposite", "bagfilling.go",
		"atRanks(left, p, 2*k+1-p)", "atRanks(left, 2*p-1, 2*p)"},
	{"round-robin", mixed, "signs", "the turns for goods are not reversed", "roundrobin.go",
		"place = (place + n - 1) % n", "place = (place + 1) % n"},
	{"envy-cycle", goods, "floats", "large bundles are compared as doubles", "envycycle.go",
		"return l.worth[bundle*n+agent].Cmp(&l.worth[other*n+agent]) > 0",
		"x, _ := l.worth[bundle*n+agent].Float64()\ny, _ := l.worth[other*n+agent].Float64()\nreturn x > y"},
	{"mossel-tamuz", goods, "floats", "the random split is compared in single precision", "mosseltamuz.go",
		"gain := rational.Dot(x[i], row).Cmp(fair.PS(row, in.N()))",
		"a, _ := rational.Dot(x[i], row).Float32()\nb, _ := fair.PS(row, in.N()).Float32()\ngain := big.NewFloat(float64(a)).Cmp(big.NewFloat(float64(b)))"},
	{"efficient-chores", chores, "floats", "a share is read as a double", "efficientchores.go",
		"share := lp.AddRow(exactlp.AtLeast(fair.WeightedPS(row, weights[i])))",
		"ps, _ := fair.WeightedPS(row, weights[i]).Float64()\nshare := lp.AddRow(exactlp.AtLeast(new(big.Rat).SetFloat64(ps)))"},
	{"eating", weighted, "off by one", "a late eater is not charged for her speed", "eating.go",
		"rational.Mul(speeds[i], now))", "now)"},
	{"cut-and-choose", two, "zeros", "the side with more items is taken for the greater", "cutandchoose.go",
		"if in.Value(cutter, greater).Cmp(share.Lower) == 0 {", "if len(greater) < len(share.Partition[1]) {"},
}
