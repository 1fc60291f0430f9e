package money

import (
	"testing"

	"github.com/shopspring/decimal"
	"pgregory.net/rapid"
)

func TestShortcutsAgreeWithDecimalArithmetic(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		for range 20 {
			c := rapid.Int64Range(-1000, 2*int64(Max)).Draw(t, "cents")
			rate := decimal.New(rapid.Int64Range(1, 2_000_000).Draw(t, "digits"), rapid.Int32Range(-8, 0).Draw(t, "exponent"))
			amount := decimal.NewFromInt(c)
			if got, want := Cents(c).Times(rate), amount.Mul(rate).Round(0).IntPart(); int64(got) != want {
				t.Fatalf("%d × %s = %d, want %d", c, rate, got, want)
			}
			if got, want := Cents(c).Over(rate), amount.DivRound(rate, 0).IntPart(); int64(got) != want {
				t.Fatalf("%d / %s = %d, want %d", c, rate, got, want)
			}
			if got, want := Cents(c).String(), amount.Shift(-2).StringFixed(2); got != want {
				t.Fatalf("wrote %s, want %s", got, want)
			}
			text := rapid.StringMatching(`[-+]?[0-9_]{0,12}\.?[0-9e+.]{0,3}`).Draw(t, "text")
			if got, ok := parsePlain(text); ok {
				if want, ok := parseDecimal(text); !ok || !want.Shift(2).Equal(decimal.NewFromInt(int64(got))) {
					t.Fatalf("read %q as %d", text, got)
				}
			}
		}
	})
}
