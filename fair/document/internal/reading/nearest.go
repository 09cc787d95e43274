package reading

import (
	"slices"
	"strings"
	"unicode/utf8"
)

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

// isSlip says whether two names differ by no more than a slip of the pen: one letter, or two in a long name.
func isSlip(a, b string) bool {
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

// AreNear accepts "car" and "cars", but not a series such as "room 1" and "room 2", or "lot A" and "lot B".
func AreNear(a, b string) bool {
	const shortest = 3
	stem := func(name string) string {
		if k := strings.LastIndexAny(name, " _-"); k >= 0 && utf8.RuneCountInString(name[k+1:]) == 1 {
			return name[:k]
		}
		return strings.TrimRight(name, "0123456789")
	}
	if len(a) < shortest || len(b) < shortest || max(len(a)-len(b), len(b)-len(a)) > shortest || stem(a) != a && stem(b) != b {
		return false
	}
	return isSlip(a, b)
}
