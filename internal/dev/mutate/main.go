// Command mutate measures how well the tests defend the trusted code. It changes that code in
// one small way at a time, and lists the changes that no test notices. From the repository's root:
//
//	go run ./internal/dev/mutate > survivors.txt
//	go run ./internal/dev/mutate -again survivors.txt
//	go run ./internal/dev/mutate -files 'formula/symmetry'
//
// Tools that compile each mutant would take a day here, and most run only its own package's tests.
// This one compiles all mutants into one build, each behind a switch (mutant schemata), and
// runs for each only the tests that reach it. The checkout is not changed. It needs a Unix shell.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"
)

const trusted = "./rational ./fair ./fair/draw ./internal/written ./internal/kernel/... ./certify/evidence/... ./certify/report/..."

type settings struct {
	packages, tests, files, again string
	slowest                       time.Duration
	least                         float64
}

func main() {
	var s settings
	flag.StringVar(&s.packages, "packages", trusted, "the `packages` to change")
	flag.StringVar(&s.tests, "tests", trusted+" ./fair/document", "the `packages` whose tests to run")
	flag.StringVar(&s.files, "files", "", "change only the files that match this `regexp`")
	flag.StringVar(&s.again, "again", "", "try only the mutants in this `file`, the output of an earlier run")
	flag.DurationVar(&s.slowest, "slowest", time.Minute, "leave out the tests that take longer than this")
	flag.Float64Var(&s.least, "least", 95, "fail if less than this `percentage` is caught")
	flag.Parse()
	if err := s.run(context.Background(), os.Stdout); err != nil {
		log.Fatal(err)
	}
}

func (s settings) run(ctx context.Context, out io.Writer) error {
	files, err := regexp.Compile(s.files)
	if err != nil {
		return fmt.Errorf("-files: %w", err)
	}
	dir, err := os.MkdirTemp("", "mutate")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }() // the list is worth more than this error
	mutants, overlay, err := writeMutants(dir, strings.Fields(s.packages), files)
	if err != nil {
		return err
	}
	if s.again != "" {
		earlier, err := os.ReadFile(s.again)
		if err != nil {
			return err
		}
		mutants = slices.DeleteFunc(mutants, func(m mutant) bool { return !strings.Contains(string(earlier), m.description()+"\n") })
	}
	if len(mutants) == 0 {
		return errors.New("there is nothing to change; see -packages, -files and -again")
	}
	suite, err := newSuite(ctx, dir, overlay, strings.Fields(s.tests), s.slowest)
	if err != nil {
		return err
	}
	var lock sync.Mutex
	var workers errgroup.Group
	workers.SetLimit(runtime.GOMAXPROCS(0))
	fates := map[fate]int{}
	for _, m := range mutants {
		workers.Go(func() error {
			f, err := suite.try(ctx, m)
			lock.Lock()
			defer lock.Unlock()
			if fates[f]++; f != caught && err == nil {
				fmt.Fprintf(out, "%s\t%d\t%s\n", f, m.line, m.description())
			}
			return err
		})
	}
	if err := workers.Wait(); err != nil {
		return err
	}
	percentage := 100 * float64(fates[caught]+fates[snapshot]) / float64(len(mutants))
	fmt.Fprintf(out, "Of %d mutants, %.1f%% are caught, %d of them by a snapshot alone. %d survive, and no test reaches %d.\n",
		len(mutants), percentage, fates[snapshot], fates[survived], fates[unreached])
	if percentage < s.least && s.again == "" {
		return fmt.Errorf("less than %g%% of the mutants are caught", s.least)
	}
	return nil
}
