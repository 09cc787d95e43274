package textfile

import (
	"strings"
	"testing"
)

func TestLongStreams(t *testing.T) {
	text := strings.Repeat("0123456789", 2<<20)
	if got, err := readAll(strings.NewReader(text), 0, int64(len(text)), "it", acceptAny); err != nil || got != text {
		t.Errorf("a stream at the limit gave %d bytes, %v", len(got), err)
	}
	for _, limit := range []int{100, len(text) - 1} {
		if _, err := readAll(strings.NewReader(text), 0, int64(limit), "it", acceptAny); err == nil {
			t.Errorf("the limit %d let %d bytes pass", limit, len(text))
		}
	}
}
