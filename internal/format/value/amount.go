package value

import (
	"math/big"
	"time"

	"github.com/cellswarm/cellswarm/shop"
)

// Amount is a time that has not been rounded yet, so that 0.0125 hours a piece can be multiplied exactly.
type Amount struct {
	plain shop.Number
	fine  *big.Rat // in place of plain, where three decimals are too few
}

// AmountOf returns n as an Amount.
func AmountOf(n shop.Number) Amount { return Amount{plain: n} }

// Sign returns -1, 0 or 1 as the amount is below, at or above 0.
func (a Amount) Sign() int {
	if a.fine != nil {
		return a.fine.Sign()
	}
	return int(max(-1, min(1, a.plain)))
}

func (a Amount) rat() *big.Rat {
	if a.fine != nil {
		return new(big.Rat).Set(a.fine)
	}
	return big.NewRat(int64(a.plain), int64(shop.Unit))
}

// Scaled returns the amount times numerator over denominator, which is not 0.
func (a Amount) Scaled(numerator, denominator int64) Amount {
	if numerator == denominator {
		return a
	}
	product := a.rat()
	return Amount{fine: product.Mul(product, big.NewRat(numerator, denominator))}
}

// Inverse returns one over the amount, or 0 for 0.
func (a Amount) Inverse() Amount {
	if a.Sign() == 0 {
		return a
	}
	return Amount{fine: new(big.Rat).Inv(a.rat())}
}

// Plus returns the sum of two amounts.
func (a Amount) Plus(other Amount) Amount {
	if other.Sign() == 0 {
		return a
	}
	sum := a.rat()
	return Amount{fine: sum.Add(sum, other.rat())}
}

// Round gives the amount three decimals, and warns if it had more.
func (r *Reader) Round(a Amount) (shop.Number, error) {
	if a.fine == nil {
		return a.plain, nil
	}
	return r.Exact(a.fine.FloatString(12))
}

// ExactAmount is Exact without the rounding.
func ExactAmount(s string) (Amount, error) {
	const places, finest = 18, 1e18
	if n, ok := Plain(s); ok {
		return AmountOf(n), nil
	}
	scaled, _, err := scale(s, places)
	if err != nil {
		return Amount{}, err
	}
	fine := new(big.Rat).SetFrac(scaled, big.NewInt(finest))
	if size, _ := fine.Float64(); size > 1e15 || size < -1e15 {
		return Amount{}, tooLarge(s)
	}
	return Amount{fine: fine}, nil
}

// InOwnUnit turns an amount of the given unit into the instance's, which is the minute unless it was named.
// A unit of 0 stands for the instance's own.
func (r *Reader) InOwnUnit(a Amount, unit time.Duration) Amount {
	if unit == 0 || unit == r.Unit {
		return a
	}
	own := r.Unit
	if own == 0 {
		own = time.Minute
		r.Warn("times with a unit, or such as 2:30 (hours and minutes), were turned into minutes: give --time-unit if plain numbers mean something else")
	}
	return a.Scaled(int64(unit), int64(own))
}
