package document

import (
	"fmt"
	"math/big"
	"testing"
)

const (
	qualtrics = `StartDate,Status,IPAddress,Duration (in seconds),Finished,ResponseId,RecipientLastName,RecipientFirstName,LocationLatitude,Q1,Q2_1,Q2_2
Start Date,Response Type,IP Address,Duration (in seconds),Finished,Response ID,Recipient Last Name,Recipient First Name,Location Latitude,Your name,How much? - piano,How much? - car
"{""ImportId"":""startDate""}",x,x,x,x,x,x,x,x,x,x,x
2026-01-05 09:00:00,0,10.0.0.1,61,1,R_1,,,52.5,Ann,6,3
2026-01-05 09:00:00,0,10.0.0.1,75,1,R_2,,,52.5,Bob,5,4`
)

// beside is the usual table with one more column after the names.
func beside(header, ann, bob string) string {
	return fmt.Sprintf("name,%s,piano,car\nAnn,%s,6,3\nBob,%s,5,4\n", header, ann, bob)
}

func scoresOf(words map[string]int64) Options {
	scores := map[string]*big.Rat{"COI": nil}
	for word, score := range words {
		scores[word] = big.NewRat(score, 1)
	}
	return Options{WordScores: scores}
}

var (
	bidWords = scoresOf(map[string]int64{"Yes": 2, "maybe": 1, "no": 0})
	asIs     = Options{AsIs: true}
	ranks    = Options{Ranks: Yes}
)

var columnCases = []readCase{
	{reason: "an ID after the names", text: beside("Student ID", "20481733", "20479112"), want: named, note: `"Student ID"`},
	{reason: "a small ID", text: beside("Matrikelnr.", "1", "2"), want: named, note: "leaving out 1 column"},
	{reason: "an ID, as it is", text: beside("id", "1", "2"), opts: asIs, want: "Ann,Bob|id,piano,car|1 6 3;2 5 4"},
	{reason: "an ID that is chosen", text: beside("id", "1", "2"), opts: Options{Columns: []string{"ID", "4"}}, want: "Ann,Bob|id,car|1 3;2 4"},
	{reason: "IDs as the names", text: beside("id", "1", "2"), opts: Options{NameColumn: "id"}, want: "1,2|piano,car|6 3;5 4", note: `"name"`},
	{reason: "IDs alone", text: "StudentID,piano,car\n7,6,3\n9,5,4", err: "--names yes"},
	{reason: "IDs alone, as values", text: "StudentID,car\n6,3\n5,4", opts: Options{Names: No}, want: "a0,a1|StudentID,car|6 3;5 4"},
	{reason: "IDs last", text: "piano,car,user_id\n6,3,7\n5,4,9", want: "7,9|piano,car|6 3;5 4"},
	{reason: "a group's ID", text: beside("Tent ID", "1", "1"), err: "--columns 3..4"},
	{reason: "phone numbers", text: beside("Phone", "+4915112345678", "030 555-1234"), want: named, note: `"Phone"`},
	{reason: "a phone", text: beside("Phone", "250", "310"), want: "Ann,Bob|Phone,piano,car|250 6 3;310 5 4"},
	{reason: "a phone among large values", text: "id,name,phone,car\n1,Ann,4817261,9127734", want: "Ann|phone,car|4817261 9127734"},
	{reason: "the mail as a chore", text: beside("Mail", "2", "2"), want: "Ann,Bob|Mail,piano,car|2 6 3;2 5 4"},
	{reason: "students by number", text: beside("Student", "4", "7"), err: "--columns 3..4"},
	{reason: "a dear house", text: beside("House", "250000", "312500"), want: "Ann,Bob|House,piano,car|250000 6 3;312500 5 4"},
	{reason: "years", text: beside("Jahrgang", "2021", "2021"), want: named, note: "Jahrgang"},
	{reason: "years of study", text: beside("Year", "1", "3"), err: "about a person\n--columns 3..4 leaves it out: 2 agents (\"Ann\", \"Bob\") and 2 items (\"piano\", \"car\")\n--as-is"},
	{reason: "IDs under an unknown word", text: beside("Kennziffer", "48213", "51877"), err: "--columns 3..4"},
	{reason: "an ID in the word order of another language", text: beside("Nr indeksu", "301", "455"), want: named, note: "Nr indeksu"},
	{reason: "phone numbers of two lengths", text: beside("Signal", "+4915112345678", "+447700900123"), err: "--columns 3..4"},
	{reason: "years of birth", text: beside("born", "1971", "1985"), want: named, note: "born"},
	{reason: "a spreadsheet's times", text: beside("created", "45650.52", "45651.1"), want: named, note: "created"},
	{reason: "a priority", text: beside("Priority", "1", "2"), err: "--columns 3..4"},
	{reason: "budgets", text: beside("Budget", "100", "50"), err: `--entitlements Budget`},
	{reason: "a numbering under a doubtful word", text: "name,Roll,car\nAnn,1,6\nBob,2,5\nCy,3,4", err: "--columns 3 "},
	{reason: "a grid of costs", text: "Name,Effort [piano],Effort [car]\nAnn,6,3\nBob,5,4", want: named, note: "--costs"},
	{reason: "IDs without a header", text: "20481733,6,3\n20479112,5,4", want: "a0,a1|g0,g1,g2|20481733 6 3;20479112 5 4", note: "--names yes"},
	{reason: "a count", text: "name,pen,k\nA,5,1\nB,5,2\nC,5,3\nD,5,4\nE,5,5\nF,5,6\nG,5,7\nH,5,8", err: "--columns 2 "},
	{reason: "two parts of a name", text: "Last name,First name,piano\nLee,Ann,6\nLee,Bob,5", want: "Ann Lee,Bob Lee|piano|6;5"},
	{reason: "times as the only names", text: "Timestamp,piano\n9:00,6\n9:05,5", want: "9:00,9:05|piano|6;5"},
	{reason: "equal times", text: "Timestamp,piano\n9:00,6\n9:00,5", want: "a0,a1|piano|6;5", note: "Timestamp"},

	{reason: "Google Forms", text: "Zeitstempel,E-Mail-Adresse,Dein Name,Punkte [piano],Punkte [car],Noch etwas?\n05.01.2026 09:00,a@x.org,Ann,6,3,nein\n05.01.2026 09:01,b@x.org,Bob,5,4,",
		want: named, note: "3 columns"},
	{reason: "a form in an unknown language", text: "Aikaleima,Sähköposti,Kuka?,[piano],[car]\n5.1.2026 klo 9:00,a@x.org,Ann,6,3", want: "a@x.org|piano,car|6 3", note: "2 columns"},
	{reason: "a number beside a grid", text: "Timestamp,Name,How many rooms?,Bids [piano],Bids [car]\n9:00,Ann,2,6,3\n9:01,Bob,3,5,4", err: "--columns 4..5"},
	{reason: "a grid's rows by their items", text: "Timestamp,Name,Rooms,Bids [piano],Bids [car]\n9:00,Ann,2,6,3\n9:01,Bob,3,5,4", opts: Options{Columns: []string{"piano..car"}}, want: named},
	{reason: "a grid alone", text: "Name,Points [piano],Points [car]\nAnn,6,3\nBob,5,4", want: named},
	{reason: "a grid, as it is", text: "Name,Points [piano]\nAnn,6", opts: asIs, want: "Ann|Points [piano]|6"},
	{reason: "brackets in items", text: "Name,Chair [red],Chair [blue]\nAnn,6,3", want: "Ann|Chair [red],Chair [blue]|6 3"},
	{reason: "anonymous Microsoft Forms", text: "ID,Start time,Email,Name,Total points,Name2,piano,Points - piano,car\n1,9:00,anonymous,,,Ann,6,,3\n2,9:01,anonymous,,,Bob,5,,4", want: named, note: "6 columns"},
	{reason: "Qualtrics", text: qualtrics, want: named, note: "9 columns"},
	{reason: "Qualtrics by its codes", text: qualtrics, opts: Options{Columns: []string{"Q2_1..Q2_2"}, NameColumn: "ResponseId"}, want: "R_1,R_2|piano,car|6 3;5 4"},
	{reason: "two answers under one address", text: "Email,Name,piano\na@x.org,Ann,6\nb@x.org,Bob,5\nA@x.org,Annie,7", err: `line 2 and line 4 are both from "a@x.org"`},
	{reason: "two answers under one name", text: "Timestamp,Name,piano\n9:00,Ann,6\n9:05,ann,7", err: "line 2 and line 3 are both from"},
	{reason: "two people with one name", text: "Email,Name,piano\na@x.org,Ann,6\nb@x.org,Ann,5", opts: Options{NameColumn: "1"}, want: "a@x.org,b@x.org|piano|6;5", note: `"Name"`},
	{reason: "columns without a header", text: "Ann,x,6,3\nBob,y,5,4", opts: Options{Columns: []string{"3..4"}}, want: "Ann,Bob|g0,g1|6 3;5 4"},
	{reason: "an unknown column", text: plainCSV, opts: Options{Columns: []string{"pianos"}}, err: `--columns: unknown column "pianos": did you mean "piano"?`},
	{reason: "a column past the last", text: plainCSV, opts: Options{Columns: []string{"2..4"}}, err: "past the last"},
	{reason: "a column twice", text: plainCSV, opts: Options{Columns: []string{"2..3", "car"}}, err: "named twice"},
	{reason: "a range backwards", text: plainCSV, opts: Options{Columns: []string{"3..2"}}, err: "backwards"},

	{reason: "a column of entitlements", text: beside("Entitlement", "2", "1"), err: `--entitlements Entitlement reads it`},
	{reason: "entitlements by column", text: beside("Erbteil", `"0,5"`, "25%"), opts: Options{Entitlements: "erbteil", Costs: true}, want: "Ann,Bob|piano,car|-6 -3;-5 -4|w=1/2 1/4"},
	{reason: "a list overrules the column", text: beside("entitlement", "2", "1"), opts: Options{Entitlements: "1,3"}, want: named + "|w=1 3", note: "leaving out"},
	{reason: "an entitlement of 0", text: beside("w", "2", "0"), opts: Options{Entitlements: "w"}, err: "line 3, column 2: an entitlement must be positive"},
	{reason: "an entitlement left empty", text: beside("w", "", "1"), opts: Options{Entitlements: "w"}, err: "line 2, column 2: an entitlement is missing"},
	{reason: "a row of seats", text: plainCSV + "Seats,2,1", err: `--item-capacity Seats`},
	{reason: "limits by column and row", text: beside("load", "1", "") + "seats,,2,1", opts: Options{AgentCapacity: "load", ItemCapacity: "seats", ItemMinimum: "seats"}, want: named + "|0..1 0..;2..2 1..1"},
	{reason: "limits, transposed", text: "course,seats,Ann,Max\npiano,2,6,5\ncar,1,3,4\nload,,1,2", opts: Options{Transpose: true, AgentCapacity: "load", ItemCapacity: "seats"},
		want: "Ann,Max|piano,car|6 3;5 4|0..1 0..2;0..2 0..1"},
	{reason: "limits ignored", text: beside("capacity", "1", "2") + "seats,,2,1", opts: Options{IgnoreConstraints: true}, want: named, note: "line 4"},
	{reason: "an empty cell is a conflict", text: "Ann,,3\nBob,0,4", opts: Options{Unlisted: UnlistedConflict}, want: "Ann,Bob|g0,g1|0 3;0 4|0..![0] 0..;0..1 0..1"},

	{reason: "items in rows", text: "Aufgabe,Ann,Bob\npiano,6,5\ncar,3,4", err: "--transpose=false reads them as agents"},
	{reason: "items in rows, after an ID", text: "No.,Item name,Ann,Bob\n1,piano,6,5\n2,car,3,4", err: "--transpose"},
	{reason: "agents, whatever the corner", text: swap("name", "task"), opts: Options{AgentsInRows: true}, want: named},
	{reason: "a corner for both", text: swap("name", `Agent\Item`), want: named},
	{reason: "IDs in a transposed row", text: "x,Ann,Bob\nID,7,9\npiano,6,5", opts: Options{Transpose: true}, err: `line 2, "ID", may not be an item`},
	{reason: "a list of durations", text: "Task,Duration\ndishes,25\nbins,5", opts: Options{Transpose: true}, want: "Duration|dishes,bins|25 5", note: "--costs"},
	{reason: "nothing but IDs", text: "Name,ID\nAnn,1\nBob,2", err: "--columns"},
	{reason: "chosen words without a header", text: "Ann,no,yes\nBob,yes,no", opts: Options{Columns: []string{"2..3"}, WordScores: bidWords.WordScores}, want: "Ann,Bob|g0,g1|0 2;2 0"},
	{reason: "addresses without a header", text: "a@x.org,6,3\nb@x.org,5,4", opts: Options{Columns: []string{"2"}}, want: "a@x.org,b@x.org|g0|6;5"},
	{reason: "a list down a column", text: "Ida,13\nJon,8\nKim,21\nLev,5", want: "Ida,Jon,Kim,Lev|g0|13;8;21;5", note: "--transpose"},

	{reason: "checkboxes", text: "name,piano,car\nAnn,TRUE,FALSE\nBob,FALSCH,WAHR", want: "Ann,Bob|piano,car|1 0;0 1"},
	{reason: "a checkbox among numbers", text: beside("I agree", "TRUE", "TRUE"), err: "--columns"},
	{reason: "words", text: "name,piano,car\nAnn,yes,Maybe\nBob,NO,coi", opts: bidWords, want: "Ann,Bob|piano,car|2 1;0 0|0.. 0..![1];0..1 0..1"},
	{reason: "words without scores", text: "name,piano,car\nAnn,yes,no\nBob,no,no", err: "--scores"},
	{reason: "a word without a score", text: "name,piano,car\nAnn,yes,no\nBob,no,eager", opts: bidWords, err: "nor one of the words"},
	{reason: "durations", text: "name,dishes\nAnn,0:25\nBob,1:10", err: "in minutes"},

	{reason: "places as values", text: "Ann,1,2,3\nBob,3,1,2", want: "Ann,Bob|g0,g1,g2|1 2 3;3 1 2", note: "--ranks"},
	{reason: "places that are values", text: "Ann,1,2,3\nBob,3,1,2", opts: Options{Ranks: No}, want: "Ann,Bob|g0,g1,g2|1 2 3;3 1 2"},
	{reason: "a question about ranks", text: "name,Rank [piano],Rank [car]\nAnn,1,2", want: "Ann|piano,car|1 2", note: "--ranks"},
	{reason: "ties, however written", text: "A,1,1,3\nB,1,1,2\nC,1.5,1.5,3\nD,3rd,,1st choice", opts: ranks, want: "A,B,C,D|g0,g1,g2|3 3 1;3 3 1;3 3 1;1 0 3", note: "only SD-EF and SD-EF1"},
	{reason: "places with scores", text: "x,g0,g1,g2\nA,2,,1", opts: Options{Ranks: Yes, Scores: []*big.Rat{big.NewRat(9, 1), big.NewRat(4, 1)}}, want: "A|g0,g1,g2|4 0 9", note: "made up"},
	{reason: "places of chores", text: "x,g0,g1,g2\nA,2,,1", opts: Options{Ranks: Yes, Costs: true}, want: "A|g0,g1,g2|-2 -3 -1", note: "--unlisted"},
	{reason: "place 0", text: "A,2,0,1", opts: ranks, err: `item "g1": 0 is no place`},
	{reason: "scores without places", text: plainCSV, opts: Options{Scores: []*big.Rat{big.NewRat(1, 1)}}, err: "--ranks"},
}

const pairs = "Ann,piano,6\nBob,piano,5\nAnn,car,3\nBob,car,4\n"

var longCases = []readCase{
	{reason: "names", text: "agent,item,value\n" + pairs, want: named},
	{reason: "another language", text: "Teilnehmer,Gegenstand,Punkte\n" + pairs, want: named},
	{reason: "IDs, with the items first", text: "paper_id,reviewerId,bid\n17,4,2\n23,4,1\n17,9,1\n23,9,0", want: "4,9|17,23|2 1;1 0"},
	{reason: "pandas' index", text: ",agent,item,value\n0,0,0,6.0\n1,0,1,2.5", want: "0|0,1|6 5/2"},
	{reason: "other columns", text: "id,timestamp,name,email,course,score\n1,9:00,Ann,a@x.org,piano,6\n2,9:00,Ann,a@x.org,car,3", want: "Ann|piano,car|6 3", note: "3 columns"},
	{reason: "two people with one name", text: "name,email,course,score\nAnn,a@x.org,piano,6\nAnn,b@x.org,car,3", err: "--long"},
	{reason: "two columns of values", text: "agent,item,bid,cost\nAnn,piano,6,1\nAnn,car,3,1", err: "--long 1,2,4"},
	{reason: "an unknown word for the values", text: "agent,item,joy\n1,1,6\n1,2,3\n2,2,3", err: "--long 1,2,3"},
	{reason: "unknown words", text: "a,b,c\n" + pairs, err: "--long 1,2,3"},
	{reason: "unknown words over numbers", text: "a,b,c\n0,0,6\n0,1,3\n0,2,1\n1,0,5\n1,1,4\n1,2,2", err: "--long 1,2,3"},
	{reason: "indices", text: "i,j,v\n0,0,5\n0,1,3\n1,0,4\n1,1,1", err: "--long 1,2,3"},
	{reason: "a sparse matrix", text: "x,y,value\n0,0,5\n0,1,3\n1,0,4\n1,2,1", err: "--long 1,2,3"},
	{reason: "costs as values", text: "agent,chore,cost\n" + pairs, want: named, note: "--costs"},
	{reason: "costs", text: "agent,chore,cost\n" + pairs, opts: Options{Costs: true}, want: "Ann,Bob|piano,car|-6 -3;-5 -4"},
	{reason: "no header", text: pairs, opts: Options{Long: []string{"1", "2", "3"}}, want: named},
	{reason: "no header, and a slip in the first value", text: "Ann,desk,six\n" + pairs, opts: Options{Long: []string{"1..3"}}, err: `"six" is not a number`},
	{reason: "by name", text: "a,b,c\n" + pairs, opts: Options{Long: []string{"b", "a", "c"}}, want: "piano,car|Ann,Bob|6 5;3 4"},
	{reason: "as it is", text: "paper,reviewer,bid\n17,4,2\n23,4,1", opts: asIs, want: "a0,a1|paper,reviewer,bid|17 4 2;23 4 1"},
	{reason: "paper as an item", text: "name,paper,pen\nAnn,6,3\nBob,6,4", want: "Ann,Bob|paper,pen|6 3;6 4"},
	{reason: "a pair twice", text: "agent,item,value\n" + pairs + "Bob,piano,7", err: `line 3 and line 6 both give the value of "piano" to "Bob"`},
	{reason: "a missing pair", text: "agent,item,value\nAnn,piano,6\nBob,car,4", want: "Ann,Bob|piano,car|6 0;0 4", note: "--unlisted conflict"},
	{reason: "a missing pair is a conflict", text: "agent,item,value\nAnn,piano,6\nBob,car,4", opts: Options{Unlisted: UnlistedConflict}, want: "Ann,Bob|piano,car|6 0;0 4|0..![1] 0..![0];0..1 0..1"},
	{reason: "two spellings", text: "agent,item,value\nAnn,7,6\nANN.,8.0,3\nBob,7.0,5\nBob,8,4", want: "Ann,Bob|7,8|6 3;5 4", note: "read as one agent"},
	{reason: "two names", text: "Ann,a,6\nAnn,A,3", opts: Options{Long: []string{"1..3"}, AsIs: true}, want: "Ann|a,A|6 3"},
	{reason: "bids in words", text: "reviewer,paper,bid\nAnn,7,yes\nAnn,9,no", opts: bidWords, want: "Ann|7,9|2 0"},
	{reason: "bids without scores", text: "reviewer,paper,bid\nAnn,7,yes\nAnn,9,no", err: "--scores"},
	{reason: "ranks", text: "student,project,rank\nAnn,x,2\nAnn,y,1", want: "Ann|x,y|2 1", note: "--ranks"},
	{reason: "a term", text: "agent,item,value,seats\nAnn,piano,6,2\nBob,piano,5,2", opts: Options{ItemCapacity: "seats"}, want: "Ann,Bob|piano|6;5|0.. 0..;0..2"},
	{reason: "a term that varies", text: "agent,item,value,seats\nAnn,piano,6,2\nBob,piano,5,3", opts: Options{ItemCapacity: "seats"}, err: `line 3, column 4: the item "piano" has 3 here, but 2 above`},
	{reason: "a term without its flag", text: "agent,item,value,entitlement\nAnn,piano,6,2", err: "--entitlements"},
}

var recordCases = []readCase{
	{reason: "names", text: `[{"name": "Ann", "piano": 6, "car": "3"}, {"car": 4, "piano": 5, "name": "Bob"}]`, want: named},
	{reason: "IDs", text: `[{"id": 1, "piano": 6}, {"id": 2, "piano": 5}]`, want: "1,2|piano|6;5", note: "--as-is"},
	{reason: "IDs, as they are", text: `[{"id": 1, "piano": 6}]`, opts: asIs, want: "a0|id,piano|1 6"},
	{reason: "IDs that are listed as items", text: `{"valuations": [{"id": 1, "piano": 6}], "items": ["id", "piano"]}`, want: "a0|id,piano|1 6"},
	{reason: "IDs beside listed agents", text: `{"valuations": [{"id": 1, "piano": 6}], "agents": ["Ann"]}`, err: `the key "id" may not be an item`},
	{reason: "IDs under the agents' keys", text: `{"costs": {"Ann": {"userId": 7, "piano": 6}}, "allocation": {"Ann": ["piano"]}}`, want: "Ann|piano|-6|[[0]]", note: "userId"},
	{reason: "IDs under an unknown word", text: `[{"k": 48213, "piano": 6}, {"k": 51877, "piano": 5}]`, err: "--columns"},
	{reason: "chosen keys", text: `[{"k": 48213, "piano": 6}, {"k": 51877}]`, opts: Options{Columns: []string{"piano"}}, want: "a0,a1|piano|6;0", note: "record 2"},
	{reason: "items with the names of columns", text: `{"Ann": {"phone": 6}, "Bob": {"paper": 4}, "Cy": {}}`, want: "Ann,Bob,Cy|phone,paper|6 0;0 4;0 0", note: `1 agent ("Cy")`},
	{reason: "entitlements by key", text: `[{"w": 2, "piano": 6}, {"w": 1, "piano": 5}]`, opts: Options{Entitlements: "w"}, want: "a0,a1|piano|6;5|w=2 1"},
	{reason: "long", text: `[{"agent": 0, "item": "x", "value": 6}, {"agent": 1, "item": "x", "value": 0.5}]`, want: "0,1|x|6;1/2"},
	{reason: "long, by columns", text: `{"agent": [0, 1], "item": [0, 0], "value": [6, 5]}`, err: "list of records"},
	{reason: "a bad value", text: `[{"name": "Ann", "piano": 6}, {"name": "Bob", "piano": [5]}]`, err: `record 2, the key "piano": "[5]" is not a number`},
	{reason: "columns of a matrix", text: `[[6, 3]]`, opts: Options{Columns: []string{"1"}}, err: "apply to records"},
	{reason: "words", text: `[["yes", "no"]]`, opts: bidWords, want: "a0|g0,g1|2 0"},
	{reason: "a flat list", text: `[13, 8, "1/2"]`, want: "a0|g0,g1,g2|13 8 1/2"},
	{reason: "a flat object", text: `{"piano": 6, "car": 3}`, want: "a0|piano,car|6 3", note: "--transpose"},
	{reason: "a list of lists of one", text: `[[13], [8], [21], [5]]`, want: "a0,a1,a2,a3|g0|13;8;21;5", note: "--transpose"},
	{reason: "a misspelt item", text: `{"Ann": {"piano": 6, "car": 3}, "Bob": {"paino": 5, "car": 4}}`, want: "Ann,Bob|piano,car,paino|6 3 0;0 4 5", note: "spell them alike"},
	{reason: "another word for an item", text: `[{"x": 1, "car": 3}, {"x": 1, "car": 4}, {"x": 1, "auto": 5}]`, want: "a0,a1,a2|x,car,auto|1 3 0;1 4 0;1 0 5", note: "spell them alike"},
	{reason: "a series of items", text: `[{"room 1": 3, "lot A": 1}, {"room 2": 4, "lot B": 1}]`, want: "a0,a1|room 1,lot A,room 2,lot B|3 1 0 0;0 0 4 1"},
}

func TestColumns(t *testing.T)    { runCases(t, "t.csv", columnCases) }
func TestLongTables(t *testing.T) { runCases(t, "t.csv", longCases) }
func TestRecords(t *testing.T)    { runCases(t, "t.json", recordCases) }

func TestALongTableHasMoreRowsThanThereMayBeAgents(t *testing.T) {
	text := []byte("reviewer,paper,bid\n")
	for k := range 101_000 {
		text = fmt.Appendf(text, "%d,%d,7\n", k/1000, k%1000)
	}
	if in := mustRead(t, string(text), Options{}).Instance; in.N() != 101 || in.M() != 1000 {
		t.Errorf("got %d × %d", in.N(), in.M())
	}
}
