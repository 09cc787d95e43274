package page

import (
	"crypto/sha256"
	_ "embed" // the scripts
	"encoding/base64"
	"html/template"
	"io"
	"strings"

	"github.com/certify-fair/certify/fair/document"
)

var (
	//go:embed audit.js
	auditScript string
	//go:embed form.js
	formScript string
)

// An auditView is the form with which a reader repeats a draw.
type auditView struct {
	Script template.JS
	Hash   string // of the script, which is the only one that the page may run
	File   string // empty if the reader is to choose one
}

func newAuditView() *auditView {
	// A browser hashes the script with LF line ends, whatever a checkout has made of them.
	script := strings.ReplaceAll("\n"+auditScript+"\n"+formScript, "\r\n", "\n")
	hash := sha256.Sum256([]byte(script))
	return &auditView{Script: template.JS(script), Hash: base64.RawURLEncoding.EncodeToString(hash[:])}
}

// auditOf returns the form with the file of a drawn lottery in it, unless that would swamp the page.
func auditOf(doc document.Document) (*auditView, error) {
	const mostBytes = 8 << 20
	if doc.Draw == nil {
		doc.Drawn = nil // only an announced lottery can record its result
	}
	var file strings.Builder
	if err := document.Write(&file, &doc); err != nil {
		return nil, err
	}
	v := newAuditView()
	if file.Len() <= mostBytes {
		v.File = file.String()
	}
	return v, nil
}

// WriteAudit writes the page that repeats the draw of any file. examples/audit.html is a copy of it.
func WriteAudit(w io.Writer) error {
	layout, err := parseTemplates()
	if err != nil {
		return err
	}
	return layout.ExecuteTemplate(w, "audit.html", struct {
		Style template.CSS
		Audit *auditView
	}{baseStyle + auditStyle, newAuditView()})
}
