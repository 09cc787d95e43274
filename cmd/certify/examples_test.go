package main

import (
	"regexp"
	"strings"
	"testing"

	"github.com/certify-fair/certify/counterexamples"
)

// Each example's note ends with a pipeline, which must reach a verdict.
func TestExamplesSuggestCommandsThatRun(t *testing.T) {
	words := func(command string) (args []string) {
		for _, word := range regexp.MustCompile(`'[^']*'|\S+`).FindAllString(command, -1) {
			args = append(args, strings.Trim(word, "'"))
		}
		return args
	}
	for _, entry := range counterexamples.Catalogue() {
		doc, err := entry.Document(entry.Agents)
		if err != nil {
			t.Fatal(err)
		}
		_, pipeline, _ := strings.Cut(doc.Note, "Try: certify ")
		producer, consumer, _ := strings.Cut(pipeline, " | certify ")
		status, file, stderr := execute("", words(producer)...)
		if status != 0 {
			t.Errorf("certify %s: exit status %d: %s", producer, status, stderr)
		}
		if status, _, stderr = execute(file, words(consumer)...); status > 1 {
			t.Errorf("certify %s: exit status %d: %s", pipeline, status, stderr)
		}
	}
}
