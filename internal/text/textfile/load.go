// Package textfile gets the text out of a file: bounded in size, unpacked if it is
// gzipped, and decoded.
package textfile

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/certify-fair/certify/internal/written"
)

const gzipMagic = "\x1f\x8b"

var errBinary = errors.New("this is neither text nor an xlsx workbook: save it as JSON, CSV or xlsx")

// Load returns all the bytes of a file, unpacked if it is gzipped. The head of
// a long stream goes to vet, which may refuse it before the rest is read.
func Load(r io.Reader, vet func(head string) error) (string, error) {
	size := sizeOf(r)
	if size > written.MaxFileBytes {
		return "", written.TooLarge("the file", written.MaxFileBytes)
	}
	buffered := bufio.NewReaderSize(r, 512)
	head, err := buffered.Peek(16)
	if err != nil {
		if errors.Is(err, io.EOF) {
			return string(head), nil
		}
		return "", WithoutPath(err)
	}
	if bytes.Count(head, []byte{0}) == len(head) {
		return "", errBinary // without reading all of /dev/zero
	}
	if !bytes.HasPrefix(head, []byte(gzipMagic)) {
		return readAll(buffered, size, written.MaxFileBytes, "the file", vet)
	}
	var data string
	unpacked, err := gzip.NewReader(io.LimitReader(buffered, written.MaxFileBytes))
	if err == nil {
		data, err = readAll(unpacked, 0, written.MaxUnpackedBytes, "its content", vet)
	}
	if err != nil {
		return "", fmt.Errorf("cannot unpack the gzip file: %w", err)
	}
	return data, nil
}

// Read returns the text of a file, unpacked and decoded.
func Read(r io.Reader) (string, error) {
	data, err := Load(r, acceptAny)
	if err != nil {
		return "", err
	}
	text, _, err := Decode(data, "")
	return text, err
}

func acceptAny(string) error { return nil }

// sizeOf is the number of bytes that r is known to hold, or 0.
func sizeOf(r io.Reader) int64 {
	switch r := r.(type) {
	case interface{ Len() int }:
		return int64(r.Len())
	case fs.File:
		if info, err := r.Stat(); err == nil && info.Mode().IsRegular() {
			return info.Size()
		}
	}
	return 0
}

// readAll reads up to limit bytes. A stream that runs far past its known size
// waits in a temporary file, so that refusing an endless one takes no memory.
func readAll(r io.Reader, size, limit int64, what string, vet func(head string) error) (string, error) {
	const inMemory, vetted = 16 << 20, 4 << 20
	var all strings.Builder
	all.Grow(int(size))
	_, err := io.CopyN(&all, r, min(size+inMemory, limit+1))
	if errors.Is(err, io.EOF) {
		return all.String(), nil
	}
	if err != nil {
		return "", WithoutPath(err)
	}
	if err := vet(all.String()[:min(all.Len(), vetted)]); err != nil {
		return "", err
	}
	rest := io.LimitReader(r, limit+1-int64(all.Len()))
	if spool, err := os.CreateTemp("", "certify-"); err == nil { // else memory must do
		_ = os.Remove(spool.Name()) // Where it can, the file loses its name at once.
		defer func() {
			_ = spool.Close()
			_ = os.Remove(spool.Name())
		}()
		n, err := io.Copy(spool, rest)
		if err != nil {
			return "", err
		}
		if int64(all.Len())+n > limit {
			return "", written.TooLarge(what, limit)
		}
		all.Grow(int(n))
		rest = io.NewSectionReader(spool, 0, n)
	}
	if _, err := io.Copy(&all, rest); err != nil {
		return "", WithoutPath(err)
	}
	if int64(all.Len()) > limit {
		return "", written.TooLarge(what, limit)
	}
	return all.String(), nil
}

// WithoutPath drops the file name from an error of package os: every message
// of ours starts with it already.
func WithoutPath(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return e.Err
	}
	return err
}
