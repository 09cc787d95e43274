package main

import (
	"fmt"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/spf13/cobra"

	"github.com/certify-fair/certify/internal/text/explain"
)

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
	// The classes and the entitlements have been accepted, so they need no quotes.
	for _, name := range c.classes {
		words = append(words, "--class", name)
	}
	addChanged("agent-types", "item-types")
	if text := c.entitlements.String(); text != "" {
		words = append(words, "--entitlements", text)
	}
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
