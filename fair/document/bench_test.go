package document

import (
	"bytes"
	"fmt"
	"io"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/fair/document/internal/table"
)

const benchAgents, benchItems = 1000, 10_000

func benchRead(b *testing.B, data []byte) {
	b.SetBytes(int64(len(data)))
	b.ReportAllocs()
	for b.Loop() {
		if _, _, err := Read(bytes.NewReader(data), "", Options{}); err != nil {
			b.Fatal(err)
		}
	}
}

// BenchmarkReadValues reads 1,000 agents × 10,000 items.
func BenchmarkReadValues(b *testing.B) {
	for _, format := range []struct{ name, start, between, end string }{{"json", "[[", "],\n[", "]]"}, {"csv", "", "\n", "\n"}} {
		for _, values := range []struct {
			name, pattern string
			below         int64
		}{{"thousand", "%d", 1e3}, {"million", "%d", 1e6}, {"trillion", "%d", 1e12}, {"decimal", "0.%04d", 1e4}} {
			b.Run(format.name+"/"+values.name, func(b *testing.B) {
				random, data := rand.New(rand.NewPCG(1, 1)), []byte(format.start)
				for k := range benchAgents * benchItems {
					if k%benchItems > 0 {
						data = append(data, ',')
					} else if k > 0 {
						data = append(data, format.between...)
					}
					data = fmt.Appendf(data, values.pattern, random.Int64N(values.below))
				}
				benchRead(b, append(data, format.end...))
			})
		}
	}
}

// BenchmarkReadWorkbook reads 100 agents × 10,000 items.
func BenchmarkReadWorkbook(b *testing.B) {
	var rows []byte
	for i := range 100 {
		rows = fmt.Appendf(rows, `<row r="%d">`, i+1)
		for j := range int32(benchItems) {
			rows = fmt.Appendf(rows, `<c r="%s%d"><v>%d</v></c>`, table.ColumnLetters(j), i+1, (i+7)*int(j)%1000)
		}
		rows = append(rows, "</row>"...)
	}
	benchRead(b, []byte(withSheet(string(rows))))
}

// BenchmarkLottery reads and writes 200 allocations of 10,000 items among 200 agents.
func BenchmarkLottery(b *testing.B) {
	const n = 200
	d := &Document{Instance: fair.NewInstance(reading.Filled(n, benchItems, big.NewRat(7, 1)))}
	random, owners := rand.New(rand.NewPCG(1, 1)), make([]int, benchItems)
	for range n {
		for j := range owners {
			owners[j] = random.IntN(n)
		}
		d.Lottery = append(d.Lottery, fair.Entry{Probability: big.NewRat(1, n), Allocation: fair.FromOwners(owners, n)})
	}
	b.Run("read", func(b *testing.B) { benchRead(b, []byte(mustWrite(b, d))) })
	b.Run("write", func(b *testing.B) {
		for b.Loop() {
			if err := Write(io.Discard, d); err != nil {
				b.Fatal(err)
			}
		}
	})
}
