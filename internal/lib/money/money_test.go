package money_test

import (
	"testing"

	"paysandbox/internal/lib/money"
)

func TestParse(t *testing.T) {
	for text, want := range map[string]money.Cents{"8.20": 820, "19.99": 1999, "1499.95": 149995, "25": 2500, "1.5e3": 150000, "0.100": 10, "-0.05": -5, "999999999.99": money.Max} {
		if got, err := money.Parse(text); got != want || err != nil {
			t.Errorf("Parse(%q) = %d, %v; want %d", text, got, err, want)
		}
	}
	for _, text := range []string{"", " 1", "1,50", "1.001", "NaN", "0x10", "1000000000", "1e999999999", "1e-999999999"} {
		if got, err := money.Parse(text); err == nil {
			t.Errorf("Parse(%q) = %d, want an error", text, got)
		}
	}
}

func TestWriting(t *testing.T) {
	for amount, want := range map[money.Cents]string{0: "0.00 0", 5: "0.05 0.05", -130680: "-1306.80 -1306.8", 100000: "1000.00 1000"} {
		if got := amount.String() + " " + amount.Short(); got != want {
			t.Errorf("%d is written %s, want %s", amount, got, want)
		}
	}
}
