package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/spf13/cobra"
	"golang.org/x/text/unicode/norm"

	"github.com/certify-fair/certify/cmd/certify/internal/atomicfile"
	"github.com/certify-fair/certify/cmd/certify/internal/page"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/internal/text/textfile"
)

// checkSlipsDirectory refuses, before any long work, a directory that could not be made, or that would also hold a file for all.
func checkSlipsDirectory(cmd *cobra.Command) error {
	flag := cmd.Flag("slips")
	dir := flag.Value.String()
	if !flag.Changed {
		return nil
	}
	if dir == "" || dir == "-" {
		return errors.New("--slips needs the name of a directory")
	}
	dir = filepath.Clean(dir)
	_, err := os.ReadDir(dir)
	if errors.Is(err, fs.ErrNotExist) {
		_, err = os.Stat(filepath.Dir(dir))
	}
	if err != nil {
		return fmt.Errorf("cannot write slips into %q: %w", dir, textfile.WithoutPath(err))
	}
	for _, name := range []string{"output", "html"} {
		if path := cmd.Flag(name).Value.String(); path != "" && (atomicfile.Same(filepath.Dir(path), dir) || atomicfile.Same(path, dir)) {
			return fmt.Errorf("--%s shows what everyone stated; keep it apart from the directory of --slips", name)
		}
	}
	return nil
}

var slipForm = regexp.MustCompile(`^[0-9]+(-.*)?\.html$`)

// checkOldSlips refuses a directory with a slip that would not be replaced, and so might be handed out with the new ones.
func checkOldSlips(dir string, agents []string) error {
	replaced := make(map[string]bool, len(agents))
	for i := range agents {
		replaced[slipName(agents, i)] = true
	}
	entries, _ := os.ReadDir(dir) // it need not exist yet
	for _, entry := range entries {
		// Some file systems give names back in another normal form.
		if name := norm.NFC.String(entry.Name()); slipForm.MatchString(name) && !replaced[name] {
			return fmt.Errorf("the directory %q has %q, a slip of another lottery; name a new one for --slips", dir, name)
		}
	}
	return nil
}

func writeSlips(dir string, doc *document.Document, digest string) error {
	slips, err := page.NewSlips(doc, digest)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return fmt.Errorf("cannot write slips into %q: %w", dir, textfile.WithoutPath(err))
	}
	for i := range doc.Instance.Agents {
		path := filepath.Join(dir, slipName(doc.Instance.Agents, i))
		if err := atomicfile.Write(path, func(w io.Writer) error { return slips.Write(w, i) }); err != nil {
			return err
		}
	}
	return nil
}

// slipName is an agent's number, and the first letters and digits of her name. The number keeps
// it apart from every other, in any letter case, and from the names that a system reserves.
func slipName(agents []string, i int) string {
	const mostCharacters = 40 // of up to four bytes, where a name may have 255
	words := strings.FieldsFunc(agents[i], func(r rune) bool { return !unicode.In(r, unicode.L, unicode.M, unicode.Nd) })
	number := fmt.Sprintf("%0*d", len(strconv.Itoa(len(agents))), i+1)
	name := fmt.Sprintf("%s-%.*s", number, mostCharacters, strings.Join(words, "-"))
	return norm.NFC.String(strings.TrimSuffix(name, "-")) + ".html"
}
