package main

import (
	"regexp"
	"strings"
	"testing"
)

// Each report is verified as it is written, and again without its reasons, which leaves the checker to search.
func TestVerifySaysBySearchJustWhereItSearches(t *testing.T) {
	const input = `{"valuations": [[1, 3], [1, 2]], "allocation": [[0], [1]]}`
	reasons := regexp.MustCompile(`,?\s*"reasons": (\["[^"]*"\]|"[^"]*")`)
	for command, oldFormat := range map[string]string{"check - --claim PO": "1", "check - --claim EEF": "2", "check - --claim MEFS": "2", "exists - --claim EF": "1"} {
		_, written, _ := execute(input, strings.Fields(command+" --json")...)
		bare := strings.Replace(reasons.ReplaceAllString(written, ""), `"format": 3`, `"format": `+oldFormat, 1)
		searched := strings.ReplaceAll(bare, `"basis": "certificate"`, `"basis": "search"`)
		for text, basis := range map[string]string{written: "by certificate", searched: "by search"} {
			status, stdout, stderr := execute(text, "verify", "-")
			if status != 0 || !strings.Contains(stdout, basis) || strings.Count(stdout, " by ") != 1 {
				t.Errorf("%s: want %q, got exit status %d and\n%s%s", command, basis, status, stdout, stderr)
			}
		}
		for _, mislabelled := range []string{bare, strings.ReplaceAll(written, `"basis": "certificate"`, `"basis": "search"`)} {
			if status, stdout, stderr := execute(mislabelled, "verify", "-"); status != 1 || !strings.Contains(stdout, "gives the basis") {
				t.Errorf("%s with the other basis: got exit status %d and\n%s%s", command, status, stdout, stderr)
			}
		}
	}
}
