// Package money converts between cents and decimal text without floating point.
package money

import (
	"fmt"
	"strconv"
	"strings"
)

// Decimal writes an amount that is not negative as "1499.95".
func Decimal(cents int64) string {
	return fmt.Sprintf("%d.%02d", cents/100, cents%100)
}

// Display writes an amount that is not negative as "€1,499.95".
func Display(cents int64) string {
	text := Decimal(cents)
	for at := len(text) - len("000.00"); at > 0; at -= 3 {
		text = text[:at] + "," + text[at:]
	}
	return "€" + text
}

// Parse reads "12", "12.3" or "12.30" as cents.
func Parse(text string) (int64, error) {
	whole, fraction, _ := strings.Cut(text, ".")
	if whole != "" && len(fraction) <= 2 {
		cents, err := strconv.ParseUint(whole+(fraction + "00")[:2], 10, 63)
		if err == nil {
			return int64(cents), nil
		}
	}
	return 0, fmt.Errorf("expected an amount such as 12.30, got %q", text)
}
