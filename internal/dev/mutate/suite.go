package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
)

// A fate is what the tests make of a mutant.
type fate string

const (
	caught    fate = "caught"
	snapshot  fate = "snapshot" // caught only by a test of recorded output, which someone might record anew
	survived  fate = "survived"
	unreached fate = "unreached"
)

var isSnapshot = regexp.MustCompile(`Frozen|Released`).MatchString

// A test is one function of a test binary.
type test struct {
	binary, dir, name string
	took              time.Duration
	reaches           map[int]bool // by mutant
}

// A suite is the tests, the quickest first.
type suite struct {
	tests []*test
	lock  sync.Mutex
	// catches counts, for each file, the mutants that each test has caught.
	catches map[string]map[*test]int
}

// newSuite builds the packages' tests, and runs each with no mutant to see which it reaches.
func newSuite(ctx context.Context, dir, overlay string, patterns []string, slowest time.Duration) (*suite, error) {
	listed, err := exec.CommandContext(ctx, "go", append([]string{"list", "-f", "{{if or .TestGoFiles .XTestGoFiles}}{{.Dir}}{{end}}"}, patterns...)...).Output()
	if err != nil {
		return nil, fmt.Errorf("go list: %w", err)
	}
	s := &suite{catches: map[string]map[*test]int{}}
	for line := range strings.Lines(string(listed)) {
		pkg, binary := strings.TrimSpace(line), filepath.Join(dir, fmt.Sprint(len(s.tests), ".test"))
		if out, err := exec.CommandContext(ctx, "go", "test", "-c", "-vet=off", "-overlay", overlay, "-o", binary, pkg).CombinedOutput(); err != nil {
			return nil, fmt.Errorf("building the tests of %s: %w\n%s", pkg, err, out)
		}
		names, err := exec.CommandContext(ctx, binary, "-test.list", "^(Test|Fuzz|Example)").Output()
		if err != nil {
			return nil, fmt.Errorf("listing the tests of %s: %w", pkg, err)
		}
		for name := range strings.FieldsSeq(string(names)) {
			t := &test{binary: binary, dir: pkg, name: name, reaches: map[int]bool{}}
			if err := t.survey(ctx, filepath.Join(dir, "reached"), slowest); err != nil {
				return nil, err
			}
			s.tests = append(s.tests, t)
		}
	}
	slices.SortStableFunc(s.tests, func(a, b *test) int { return cmp.Compare(a.took, b.took) })
	return s, nil
}

// survey leaves a test that is too slow as one that reaches nothing.
func (t *test) survey(ctx context.Context, log string, slowest time.Duration) error {
	if err := os.WriteFile(log, nil, 0o600); err != nil {
		return err
	}
	began := time.Now()
	out, err := t.run(ctx, slowest, "MUTANT_LOG="+log)
	if t.took = time.Since(began); t.took >= slowest {
		return nil
	}
	if err != nil {
		return fmt.Errorf("%s of %s fails with no mutant: %w\n%s", t.name, t.dir, err, out)
	}
	ids, err := os.ReadFile(log)
	for word := range strings.FieldsSeq(string(ids)) {
		id, _ := strconv.Atoi(word)
		t.reaches[id] = true
	}
	return err
}

// run caps time and memory, since a mutant may loop. A failure is not worth shrinking.
func (t *test) run(ctx context.Context, limit time.Duration, setting string) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	cmd := exec.CommandContext(ctx, "sh", "-c", `ulimit -d 3000000; exec "$0" -test.failfast -test.run "^$1$"`, t.binary, t.name)
	cmd.Dir, cmd.WaitDelay = t.dir, time.Second
	cmd.Env = append(os.Environ(), setting, "GOMAXPROCS=1", "GOGC=400", "RAPID_SHRINKTIME=0s", "RAPID_NOFAILFILE=true")
	return cmd.CombinedOutput()
}

// try runs the tests that reach a mutant until one fails. Those that catch most in its file for their time go first, and snapshots last.
func (s *suite) try(ctx context.Context, m mutant) (fate, error) {
	tests := slices.DeleteFunc(slices.Clone(s.tests), func(t *test) bool { return !t.reaches[m.id] })
	if len(tests) == 0 {
		return unreached, nil
	}
	s.lock.Lock()
	if s.catches[m.file] == nil {
		s.catches[m.file] = map[*test]int{}
	}
	catches := s.catches[m.file]
	cost := func(t *test) time.Duration {
		if isSnapshot(t.name) {
			return time.Hour
		}
		return t.took / time.Duration(1+4*catches[t])
	}
	slices.SortStableFunc(tests, func(a, b *test) int { return cmp.Compare(cost(a), cost(b)) })
	s.lock.Unlock()
	for _, t := range tests {
		_, err := t.run(ctx, time.Second+4*t.took, fmt.Sprint("MUTANT=", m.id))
		if err == nil || errors.Is(err, context.DeadlineExceeded) { // it passed, if only just in time
			continue
		}
		if _, failed := errors.AsType[*exec.ExitError](err); !failed {
			return survived, err
		}
		if isSnapshot(t.name) {
			return snapshot, nil
		}
		s.lock.Lock()
		defer s.lock.Unlock()
		catches[t]++
		return caught, nil
	}
	return survived, nil
}
