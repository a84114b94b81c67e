package shop

import (
	"cmp"
	"math/big"
	"math/bits"
	"strconv"
	"strings"
)

// Number is a time, or a cost per unit of time, held exactly in thousandths.
// Write 2.5 as 5*Unit/2 or as 2500.
type Number int64

// Unit is the Number 1.
const Unit Number = 1000

// String returns the exact decimal, without trailing zeros.
func (n Number) String() string {
	digits, negative := strings.CutPrefix(strconv.FormatInt(int64(n), 10), "-")
	if negative {
		return "-" + withPoint(digits, 3)
	}
	return withPoint(digits, 3)
}

// Float64 returns the value as a float.
func (n Number) Float64() float64 { return float64(n) / float64(Unit) }

// Cost is a sum of times multiplied by costs per unit of time, held exactly in 128 bits of millionths.
// The zero value is 0, and Costs compare with ==.
type Cost struct{ high, low uint64 }

// CostOf returns time multiplied by rate. Neither may be negative.
func CostOf(time, rate Number) Cost {
	high, low := bits.Mul64(uint64(time), uint64(rate))
	return Cost{high, low}
}

// Compare returns -1, 0 or 1 as c is less than, equal to or greater than other.
func (c Cost) Compare(other Cost) int {
	return cmp.Or(cmp.Compare(c.high, other.high), cmp.Compare(c.low, other.low))
}

// String returns the exact decimal, without trailing zeros.
func (c Cost) String() string {
	if c.high == 0 {
		return withPoint(strconv.FormatUint(c.low, 10), 6)
	}
	whole := new(big.Int).SetUint64(c.high)
	whole.Lsh(whole, 64).Or(whole, new(big.Int).SetUint64(c.low))
	return withPoint(whole.String(), 6)
}

// Float64 returns the value as a float.
func (c Cost) Float64() float64 {
	return (float64(float64(c.high)*0x1p64) + float64(c.low)) / 1e6
}

// Add returns the sum of c and other.
func (c Cost) Add(other Cost) Cost {
	low, carry := bits.Add64(c.low, other.low, 0)
	return Cost{c.high + other.high + carry, low}
}

func withPoint(digits string, places int) string {
	if short := places + 1 - len(digits); short > 0 {
		digits = strings.Repeat("0", short) + digits
	}
	whole, fraction := digits[:len(digits)-places], strings.TrimRight(digits[len(digits)-places:], "0")
	if fraction == "" {
		return whole
	}
	return whole + "." + fraction
}
