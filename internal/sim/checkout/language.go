package checkout

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"paysandbox/internal/lib/money"
)

const english = "en"

// Languages lists the languages that pages come in.
func Languages() []string { return []string{english, "et", "nl"} }

func languageOf(locale string) string {
	language, _, _ := strings.Cut(strings.ReplaceAll(strings.ToLower(locale), "_", "-"), "-")
	if slices.Contains(Languages(), language) {
		return language
	}
	return english
}

// messages maps English text to its translation.
type messages map[string]string

func loadMessages(language string, sources ...fs.FS) (messages, error) {
	all := messages{}
	for _, files := range sources {
		data, err := fs.ReadFile(files, "messages/"+language+".json")
		if err == nil {
			err = json.Unmarshal(data, &all)
		}
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, fmt.Errorf("messages in %s: %w", language, err)
		}
	}
	return all, nil
}

func (m messages) translate(text string, args ...any) string {
	text = cmp.Or(m[text], text)
	if len(args) == 0 {
		return text
	}
	return fmt.Sprintf(text, args...)
}

// FormatMoney writes an amount the way that readers of a language expect.
func FormatMoney(language string, amount money.Cents, currency string) string {
	const space = "\u00a0"
	sign := ""
	if amount < 0 {
		sign, amount = "−", -amount
	}
	whole, cents, _ := strings.Cut(amount.String(), ".")
	grouped := func(separator string) string {
		text := whole
		for i := len(text) - 3; i > 0; i -= 3 {
			text = text[:i] + separator + text[i:]
		}
		return text
	}
	if currency == "EUR" {
		currency = "€"
	}
	switch {
	case language == "et":
		return sign + grouped(space) + "," + cents + space + currency
	case language == "nl":
		return currency + space + sign + grouped(".") + "," + cents
	case currency == "€":
		return sign + currency + grouped(",") + "." + cents
	}
	return sign + currency + space + grouped(",") + "." + cents
}
