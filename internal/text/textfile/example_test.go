package textfile_test

import (
	"fmt"
	"strings"

	"github.com/certify-fair/certify/internal/text/textfile"
)

func Example() {
	fmt.Println(textfile.Read(strings.NewReader("\xff\xfeh\x00i\x00")))
	// Output:
	// hi <nil>
}
