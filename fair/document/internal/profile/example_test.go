package profile_test

import (
	"fmt"

	"github.com/certify-fair/certify/fair/document/internal/profile"
)

// The headers are in a language that no profile has, but the cells give the tool away.
func ExampleRecognize() {
	tool, sign := profile.Recognize([][]string{
		{"Vastauksen ID", "Lähetetty", "Viimeinen sivu", "Aloituskieli", "Siemen", "Piano"},
		{"1", "2026-03-14 10:02:11", "1", "fi", "1873420511", "60"},
	})
	fmt.Println(tool.Name, sign.Leading)
	// Output: LimeSurvey 5
}
