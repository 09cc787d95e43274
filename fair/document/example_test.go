package document_test

import (
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
)

func Example() {
	const saved = "Our estate\n\nheir;piano;car\nAnn;1.200,50 €;\nBob;800 €;950 €\n"
	doc, notes, err := document.Read(strings.NewReader(saved), "estate.csv", document.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(strings.Join(notes, "\n"))

	doc.Allocation = fair.Allocation{{0}, {1}}
	if err := document.Write(os.Stdout, doc); err != nil {
		log.Fatal(err)
	}
	// Output:
	// estate.csv: skipping 1 row as a title, from line 1 ("Our estate"); the table starts at line 3
	// estate.csv: an empty cell is read as 0 (line 4, column 3)
	// {
	//   "agents": ["Ann", "Bob"],
	//   "items": ["piano", "car"],
	//   "valuations": [
	//     ["2401/2", 0],
	//     [800, 950]
	//   ],
	//   "lottery": [
	//     {"probability": 1, "allocation": {
	//       "Ann": ["piano"],
	//       "Bob": ["car"]
	//     }}
	//   ]
	// }
}

// An outcome can be read against an instance that is already known.
func ExampleRead_outcome() {
	in := fair.FromInts([][]int64{{6, 3, 1}, {5, 4, 1}})
	doc, _, err := document.Read(strings.NewReader(`{"a1": ["g2", 1], "a0": [0]}`), "", document.Options{Instance: in})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(doc.Outcome())
	// Output: [[0] [1 2]]
}

func ExampleReadEmbedded() {
	const report = `{"verdict": "certified", "document": {"valuations": [[6, 3], [5, 4]]}, "seed": 1}`
	doc, rest, err := document.ReadEmbedded(strings.NewReader(report), "report.json", "document")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(doc.Instance.Items, string(rest))
	// Output: [g0 g1] {"verdict": "certified","seed": 1}
}
