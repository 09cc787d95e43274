package document

import "fmt"

// The limits, all stated in docs/formats.md. Write holds to them too, so that
// whatever is written can be read.
const (
	maxFileBytes     = 1 << 30
	maxUnpackedBytes = 256 << 20 // of a gzip file, or of the parts read from a workbook
	maxNesting       = 100
	maxAgents        = 100_000
	maxItems         = 500_000
	maxValues        = 50_000_000  // agents × items, and also agents × allocations
	maxPlacements    = 500_000_000 // items × allocations
	maxClaims        = 10_000
	maxClaimBytes    = 256 << 10 // in all, since a formula costs far more than its text
	// maxGrowth bounds the bytes by which numbers such as 1e999 may outgrow their text.
	maxGrowth = 16 << 20
)

var (
	errTooManyAgents = fmt.Errorf("too many agents: the limit is %d", maxAgents)
	errTooManyItems  = fmt.Errorf("too many items: the limit is %d", maxItems)
	errTooManyValues = fmt.Errorf("too many values: the limit is %d", maxValues)
	errTooManyClaims = fmt.Errorf("too many claims: the limit is %d, with %d KiB of text in all", maxClaims, maxClaimBytes>>10)
)

// checkSize is called before memory is set aside for n × m values.
func checkSize(n, m int) error {
	switch {
	case n > maxAgents:
		return errTooManyAgents
	case m > maxItems:
		return errTooManyItems
	case int64(n)*int64(m) > maxValues:
		return fmt.Errorf("too many values: %d agents × %d items is over the limit of %d", n, m, maxValues)
	}
	return nil
}

func checkLotterySize(n, m, allocations int) error {
	if int64(m)*int64(allocations) > maxPlacements {
		return fmt.Errorf("the lottery is too large: %d items × %d allocations is over the limit of %d", m, allocations, maxPlacements)
	}
	if int64(n)*int64(allocations) > maxValues {
		return fmt.Errorf("too many bundles: %d agents × %d allocations is over the limit of %d", n, allocations, maxValues)
	}
	return nil
}

func tooLarge(what string, limit int64) error {
	return fmt.Errorf("%s is too large: the limit is %d MiB", what, limit>>20)
}
