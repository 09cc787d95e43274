package main

import (
	"errors"
	"io/fs"
	"os/exec"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/certify-fair/certify/allocate"
	"github.com/certify-fair/certify/fair/document"
)

// BenchmarkBoBW runs the algorithm alone on the table's instances, for profiles.
func BenchmarkBoBW(b *testing.B) {
	for _, in := range instances("../../../../shared/data/real", 1) {
		b.Run(in.name, func(b *testing.B) {
			path, err := in.file(b.TempDir())
			if errors.Is(err, fs.ErrNotExist) {
				b.Skipf("the real valuations are absent: %v", err)
			} else if err != nil {
				b.Fatal(err)
			}
			doc, _, err := document.ReadFile(path, document.Options{})
			if err != nil {
				b.Fatal(err)
			}
			for b.Loop() {
				if _, err := allocate.BoBW(b.Context(), doc.Instance, allocate.Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func TestPeerReachesTheSameOptimum(t *testing.T) {
	if _, err := exec.LookPath("esolver"); err != nil {
		t.Skip("esolver is not installed (Debian: qsopt-ex)")
	}
	var out strings.Builder
	err := (&settings{seed: 1, peer: time.Minute, only: regexp.MustCompile("20x200")}).comparePeer(t.Context(), &out, t.TempDir())
	if err != nil || !strings.Contains(out.String(), "| equal |") {
		t.Errorf("got the error %v and the table\n%s", err, &out)
	}
}
