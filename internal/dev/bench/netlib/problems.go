package main

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"math/big"
	"os"
	"path/filepath"
	"strings"

	"github.com/certify-fair/certify/rational"
)

// problem is a line of optima.tsv.
type problem struct {
	name, rows, columns, status string
	objective                   *big.Rat // nil if no exact value is known
	published                   *big.Rat // a decimal of about 30 digits, or nil
}

func readIndex(path string) ([]problem, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var problems []problem
	for k, line := range strings.Split(strings.TrimRight(string(text), "\r\n"), "\n")[1:] {
		fields := strings.Split(strings.TrimRight(line, "\r"), "\t")
		if len(fields) != 7 {
			return nil, fmt.Errorf("%s, line %d: %d fields where 7 belong", path, k+2, len(fields))
		}
		p := problem{name: fields[0], rows: fields[1], columns: fields[2], status: fields[4]}
		p.objective, _ = new(big.Rat).SetString(fields[5])
		p.published, _ = new(big.Rat).SetString(fields[6])
		problems = append(problems, p)
	}
	return problems, nil
}

func (p problem) describe() string {
	switch {
	case p.objective != nil:
		return rational.Decimal(p.objective, 10)
	case p.published != nil:
		return rational.Decimal(p.published, 10) + " (to 25 digits)"
	}
	return p.status
}

// accepts demands the exact objective where it is known, and otherwise 25 digits of the published one.
func (p problem) accepts(status string, objective *big.Rat) bool {
	switch {
	case status != p.status || status == "optimal" && objective == nil:
		return false
	case p.objective != nil:
		return p.objective.Cmp(objective) == 0
	case p.published != nil:
		gap, _ := rational.Sub(objective, p.published).Float64()
		size, _ := p.published.Float64()
		return gap*gap <= 1e-50*size*size
	}
	return true
}

// text returns the problem's MPS file, uncompressed.
func (p problem) text(data string) ([]byte, error) {
	packed, err := os.ReadFile(filepath.Join(data, p.name+".mps.gz"))
	if err != nil {
		return nil, err
	}
	source, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil, err
	}
	return io.ReadAll(source)
}
