package written

import "fmt"

// The limits, all stated in docs/formats.md. Write holds to them too, so that
// whatever is written can be read.
const (
	MaxFileBytes     = 1 << 30
	MaxUnpackedBytes = 256 << 20 // of a gzip file, or of the parts read from a workbook
	MaxAgents        = 100_000
	MaxItems         = 500_000
	MaxValues        = 50_000_000    // agents × items, and also agents × allocations
	maxPlacements    = 500_000_000   // items × allocations
	MaxCount         = 1_000_000_000 // a capacity or a minimum
	MaxClaims        = 10_000
	maxClaimBytes    = 256 << 10 // in all, since a formula costs far more than its text
)

// The refusals of what is too large.
var (
	ErrTooManyAgents = fmt.Errorf("too many agents: the limit is %d", MaxAgents)
	ErrTooManyItems  = fmt.Errorf("too many items: the limit is %d", MaxItems)
	ErrTooManyValues = fmt.Errorf("too many values: the limit is %d", MaxValues)
)

// CheckSize is called before memory is set aside for n × m values.
func CheckSize(n, m int) error {
	switch {
	case n > MaxAgents:
		return ErrTooManyAgents
	case m > MaxItems:
		return ErrTooManyItems
	case int64(n)*int64(m) > MaxValues:
		return fmt.Errorf("too many values: %d agents × %d items is over the limit of %d", n, m, MaxValues)
	}
	return nil
}

// CheckLotterySize is called before memory is set aside for that many allocations.
func CheckLotterySize(n, m, allocations int) error {
	if int64(m)*int64(allocations) > maxPlacements {
		return fmt.Errorf("the lottery is too large: %d items × %d allocations is over the limit of %d", m, allocations, maxPlacements)
	}
	if int64(n)*int64(allocations) > MaxValues {
		return fmt.Errorf("too many bundles: %d agents × %d allocations is over the limit of %d", n, allocations, MaxValues)
	}
	return nil
}

// TooLarge refuses something that has more bytes than the limit.
func TooLarge(what string, limit int64) error {
	return fmt.Errorf("%s is too large: the limit is %d MiB", what, limit>>20)
}

// CheckClaims refuses too many claims, or too long a text of them all.
func CheckClaims(count, bytes int) error {
	if count > MaxClaims || bytes > maxClaimBytes {
		return fmt.Errorf("too many claims: the limit is %d, with %d KiB of text in all", MaxClaims, maxClaimBytes>>10)
	}
	return nil
}
