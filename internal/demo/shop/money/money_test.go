package money

import "testing"

func TestAmountsSurviveToTheCent(t *testing.T) {
	for _, c := range []struct {
		cents            int64
		decimal, display string
	}{
		{5, "0.05", "€0.05"},
		{820, "8.20", "€8.20"},
		{99999, "999.99", "€999.99"},
		{149995, "1499.95", "€1,499.95"},
		{100000000, "1000000.00", "€1,000,000.00"},
	} {
		parsed, err := Parse(c.decimal)
		if Decimal(c.cents) != c.decimal || Display(c.cents) != c.display || parsed != c.cents || err != nil {
			t.Errorf("%+v: got %s, %s, %d, %v", c, Decimal(c.cents), Display(c.cents), parsed, err)
		}
	}
}

func TestParse(t *testing.T) {
	for text, want := range map[string]int64{"10": 1000, "10.0": 1000, "8.2": 820} {
		if got, err := Parse(text); got != want || err != nil {
			t.Errorf("Parse(%q) = %d, %v; want %d", text, got, err, want)
		}
	}
	for _, text := range []string{"", ".", "-1", "+1", "1.234", "1.-2", "1e3", "1,5", "99999999999999999999"} {
		if got, err := Parse(text); err == nil {
			t.Errorf("Parse(%q) = %d, want an error", text, got)
		}
	}
}
