package assign

// A dual is a convex function of multipliers that are at least 0 and sum to 1. A negative
// value proves, in exact integers, that a node has no solution. It fills in a subgradient,
// and returns false if the value would take too long to compute, or the meter is out.
type dual func(multipliers, slope []float64) (slack int64, known bool)

// A descent looks for multipliers at which a dual is negative. It works in floating point,
// and converts each product before adding it, so that no platform fuses the two.
type descent struct {
	active      []int // the multipliers that the dual reads
	slope, best []float64
}

func newDescent(size int) descent {
	return descent{slope: make([]float64, size), best: make([]float64, size)}
}

// leastMultiplier keeps their sum positive.
const leastMultiplier = 1e-9

// minimize takes subgradient steps. It leaves the best multipliers that it found in x, and
// its last call of f is at those. A slope of 1 over a distance of 1 changes f by unit.
func (d *descent) minimize(f dual, unit float64, x []float64, rounds int) (slack int64, known bool) {
	least, stride, stale := int64(-1), 1.5, 0
	for round := 1; ; round++ {
		d.normalize(x)
		if slack, known = f(x, d.slope); slack < 0 || !known {
			return slack, known
		}
		if least < 0 || slack < least {
			least, stale = slack, 0
			copy(d.best, x)
		} else if stale++; stale > rounds/16 {
			stride, stale = stride/2, 0
		}
		if round == rounds || !d.step(x, float64(stride*float64(slack))/unit) {
			break
		}
	}
	if slack > least {
		copy(x, d.best)
		slack, known = f(x, d.slope)
	}
	return slack, known
}

func (d *descent) normalize(x []float64) {
	total := 0.0
	for _, k := range d.active {
		x[k] = max(x[k], leastMultiplier)
		total += x[k]
	}
	for _, k := range d.active {
		x[k] /= total
	}
}

// step goes against the slope, far enough to lower a linear function by a little more than
// drop. It returns false if no slope is negative, for then the dual is nowhere negative.
func (d *descent) step(x []float64, drop float64) bool {
	norm, falls := 0.0, false
	for _, k := range d.active {
		falls = falls || d.slope[k] < 0
		if d.slope[k] < 0 || x[k] > 1000*leastMultiplier {
			norm += float64(d.slope[k] * d.slope[k])
		}
	}
	if !falls {
		return false
	}
	for _, k := range d.active {
		x[k] -= float64(d.slope[k] * ((drop + 100*leastMultiplier) / norm))
	}
	return true
}
