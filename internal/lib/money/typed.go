package money

import (
	"fmt"
	"regexp"
	"strings"
)

// Ambiguous is the error for an amount such as 1,500, whose mark may group thousands or begin decimals.
type Ambiguous struct {
	Text    string
	Grouped Cents // the amount if it groups thousands
}

func (a *Ambiguous) Error() string {
	return fmt.Sprintf("%q is ambiguous: write %s if you mean thousands, or else use two decimals", a.Text, a.Grouped.Short())
}

var (
	euroSign  = regexp.MustCompile(`(?i)^(€|eur) *| *(€|eur)$`)
	ambiguous = regexp.MustCompile(`^[1-9][0-9]{0,2}[.,][0-9]{3}$`)
	// Each form captures the whole units and the decimals. No form uses one mark for both purposes.
	spaceGrouped = regexp.MustCompile(`^([0-9]+|[1-9][0-9]{0,2}(?: [0-9]{3})+)(?:[.,]([0-9]{1,2}))?$`)
	commaGrouped = regexp.MustCompile(`^([1-9][0-9]{0,2}(?:,[0-9]{3})+)(?:\.([0-9]{1,2}))?$`)
	dotGrouped   = regexp.MustCompile(`^([1-9][0-9]{0,2}(?:\.[0-9]{3})+)(?:,([0-9]{1,2}))?$`)
)

// ParseTyped reads an amount as people write it, such as 12,50, 1 499,95 or €1,500.00. It takes no sign.
func ParseTyped(text string) (Cents, error) {
	// Fields also splits at the no-break spaces of an amount that was copied from a page.
	number := euroSign.ReplaceAllString(strings.Join(strings.Fields(text), " "), "")
	withoutMarks := strings.NewReplacer(" ", "", ",", "", ".", "").Replace
	for _, form := range []*regexp.Regexp{spaceGrouped, commaGrouped, dotGrouped} {
		parts := form.FindStringSubmatch(number)
		if parts == nil {
			continue
		}
		amount, err := Parse(strings.TrimSuffix(withoutMarks(parts[1])+"."+parts[2], "."))
		if ambiguous.MatchString(number) {
			return 0, &Ambiguous{Text: number, Grouped: amount}
		}
		return amount, err
	}
	return 0, fmt.Errorf("%.50q is not an amount: write it like 12,50 or 1499.95, with at most two decimals", text)
}
