package main

import (
	"regexp"
	"strings"
	"testing"
)

func TestASlipHasASafeNameOfItsOwn(t *testing.T) {
	agents := []string{
		"Amy Ash", "amy ash", "Amy/Ash", "../../etc/passwd", `C:\x`, "..", "CON", "nul.txt", "-rf", "$(x) `y`;|", "a\x00b\nc", "\u202elmth.exe",
		"山田 太郎", "🦊", " ", strings.Repeat("𠮷", 500), strings.Repeat("𠮷", 501), "e" + strings.Repeat("\u0301", 500),
	}
	safe, taken := regexp.MustCompile(`^\d\d(-[\pL\pM\p{Nd}]+)*\.html$`), map[string]bool{}
	for i, agent := range agents {
		name := slipName(agents, i)
		if !safe.MatchString(name) || !slipForm.MatchString(name) || len(name) > 200 || taken[strings.ToLower(name)] {
			t.Errorf("the slip of %.20q is %q", agent, name)
		}
		taken[strings.ToLower(name)] = true
	}
	if !taken["01-amy-ash.html"] || !taken["13-山田-太郎.html"] {
		t.Errorf("an ordinary name should be recognisable in %v", taken)
	}
}
