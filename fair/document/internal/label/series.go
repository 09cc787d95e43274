package label

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/certify-fair/certify/fair/document/internal/reading"
)

// A Step is a header's position in a series such as "First choice" and "Second choice", or "Day 1" and "Day 2".
type Step struct {
	Number int    // 0 if the header has none
	Stem   string // the rest of the header
	Choice bool   // the header says that the number is a place among choices
}

// ordinals has the folded words for each place from the first, less their endings.
var ordinals = []string{
	`first top one erst premier premiere primer primeir prim eerst forst pierwsz перв`,
	`second two zweit deuxiem segund tweed andr anden drug втор`,
	`third three dritt troisiem tercer terceir terz derd tredj trzec трет`,
	`fourth four viert quatriem cuart quart vierd fjard fjerd czwart четверт`,
	`fifth five funft cinquiem quint vijfd femt piat пят`,
	`sixth six sechst sixiem sext sest zesd`,
	`seventh seven siebt septiem septim`,
	`eighth eight acht huitiem octav`,
	`ninth nine neunt neuviem noven`,
	`tenth ten zehnt dixiem decim`,
}

var (
	endings         = strings.Fields(`e er es en a o y ый ой ая ое ий ье`)
	numeralEndings  = strings.Fields(`st nd rd th e er re ere eme ieme o a te ste de`)
	germanCompound  = regexp.MustCompile(`^(erst|zweit|dritt|viert|funft|sechst)(\pL*(?:wahl|wunsch))$`)
	eastAsianChoice = regexp.MustCompile(`([1-9一二三四五六七八九])\s*(?:希望|志望|志愿|志願|选择|選擇|지망|순위)`)
)

// StepOf finds the number in a header. An ordinal beside a word for a choice counts first, then a numeral
// after or before such a word, and then the last number of any sort.
func StepOf(header string) Step {
	const longest = 400 // bytes
	if len(header) > longest {
		return Step{}
	}
	if match := eastAsianChoice.FindStringSubmatch(reading.Fold(header)); match != nil {
		number := slices.Index([]rune("123456789一二三四五六七八九"), []rune(match[1])[0])%9 + 1
		return Step{number, strings.Replace(reading.Fold(header), match[1], "", 1), true}
	}
	all := tokens(header)
	best, bestClaim := Step{}, -1
	for k, token := range all {
		if token.number == 0 {
			continue
		}
		claim := choiceBeside(all, k)
		if claim > bestClaim || claim == 0 && bestClaim == 0 {
			var stem []string
			for _, other := range slices.Concat(all[:k], all[k+1:]) {
				stem = append(stem, other.word)
			}
			best, bestClaim = Step{token.number, strings.Join(stem, " "), claim > 0}, claim
		}
	}
	return best
}

// A token is a word, which may stand for a small number.
type token struct {
	word    string
	number  int
	ordinal bool
}

// choiceBeside says how surely the number at k is a place among choices, from 0 to 3.
func choiceBeside(all []token, k int) int {
	isChoice := func(k int) bool { return 0 <= k && k < len(all) && isChoiceWord(all[k].word) }
	isOption := k+1 < len(all) && vocabulary()[all[k+1].word].has(option)
	switch {
	case all[k].ordinal && (isChoice(k+1) || isChoice(k+2) || isChoice(k-1) || isOption):
		return 3
	case isChoice(k - 1), k > 0 && vocabulary()[all[k-1].word].has(number) && isChoice(k-2):
		return 2
	case isChoice(k + 1):
		return 1
	}
	return 0
}

// isChoiceWord also accepts compounds such as "Kurswahl".
func isChoiceWord(word string) bool {
	return vocabulary()[word].has(choice) || slices.ContainsFunc([]string{"wahl", "wunsch", "keuze"}, func(part string) bool {
		return strings.HasPrefix(word, part) || strings.HasSuffix(word, part)
	})
}

// tokens cuts a header into words, and cuts numerals and ordinals from the words that they are joined to.
func tokens(header string) (all []token) {
	const greatest = 99
	for _, word := range words(strings.ReplaceAll(header, "(", " ")) {
		for _, part := range cutAtDigits(word) {
			last := len(all) - 1
			numeral, isNumeral := reading.ParseCount(part)
			switch compound := germanCompound.FindStringSubmatch(part); {
			case isNumeral && numeral <= greatest:
				all = append(all, token{part, numeral, false})
			case last >= 0 && reading.IsDigits(all[last].word) && slices.Contains(numeralEndings, part):
				all[last].ordinal = true
			case compound != nil:
				all = append(all, token{compound[1], ordinalOf(compound[1]), true}, token{word: compound[2]})
			default:
				all = append(all, token{part, ordinalOf(part), true})
			}
		}
	}
	return all
}

func cutAtDigits(word string) (parts []string) {
	for word != "" {
		digits := reading.IsDigit(word[0])
		end := strings.IndexFunc(word, func(c rune) bool { return (c <= unicode.MaxASCII && reading.IsDigit(byte(c))) != digits })
		if end < 0 {
			end = len(word)
		}
		parts, word = append(parts, word[:end]), word[end:]
	}
	return parts
}

// ordinalOf returns the place that a word names, or 0.
func ordinalOf(word string) int {
	for k, list := range ordinals {
		for stem := range strings.FieldsSeq(list) {
			if ending, ok := strings.CutPrefix(word, stem); ok && (ending == "" || slices.Contains(endings, ending)) {
				return k + 1
			}
		}
	}
	return 0
}
