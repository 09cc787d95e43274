package mps_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"log"
	"strings"
	"testing"

	"github.com/certify-fair/certify/exactlp"
	"github.com/certify-fair/certify/exactlp/internal/modeltest"
	"github.com/certify-fair/certify/exactlp/mps"
)

func Example() {
	const text = `NAME example
ROWS
 N cost
 G need
COLUMNS
 x cost 0.1 need 0.3
RHS
 rhs need 1
ENDATA`
	model, err := mps.Read(context.Background(), strings.NewReader(text), mps.Options{})
	if err != nil {
		log.Fatal(err)
	}
	s, err := exactlp.Solve(context.Background(), model.Problem, exactlp.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(s.Objective, model.Columns[0], s.X[0])
	// Output: 1/3 x 10/3
}

const (
	head  = "ROWS| N c| L r|COLUMNS| x c 1 r 2|"
	fixed = `NAME          WITH SPACES
ROWS
 E  MY ROW
 N  COST
COLUMNS
    X 1       COST               -.1   MY ROW             1.5           00000010
    Y         MY ROW    1.23456789012
              COST      2
RHS
              MY ROW              3.   COST               7.5
BOUNDS
 UP           X 1                 4.
 FR           Y
ENDATA
`
	dollars = `ROWS
 N  cost      $ what the whole plan costs, in all
 L  $ r
COLUMNS
    a $       cost                 2   $ r                  3   $ both
              $ a line of its own
    b         cost                 4   $ and a long remark that fits no field
RHS
    rhs       $ r       5  $ early
ENDATA
`
)

var readable = []struct{ name, text, want, warning string }{
	{"fixed", fixed, "min -15/2; MY ROW[3,3]; X 1[0,4] -1/10 MY ROW:3/2; Y[_,_] 2 MY ROW:30864197253/25000000000", "line 10: solvers differ on the sign"},
	{"free, though it fits the fixed columns", "ROWS| L  r| L  s|COLUMNS|    x r 1     s         2|ENDATA", "min _; r[_,0]; s[_,0]; x[0,_] _ r:1 s:2", "both"},
	{"empty", "ROWS|ENDATA", "min _", ""},
	{"mark, tabs, returns, comments", "\uFEFF* note\r|rows\r|\tn\tc\r||columns\r|\tx\tc\t1D2 $ why\r|endata\r|junk", "min _; x[0,_] 100", ""},
	{"data in column 1", "ROWS|N c|L r|COLUMNS|NAME c 1 r 1/3|RHS|RHS r 4|ENDATA", "min _; r[_,4]; NAME[0,_] 1 r:1/3", ""},
	{"sense below", "OBJSENSE|  MAXIMIZE|" + head + "ENDATA", "max _; r[_,0]; x[0,_] 1 r:2", ""},
	{"sense beside", "OBJSENSE MAX|" + head + "ENDATA", "max _; r[_,0]; x[0,_] 1 r:2", ""},
	{"named objective", "OBJNAME| d|ROWS| N c| N d|COLUMNS| x c 1 d 2|ENDATA", "min _; c[_,_]; x[0,_] 2 c:1", ""},
	{"scattered column", head + " y r 3| z c 4| y c 5|ENDATA", "min _; r[_,0]; x[0,_] 1 r:2; y[0,_] 5 r:3; z[0,_] 4", ""},
	{
		"ranges", "ROWS| L a| G b| E c| E d| L e|COLUMNS|RHS| a 5 b 5| c 5 d 5|RANGES| R a -2 b -2| R c 2 d -2| R e 0|ENDATA",
		"min _; a[3,5]; b[5,7]; c[5,7]; d[3,5]; e[0,0]", "",
	},
	{
		"bounds", "ROWS| N o|COLUMNS| a o 1| b o 1| c o 1| d o 1| e o 1|BOUNDS| FX B a 2| UP b -1| MI B b| LO B c -3| PL c| FR B d 0| LO e -inf| UP e +Infinity|ENDATA",
		"min _; a[2,2] 1; b[_,-1] 1; c[-3,_] 1; d[_,_] 1; e[_,_] 1", "",
	},
	{"negative upper", head + "BOUNDS| UP B x -1|ENDATA", "min _; r[_,0]; x[_,-1] 1 r:2", "line 7: \"x\""},
	{"crossed", head + "BOUNDS| LO B x 0| UP B x -1|ENDATA", "min _; r[_,0]; x[0,-1] 1 r:2", ""},
	{"bound again", head + "BOUNDS| UP B x 1| UP B x 2|ENDATA", "min _; r[_,0]; x[0,2] 1 r:2", "given again"},
	{"second set", head + "RHS| A r 1| B r 2|ENDATA", "min _; r[_,1]; x[0,_] 1 r:2", "only the first RHS set"},
	{"huge", head + "BOUNDS| UP B x 1e30|ENDATA", "min _; r[_,0]; x[0,1" + strings.Repeat("0", 30) + "] 1 r:2", "finite"},
	{"huge right-hand side", head + "RHS| r 1e20|ENDATA", "min _; r[_,100000000000000000000]; x[0,_] 1 r:2", "line 7: the bound"},
	{"huge range", head + "RANGES| r -1e20|ENDATA", "min _; r[-100000000000000000000,0]; x[0,_] 1 r:2", "line 7: the bound"},
	{"infinite rows", "ROWS| L a| G b| E c| E d| G e|RHS| a Inf b -Inf|RANGES| c Inf d -Inf| e -Inf|ENDATA", "min _; a[_,_]; b[_,_]; c[0,_]; d[_,0]; e[0,_]", ""},
	{"constant of 0", head + "RHS| c 0|ENDATA", "min 0; r[_,0]; x[0,_] 1 r:2", ""},
	{"PuLP's maximum", "*SENSE:Maximize|" + head + "ENDATA", "max _; r[_,0]; x[0,_] 1 r:2", "line 1: the comment"},
	{"PuLP's minimum", "*SENSE:Minimize|" + head + "ENDATA", "min _; r[_,0]; x[0,_] 1 r:2", ""},
	{"two senses", "* sense: max|OBJSENSE MIN|" + head + "ENDATA", "min _; r[_,0]; x[0,_] 1 r:2", "OBJSENSE says MIN"},
	{"comments in fixed format", dollars, "min _; $ r[_,5]; a $[0,_] 2 $ r:3; b[0,_] 4", ""},
}

func zipped(t testing.TB, text string) []byte {
	var data bytes.Buffer
	w := gzip.NewWriter(&data)
	if _, err := w.Write([]byte(text)); errors.Join(err, w.Close()) != nil {
		t.Fatal("cannot compress")
	}
	return data.Bytes()
}

func TestRead(t *testing.T) {
	for _, c := range readable {
		for _, data := range [][]byte{[]byte(modeltest.Lines(c.text)), zipped(t, modeltest.Lines(c.text))} {
			model, err := mps.Read(t.Context(), bytes.NewReader(data), mps.Options{})
			if err != nil {
				t.Fatalf("%s: %v", c.name, err)
			}
			modeltest.Expect(t, c.name, model, c.want, c.warning)
		}
	}
}

var faulty = []struct {
	text  string
	line  int
	fault string
}{
	{"", 1, "without ENDATA"},
	{head, 5, "without ENDATA"},
	{"a,b c|1,2", 1, "such as ROWS"},
	{"COLUMNS", 1, "needs a ROWS"},
	{"ROWS| X r", 2, "unknown row type"},
	{"ROWS| L r| G r", 3, "second row"},
	{"ROWS| L", 2, "a type and a name"},
	{"OBJSENSE| UP", 2, "objective sense"},
	{"OBJSENSE|ROWS", 2, "no value"},
	{"OBJNAME r|" + head + "ENDATA", 7, "not an N row"},
	{head + " M 'MARKER' 'INTORG'", 6, "integer markers"},
	{head + " y s 1", 6, `unknown row "s"`},
	{head + " y r", 6, "no number"},
	{head + " y r one", 6, `"one"`},
	{head + " y r 5%", 6, "not a number"},
	{head + " y r 1e999999999", 6, "1e999999999"},
	{head + " y r 1 c 1 r 1", 6, "too many fields"},
	{head + " x r 3|ENDATA", 6, "second value"},
	{head + "RHS| r 1 r 2", 7, "second RHS value"},
	{head + "RHS| r -Inf", 7, "-Inf"},
	{head + "RHS| r Inf|RANGES| r 1|ENDATA", 7, "must be finite"},
	{head + "ROWS", 6, "second ROWS"},
	{head + "BOUND", 6, "unknown section"},
	{head + "QUADOBJ", 6, "QUADOBJ is not supported"},
	{head + "BOUNDS| BV B x", 7, "integer bound type BV"},
	{head + "BOUNDS| SC B x 1", 7, "semi-continuous"},
	{head + "BOUNDS| XX B x 1", 7, "unknown bound type"},
	{head + "BOUNDS| UP B y 1", 7, `unknown column "y"`},
	{head + "BOUNDS| UP B x -inf", 7, "-inf"},
	{strings.Replace(fixed, " FR           Y", " FR BOUNDARIES Y", 1), 13, "columns of fixed format"},
}

func TestFaultsNameTheirLine(t *testing.T) {
	for _, c := range faulty {
		_, err := mps.Read(t.Context(), strings.NewReader(modeltest.Lines(c.text)), mps.Options{})
		modeltest.ExpectFault(t, c.text, err, c.line, c.fault)
	}
}

func TestLimits(t *testing.T) {
	read := func(data []byte, limit int) error {
		_, err := mps.Read(t.Context(), bytes.NewReader(data), mps.Options{MaxBytes: int64(limit)})
		return err
	}
	padded := strings.Repeat("\n", 1<<20) + fixed
	data := zipped(t, padded)
	if err := read(data, len(padded)); err != nil {
		t.Errorf("at the limit: %v", err)
	}
	if err := read(data, len(padded)-1); !errors.Is(err, mps.ErrTooLarge) {
		t.Errorf("past the limit: %v", err)
	}
	if err := read([]byte(modeltest.Lines(head+" y c 1e999 r 2e999|ENDATA")), 500); !errors.Is(err, mps.ErrTooLarge) {
		t.Errorf("short text with long numbers: %v", err)
	}
	if err := read(data[:len(data)-3], 0); err == nil || !strings.Contains(err.Error(), "decompressing") {
		t.Errorf("cut archive: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := mps.Read(ctx, strings.NewReader(fixed), mps.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
}

// FuzzRead demands that whatever is read can be solved and proven.
func FuzzRead(f *testing.F) {
	for _, c := range readable {
		f.Add([]byte(modeltest.Lines(c.text)))
	}
	for _, c := range faulty {
		f.Add([]byte(modeltest.Lines(c.text)))
	}
	f.Add(zipped(f, fixed))
	f.Fuzz(func(t *testing.T, data []byte) {
		model, err := mps.Read(t.Context(), bytes.NewReader(data), mps.Options{MaxBytes: 4096})
		if err != nil {
			return
		}
		modeltest.Prove(t, model)
	})
}
