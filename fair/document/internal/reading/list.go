package reading

import (
	"encoding/json"
	"slices"
	"strings"
)

// SeparatorOf returns what stands between the names in cells that list several, or "". The comma
// comes late, since names have it too. Spaces count only among numerals.
func SeparatorOf(cells ...string) string {
	for _, separator := range []string{"\n", ";", "|", ">", "、", "，", ","} {
		if slices.ContainsFunc(cells, func(cell string) bool { return strings.Contains(cell, separator) }) {
			return separator
		}
	}
	all := strings.Join(cells, "")
	if strings.Contains(all, " ") && IsDigits(strings.ReplaceAll(all, " ", "")) {
		return " "
	}
	return ""
}

// SplitList cuts a cell into names. It keeps whole any that is known, though it has the separator in it.
func SplitList(cell, separator string, known func(name string) bool) (names []string) {
	const mostJoined = 4
	if listed, ok := bracketed(cell); ok && !known(cell) {
		return listed
	}
	parts := []string{cell}
	if separator != "" {
		parts = strings.Split(cell, separator)
	}
	for len(parts) > 0 {
		taken := min(len(parts), mostJoined)
		for taken > 1 && !known(strings.Join(parts[:taken], separator)) {
			taken--
		}
		if name := strings.TrimSpace(strings.Join(parts[:taken], separator)); name != "" {
			names = append(names, name)
		}
		parts = parts[taken:]
	}
	return names
}

// bracketed reads a list as JSON or Python writes it.
func bracketed(cell string) (names []string, ok bool) {
	var elements []json.RawMessage
	if !strings.HasPrefix(cell, "[") ||
		json.Unmarshal([]byte(cell), &elements) != nil && json.Unmarshal([]byte(strings.ReplaceAll(cell, "'", `"`)), &elements) != nil {
		return nil, false
	}
	for _, element := range elements {
		var name string
		if json.Unmarshal(element, &name) != nil {
			name = string(element)
		}
		if name = strings.TrimSpace(name); name != "" {
			names = append(names, name)
		}
	}
	return names, true
}

var (
	noWords = strings.Split(`-,--,---,–,—,/,?,n/a,na,n.a.,nan,null,nil,none,no,false,nothing,any,no preference,no choice,no conflict,not applicable,`+
		`nein,kein,keine,keiner,keins,egal,falsch,non,aucun,aucune,faux,ninguno,ninguna,falso,nessuno,nessuna,não,nenhum,nenhuma,nee,geen,nej,ingen,nie,brak,нет,无,なし,없음`, ",")
	yesWords = strings.Split(`yes,y,x,true,ja,oui,sí,si,sì,sim,tak,да,是,はい,예,wahr,vrai,✓,✔,☑`, ",")
)

// MeansNone accepts what people write for "no" or "none".
func MeansNone(text string) bool { return slices.Contains(noWords, Fold(text)) }

// MeansYes accepts what people write for "yes".
func MeansYes(text string) bool { return slices.Contains(yesWords, Fold(text)) }
