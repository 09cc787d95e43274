package document

import (
	"math/big"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const (
	choicesCSV = "Name,First choice,Second choice\nIda,Judo,Choir\nJo,Bees,Judo\n"
	chosen     = "Ida,Jo|Judo,Choir,Bees|3 2 0;2 0 3"
	asWishes   = "are read as wishes"
)

var wishCases = []readCase{
	{reason: "choices in columns", text: choicesCSV, want: chosen, note: asWishes},
	{reason: "under --ranks", text: choicesCSV, opts: Options{Ranks: Yes}, want: chosen, note: asWishes},
	{reason: "with scores", text: choicesCSV, opts: Options{Wishes: Yes, Scores: []*big.Rat{big.NewRat(9, 1), big.NewRat(4, 1)}}, want: "Ida,Jo|Judo,Choir,Bees|9 4 0;4 0 9", note: "those of --scores"},
	{reason: "columns out of order", text: "Name,2nd choice,1st choice\nIda,Choir,Judo\nJo,Judo,Bees\n", want: chosen, note: asWishes},
	{reason: "a checkbox beside them", text: "Name,First choice,Second choice,Can swim\nIda,Judo,Choir,TRUE\nJo,Bees,Judo,FALSE\n", want: chosen, note: `"Can swim"`},
	{reason: "numerals name items", text: "Nachname;Vorname;1. Wahl;2. Wahl\nNoor;Ida;8;5\nPark;Jo;21;8\n", want: "Ida Noor,Jo Park|8,5,21|3 2 0;2 0 3", note: asWishes},
	{reason: "numerals with one sum", text: "Name,Choice 1,Choice 2\nIda,70,30\nJo,45,55\n", err: "may name items or be values"},
	{reason: "the old reading", text: "Name,Wahl 1,Wahl 2\nIda,8,5\nJo,21,8\n", opts: Options{Wishes: No}, want: "Ida,Jo|Wahl 1,Wahl 2|8 5;21 8"},
	{reason: "a repeated wish", text: "Name,Choice 1,Choice 2,Choice 3\nIda,Judo,Judo,Choir\nJo,Bees,,\n", want: "Ida,Jo|Judo,Choir,Bees|3 1 0;0 0 3", note: asWishes},
	{reason: "no preference", text: choicesCSV + "Li,Judo,none\n", want: "Ida,Jo,Li|Judo,Choir,Bees|3 2 0;2 0 3;3 0 0", note: `"none" is read as no wish`},
	{reason: "no answer", text: choicesCSV + "Li,,\n", want: "Ida,Jo,Li|Judo,Choir,Bees|3 2 0;2 0 3;0 0 0", note: `("Li", from line 4)`},
	{reason: "a slip", text: choicesCSV + "Li,Chior,Bees\n", want: "Ida,Jo,Li|Judo,Choir,Bees,Chior|4 3 0 0;3 0 4 0;0 0 3 4", note: `"Choir" and "Chior" are read as two`},
	{reason: "an error for a wish", text: choicesCSV + "Li,#REF!,Bees\n", err: "line 4, column 2: \"#REF!\" is a spreadsheet's error"},
	{reason: "a word among numerals", text: "Name,Wahl 1,Wahl 2\nIda,8,5\nJo,maybe 8,5\n", want: "Ida,Jo|8,5,maybe 8|3 2 0;0 2 3", note: "the others are numbers"},
	{reason: "chosen columns", text: "id,year,0,1\n77,9,Judo,Choir\n78,9,Bees,\n", opts: Options{Wishes: Yes, NameColumn: "id", Columns: []string{"3..4"}, Unlisted: UnlistedConflict},
		want: "77,78|Judo,Choir,Bees|3 2 0;0 0 3|0..![2] 0..![0 1];0..1 0..1 0..1", note: "made up"},
	{reason: "lists, and a comment", text: "name\twishes\nIda\t8,5\n# late\nJo\t21,8\n", opts: Options{Wishes: Yes}, want: "Ida,Jo|8,5,21|3 2 0;2 0 3", note: "comment"},
	{reason: "two sets of choices", text: "Name,Morning choice 1,Morning choice 2,Evening choice 1,Evening choice 2\nIda,Judo,Choir,Bees,Film\n", err: "--wishes --columns 4..5"},
	{reason: "a column of conflicts", text: "Name,Choice 1,Choice 2,Conflicts\nIda,Judo,Choir,Bees\nJo,Bees,Judo,\n", want: chosen + "|0..![2] 0..;0..1 0..1 0..1", note: "lists of conflicts"},
	{reason: "another column names items", text: "Name,Choice 1,Choice 2,Last year\nIda,Judo,Choir,Bees\nJo,Bees,Judo,Choir\n", err: "names items, so it may matter"},
	{reason: "a word among ranks", text: "Name,Judo,Choir\nIda,1,n/a\nJo,2,1\n", opts: Options{Ranks: Yes}, err: "leave the cell empty"},
	{reason: "no rank at all", text: "Name,Judo,Choir\nIda,1,2\nJo,,\n", opts: Options{Ranks: Yes}, want: "Ida,Jo|Judo,Choir|2 1;0 0", note: `("Jo", from line 3)`},
}

func TestWishes(t *testing.T) { runCases(t, "in.csv", wishCases) }

const bidsOfTwo = "Ida,Jo|P1,P2|0 2;3 4|0..![0] 0..;0..1 0..1"

var spareColumnCases = []readCase{
	{reason: "conflicts in a long table", text: "reviewer,paper,coi,bid\nIda,P1,yes,\nIda,P2,,2\nJo,P1,no,3\nJo,P2,,4\n", opts: Options{Long: []string{"reviewer", "paper", "bid"}}, want: bidsOfTwo, note: "bars 1 pair"},
	{reason: "a header that is a scored word", text: "who,what,barred\nIda,P1,barred\nIda,P2,2\nJo,P1,3\nJo,P2,4\n",
		opts: Options{Long: []string{"who", "what", "barred"}, WordScores: map[string]*big.Rat{"barred": nil}}, want: bidsOfTwo},
	{reason: "namesakes", text: "user id,user name,paper,bid\n3,Li Wei,P1,2\n8,Li Wei,P2,1\n", opts: Options{Long: []string{"user name", "paper", "bid"}}, err: `"user id"`},
	{reason: "either order", text: "P1,ida,0.2\nP1,jo,0.3\nP2,ida,0.5\nP2,jo,0.1\n", err: "--long 2,1,3"},
	{reason: "an empty column of names", text: "student,Judo,Choir\n,3,2\n,1,3\n", want: "a0,a1|Judo,Choir|3 2;1 3", note: `"student"`},
	{reason: "chores down the side", text: "Task,Ida,Jo\nBins,8,2\nLawn,2,8\n", err: "--transpose --costs"},
	{reason: "chores, transposed", text: "Task,Ida,Jo\nBins,8,2\nLawn,2,8\n", opts: Options{Transpose: true}, want: "Ida,Jo|Bins,Lawn|8 2;2 8", note: "--costs"},
	{reason: "an unknown word down the side", text: "Keepsake,Ida,Jo\nvase,8,2\nlamp,2,7\n", want: "vase,lamp|Ida,Jo|8 2;2 7", note: "--transpose"},
}

func TestColumnsThatCouldChangeTheResult(t *testing.T) { runCases(t, "in.csv", spareColumnCases) }

func secondFile(t *testing.T, text string) string {
	path := filepath.Join(t.TempDir(), "second.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestSecondTables(t *testing.T) {
	const pointsCSV, points = "Name,Email,Judo,Choir\nIda,i@example.org,6,3\nJo,j@example.org,5,4\n", "Ida,Jo|Judo,Choir|6 3;5 4"
	seats := func(text string) Options { return Options{ItemTable: secondFile(t, text), ItemCapacity: "Seats"} }
	loads := func(text string) Options { return Options{AgentTable: secondFile(t, text), AgentCapacity: "Load"} }
	barring := func(text string) Options { return Options{Conflicts: secondFile(t, text)} }
	const barsJo, email = points + "|0.. 0..![0];0..1 0..1", `"Email"`
	runCases(t, "in.csv", []readCase{
		{reason: "seats in another order", text: pointsCSV, opts: seats("Room,Club,Seats\nGym,choir,2\nLab,Judo,1\n"), want: points + "|0.. 0..;0..1 0..2", note: email},
		{reason: "an item that nobody wished for", text: choicesCSV, opts: seats("Club,Seats\nJudo,1\nChoir,1\nBees,1\nFilm,2\n"),
			want: "Ida,Jo|Judo,Choir,Bees,Film|4 3 0 0;3 0 4 0|0.. 0..;0..1 0..1 0..1 0..2", note: `only in this table ("Film")`},
		{reason: "an item that is not listed", text: pointsCSV, opts: seats("Club,Seats\nJudo,1\nChoire,1\n"), err: `"Choir" is not in this table: did you mean "Choire"?`},
		{reason: "an item twice", text: pointsCSV, opts: seats("Club,Seats\nJudo,1\nChoir,1\nJudo,2\n"), err: "line 4"},
		{reason: "seats that no flag names", text: pointsCSV, opts: Options{ItemTable: secondFile(t, "Club,Seats\nJudo,1\nChoir,2\n")}, err: "--item-capacity Seats"},
		{reason: "half a seat", text: pointsCSV, opts: seats("Club,Seats\nJudo,1.5\nChoir,1\n"), err: "whole number"},
		{reason: "a sheet of a text file", text: pointsCSV, opts: Options{ItemTable: secondFile(t, "Club\nJudo\n") + "#2"}, err: "only a workbook has sheets"},
		{reason: "no such file", text: pointsCSV, opts: Options{ItemTable: filepath.Join(t.TempDir(), "none.csv")}, err: "--item-table"},
		{reason: "someone who did not answer", text: pointsCSV, opts: loads("Name,Load\nLi,1\nJo,2\nIda,1\n"), want: "Ida,Jo,Li|Judo,Choir|6 3;5 4;0 0|0..1 0..2 0..1;0..1 0..1", note: `("Li")`},
		{reason: "people by their address", text: pointsCSV, opts: loads("Mail,Load\nj@example.org,2\ni@example.org,1\n"), want: points + "|0..1 0..2;0..1 0..1", note: email},
		{reason: "conflicts", text: pointsCSV, opts: barring("Jo,Judo\n"), want: barsJo, note: email},
		{reason: "conflicts, the item first", text: pointsCSV, opts: barring("paper,email\nJudo,j@example.org\n"), want: barsJo, note: email},
		{reason: "conflicts with marks", text: pointsCSV, opts: barring("Judo,Jo,-1\nChoir,Ida,0\n"), want: barsJo, note: email},
		{reason: "a forced pair", text: pointsCSV, opts: barring("Judo,Jo,-1\nChoir,Ida,1\n"), err: "both signs"},
		{reason: "a conflict of an unknown agent", text: pointsCSV, opts: barring("Jo,Judo\nIdda,Choir\n"), err: `unknown agent "Idda": did you mean "Ida"?`},
		{reason: "conflicts in no clear order", text: ",1,2\n1,6,3\n2,5,4\n", opts: barring("1,2\n"), err: "could each be the agents or the items"},
		{reason: "bids given as conflicts", text: pointsCSV, opts: barring("name,item,bid\nJo,Judo,5\n"), err: "may not all be conflicts"},
	})
}

func TestEveryColumnHasARole(t *testing.T) {
	text := "Timestamp,Name,First choice,Second choice,Conflicts,Comments\n1/9/2026 8:00:00,Ida,Judo,Choir,,hello\n1/9/2026 8:05:00,Jo,Choir,,Judo,\n"
	_, parts, _, err := Explain(strings.NewReader(text), "in.csv", Options{})
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, part := range parts {
		if got = append(got, part.Where+": "+part.Role); part.Reason == "" {
			t.Errorf("%s has no reason", part.Where)
		}
	}
	const want = "line 1: header; line 2 to line 3: agents; " +
		"column 1: the tool's own; column 2: names; column 3: places; column 4: places; column 5: conflicts; column 6: left out"
	if strings.Join(got, "; ") != want {
		t.Errorf("got:  %s\nwant: %s", strings.Join(got, "; "), want)
	}
}
