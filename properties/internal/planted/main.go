// Command planted measures how well [properties.Check] finds faults. It plants one small bug at a time
// in the built-in rules, and holds the rule to its guarantees. From the repository's root:
//
//	go run ./properties/internal/planted
//
// For each bug it builds a copy of itself with an overlay, so the checkout is not changed. It prints on how many
// seeds the bug is caught by Check at its defaults, and by the generated instances alone, with no search.
package main

import (
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"
)

const self = "./properties/internal/planted"

func main() {
	var (
		seeds = flag.Int("seeds", 10, "try each bug from this `number` of seeds")
		only  = flag.String("only", "", "try only the bugs whose rule, sort or description has this `text`")
		judge = flag.Int("judge", -1, "test the rule of the bug with this `number` as it was built, and print the two counts")
	)
	testing.Init() // rapid reads the flags of go test
	flag.Parse()
	if *judge >= 0 && *judge < len(bugs) {
		searched, generated, err := bugs[*judge].judge(*seeds)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(searched, generated)
		return
	}
	var runs, bySearch, byGenerator int
	fmt.Printf("%5s %9s  of %d seeds\n", "Check", "no search", *seeds)
	for k, b := range bugs {
		label := fmt.Sprintf("%s, %s: %s", b.rule, b.sort, b.what)
		if !strings.Contains(label, *only) {
			continue
		}
		searched, generated, err := measure(k, *seeds)
		if err != nil {
			log.Fatalf("%s: %v", label, err)
		}
		fmt.Printf("%5d %9d  %s\n", searched, generated, label)
		runs, bySearch, byGenerator = runs+*seeds, bySearch+searched, byGenerator+generated
	}
	fmt.Printf("%5d %9d  of %d runs\n", bySearch, byGenerator, runs)
}

// measure builds this command with one bug, and has that copy judge it.
func measure(k, seeds int) (searched, generated int, err error) {
	dir, err := os.MkdirTemp("", "planted")
	if err != nil {
		return 0, 0, err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	overlay, err := writeOverlay(bugs[k], dir)
	if err != nil {
		return 0, 0, err
	}
	program := filepath.Join(dir, "planted.exe")
	if out, err := exec.Command("go", "build", "-overlay", overlay, "-o", program, self).CombinedOutput(); err != nil {
		return 0, 0, fmt.Errorf("%w: %s", err, out)
	}
	ctx, cancel := context.WithTimeout(context.Background(), time.Duration(seeds)*time.Minute) // a bug may loop for ever
	defer cancel()
	cmd := exec.CommandContext(ctx, program, "-judge", strconv.Itoa(k), "-seeds", strconv.Itoa(seeds))
	cmd.Stderr = os.Stderr
	out, err := cmd.Output()
	if err == nil {
		_, err = fmt.Sscan(string(out), &searched, &generated)
	}
	return searched, generated, err
}

func writeOverlay(b bug, dir string) (path string, err error) {
	source, err := b.plant(".")
	if err != nil {
		return "", err
	}
	changed, path := filepath.Join(dir, "changed.go"), filepath.Join(dir, "overlay.json")
	overlay, err := json.Marshal(map[string]map[string]string{"Replace": {b.path("."): changed}})
	if err == nil {
		err = os.WriteFile(changed, []byte(source), 0o600)
	}
	if err == nil {
		err = os.WriteFile(path, overlay, 0o600)
	}
	return path, err
}
