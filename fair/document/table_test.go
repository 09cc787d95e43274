package document

import (
	"strings"
	"testing"
	"unicode/utf16"
)

const plainCSV = "name,piano,car\nAnn,6,3\nBob,5,4\n"

func inUTF16(text string, bigEndian bool) string {
	var b []byte
	for _, u := range utf16.Encode([]rune(text)) {
		if bigEndian {
			u = u<<8 | u>>8
		}
		b = append(b, byte(u), byte(u>>8))
	}
	return string(b)
}

func swap(old, replacement string) string { return strings.ReplaceAll(plainCSV, old, replacement) }

var textCases = []readCase{
	{reason: "plain", text: plainCSV, want: named},
	{reason: "byte-order mark", text: "\ufeff6,3\n5,4", want: unnamed},
	{reason: "UTF-16", text: inUTF16("\ufeff"+swap(",", "\t"), false), want: named},
	{reason: "UTF-16, big-endian", text: inUTF16("\ufeff"+plainCSV, true), want: named},
	{reason: "UTF-16, unmarked", text: inUTF16(plainCSV, false), want: named},
	{reason: "Windows-1252", text: "Zo\xeb,\x806\n", want: "Zoë|g0|6", note: "--encoding"},
	{reason: "a named encoding", text: "\x95\x5c,6\n", opts: Options{Encoding: "shift_jis"}, want: "表|g0|6"},
	{reason: "an unknown encoding", text: plainCSV, opts: Options{Encoding: "klingon"}, err: "unknown encoding"},
	{reason: "decomposed accents", text: "Zoe\u0308,6", want: "Zoë|g0|6"},
	{reason: "CRLF", text: swap("\n", "\r\n"), want: named},
	{reason: "CR", text: swap("\n", "\r"), want: named},
	{reason: "code fence", text: "```csv\n" + plainCSV + "```\n", want: named},
	{reason: "semicolons", text: swap(",", ";"), want: named},
	{reason: "bars", text: swap(",", " | "), want: named},
	{reason: "spaces", text: "6.0e+00  3\n 5 4 \n", want: unnamed},
	{reason: "sep line", text: "sep=:\n" + swap(",", ":"), want: named},
	{reason: "padding", text: swap(",", " ,\t"), want: named},
	{reason: "tabs after commas", text: swap(",", ",\t"), want: named},
	{reason: "quotes", text: "x, \"a \"\"b\"\", c\" ,\"d\r\ne\"\nAnn,\"6\",3", want: "Ann|a \"b\", c,d\ne|6 3"},
	{reason: "other separators in names", text: "name,a;b,c\td\nAnn Lee,6,3", want: "Ann Lee|a;b,c\td|6 3"},
	{reason: "one column with spaces in its name", text: "coffee maker\n6\n5", want: "a0,a1|coffee maker|6;5"},
	{reason: "unclosed quote", text: "a,b\n1,\"2\n", err: "line 2, column 2: the quote"},
	{reason: "text after a quote", text: "\"a\"b,c\n1,2", err: "follows the closing quote"},
	{reason: "lines are counted inside quotes", text: "\"a\nb\",c\n1,2\n3,x", err: "line 4, column 2"},
	{reason: "empty", text: " \n", err: "empty"},
	{reason: "binary", text: "\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x00\x00\x00\x01", err: "neither text nor"},
	{reason: "old Excel", text: oleMagic + "abc", err: "save it as xlsx"},
}

var layoutCases = []readCase{
	{reason: "numbers alone", text: "6,3\n5,4\n", want: unnamed},
	{reason: "header alone", text: "piano,car\n6,3\n5,4\n", want: "a0,a1|piano,car|6 3;5 4"},
	{reason: "names alone", text: "Ann,6,3\nBob,5,4\n", want: "Ann,Bob|g0,g1|6 3;5 4"},
	{reason: "one number", text: "7", want: "a0|g0|7"},
	{reason: "one row", text: "1,2,3,4,5,6,7,8,9", want: "a0|g0,g1,g2,g3,g4,g5,g6,g7,g8|1 2 3 4 5 6 7 8 9"},
	{reason: "one named row", text: "Ann,1,2", want: "Ann|g0,g1|1 2"},
	{reason: "one item", text: ",piano\nAnn,6\nBob,5", want: "Ann,Bob|piano|6;5"},
	{reason: "an agent called Nan", text: "Ann,6,3\nNan,5,4", want: "Ann,Nan|g0,g1|6 3;5 4"},
	{reason: "dates as items", text: "who,2024-01-01,9:00\nAnn,6,3", want: "Ann|2024-01-01,9:00|6 3"},
	{reason: "pandas with names", text: swap("name", ""), want: named},
	{reason: "pandas with a plain index", text: ",piano,car\n0,6,3\n1,5,4", want: "0,1|piano,car|6 3;5 4"},
	{reason: "pandas with no names", text: ",0,1\n0,6,3\n1,5,4", want: "0,1|0,1|6 3;5 4"},
	{reason: "pandas with plain columns", text: ",0,1\nAnn,6,3\nBob,5,4", want: "Ann,Bob|0,1|6 3;5 4"},
	{reason: "pandas with an index and names", text: ",name,piano,car\n0,Ann,6,3\n1,Bob,5,4", want: named},
	{reason: "pandas twice", text: "Unnamed: 0,piano,car\n7,6,3\n3,5,4", want: "7,3|piano,car|6 3;5 4"},
	{reason: "pandas twice, with both indexes", text: ",Unnamed: 0,piano,car\n0,0,6,3\n1,1,5,4", want: "0,1|piano,car|6 3;5 4"},
	{reason: "an id before the names", text: "id,name,piano,car\n7,Ann,6,3\n2,Bob,5,4", want: named},
	{reason: "names in a later column", text: "piano,Name,car\n6,Ann,3\n5,Bob,4", want: named},
	{reason: "a column of remarks", text: "name,piano,wish\nAnn,6,ok\nBob,5,", err: "--scores gives\n--columns 2 leaves"},
	{reason: "a footnote", text: plainCSV + ",,\nSource: our survey,,\nMay 2024,,", err: `line 5, "Source: our survey", may be a footnote`},
	{reason: "a comma in the title, decimal commas below", text: "Estate, 2024\n\nAnn;1,5\nBob;2,5", want: "Ann,Bob|g0|3/2;5/2", note: "as a title"},
	{reason: "transposed", text: "item,Ann,Bob\npiano,6,5\ncar,3,4", opts: Options{Transpose: true}, want: named},
	{reason: "transposed costs", text: "1,2,7", opts: Options{Transpose: true, Costs: true}, want: "a0,a1,a2|g0|-1;-2;-7"},
	{reason: "empty rows and columns", text: ",,,,\n,name,,piano,car,\n\n,Ann,,6,3\n  \n,Bob,,5,4,,\n,,,\n", want: named},
	{reason: "empty cells", text: "name,piano,car\nAnn,,3\nBob,5,", want: "Ann,Bob|piano,car|0 3;5 0", note: "2 empty cells are read as 0 (the first: line 2, column 2)"},
	{reason: "an empty column among numbers", text: "6,,3\n5,,4", want: unnamed, note: "column 2"},
	{reason: "an empty row among numbers", text: "6,3\n,\n5,4", want: unnamed, note: "line 2"},
	{reason: "an agent with empty cells", text: "name,piano,car\nAnn,,\nBob,5,4", want: "Ann,Bob|piano,car|0 0;5 4", note: `("Ann", from line 2)`},
	{reason: "title", text: "Estate\n" + plainCSV, want: named, note: "as a title"},
	{reason: "padded title", text: "Estate,,\n,,\n" + plainCSV, want: named, note: "as a title"},
	{reason: "title with a comma", text: "Estate, 2024\n" + swap(",", ";"), want: named, note: "as a title"},
	{reason: "one column or a title", text: "piano\n6,3\n5,4", err: "ragged"},
	{reason: "title over numbers", text: "Estate\n\n6,3\n5,4", want: unnamed, note: "as a title"},
	{reason: "title over pandas", text: "Estate,,\n,0,1\n0,6,3\n1,5,4", want: "0,1|0,1|6 3;5 4", note: "as a title"},
	{reason: "export details", text: "Exported,2024-01-02,\nRows,2,\n,,\n" + plainCSV, want: named, note: "2 rows as a title"},
	{reason: "skip", text: "a \"title\n1,2,3,4\n" + plainCSV, opts: Options{Skip: 2}, want: named},
	{reason: "title or agent", text: "Estate,,\nAnn,6,3\nBob,5,4", err: "--skip 1"},
	{reason: "two header rows", text: "x,music,travel\n" + plainCSV, err: "--skip"},
	{reason: "units", text: "name,piano,car\n,(EUR),(EUR)\nAnn,6,3", err: `"(EUR)" is not a number`},
	{reason: "two tables", text: "name,a\nAnn,1\n\n" + plainCSV, err: "ragged"},
	{reason: "header alone, no rows", text: "name,piano,car\n", err: "no values"},
	{reason: "short row", text: "6,3\n5\n", err: "line 2: ragged rows: it has 1 cell, but line 1 has 2"},
	{reason: "long row", text: plainCSV + "Cy,1,000,5", err: "line 4: ragged rows"},
	{reason: "short header", text: "piano,car\nAnn,6,3\nBob,5,4", err: "ragged rows"},
	{reason: "a lone name first", text: "Ann\nBob,5,4", err: "ragged"},
	{reason: "duplicate item", text: swap("car", "piano"), err: `line 1, column 3: duplicate item "piano"`},
	{reason: "duplicate agent", text: swap("Bob", "Ann"), err: `line 3, column 1: duplicate agent "Ann"`},
	{reason: "item without a name", text: swap("piano", ""), err: "line 1, column 2: an item has no name"},
	{reason: "agent without a name", text: swap("Bob", ""), err: "line 3, column 1: an agent has no name"},
	{reason: "a slip in the first row", text: "6,3O\n5,4", err: "--header"},
	{reason: "a slip in the first column", text: "a,b\n6,3\n5O,4", err: "--names"},
	{reason: "a slip in the corner", text: "6O,3\n5,4", err: "--header"},
	{reason: "a slip in the only column", text: "Ann,6O\nBob,5", err: "nearly a number"},
	{reason: "a slip at the top of one column", text: "6O\n5", err: `"6O" is not a number`},
	{reason: "a slip below the corner", text: "6,3\nx,4", err: "--names"},
	{reason: "missing values are no header", text: "NaN,n/a\n5,4", err: `"NaN" is not a number`},
	{reason: "one numeral in a header", text: "name,piano,2CV,500\nAnn,6,3,1", want: "Ann|piano,2CV,500|6 3 1"},

	{reason: "numerals under a label", text: "id,piano,car\n17,6,3\n4,5,4", err: "--names yes"},
	{reason: "numerals under a label, as names", text: "id,piano,car\n17,6,3\n4,5,4", opts: Options{Names: Yes}, want: "17,4|piano,car|6 3;5 4"},
	{reason: "numerals under a label, as values", text: "id,car\n6,3\n5,4", opts: Options{Names: No}, want: "a0,a1|id,car|6 3;5 4"},
	{reason: "numerals beside a label", text: "name,101,205\nAnn,6,3", err: "--header yes"},
	{reason: "numerals beside a label, as names", text: "name,101,205\nAnn,6,3", opts: Options{Header: Yes}, want: "Ann|101,205|6 3"},
	{reason: "pandas without its index", text: "0,1,2\n6,3,1\n5,4,1", err: "counts from 0 to 2"},
	{reason: "pandas without its index, settled", text: "0,1,2\n6,3,1", opts: Options{Header: Yes}, want: "a0|0,1,2|6 3 1"},
	{reason: "room numbers", text: "101,102,103\n6,3,1", err: "--header"},
	{reason: "room numbers after a word", text: "Room,101,205,310\nAnn,6,3,1\nBob,5,4,1", want: "Room,Ann,Bob|g0,g1,g2|101 205 310;6 3 1;5 4 1", note: "--header yes"},
	{reason: "Borda scores", text: "0,1,2\n2,0,1", want: "a0,a1|g0,g1,g2|0 1 2;2 0 1"},
	{reason: "a short count", text: "1,2,3\n6,3,1", want: "a0,a1|g0,g1,g2|1 2 3;6 3 1", note: "--header yes"},
	{reason: "a short count, settled", text: "1,2,3\n6,3,1", opts: Options{Header: No}, want: "a0,a1|g0,g1,g2|1 2 3;6 3 1"},
	{reason: "a long count", text: "k,v\n1,5\n2,5\n3,5\n4,5\n5,5\n6,5\n7,5\n8,5", err: "--names"},
	{reason: "an empty corner", text: ",3\n5,4", err: "--header yes --names yes"},
	{reason: "an empty corner, settled", text: ",3\n5,4", opts: Options{Header: No}, want: "a0,a1|g0,g1|0 3;5 4", note: "empty cell"},
	{reason: "an empty corner, as both", text: ",3\n5,4", opts: Options{Header: Yes}, want: "5|3|4"},
	{reason: "an empty corner over equal numbers", text: ",3,3\n5,4,1", want: "a0,a1|g0,g1,g2|0 3 3;5 4 1", note: "empty cell"},

	{reason: "total row", text: plainCSV + "Grand Total:,11,7", err: `line 4, "Grand Total:", may hold totals` + "\n--totals drop"},
	{reason: "total column", text: "piano,car,SUM\n6,3,9", err: "column 3"},
	{reason: "totals dropped", text: "x,piano,total,car\nAnn,6,9,3\nBob,5,9,4\nTotal,11,18,7", opts: Options{Totals: Yes}, want: named, note: "leaving out"},
	{reason: "totals kept", text: "Total,6,3\nBob,5,4", opts: Options{Totals: No}, want: "Total,Bob|g0,g1|6 3;5 4"},
	{reason: "a film", text: "Total Recall,car\n6,3", want: "a0|Total Recall,car|6 3"},
	{reason: "a total in the first column", text: "a,b\n6,3\n5,4\nTotal,7", err: "--names"},
	{reason: "sums without a label", text: "6,3\n5,4\n1,1\n12,8", want: "a0,a1,a2,a3|g0,g1|6 3;5 4;1 1;12 8", note: "line 4 is the sum"},
	{reason: "sums dropped", text: "6,3,9\n5,4,9\n11,7,18", opts: Options{Totals: Yes}, want: unnamed, note: "leaving out column 3"},
	{reason: "no totals to drop", text: plainCSV, opts: Options{Totals: Yes}, err: "nothing to drop"},
}

var numberCases = []readCase{
	{reason: "exact forms", text: "0.1,1/3,25%,1E-3,+2,.5,1.234", want: "a0|g0,g1,g2,g3,g4,g5,g6|1/10 1/3 1/4 1/1000 2 1/2 617/500"},
	{reason: "minus signs", text: "−4,–4,(4),4-,－４．５", want: "a0|g0,g1,g2,g3,g4|-4 -4 -4 -4 -9/2"},
	{reason: "currency", text: "$6,-$3,$-3,($2.50),$ -,7", want: "a0|g0,g1,g2,g3,g4,g5|6 -3 -3 -5/2 0 7"},
	{reason: "decimal commas", text: "1,5;2,25 €\n3;1,5e2", want: "a0,a1|g0,g1|3/2 9/4;3 150"},
	{reason: "quoted decimal commas", text: `"1,5",2`, want: "a0|g0,g1|3/2 2"},
	{reason: "grouped by commas", text: `"1,000","1,234.5","12,34,567"`, want: "a0|g0,g1,g2|1000 2469/2 1234567", note: `"1,000" is read as 1000`},
	{reason: "grouped by points", text: "6.000;1.234,5", want: "a0|g0,g1|6000 2469/2", note: `"6.000" is read as 6000`},
	{reason: "grouped by points, later", text: "1.234,5;6.000", want: "a0|g0,g1|2469/2 6000", note: `"6.000" is read as 6000`},
	{reason: "grouped by spaces", text: "6\u00a0000;1 234,5;1’000", want: "a0|g0,g1,g2|6000 2469/2 1000"},
	{reason: "millions", text: "1,000,000;2,000,000", want: "a0|g0,g1|1000000 2000000"},
	{reason: "grouped dollars", text: `"$1,000",5`, want: "a0|g0,g1|1000 5", note: "--decimal"},
	{reason: "thousandths between tabs", text: "1.234\t5", want: "a0|g0,g1|617/500 5", note: "--decimal"},
	{reason: "unclear comma", text: `5,"1,000"`, err: "--decimal point reads it as 1000\n--decimal comma reads it as 1.000"},
	{reason: "unclear comma after thousandths", text: `1.234,"1,000"`, err: "--decimal"},
	{reason: "unclear point", text: "1.000;5", err: "--decimal"},
	{reason: "unclear euros", text: "1.000 €,5", err: "--decimal"},
	{reason: "settled as a point", text: "1,000;5", opts: Options{Decimal: '.'}, want: "a0|g0,g1|1000 5"},
	{reason: "settled as a comma", text: "1,000;5.000", opts: Options{Decimal: ','}, want: "a0|g0,g1|1 5000"},
	{reason: "both marks", text: "1,5;2.5", err: `line 1, column 2: "2.5" is not a number with a decimal comma`},
	{reason: "unquoted thousands", text: "1,000,2,500\n3,000,4,000", err: `"1,000" may be one number`},
	{reason: "padded with zeros", text: "120,050", opts: Options{Decimal: '.'}, want: "a0|g0,g1|120 50"},
	{reason: "two currencies", text: "$5,€5", err: "another currency"},
	{reason: "bad groups", text: "a;b\n1;1,23,4", err: "not a number"},
	{reason: "two signs", text: "a,b\n1,(-4)", err: "not a number"},
	{reason: "superscript", text: "a,b\n1,10²", err: "not a number"},
	{reason: "mixed fraction", text: "a,b\n1,1 1/2", err: "not a number"},
	{reason: "spreadsheet error", text: "a,b\n1,#DIV/0!", err: `line 2, column 2: "#DIV/0!" is not a number`},
	{reason: "division by zero", text: "1/0,2\n1,2", err: "divides by zero"},
}

func TestText(t *testing.T)    { runCases(t, "t.csv", textCases) }
func TestLayout(t *testing.T)  { runCases(t, "t.csv", layoutCases) }
func TestNumbers(t *testing.T) { runCases(t, "t.csv", numberCases) }
