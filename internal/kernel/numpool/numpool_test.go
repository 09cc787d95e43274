package numpool_test

import (
	"strconv"
	"strings"
	"testing"

	"github.com/certify-fair/certify/internal/dev/sharedtest"
	"github.com/certify-fair/certify/internal/kernel/numpool"
	"github.com/certify-fair/certify/rational"
)

func TestThePoolReadsAsRationalDoes(t *testing.T) {
	pool := numpool.New(100)
	parts := strings.Fields("- 0 9 20 . / e x 1844674407370955161 9999999999")
	for length := range 5 {
		for list := range sharedtest.Lists(length, parts, false) {
			text := strings.Join(list, "")
			want, errWant := rational.Parse(text)
			got, err := pool.Parse(text, length%2 == 0)
			if errWant == nil && length%2 == 0 {
				want.Neg(want)
			}
			if (err == nil) != (errWant == nil) || err == nil && got.RatString() != want.RatString() {
				t.Fatalf("%s: got %v, %v; want %v", text, got, err, want)
			}
		}
	}
}

func TestUsualNumbersTakeTheFastPathAndShareMemory(t *testing.T) {
	pool := numpool.New(100)
	for text := range strings.FieldsSeq("7 -7 99 1/3 0.5 1e2 100e-21 1000000000000000000 1/1000000000000000000 0.1234567890123456789 1.234567890123456789 1e19") {
		if x := pool.ParseUsual(text, false); x == nil || x != pool.ParseUsual(text, false) {
			t.Errorf("%s is read as %v, or is read anew", text, x)
		}
	}
	if pool.ParseUsual("-0", false) != pool.Zero() {
		t.Error("there are two zeros")
	}
}

func TestExponentsCannotFillTheMemory(t *testing.T) {
	pool := numpool.New(100)
	for count := 1; count < 41_000; count++ {
		if _, err := pool.Parse([]string{"1e999", "1e-999"}[count%2], false); err != nil {
			if count < 40_900 {
				t.Errorf("number %d is refused: %v", count, err)
			}
			return
		}
	}
	t.Error("16 MiB of digits are read")
}

func TestTheFastPathTakesAllThatFitsAWord(t *testing.T) {
	pool := numpool.New(1 << 20)
	for text, fits := range map[string]bool{"1e0": true, "1844674407370955161e1": true, "1844674407370955162e1": false, "1e-19": true, "1e-20": false} {
		if got := pool.ParseUsual(text, false); (got != nil) != fits {
			t.Errorf("%s: got %v", text, got)
		}
	}
	seven := pool.ParseUsual("7", false)
	for k := range 1 << 15 {
		pool.ParseUsual(strconv.Itoa(1<<30+k), false)
	}
	if pool.ParseUsual("7", false) != seven {
		t.Error("a small number is not shared throughout")
	}
	if count := testing.AllocsPerRun(1000, func() { pool.ParseUsual(strconv.Itoa(7), true); pool.ParseUsual("1/3", true) }); count > 0 {
		t.Errorf("a number that is known takes %v allocations", count)
	}
}
