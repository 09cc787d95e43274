package prover

// A sumTable evaluates a row whose coefficients are all 1 or −1, as most are, with
// no loop and no branch. It holds the point's sum over each subset of each eight columns.
type sumTable [tableColumns / 8][256]float64

const (
	tableColumns = 32
	minTabled    = 100 // a scan of fewer rows does not repay the filling of a table
)

// signs are the columns in which a row has 1, and those in which it has −1. They are both empty for any other sort of row.
type signs struct{ plus, minus uint32 }

func signsOf(entries []entry) (s signs) {
	for _, e := range entries {
		switch {
		case e.column < tableColumns && e.coefficient == 1:
			s.plus |= 1 << e.column
		case e.column < tableColumns && e.coefficient == -1:
			s.minus |= 1 << e.column
		default:
			return signs{}
		}
	}
	return s
}

func (t *sumTable) fill(point []float64) {
	for column, x := range point[:min(len(point), tableColumns)] {
		sums, half := &t[column/8], 1<<(column%8)
		with := sums[half:][:half]
		for subset, sum := range sums[:half] {
			with[subset] = sum + x
		}
	}
}

func (t *sumTable) sum(columns uint32) float64 {
	return t[0][uint8(columns)] + t[1][uint8(columns>>8)] + (t[2][uint8(columns>>16)] + t[3][columns>>24])
}
