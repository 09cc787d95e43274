package document

import (
	"math/big"
	"strings"
	"testing"
)

const (
	pointsOfTwo = "|Vase,Lamp|7 2;4 5"
	leaving     = "leaving out"
)

// qualtricsExport writes an export with these codes and questions, and a row for each text of answers.
// A row may start with its own status, end and channel.
func qualtricsExport(codes, questions string, rows ...string) string {
	codes = "StartDate,Duration (in seconds),ResponseId,Status,Finished,DistributionChannel," + codes
	lines := []string{codes, "Début,Durée (en secondes),Réponse,Type,Terminé,Canal," + questions, strings.Repeat(`,"{""ImportId"":""x""}"`, strings.Count(codes, ",")+1)[1:]}
	for k, row := range rows {
		if !strings.Contains(row, "anonymous") && !strings.Contains(row, "preview") {
			row = "0,1,anonymous," + row
		}
		lines = append(lines, "2026-09-01 08:00:00,9"+string(rune('1'+k))+",R_"+string(rune('a'+k))+","+row)
	}
	return strings.Join(lines, "\n")
}

func google(questions, ida, jo string) string {
	return "Timestamp,Name," + questions + "\n2026/09/01 8:00:00 AM GMT+2,Ida," + ida + "\n2026/09/01 8:05:00 AM GMT+2,Jo," + jo
}

func microsoft(questions, ida, jo string) string {
	return "ID,Start time,Completion time,Email,Name," + questions +
		"\n1,9/1/26 8:00:00,9/1/26 8:01:00,i@example.org,Ida," + ida + "\n2,9/1/26 9:00:00,9/1/26 9:01:00,j@example.org,Jo," + jo
}

const qualtricsGrid = "Points - Vase,Points - Lamp"

var toolCases = []readCase{
	{reason: "Qualtrics in French", text: qualtricsExport("Q1,Q2", "Vase,Lamp", "7,2", "4,5"), want: "R_a,R_b" + pointsOfTwo, note: leaving},
	{reason: "Qualtrics, a preview", text: qualtricsExport("Q1_1,Q1_2", qualtricsGrid, "1,1,preview,9,9", "7,2", "4,5"), want: "R_b,R_c" + pointsOfTwo, note: "a preview or a test"},
	{reason: "Qualtrics, unfinished", text: qualtricsExport("Q1_1,Q1_2", qualtricsGrid, "7,2", "0,0,anonymous,4,5"), want: "R_a,R_b" + pointsOfTwo, note: `as unfinished (line 5, "R_b")`},
	{reason: "Qualtrics, the order shown", text: qualtricsExport("Q1_1,Q1_2,Q1_DO_1,Q1_DO_2", qualtricsGrid+",Points - Ordre - Vase,Points - Ordre - Lamp", "7,2,1,2", "4,5,2,1"), want: "R_a,R_b" + pointsOfTwo, note: leaving},
	{reason: "Qualtrics, the order in one cell", text: qualtricsExport("Q1_1,Q1_2,Q1_DO", qualtricsGrid+",Points - Ordre", "7,2,1|2", "4,5,2|1"), want: "R_a,R_b" + pointsOfTwo, note: leaving},
	{reason: "Qualtrics, timing", text: qualtricsExport("Q1_1,Q1_2,Q7_First Click,Q7_Page Submit,Q7_Click Count", qualtricsGrid+",T - First Click,T - Page Submit,T - Click Count", "7,2,1.5,9.1,3", "4,5,2.5,8.7,4"), want: "R_a,R_b" + pointsOfTwo, note: leaving},
	{reason: "Qualtrics, a text beside an item", text: qualtricsExport("Q1_1,Q1_2,Q1_2_TEXT", qualtricsGrid+",Points - Lamp - Text", "7,2,the red one", "4,5,"), want: "R_a,R_b" + pointsOfTwo, note: leaving},
	{reason: "Qualtrics, a dash in the question", text: qualtricsExport("Q1_1,Q1_2", "Part 1 - how much? - Vase,Part 1 - how much? - Lamp", "7,2", "4,5"), want: "R_a,R_b" + pointsOfTwo, note: leaving},
	{reason: "Qualtrics, seen and not answered", text: qualtricsExport("Q1_1,Q1_2", qualtricsGrid, "7,-99", "4,5"), want: "R_a,R_b|Vase,Lamp|7 0;4 5", note: "seen and not answered"},
	{reason: "Qualtrics, two grids", text: qualtricsExport("Q1_1,Q1_2,Q2_1,Q2_2", "A - Points - Vase,A - Points - Lamp,A - Mood - Now,A - Mood - Then", "7,2,1,1", "4,5,2,3"), err: "--columns 9..10"},

	{reason: "Google, brackets in the question", text: google("Points [1-9] [Vase],Points [1-9] [Lamp]", "7,2", "4,5"), want: "Ida,Jo" + pointsOfTwo, note: leaving},
	{reason: "Google, items called like details", text: google("Points [Year],Points [Team]", "7,2", "4,5"), want: "Ida,Jo|Year,Team|7 2;4 5", note: leaving},
	{reason: "Google, the smaller of two grids", text: google("Points [Vase],Points [Lamp],Mood [a],Mood [b],Mood [c]", "7,2,1,2,3", "4,5,3,3,3"), err: "--columns 3..4"},
	{reason: "Google, checkboxes", text: google("When can you come?", "Sat;Sun", "Fri;Sat"), want: "Ida,Jo|Sat,Sun,Fri|1 1 0;1 0 1", note: "ticked"},
	{reason: "Google, a quiz", text: google("Total score,Vase,Vase [Score],Vase [Feedback],Lamp,Lamp [Score],Lamp [Feedback]", "1.00 / 2,7,-- / 1,,2,-- / 1,", "0.00 / 2,4,-- / 1,,5,-- / 1,"), want: "Ida,Jo" + pointsOfTwo, note: leaving},

	{reason: "Microsoft, a quiz", text: microsoft("Total points,Quiz feedback,Vase,Points - Vase,Feedback - Vase,Lamp,Points - Lamp,Feedback - Lamp", "1,,7,1,,2,,", "0,,4,0,,5,,"), want: "Ida,Jo" + pointsOfTwo, note: leaving},
	{reason: "Microsoft, a ranking", text: microsoft("Put them in order", "Vase;Lamp;", "Lamp;Vase;"), opts: Options{Ranks: Yes}, want: "Ida,Jo|Vase,Lamp|2 1;1 2", note: leaving},

	{reason: "LimeSurvey in any language", text: "Nro,Aika,Sivu,Kieli,Siemen,Vase,Lamp\n5,2026-09-01 08:00:00,2,fi,731992014,7,2\n6,2026-09-01 08:05:00,2,fi,88120455,4,5", want: "a0,a1" + pointsOfTwo, note: leaving},
	{reason: "LimeSurvey, a ranking by codes", text: "id,submitdate,Order [Rank 1],Order [Rank 2]\n5,2026-09-01 08:00:00,2,1\n6,2026-09-01 08:05:00,1,2", opts: Options{Ranks: Yes}, want: "5,6|2,1|2 1;1 2", note: asWishes},

	{reason: "SurveyMonkey", text: "Respondent ID,Collector ID,Start Date,Your name,Share out ten points,\n,,,Open-Ended Response,Vase,Lamp\n" +
		"114000000201,410000001,09/01/2026 08:00:00 AM,Ida,7,2\n114000000202,410000001,09/01/2026 08:05:00 AM,Jo,4,5", want: "Ida,Jo" + pointsOfTwo, note: leaving},
	{reason: "Moodle", text: "ID,Name,Vase,Vase - Text,Vase - Zuteilung,Lamp,Lamp - Text,Lamp - Zuteilung\n52,Ida,7,7,Nein,2,2,Nein\n57,Jo,4,4,Nein,5,5,Ja", want: "Ida,Jo" + pointsOfTwo, note: leaving},
	{reason: "Doodle", text: "\"Poll \"\"Stall\"\"\",,,\nhttps://example.org/poll/x,,,\n,,,\n,May 2027,,\n,Sat 1,,Sun 2\n,10:00,14:00,10:00\nIda,OK,,(OK)\nJo,,OK,OK\nCount,1,1,2",
		want: "Ida,Jo|May 2027 Sat 1 10:00,May 2027 Sat 1 14:00,May 2027 Sun 2 10:00|1 0 1/2;0 1 1", note: "the count of answers"},
	{reason: "HotCRP", text: "paper,title,email,preference\nP1,A,Ida,-100\nP2,B,Ida,2\nP1,A,Jo,3\nP2,B,Jo,4", want: bidsOfTwo, note: "a conflict of interest"},
	{reason: "HotCRP, saved again", text: "paper;email;preference\nP1;Ida;−100,0\nP2;Ida;2,0\nP1;Jo;3,0\nP2;Jo;4,0", want: bidsOfTwo, note: "a conflict of interest"},
	{reason: "Moodle, saved again", text: "name,vase,vase_text,vase_allocation\nIda,7,7,No\nJo,4,4,No", want: "Ida,Jo|vase|7;4", note: leaving},
	{reason: "EasyChair", text: "member #,member name,submission #,bid\n3,Ida,1,conflict\n3,Ida,2,yes\n8,Jo,1,maybe\n8,Jo,2,no", want: "Ida,Jo|1,2|0 2;1 0|0..![0] 0..;0..1 0..1", note: "EasyChair"},
}

func TestTheExportsOfTools(t *testing.T) { runCases(t, "in.csv", toolCases) }

func categories(first int, names ...string) string {
	text := "# DATA TYPE: cat\n# NUMBER ALTERNATIVES: 2\n# NUMBER VOTERS: 1\n# NUMBER CATEGORIES: 2\n"
	for k, name := range names {
		number := string(rune('0' + first + k))
		text += "# CATEGORY NAME " + number + ": " + name + "\n# ALTERNATIVE NAME " + number + ": " + []string{"Vase", "Lamp"}[k] + "\n"
	}
	return text
}

func TestTheHabitsOfPrefLibAndFairpyx(t *testing.T) {
	const values = `{"valuations": {"Ida": {"Vase": 7, "Lamp": 2}, "Jo": {"Vase": 4, "Lamp": 5}}, `
	scores := map[string]*big.Rat{"bad": new(big.Rat), "good": big.NewRat(3, 1)}
	runCases(t, "in.json", []readCase{
		{reason: "left out of the categories", file: "in.cat", text: categories(1, "Yes", "No") + "1: 1,{}", want: "a0|Vase,Lamp|1 0", note: "--unlisted conflict"},
		{reason: "the worst category first", file: "in.cat", text: categories(1, "Bad", "Good") + "1: 1,2", want: "a0|Vase,Lamp|1 0", note: `"Bad"`},
		{reason: "numbered from 0", file: "in.cat", text: categories(0, "Bad", "Good") + "1: 0,1", opts: Options{WordScores: scores}, want: "a0|Vase,Lamp|0 3"},
		{reason: "an order that was filled up", file: "in.toc", text: "# DATA TYPE: toc\n# MODIFICATION TYPE: imbued\n# NUMBER ALTERNATIVES: 3\n# NUMBER VOTERS: 1\n1: 2,{1,3}", want: "a0|g0,g1,g2|2 3 2", note: ".soi"},
		{reason: "costs of what nobody ranked", file: "in.soi", text: "# DATA TYPE: soi\n# NUMBER ALTERNATIVES: 3\n# NUMBER VOTERS: 1\n1: 2", opts: Options{Costs: true}, want: "a0|g0,g1,g2|-3 -1 -3", note: "costs her 3"},
		{reason: "the older layout", file: "in.soc", text: "2\n1,Vase\n2,Lamp\n1,1,1\n1,2,1\n", err: "2022"},
		{reason: "null for what is not supported", text: values + `"item_weights": null, "agent_entitlements": null}`, want: "Ida,Jo" + pointsOfTwo},
		{reason: "two lists of places", text: values + `"rank_values": [7, 5, 4, 2], "wish_values": [7]}`, err: "not both"},
		{reason: "an item without seats", text: values + `"item_capacities": {"Vase": 2}}`, want: "Ida,Jo" + pointsOfTwo + "|0.. 0..;0..2 0..1", note: `"Lamp"`},
		{reason: "seats without an item", text: values + `"item_capacities": {"Vase": 1, "Lamp": 1, "Rug": 1}}`, err: `"items"`},
		{reason: "one negative value", text: `{"valuations": [[7, -2], [4, 5]], "item_capacities": 2}`, want: "a0,a1|g0,g1|7 -2;4 5|0.. 0..;2..2 2..2", note: "--item-minimum 0"},
	})
}
