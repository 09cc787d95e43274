package main

import (
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/certify-fair/certify/fair"
)

func TestEveryCaseOfASmallInstanceIsDecidedAndConfirmed(t *testing.T) {
	s := settings{only: regexp.MustCompile(`^PMMS$`), limit: time.Hour, random: 1}
	subjects, err := s.subjects("small", "estate", fair.FromInts([][]int64{{6, 3, 1, 2}, {5, 4, 1, 3}}))
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	want := regexp.MustCompile(`\| PMMS \| small \| 12 \| 0 \| [\d.]+ s \| 0 \|`)
	if err := s.run(&out, subjects); err != nil || !want.MatchString(out.String()) {
		t.Errorf("got %q, %v", out.String(), err)
	}
}
