package pareto

import (
	"encoding/binary"
	"math/big"
)

// precision is the number of bits after the point that a proof keeps of a float.
const precision = 40

// A tape is a proof, in the encoding that package evidence reads.
type tape []byte

func (t *tape) index(k int) { *t = binary.AppendUvarint(*t, uint64(k)) }

func (t *tape) number(x *big.Int) {
	magnitude := x.Bytes()
	*t = binary.AppendVarint(*t, int64(x.Sign()*len(magnitude)))
	*t = append(*t, magnitude...)
}

// toFloat returns about x/2^shift.
func toFloat(x *big.Int, shift int) float64 {
	f := new(big.Float).SetInt(x)
	nearest, _ := f.SetMantExp(f, -shift).Float64()
	return nearest
}

// toInt returns x·2^shift, rounded toward 0.
func toInt(x float64, shift int) *big.Int {
	f := big.NewFloat(x)
	whole, _ := f.SetMantExp(f, shift).Int(nil)
	return whole
}
