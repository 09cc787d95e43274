package main

import (
	"go/parser"
	"go/token"
	"testing"

	"github.com/certify-fair/certify/internal/dev/sharedtest"
)

// A change to a rule must not leave its bugs behind.
func TestEveryBugCanBePlanted(t *testing.T) {
	for _, b := range bugs {
		source, err := b.plant(sharedtest.Root(t))
		if err == nil {
			_, err = parser.ParseFile(token.NewFileSet(), b.file, source, 0)
		}
		if _, claims, errRule := b.subject(); err != nil || errRule != nil || len(claims) < 2 {
			t.Errorf("%s: %v, %v, with the claims %v", b.what, err, errRule, claims)
		}
	}
}
