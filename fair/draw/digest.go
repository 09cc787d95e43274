package draw

import (
	"bufio"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"math/big"
	"slices"
	"strconv"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/certify-fair/certify/fair"
)

// Digest returns the SHA-256, in hexadecimal, of the canonical text of an
// instance and an outcome: the names, the values, any entitlements or limits, and
// the normalized lottery or, without one, the fractions. It is an error if either
// is invalid.
func Digest(in *fair.Instance, outcome fair.Outcome) (string, error) {
	if err := validate(in, outcome); err != nil {
		return "", err
	}
	hash := sha256.New()
	text := bufio.NewWriter(hash)
	writeCanonical(text, in, outcome)
	_ = text.Flush() // a hash accepts every write
	return hex.EncodeToString(hash.Sum(nil)), nil
}

func validate(in *fair.Instance, outcome fair.Outcome) error {
	if in == nil || outcome == nil {
		return errors.New("a digest needs an instance and an outcome")
	}
	if err := in.Validate(); err != nil {
		return err
	}
	if err := in.Require("the digest", fair.FeatureEntitlements, fair.FeatureLimits); err != nil {
		return err
	}
	// A document holds each name in normal form, so no file would have any other digest.
	for _, name := range slices.Concat(in.Agents, in.Items) {
		if !utf8.ValidString(name) || !norm.NFC.IsNormalString(name) {
			return fmt.Errorf("the name %+.40q is not UTF-8 in Unicode normal form C; convert it", name)
		}
	}
	return outcome.Validate(in)
}

// writeCanonical writes version 1 of the text for a plain instance, and version 2 for any other.
func writeCanonical(w io.Writer, in *fair.Instance, outcome fair.Outcome) {
	version := 1
	if len(in.Features()) > 0 {
		version = 2
	}
	fmt.Fprintf(w, "certify-digest-%d\n%d %d\n", version, in.N(), in.M())
	for _, name := range slices.Concat(in.Agents, in.Items) {
		fmt.Fprintf(w, "%d:%s\n", len(name), name)
	}
	writeRows(w, in.Values...)
	if in.Has(fair.FeatureEntitlements) {
		fmt.Fprintln(w, "entitlements")
		writeRows(w, in.Weights())
	}
	if in.Has(fair.FeatureLimits) {
		b := in.Bounds()
		fmt.Fprintln(w, "limits")
		writeLists(w, b.AgentCapacities, b.AgentMinimums, b.ItemCapacities, b.ItemMinimums)
		writeLists(w, b.AgentConflicts...)
		writeLists(w, b.ItemConflicts...)
	}
	lottery := outcome.Support()
	switch {
	case lottery == nil:
		fmt.Fprintln(w, "fractional")
		writeRows(w, outcome.Marginals(in)...)
	case version == 1:
		for _, entry := range lottery {
			fmt.Fprint(w, entry.Probability.RatString())
			for _, owner := range entry.Allocation.Owners(in.M()) {
				fmt.Fprint(w, " ", owner)
			}
			fmt.Fprintln(w)
		}
	default:
		// An item may have several holders, so this version lists the bundles.
		fmt.Fprintln(w, "lottery")
		for _, entry := range lottery {
			fmt.Fprintln(w, entry.Probability.RatString())
			writeLists(w, entry.Allocation...)
		}
	}
}

// writeLists writes a line for each list of counts or positions, with −1 for no limit.
func writeLists(w io.Writer, lists ...[]int) {
	var line []byte
	for _, list := range lists {
		line = line[:0]
		for k, x := range list {
			if k > 0 {
				line = append(line, ' ')
			}
			if x == fair.NoLimit {
				x = -1
			}
			line = strconv.AppendInt(line, int64(x), 10)
		}
		fmt.Fprintf(w, "%s\n", line)
	}
}

func writeRows(w io.Writer, rows ...[]*big.Rat) {
	var line []byte
	for _, row := range rows {
		line = line[:0]
		for j, x := range row {
			if j > 0 {
				line = append(line, ' ')
			}
			line = appendInt(line, x.Num())
			if !x.IsInt() {
				line = appendInt(append(line, '/'), x.Denom())
			}
		}
		fmt.Fprintf(w, "%s\n", line)
	}
}

// appendInt is x.Append in base ten, several times faster for a machine word.
func appendInt(text []byte, x *big.Int) []byte {
	if x.IsInt64() {
		return strconv.AppendInt(text, x.Int64(), 10)
	}
	return x.Append(text, 10)
}
