package main

import (
	"errors"
	"fmt"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/spf13/cobra"

	"github.com/certify-fair/certify/internal/text/explain"
	"github.com/certify-fair/certify/properties"
)

// A rangeFlag is written LO..HI, or as one number.
type rangeFlag struct{ lo, hi int }

func (r *rangeFlag) Type() string { return "range" }

func (r *rangeFlag) String() string {
	if r.lo == r.hi {
		return strconv.Itoa(r.lo)
	}
	return fmt.Sprintf("%d..%d", r.lo, r.hi)
}

func (r *rangeFlag) Set(text string) error {
	first, second, isRange := strings.Cut(text, "..")
	if !isRange {
		second = first
	}
	lo, errLo := strconv.Atoi(first)
	hi, errHi := strconv.Atoi(second)
	if errLo != nil || errHi != nil {
		return errors.New("give a whole number, or a range such as 2..4")
	}
	r.lo, r.hi = lo, hi
	return nil
}

func (r *rangeFlag) between() properties.Range { return properties.Between(r.lo, r.hi) }

// A shardFlag is written K/N. The zero shardFlag is the whole hunt.
type shardFlag struct{ k, n int }

func (s *shardFlag) Type() string { return "shard" }

func (s *shardFlag) String() string {
	if s.n == 0 {
		return ""
	}
	return fmt.Sprintf("%d/%d", s.k, s.n)
}

func (s *shardFlag) Set(text string) error {
	first, second, _ := strings.Cut(text, "/")
	k, errK := strconv.Atoi(first)
	n, errN := strconv.Atoi(second)
	if errK != nil || errN != nil || k < 1 || k > n {
		return errors.New("give K/N with K from 1 to N, such as 2/8")
	}
	s.k, s.n = k, n
	return nil
}

// commandLine repeats the hunt. It leaves out the flags on which no result depends.
func (c *huntCommand) commandLine(cmd *cobra.Command) string {
	words := []string{"certify", "hunt"}
	add := func(name string, values ...string) {
		for _, value := range values {
			words = append(words, "--"+name, shellQuote(value, runtime.GOOS))
		}
	}
	addChanged := func(names ...string) {
		for _, name := range names {
			if flag := cmd.Flag(name); flag.Changed {
				add(name, flag.Value.String())
			}
		}
	}
	addChanged("maximize", "rule", "rule-cmd", "rule-timeout")
	add("given", c.given...)
	add("claim", c.claims...)
	addChanged("kind", "agents", "items", "values", "tries", "shard", "time-limit")
	words = append(words, c.classWords()...)
	if c.exhaustive {
		words = append(words, "--exhaustive")
	}
	add("seed", strconv.FormatUint(c.seed, 10))
	return strings.Join(words, " ")
}

var (
	plainWord          = regexp.MustCompile(`^[A-Za-z0-9_+./-]+$`)
	backslashesAtQuote = regexp.MustCompile(`(\\*)("|$)`)
)

// shellQuote makes text one word, for a POSIX shell or for a Windows command line.
func shellQuote(text, system string) string {
	switch {
	case plainWord.MatchString(text):
		return text
	case system == "windows":
		// Doubled quotes keep cmd.exe within the quoted part. Backslashes are special only before a quote.
		return `"` + backslashesAtQuote.ReplaceAllString(text, `$1$1$2$2`) + `"`
	case utf8.ValidString(text) && !strings.ContainsFunc(text, explain.Unsafe):
		return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
	}
	quoted := []byte("$'")
	for _, b := range []byte(text) {
		if b < ' ' || b > '~' || b == '\'' || b == '\\' {
			quoted = fmt.Appendf(quoted, `\%03o`, b)
		} else {
			quoted = append(quoted, b)
		}
	}
	return string(quoted) + "'"
}
