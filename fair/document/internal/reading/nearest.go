package reading

import "slices"

// Nearest returns the candidate that text is most likely a slip for, or "".
func Nearest(text string, candidates []string) string {
	const longest, most = 100, 20_000 // so that a suggestion never takes long
	if len(text) > longest {
		return ""
	}
	typed := []rune(Fold(text))
	best, least := "", len(typed)/3+2
	for _, candidate := range candidates[:min(len(candidates), most)] {
		if len(candidate) > longest {
			continue
		}
		if d := editDistance(typed, []rune(Fold(candidate))); d < min(least, len(typed)) {
			best, least = candidate, d
		}
	}
	return best
}

func editDistance(a, b []rune) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		diagonal := row[0]
		row[0] = i + 1
		for j := range b {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}

// IsSlip says whether two names differ by no more than a slip of the pen: one letter, or two in a long name.
func IsSlip(a, b string) bool {
	const long, longest = 5, 100
	if max(len(a), len(b)) > longest {
		return false
	}
	x, y := []rune(Fold(a)), []rune(Fold(b))
	distance := editDistance(x, y)
	slices.Sort(x)
	slices.Sort(y)
	return distance <= 1 || distance == 2 && (min(len(x), len(y)) > long || slices.Equal(x, y))
}
