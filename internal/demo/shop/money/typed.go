package money

import (
	"errors"
	"regexp"
	"strings"
)

// The reasons why ParseTyped refuses a text.
var (
	ErrNoAmount  = errors.New("it is not an amount")
	ErrAmbiguous = errors.New("its mark may be a decimal or a thousands separator")
)

// ParseTyped reads an amount as people type it: "12,50", "12.50", "1 499,95" or "€1,500.00".
func ParseTyped(text string) (int64, error) {
	text = strings.Trim(strings.Join(strings.Fields(text), " "), "€ ")
	if regexp.MustCompile(`^[1-9]\d{0,2}[.,]\d{3}$`).MatchString(text) {
		return 0, ErrAmbiguous
	}
	for _, marks := range []struct{ thousands, decimal string }{{",", "."}, {".", ","}, {" ", ","}, {" ", "."}} {
		whole, fraction, _ := strings.Cut(text, marks.decimal)
		grouped := regexp.MustCompile(`^[1-9]\d{0,2}([` + marks.thousands + `]\d{3})+$`)
		if grouped.MatchString(whole) {
			whole = strings.ReplaceAll(whole, marks.thousands, "")
		}
		if cents, err := Parse(whole + "." + fraction); err == nil {
			return cents, nil
		}
	}
	return 0, ErrNoAmount
}
