package shop

import (
	"net/url"
	"regexp"
	"strings"
	"testing"

	"paysandbox/internal/lib/money"
)

// Any value must end up exactly where a harmless value does, and change nothing else.
func FuzzTemplates(f *testing.F) {
	for _, seed := range []string{"{{v}}", "a{{ v |text}}b{{n|decimal}}", "$${A}${A:-{{v}}", "{{{v}}}", "{{}}", "{{v|}}{{n|comma|number}}"} {
		f.Add(seed, "{{n}}${A}/..?&#%")
	}
	f.Fuzz(func(t *testing.T, template, value string) {
		const harmless = "\x00hole\x01"
		with := func(v string) *filler { return &filler{values: Values{"v": v, "n": int64(1999)}} }
		plain, odd := with(harmless), with(value)
		shape, got := plain.text(template), odd.text(template)
		if plain.err == nil && !strings.Contains(template, "\x00") && got != strings.ReplaceAll(shape, harmless, value) {
			t.Errorf("%q with %q gives %q", template, value, got)
		}
		for _, p := range Placeholders(template) {
			if p.Name != "v" && p.Name != "n" && plain.err == nil {
				t.Errorf("%q has the unknown placeholder %q, and gives no error", template, p.Name)
			}
		}
		address, err := url.Parse(with(value).url("http://shop.test", "/orders/{{v}}/view?q={{v}}", nil))
		if err != nil || address.Path != "/orders/"+value+"/view" || strings.Count(address.EscapedPath(), "/") != 3 || address.Query().Get("q") != value {
			t.Errorf("%q gives the URL %v, %v", value, address, err)
		}
	})
}

func FuzzPrintedAmounts(f *testing.F) {
	notDigit := regexp.MustCompile(`\D`)
	digits := func(text string) string { return strings.Trim(notDigit.ReplaceAllString(text, ""), "0") }
	for _, seed := range []string{"19.99", "€1,499.95", "1 499,95 €", "1.000", "-5", "1,2,3", "1.234.567", "0,125"} {
		f.Add(seed, uint32(149995))
	}
	f.Fuzz(func(t *testing.T, text string, n uint32) {
		if cents, err := parseAmount(text); err == nil && digits(cents.String()) != digits(text) {
			t.Errorf("%q was read as %s", text, cents)
		}
		for _, marks := range [][2]string{{",", "."}, {".", ","}, {"\u00a0", ","}, {"'", "."}, {"", "."}} {
			whole, fraction, _ := strings.Cut(money.Cents(n).String(), ".")
			for at := len(whole) - 3; at > 0; at -= 3 {
				whole = whole[:at] + marks[0] + whole[at:]
			}
			if cents, err := parseAmount("€ " + whole + marks[1] + fraction); err != nil || cents != money.Cents(n) {
				t.Errorf("%s%s%s was read as %s, %v", whole, marks[1], fraction, cents, err)
			}
		}
	})
}
