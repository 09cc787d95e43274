package main

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/certify-fair/certify/internal/dev/sharedtest"
)

func TestMain(m *testing.M) {
	sharedtest.Seed()
	testscript.Main(m, map[string]func(){"certify": main})
}

// TestScripts runs testdata/script/*.txtar. In them, $EXAMPLES is the directory
// of examples, and "status N certify ..." demands the exit status N.
// "replace FROM TO OLD NEW ..." copies a file, with each OLD replaced once.
func TestScripts(t *testing.T) {
	examples := filepath.Join(sharedtest.Root(t), "examples")
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script",
		Setup: func(env *testscript.Env) error {
			env.Setenv("EXAMPLES", examples)
			env.Setenv("HOME", os.Getenv("HOME")) // where version managers keep python3
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"status": demandStatus, "replace": replaceInFile},
	})
}

func demandStatus(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: status N program [argument...]")
	}
	got := 0
	var exit *exec.ExitError
	if err := ts.Exec(args[1], args[2:]...); errors.As(err, &exit) {
		got = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(got) != args[0] {
		ts.Fatalf("the exit status is %d, want %s", got, args[0])
	}
}

func replaceInFile(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 4 || len(args)%2 != 0 {
		ts.Fatalf("usage: replace FROM TO OLD NEW [OLD NEW...]")
	}
	text := ts.ReadFile(args[0])
	for k := 2; k < len(args); k += 2 {
		if !strings.Contains(text, args[k]) {
			ts.Fatalf("%s lacks %q", args[0], args[k])
		}
		text = strings.Replace(text, args[k], args[k+1], 1)
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[1]), []byte(text), 0o600))
}

// execute runs the command in this process.
func execute(stdin string, args ...string) (status int, stdout, stderr string) {
	var out, errs bytes.Buffer
	status = run(args, strings.NewReader(stdin), &out, &errs)
	return status, out.String(), errs.String()
}
