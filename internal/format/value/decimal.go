package value

import (
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"strconv"
	"strings"

	"github.com/cellswarm/cellswarm/internal/input/limits"
	"github.com/cellswarm/cellswarm/shop"
)

const roundedWarning = "some values have more than three decimals and were rounded: use a smaller unit to keep them"

var decimalForm = regexp.MustCompile(`^([+-]?)(\d*)\.?(\d*)(?:[eE]([+-]?\d{1,3}))?$`)

// Exact reads a number as programs write it: with a decimal point, and perhaps an exponent.
func (r *Reader) Exact(s string) (shop.Number, error) {
	if n, ok := Plain(s); ok {
		return n, nil
	}
	scaled, rounded, err := scale(s, 3)
	if err != nil {
		return 0, err
	}
	if !scaled.IsInt64() {
		return 0, tooLarge(s)
	}
	if rounded {
		r.Warn(roundedWarning)
	}
	return shop.Number(scaled.Int64()), nil
}

// Plain is the fast path of Exact: up to 15 digits, of which up to three follow a point.
func Plain[Text string | []byte](s Text) (n shop.Number, ok bool) {
	if len(s) == 0 || len(s) > 15 {
		return 0, false
	}
	worth, fraction := shop.Unit, false
	for i := range len(s) {
		switch c := s[i]; {
		case c == '.' && !fraction && i > 0:
			fraction = true
		case c < '0' || c > '9' || worth == 1:
			return 0, false
		case fraction:
			worth /= 10
			n += shop.Number(c-'0') * worth
		default:
			n = n*10 + shop.Number(c-'0')*shop.Unit
		}
	}
	return n, true
}

// Cost reads an objective value, to six decimals.
func Cost(s string) (shop.Cost, error) {
	const split = 1e18
	scaled, _, err := scale(s, 6)
	if err != nil {
		return shop.Cost{}, err
	}
	high, low := new(big.Int).DivMod(scaled, big.NewInt(split), new(big.Int))
	if scaled.Sign() < 0 || !high.IsInt64() {
		return shop.Cost{}, fmt.Errorf("%s cannot be a cost: give a value from 0 to 1e30", Quote(s))
	}
	return shop.CostOf(shop.Number(high.Int64()), split).Add(shop.CostOf(shop.Number(low.Int64()), 1)), nil
}

// scale returns s times 10^places, with halves rounded away from 0. The noise that binary floating point leaves,
// as in 2.4999999999999996, does not count as rounding.
func scale(s string, places int) (scaled *big.Int, rounded bool, err error) {
	const longest, noise = 100, 8
	var parts []string
	if len(s) <= longest {
		parts = decimalForm.FindStringSubmatch(s)
	}
	if parts == nil || parts[2]+parts[3] == "" {
		return nil, false, notNumber(s)
	}
	exponent, _ := strconv.Atoi(parts[4])
	kept := len(parts[2]) + exponent + places
	digits := strings.Repeat("0", max(0, -kept)) + parts[2] + parts[3] + strings.Repeat("0", max(0, kept)+noise)
	kept = max(0, kept)
	scaled, _ = new(big.Int).SetString("0"+digits[:kept], 10)
	dropped := digits[kept : kept+noise]
	if dropped[0] >= '5' {
		scaled.Add(scaled, big.NewInt(1))
	}
	if parts[1] == "-" {
		scaled.Neg(scaled)
	}
	return scaled, strings.Trim(dropped, "0") != "" && strings.Trim(dropped, "9") != "", nil
}

// Append is Number.String without the allocation.
func Append(b []byte, n shop.Number) []byte {
	if n < 0 {
		return append(b, n.String()...)
	}
	b = strconv.AppendInt(b, int64(n/shop.Unit), 10)
	rest := n % shop.Unit
	if rest > 0 {
		b = append(b, '.')
	}
	for worth := shop.Unit / 10; rest > 0; worth /= 10 {
		b = append(b, byte('0'+rest/worth))
		rest %= worth
	}
	return b
}

// InRange refuses what no time or cost of an instance may be.
func InRange(n shop.Number) error {
	if n < 0 {
		return fmt.Errorf("%s is negative: give a value of 0 or more", n)
	}
	if n > limits.Value*shop.Unit {
		return tooLarge(n.String())
	}
	return nil
}

// Quote shows a user's text in a message, cut short if it is long.
func Quote(s string) string {
	const longest = 60
	if len(s) > longest {
		s = strings.ToValidUTF8(s[:longest], "") + "..."
	}
	return strconv.Quote(s)
}

var errNoNumber = errors.New("is not a number: write one such as 12 or 2.5")

func notNumber(s string) error { return fmt.Errorf("%s %w", Quote(s), errNoNumber) }

func tooLarge(s string) error {
	return fmt.Errorf("%s is above the limit of %d: use a larger unit", Quote(s), int64(limits.Value))
}
