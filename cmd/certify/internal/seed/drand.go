package seed

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/cloudflare/circl/sign/bls"

	"github.com/certify-fair/certify/fair/draw"
	"github.com/certify-fair/certify/internal/text/phrase"
)

// The parameters of quicknet, whose scheme is bls-unchained-g1-rfc9380.
const (
	genesis   = 1692803367 // the Unix time of round 1
	period    = 3          // seconds
	publicKey = "83cf0f2896adee7eb8b5f01fcad3912212c437e0073e911fb90022d3e760183c8c4b450b6a0a6c3ac6a5776a2d106451" +
		"0d1fec758c921cc22b0e17e63aaf4bcb5ed66304de9cf809bd274ca73bab4af5a6e9c76a4bc09e76eae8991ef5ece45a"
	signatureDigits = 96
)

// Time returns when a round is published.
func Time(round int64) time.Time { return time.Unix(genesis+(round-1)*period, 0).UTC() }

// Address returns where a person can look a round up.
func Address(round int64) string {
	return fmt.Sprintf("https://api.drand.sh/v2/beacons/quicknet/rounds/%d", round)
}

// ParseRound reads the number of a round, or a time with its zone, which stands for the first round at or after it.
func ParseRound(text string) (int64, error) {
	text = strings.TrimSpace(text)
	round, err := strconv.ParseInt(text, 10, 64)
	if err != nil && !errors.Is(err, strconv.ErrRange) {
		if round, err = roundAt(text); err != nil {
			return 0, err
		}
	}
	if round < 1 || round > draw.MaxRound {
		return 0, fmt.Errorf("the rounds run from 1, on %s, to %d, on %s",
			Time(1).Format(time.DateOnly), int64(draw.MaxRound), Time(draw.MaxRound).Format(time.DateOnly))
	}
	return round, nil
}

// roundAt returns 0 for a time before the first round.
func roundAt(text string) (int64, error) {
	tidy := strings.NewReplacer(" UTC", "Z", " +", "+", " -", "-", " ", "T").Replace(strings.ToUpper(text))
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04Z07:00", "2006-01-02T15:04:05Z0700", "2006-01-02T15:04Z0700"} {
		t, err := time.Parse(layout, tidy)
		if err != nil {
			continue
		}
		if t.Before(Time(1)) {
			return 0, nil
		}
		round := (t.Unix()-genesis)/period + 1
		if Time(round).Before(t) {
			round++
		}
		return round, nil
	}
	return 0, fmt.Errorf("%s is no round, and no time with its zone, such as 2027-01-09T18:00Z or 2027-01-09T19:00+01:00", phrase.Quote(text))
}

var hexadecimal = regexp.MustCompile(`[0-9a-f]+`)

func signaturesIn(text string) []string {
	return slices.DeleteFunc(hexadecimal.FindAllString(strings.ToLower(text), -1), func(run string) bool { return len(run) != signatureDigits })
}

// signature finds a round's signature in a text, which may be all that a relay answered, and verifies it.
// A round has only one, and the compressed form of a point is unique.
func signature(round int64, text string) (string, error) {
	runs := signaturesIn(text)
	if len(runs) == 0 { // It may be broken over lines.
		runs = signaturesIn(strings.Join(strings.Fields(text), ""))
	}
	if len(runs) != 1 {
		return "", fmt.Errorf(`the seed is not one signature of %d hexadecimal digits; copy the "signature", and not the "randomness", from %s`, signatureDigits, Address(round))
	}
	var key bls.PublicKey[bls.KeyG2SigG1]
	keyBytes, errKey := hex.DecodeString(publicKey)
	point, errPoint := hex.DecodeString(runs[0])
	if err := errors.Join(errKey, errPoint, key.UnmarshalBinary(keyBytes)); err != nil {
		return "", err
	}
	message := sha256.Sum256(binary.BigEndian.AppendUint64(nil, uint64(round)))
	if !bls.Verify(&key, message[:], point) {
		return "", fmt.Errorf("the signature is wrong: it is not that of round %d of drand's quicknet, which is at %s", round, Address(round))
	}
	return runs[0], nil
}
