package atomicfile_test

import (
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"

	"github.com/certify-fair/certify/cmd/certify/internal/atomicfile"
)

func Example() {
	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	path := filepath.Join(dir, "result.txt")

	first := atomicfile.Write(path, func(w io.Writer) error {
		fmt.Fprint(w, "whole")
		return nil
	})
	second := atomicfile.Write(path, func(w io.Writer) error {
		fmt.Fprint(w, "ha")
		return errors.New("interrupted")
	})
	content, _ := os.ReadFile(path)
	fmt.Println(first == nil, second == nil, string(content))
	// Output: true false whole
}
