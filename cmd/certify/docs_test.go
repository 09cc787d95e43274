package main

import (
	"cmp"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/certify-fair/certify/internal/dev/sharedtest"
)

// pages returns the text of the README and of each page of the manual, by path.
func pages(t *testing.T) map[string]string {
	root := sharedtest.Root(t)
	paths, _ := filepath.Glob(filepath.Join(root, "docs", "*.md"))
	specs, _ := filepath.Glob(filepath.Join(root, "docs", "spec", "*.md"))
	texts := map[string]string{}
	for _, path := range slices.Concat(paths, specs, []string{filepath.Join(root, "README.md")}) {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		texts[path] = string(text)
	}
	return texts
}

// A session runs shell commands, one after another, in a copy of the examples.
type session struct {
	*testing.T
	dir string
}

func newSession(t *testing.T) session {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("needs sh")
	}
	t.Parallel()
	dir := t.TempDir()
	if err := os.CopyFS(filepath.Join(dir, "examples"), os.DirFS(filepath.Join(sharedtest.Root(t), "examples"))); err != nil {
		t.Fatal(err)
	}
	return session{t, dir}
}

// run demands that the lines shown appear in the output, in order; "..." stands
// for any text. Bad input passes only if its message is shown.
func (s session) run(command string, shown []string) {
	for _, program := range []string{"python3", "parallel"} {
		if _, err := exec.LookPath(program); err != nil && strings.Contains(command, program) {
			s.Logf("%s: not run, for want of %s", command, program)
			return
		}
	}
	shell := exec.Command("sh", "-c", command)
	shell.Dir = s.dir
	output, err := shell.CombinedOutput()
	var exit *exec.ExitError
	if err != nil && (!errors.As(err, &exit) || exit.ExitCode() > int(statusUndecided) ||
		exit.ExitCode() == int(statusBadInput) && !strings.Contains(strings.Join(shown, ""), "certify: ")) {
		s.Errorf("%s: %v\n%s", command, err, output)
		return
	}
	rest := string(output)
	for _, line := range shown {
		if line = strings.TrimSpace(line); line == "" || line == "..." {
			continue
		}
		at := regexp.MustCompile(`(?m)^\s*` + strings.ReplaceAll(regexp.QuoteMeta(line), `\.\.\.`, ".*") + `\s*$`).FindStringIndex(rest)
		if at == nil {
			s.Errorf("%s: the output lacks, or has out of order, the line\n%s\nin\n%s", command, line, output)
			return
		}
		rest = rest[at[1]:]
	}
}

func TestCommandsInTheDocsGiveTheOutputShown(t *testing.T) {
	block := regexp.MustCompile("(?s)```console(\n.*?)```")
	for path, text := range pages(t) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			s := newSession(t)
			for _, match := range block.FindAllStringSubmatch(text, -1) {
				for _, step := range strings.Split(strings.ReplaceAll(match[1], "\\\n", ""), "\n$ ")[1:] {
					lines := strings.Split(step, "\n")
					s.run(lines[0], lines[1:])
				}
			}
		})
	}
}

// A command in an sh block may take hours, so it runs only for a moment.
func TestLongCommandsInTheDocsStart(t *testing.T) {
	block, command := regexp.MustCompile("(?s)```sh\n(.*?)```"), regexp.MustCompile(`(?m)^(.*\| .*)?certify .*`)
	for path, text := range pages(t) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			s := newSession(t)
			for _, match := range block.FindAllStringSubmatch(text, -1) {
				for _, line := range command.FindAllString(match[1], -1) {
					s.run("SLURM_ARRAY_TASK_ID=1; "+line+" --time-limit 100ms", nil)
				}
			}
		})
	}
}

func TestEveryCommandHasAnExampleThatRuns(t *testing.T) {
	root := newRootCommand()
	for _, cmd := range append(root.Commands(), root) {
		t.Run(cmd.Name(), func(t *testing.T) {
			s := newSession(t)
			if cmd.Example == "" {
				t.Error("it has no example")
			}
			for command := range strings.Lines(strings.ReplaceAll(cmd.Example, "\\\n", "")) {
				if strings.HasPrefix(strings.TrimSpace(command), "certify hunt") { // one that finds nothing runs to its limit
					command = strings.TrimSpace(command) + " --time-limit 300ms"
				}
				s.run(command, nil)
			}
		})
	}
}

// Commands in running text, which have placeholders, still use real flags.
func TestFlagsInTheDocsExist(t *testing.T) {
	mention, flag := regexp.MustCompile("\\bcertify (\\S*)[^`|\n]*"), regexp.MustCompile(` --([a-z0-9-]+)`)
	quoted := regexp.MustCompile(`'[^']*'`) // such as the command line of another program
	for path, text := range pages(t) {
		for _, match := range mention.FindAllStringSubmatch(strings.ReplaceAll(text, "\\\n", ""), -1) {
			root := newRootCommand()
			cmd, _, err := root.Find([]string{match[1]})
			if err != nil {
				cmd = root
			}
			for _, name := range flag.FindAllStringSubmatch(quoted.ReplaceAllString(match[0], ""), -1) {
				if !hasFlag(cmd, name[1]) {
					t.Errorf("%s: %q has no flag --%s", path, match[0], name[1])
				}
			}
		}
	}
}

func hasFlag(cmd *cobra.Command, name string) bool {
	cmd.InitDefaultHelpFlag()
	cmd.InitDefaultVersionFlag()
	return cmd.Flags().Lookup(name) != nil
}

func TestLinksInTheDocsLeadSomewhere(t *testing.T) {
	link, heading := regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`), regexp.MustCompile(`(?m)^#+ (.*)`)
	notInAnchor := regexp.MustCompile(`[^a-z0-9 -]`)
	for path, text := range pages(t) {
		for _, match := range link.FindAllStringSubmatch(text, -1) {
			target := filepath.Join(filepath.Dir(path), cmp.Or(match[1], filepath.Base(path)))
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s: %v", path, err)
				continue
			}
			isAnchor := func(h []string) bool {
				return strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(h[1]), ""), " ", "-") == match[2]
			}
			if match[2] != "" && !slices.ContainsFunc(heading.FindAllStringSubmatch(readFile(t, target), -1), isAnchor) {
				t.Errorf("%s: %s has no section %s", path, target, match[2])
			}
		}
	}
}
