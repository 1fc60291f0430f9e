package money

import (
	"strings"
	"testing"
)

func TestParseTyped(t *testing.T) {
	for text, want := range map[string]Cents{
		"12,50": 1250, "12.5": 1250, "1 499,95": 149995, "€1,500.00": 150000, "1\u00a0499,95\u00a0€": 149995,
		"€\u00a01.500,00": 150000, "1,000,000": 100000000, "1 500": 150000, "5 EUR": 500, "0": 0,
	} {
		if got, err := ParseTyped(text); got != want || err != nil {
			t.Errorf("%q gives %s, %v", text, got, err)
		}
	}
	for text, want := range map[string]string{
		"1,500": "ambiguous: write 1500", "€1.500": "ambiguous", "0,500": "not an amount", "1,50,0": "not an amount",
		"1.500.00": "not an amount", "12 50": "not an amount", "-5": "not an amount", "1e3": "not an amount",
		"": "not an amount", "99999999999": "too large",
	} {
		if got, err := ParseTyped(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %s, %v", text, got, err)
		}
	}
}
