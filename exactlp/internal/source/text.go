// Package source holds what the readers of MPS and LP files share: decoding, limits, numbers and warnings.
package source

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// ErrTooLarge is wrapped by the error for text or numbers beyond their limit.
var ErrTooLarge = errors.New("the input is too large")

// Text returns all of r, gunzipped, decoded as its byte-order mark says, and no longer than limit.
func Text(ctx context.Context, r io.Reader, limit int64) (string, error) {
	buffered := bufio.NewReader(r)
	plain, action := io.Reader(buffered), "reading"
	magic, err := buffered.Peek(2)
	if err != nil && !errors.Is(err, io.EOF) {
		return "", fmt.Errorf("reading: %w", err)
	}
	if bytes.Equal(magic, []byte{0x1f, 0x8b}) {
		action = "decompressing"
		if plain, err = gzip.NewReader(buffered); err != nil {
			return "", fmt.Errorf("%s: %w", action, err)
		}
	}
	plain = transform.NewReader(plain, unicode.BOMOverride(transform.Nop))
	// Pieces are joined only at the end, so a refusal costs no more memory than the limit.
	var pieces []string
	size := int64(0)
	for chunk := make([]byte, 64<<10); ctx.Err() == nil; {
		n, err := plain.Read(chunk)
		if size += int64(n); size > limit {
			return "", fmt.Errorf("%w: its text passes %.4g MiB", ErrTooLarge, float64(limit)/(1<<20))
		}
		pieces = append(pieces, string(chunk[:n]))
		if errors.Is(err, io.EOF) {
			text := strings.Join(pieces, "")
			if !strings.Contains(text, "\n") { // lines may end in CR alone
				text = strings.ReplaceAll(text, "\r", "\n")
			}
			return text, nil
		}
		if err != nil {
			return "", fmt.Errorf("%s: %w", action, err)
		}
	}
	return "", ctx.Err()
}

// Quote shows a word from the file, shortened.
func Quote(word string) string {
	if len(word) > 40 {
		word = word[:40] + "..."
	}
	return fmt.Sprintf("%q", word)
}
