package rational

import (
	"encoding/json"
	"math/big"
)

// Number is an exact number in JSON. An integer up to 2^53 in absolute value,
// which every JSON reader holds exactly, is written as a JSON number; anything
// else as a string, "p" or "p/q". The zero Number holds no value and is null.
type Number struct{ *big.Rat }

var largestJSONNumber = big.NewInt(1 << 53)

// Numbers wraps each value for JSON.
func Numbers(values []*big.Rat) []Number {
	numbers := make([]Number, len(values))
	for i, x := range values {
		numbers[i].Rat = x
	}
	return numbers
}

// Rats unwraps each number. A null becomes nil.
func Rats(numbers []Number) []*big.Rat {
	values := make([]*big.Rat, len(numbers))
	for i, x := range numbers {
		values[i] = x.Rat
	}
	return values
}

// String returns "p", "p/q" or "null".
func (x Number) String() string {
	if x.Rat == nil {
		return "null"
	}
	return x.RatString()
}

// MarshalJSON implements [json.Marshaler].
func (x Number) MarshalJSON() ([]byte, error) {
	if x.Rat == nil || x.IsInt() && x.Num().CmpAbs(largestJSONNumber) <= 0 {
		return []byte(x.String()), nil
	}
	return []byte(`"` + x.String() + `"`), nil
}

// maxFigureDigits leaves room for figures derived from many numbers of MaxDigits.
// One operation on numbers of this length takes minutes.
const maxFigureDigits = 50 * MaxDigits

// UnmarshalJSON reads null, a JSON number, or a string in a form that [Parse]
// accepts, with up to 50 times [MaxDigits] digits.
func (x *Number) UnmarshalJSON(data []byte) (err error) {
	text := string(data)
	if text == "null" {
		x.Rat = nil
		return nil
	}
	if len(data) > 0 && data[0] == '"' {
		if err := json.Unmarshal(data, &text); err != nil {
			return err
		}
	}
	x.Rat, err = parseUpTo(text, maxFigureDigits)
	return err
}
