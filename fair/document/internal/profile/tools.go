package profile

import (
	"regexp"
	"sync"
)

// all has the profiles in the order in which they are tried. It waits until it is asked, since most runs read no table.
var all = sync.OnceValue(func() []*Profile {
	return []*Profile{qualtrics(), surveyMonkey(), limeSurvey(), microsoftForms(), moodle(), googleForms(), hotCRP(), easyChair(), doodle()}
})

// moment is a date with a time, in a cell.
const moment = `\d{1,4}[-/.] ?\d{1,2}[-/.] ?\d{1,4}[^\d\t]{1,8}\d{1,2}[:.]\d\d[^\t]*`

// Qualtrics keeps its codes in English, whatever the language of the row below them.
func qualtrics() *Profile {
	return &Profile{
		Name: "Qualtrics",
		Signs: []Sign{
			lines(0, `^\{"ImportId"`),
			lines(10, `\AV1\tV2\tV3\tV4\tV5\tV6\tV7\tV8\tV9\tV10\t.*\nResponseID\t`),
			headers("responseid", "startdate recordeddate distributionchannel userlanguage"),
			headers("startdate", "enddate", "recordeddate progress finished distributionchannel"),
			headers("distributionchannel userlanguage locationlatitude locationlongitude"),
		},
		Header: CodesOverQuestions,
		Own: oneOf(`startdate enddate status responsetype ipaddress progress duration finished recordeddate responseid responseset
			recipient(lastname|firstname|email) external(data)?reference location(latitude|longitude|accuracy) distributionchannel userlanguage
			q(recaptcha|relevantid|ballotbox|totalduration|unanswered|datapolicy|duplicate|straightlining|url|language)\w* sc\d+
			\w*\d(do\d*|text|npsgroup|browser|version|operatingsystem|resolution) \w+(firstclick|lastclick|pagesubmit|clickcount) \w+displayorder\w*`),
		Beside: regexp.MustCompile(`^(.+?)(?:_\d+)?_(?:DO|DO_.+|TEXT)$`),
		ID:     oneOf(`responseid`),
		Rows: []RowRule{
			{oneOf(`distributionchannel`), oneOf(`preview test`), LeaveOut, "a preview or a test"},
			{oneOf(`status responsetype`), oneOf(`survey.preview survey.test 1 2 9 17`), LeaveOut, "a preview or a test"},
			{oneOf(`status responsetype`), oneOf(`spam 8`), Warn, "marked as spam"},
			{oneOf(`finished`), oneOf(`false 0 falsch faux falso`), Warn, "unfinished"},
		},
		Marks: []Mark{{oneOf(`-99`), Blank, "a question that was seen and not answered"}},
	}
}

func surveyMonkey() *Profile {
	return &Profile{
		Name:   "SurveyMonkey",
		Signs:  []Sign{headers("respondentid", "collectorid"), lines(9, `^\d{10,12}\t\d{8,9}\t`+moment+`\t`+moment+`\t`, `\A.*\n\t{9}`)},
		Header: QuestionsOverItems,
		Own:    oneOf(`respondentid collectorid startdate enddate datecreated datemodified ipaddress emailaddress firstname lastname custom(data)?\d*`),
		ID:     oneOf(`respondentid`),
	}
}

// LimeSurvey's second sign, which holds in any language, is a number, a time, a page, a language and a seed.
func limeSurvey() *Profile {
	submitted := `submitdate datesubmitted datumabgeschickt datedesoumission fechadeenvio`
	return &Profile{
		Name: "LimeSurvey",
		Signs: []Sign{
			lines(5, `\A.*\n\d+\t(`+moment+`)?\t-?\d*\t[a-z]{2}(-[\w-]+)?\t\d{5,10}(\t|$)`),
			headers(`lastpage startlanguage submitdate letzteseite startsprache dernierepage`),
			headers(`responseid antwortid iddelareponse`, submitted),
		},
		Own: oneOf(submitted + ` id responseid lastpage startlanguage seed token accesscode startdate datestarted datestamp datelastaction ipaddr(ess)? refurl referrerurl
			interviewtime totaltime grouptime.* questiontime.* \w+\dtime
			antwortid letzteseite startsprache zufalls\w*startwert zugangs(code|schlussel) datumgestartet datumletzteaktivitat gesamtzeit gruppenzeit.* fragenzeit.*
			iddelareponse dernierepage languededepart tetedeserie datedelancement datedeladerniereaction tempstotal`),
		ID:   oneOf(`id responseid antwortid iddelareponse`),
		Rows: []RowRule{{oneOf(submitted), regexp.MustCompile(`^$`), Warn, "unfinished"}},
	}
}

// The second sign of Microsoft Forms, which holds in any language, is a number, two times and an address.
func microsoftForms() *Profile {
	return &Profile{
		Name: "Microsoft Forms",
		Signs: []Sign{
			lines(5, `\A(?i:id)\t.*\n\d+\t`+moment+`\t`+moment+`\t(\S+@\S+|(?i:an[oó]n)\S*|匿名)\t`),
			headers("id", "starttime startzeit heurededebut horadeinicio"),
		},
		Own: oneOf(`id starttime completiontime lastmodifiedtime totalpoints quizfeedback gradepostedtime language
			gesamtpunktzahl totaldepoints commentairessurle(quiz|questionnaire) totaldepuntos comentariosdelcuestionario totaledeipunti totaalaantalpunten`),
		Beside: regexp.MustCompile(`^(?:[^-–]+ [-–] |(?i:points|feedback)[ _][- _]*)(.+)$`),
		Ticks:  true,
		ID:     oneOf(`id`),
	}
}

// Moodle's exports are those of its activities for fair allocation, and for questionnaires.
func moodle() *Profile {
	const text, allocation = `Text|Texte|Texto|Testo|Tekst`, `Allocation|Zuteilung|Zuordnung|Zuweisung|Verteilung|Affectation|Attribution|Asignación|Assegnazione|Toewijzing`
	return &Profile{
		Name: "Moodle",
		Signs: []Sign{
			lines(0, `\A.*\t.+ - (`+text+`)\t.+ - [^\t]+`), lines(0, `\A(?i).*[ _](`+text+`)\t[^\t]+[ _](`+allocation+`)(\t|$)`),
			headers("response", "submittedon", "institution course"),
		},
		Own:    oneOf(`id idnumber response submittedon institution department course group complete`),
		Beside: regexp.MustCompile(`^(.+?)[ _][-– _]*(?i:` + text + `|` + allocation + `)$`),
		Grid:   regexp.MustCompile(`^(Q\d+_.*?)->(.+)$`),
	}
}

func googleForms() *Profile {
	timestamp := `timestamp zeitstempel horodateur horodatage marcatemporal marcadetiempo carimbodedatahora informazionicronologiche tijdstempel
		tidsstampel tidsstempel aikaleima sygnaturaczasowa отметкавремени 时间戳记 时间戳 タイムスタンプ 타임스탬프`
	return &Profile{
		Name:    "Google Forms",
		Signs:   []Sign{{First: oneOf(timestamp)}, lines(1, `\A.*\n\d{4}/\d\d/\d\d [^\t]* GMT[^\t]*\t`)},
		Own:     oneOf(timestamp),
		OwnCell: regexp.MustCompile(`^(--|[\d.,]+) / \d+$`), // the mark in a quiz
		Beside:  regexp.MustCompile(`^(.+) \[[^]]+\]$`),
		Ticks:   true,
	}
}

func hotCRP() *Profile {
	return &Profile{
		Name:  "HotCRP",
		Signs: []Sign{headers("paper", "email", "preference")},
		Own:   oneOf(`title topicscore expertise affiliation orcid`),
		Marks: []Mark{{oneOf(`-[1-9]\d\d+ conflict`), Conflict, "a conflict of interest"}},
	}
}

func easyChair() *Profile {
	return &Profile{
		Name:  "EasyChair",
		Signs: []Sign{lines(0, `\A(?i).*member #\t.*submission #`)},
		Marks: []Mark{
			{oneOf(`yes`), "2", "a wish to review"}, {oneOf(`maybe`), "1", "a readiness to review"}, {oneOf(`no`), "0", "no wish to review"},
			{oneOf(`conflict`), Conflict, "a conflict of interest"},
		},
	}
}

func doodle() *Profile {
	const count, ticked = `count anzahl nombre total recuento totale aantal`, `\t\(?OK\)?(\t|$)`
	return &Profile{
		Name: "Doodle",
		Signs: []Sign{
			lines(0, `\A(Poll|Umfrage|Sondage|Encuesta|Sondaggio) ?["„“«].*\n(https?://|\t)`),
			lines(0, `^https?://(\w+\.)?doodle\.com/`),
			lines(0, `^\t+\d{1,2}[:.]\d\d`, ticked),
		},
		Header: Calendar,
		Rows:   []RowRule{{nil, oneOf(count), End, "the count of answers"}},
		Marks: []Mark{
			{oneOf(`ok yes ja oui sí`), "1", "yes"}, {oneOf(`\(ok\) \(yes\) if.need.be under.reserve`), "1/2", "yes, if need be"},
			{oneOf(`no nein non unknown \?`), Blank, "no, or no answer"},
		},
	}
}
