package money

import (
	"errors"
	"testing"
)

func TestParseTyped(t *testing.T) {
	for text, want := range map[string]int64{
		"12,50": 12_50, "12.50": 12_50, "12,5": 12_50, "12": 12_00, "1500": 1500_00, " 0,05 ": 5,
		"1 499,95": 1499_95, "1\u00a0499,95\u00a0€": 1499_95, "1\u202f499.95": 1499_95, "1 500": 1500_00,
		"€1,500.00": 1500_00, "€ 1.500,00": 1500_00, "1,000,000": 1_000_000_00,
	} {
		if got, err := ParseTyped(text); got != want || err != nil {
			t.Errorf("%q gives %d, %v; want %d", text, got, err, want)
		}
	}
	for want, texts := range map[error][]string{
		ErrAmbiguous: {"1,500", "1.500", "€12,345"},
		ErrNoAmount:  {"", "€", "lots", "-5", "1,2,3", "12 50", "1,50.00", "0.500", "1e3", "12.345.6", "99999999999999999999"},
	} {
		for _, text := range texts {
			if got, err := ParseTyped(text); !errors.Is(err, want) {
				t.Errorf("%q gives %d, %v; want %v", text, got, err, want)
			}
		}
	}
}
