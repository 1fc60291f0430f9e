package money

import (
	"fmt"
	"strings"

	"github.com/shopspring/decimal"
)

// Rate is a share from 0 to 1, such as a VAT rate.
type Rate struct{ decimal.Decimal }

// MarshalJSON writes a number, where Decimal would write a string.
func (r Rate) MarshalJSON() ([]byte, error) { return []byte(r.String()), nil }

// UnmarshalJSON implements json.Unmarshaler.
func (r *Rate) UnmarshalJSON(data []byte) error {
	d, ok := parseDecimal(strings.Trim(string(data), `"`))
	if !ok || d.IsNegative() || d.GreaterThan(decimal.NewFromInt(1)) {
		return fmt.Errorf("%.50s is not a rate: write a number from 0 to 1, such as 0.21 for 21%%", data)
	}
	r.Decimal = d
	return nil
}
