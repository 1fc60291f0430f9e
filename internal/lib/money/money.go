// Package money keeps amounts as whole cents, and reads and writes them as
// decimal numbers.
package money

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"
)

// Cents is an amount. In JSON it is a decimal number of whole units, such as
// 19.99, and it is also read from a string.
type Cents int64

// Max is the largest amount. It leaves room to add and multiply in an int64.
const Max Cents = 999_999_999_99

// Parse reads an amount such as "19.99". It refuses fractions of a cent.
func Parse(text string) (Cents, error) {
	cents, exact, err := ParseRounded(text)
	if err == nil && !exact {
		return 0, fmt.Errorf("%q has more than two decimals", text)
	}
	return cents, err
}

// ParseRounded reads an amount to the nearest cent, and reports whether that
// lost nothing.
func ParseRounded(text string) (cents Cents, exact bool, err error) {
	if cents, ok := parsePlain(text); ok {
		return cents, true, nil
	}
	d, ok := parseDecimal(text)
	if !ok {
		return 0, false, fmt.Errorf("%.50q is not an amount: write it like 1499.95, with a dot and no separators", text)
	}
	scaled := d.Shift(2)
	rounded := scaled.Round(0)
	if rounded.Abs().GreaterThan(decimal.NewFromInt(int64(Max))) {
		return 0, false, fmt.Errorf("%s is too large: amounts end at %s", text, Max)
	}
	return Cents(rounded.IntPart()), rounded.Equal(scaled), nil
}

// parsePlain reads the usual forms, 19 and 19.99, without big numbers.
func parsePlain(text string) (Cents, bool) {
	whole, fraction, dotted := strings.Cut(text, ".")
	if whole == "" || len(fraction) > 2 || dotted && fraction == "" {
		return 0, false
	}
	n, err := strconv.ParseUint(whole+fraction+"00"[len(fraction):], 10, 63)
	return Cents(n), err == nil && Cents(n) <= Max
}

// parseDecimal bounds the digits and the exponent, so that arithmetic on the
// result stays cheap.
func parseDecimal(text string) (decimal.Decimal, bool) {
	const most = 60
	if len(text) > most {
		return decimal.Decimal{}, false
	}
	d, err := decimal.NewFromString(text)
	return d, err == nil && d.Exponent() <= most && d.Exponent() >= -most
}

// String writes the amount with two decimals.
func (c Cents) String() string {
	sign := ""
	if c < 0 {
		sign, c = "-", -c
	}
	return sign + strconv.FormatInt(int64(c/100), 10) + "." + strconv.Itoa(int(100 + c%100))[1:]
}

// Short writes the amount without trailing zeros: 1080, 1306.8.
func (c Cents) Short() string {
	return strings.TrimSuffix(strings.TrimRight(c.String(), "0"), ".")
}

// Times multiplies the amount, to the nearest cent.
func (c Cents) Times(factor decimal.Decimal) Cents {
	if above, below, ok := smallFraction(factor); ok {
		if product, ok := c.scale(above, below); ok {
			return product
		}
	}
	return Cents(decimal.NewFromInt(int64(c)).Mul(factor).Round(0).IntPart())
}

// Over divides the amount, to the nearest cent.
func (c Cents) Over(divisor decimal.Decimal) Cents {
	if above, below, ok := smallFraction(divisor); ok {
		if quotient, ok := c.scale(below, above); ok {
			return quotient
		}
	}
	return Cents(decimal.NewFromInt(int64(c)).DivRound(divisor, 0).IntPart())
}

// smallFraction writes a rate of a few digits as two whole numbers of at most a
// million, with which scale needs no big numbers.
func smallFraction(d decimal.Decimal) (above, below Cents, ok bool) {
	const digits = 6
	if d.Sign() <= 0 || d.Exponent() > 0 || d.Exponent() < -digits || d.NumDigits() > digits {
		return 0, 0, false
	}
	return Cents(d.CoefficientInt64()), Cents(math.Pow10(int(-d.Exponent()))), true
}

// scale rounds half a cent up.
func (c Cents) scale(times, over Cents) (Cents, bool) {
	return (2*c*times + over) / (2 * over), c >= 0 && c <= Max
}

// MarshalJSON implements json.Marshaler.
func (c Cents) MarshalJSON() ([]byte, error) { return []byte(c.Short()), nil }

// UnmarshalJSON implements json.Unmarshaler.
func (c *Cents) UnmarshalJSON(data []byte) (err error) {
	text := string(data)
	if text == "null" {
		return nil
	}
	if unquoted, err := strconv.Unquote(text); err == nil {
		text = unquoted
	}
	*c, err = Parse(text)
	return err
}
