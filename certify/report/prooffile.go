package report

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"io/fs"
	"path"
	"path/filepath"
)

// A ProofFile names and hashes the file that holds a report's proofs.
type ProofFile struct {
	// Name is a path from the report's directory, with slashes and without "..".
	Name   string `json:"name"`
	SHA256 string `json:"sha256"`
	// Parts lists the proofs that make up the file, in order. A file without
	// parts is one proof, which its checker reads as a stream.
	Parts []ProofPart `json:"parts,omitempty"`

	dir fs.FS
}

// A ProofPart is one proof that was moved out of a report.
type ProofPart struct {
	At    string `json:"at"` // where it stood, as a JSON pointer
	Bytes int64  `json:"bytes"`
}

// NewProofFile describes the file at a path, whose bytes have that SHA-256. The
// report keeps the path if it stays below the working directory, and otherwise
// only the file's own name.
func NewProofFile(file string, sum [sha256.Size]byte) *ProofFile {
	name := filepath.Clean(file)
	if !filepath.IsLocal(name) {
		name = filepath.Base(name)
	}
	return &ProofFile{Name: filepath.ToSlash(name), SHA256: hex.EncodeToString(sum[:])}
}

// open opens the file under its name or else, since the report may have been
// saved in the same directory, under the last element of its name.
func (p *ProofFile) open() (fs.File, error) {
	if p.dir == nil {
		return nil, fmt.Errorf("the report's proofs are in the file %.80q; read the report with the directory that holds it", p.Name)
	}
	if !fs.ValidPath(p.Name) {
		return nil, fmt.Errorf("the proof file %.80q is not in the report's directory; make the report again", p.Name)
	}
	for _, name := range []string{p.Name, path.Base(p.Name)} {
		// A pipe or a device could keep the reader waiting for ever.
		if info, err := fs.Stat(p.dir, name); err == nil && info.Mode().IsRegular() {
			return p.dir.Open(name)
		}
	}
	return nil, fmt.Errorf("the proof file %.80q is missing; put it beside the report", p.Name)
}

// copyTo copies the file to w, and then checks its hash.
func (p *ProofFile) copyTo(w io.Writer) error {
	file, err := p.open()
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // it was only read
	hash := sha256.New()
	if _, err := io.Copy(io.MultiWriter(hash, w), file); err != nil {
		return err
	}
	if hex.EncodeToString(hash.Sum(nil)) != p.SHA256 {
		return fmt.Errorf("%w: the proof file %.80q is not the one that the report was made with", ErrRejected, p.Name)
	}
	return nil
}

// attachProofs finds and checks the file that a report names, if any, and puts its parts back.
func attachProofs(r Report, dir fs.FS) error {
	_, field := r.attachments()
	file := *field
	if file == nil {
		return nil
	}
	file.dir = dir
	if err := file.copyTo(io.Discard); err != nil || len(file.Parts) == 0 {
		return err
	}
	*field = nil
	return file.restoreParts(r)
}
