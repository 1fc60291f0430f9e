package checkout

import "paysandbox/internal/lib/money"

// Wording puts text that is not on a page, such as mail, into one language.
type Wording struct {
	language string
	messages messages
}

// Wording returns the wording of the site's pages for a locale.
func (s *Site) Wording(locale string) (Wording, error) {
	language := languageOf(locale)
	messages, err := s.messages[language]()
	return Wording{language, messages}, err
}

// Text translates English text, and formats it as fmt.Sprintf does.
func (w Wording) Text(text string, args ...any) string { return w.messages.translate(text, args...) }

// Money writes an amount.
func (w Wording) Money(amount money.Cents, currency string) string {
	return FormatMoney(w.language, amount, currency)
}
