package pages

import (
	"encoding/json"
	"fmt"
	"regexp"
	"strings"

	"golang.org/x/text/language"

	"paysandbox/internal/demo/shop/money"
)

// Languages lists the languages of the pages. The templates are written in the first.
func Languages() []string { return []string{"en", "et", "nl"} }

// Accepted picks a language for an Accept-Language header.
func Accepted(header string) string {
	wanted, _, _ := language.ParseAcceptLanguage(header) // a bad header wants nothing
	for _, tag := range wanted {
		base, _ := tag.Base()
		for _, code := range Languages() {
			if code == base.String() {
				return code
			}
		}
	}
	return Languages()[0]
}

// A Phrase is an English sentence that is translated when it is shown.
type Phrase struct {
	Format string
	Values []string // one for each verb in Format
}

// Say makes a phrase.
func Say(format string, values ...string) Phrase { return Phrase{format, values} }

// String returns the phrase in English.
func (p Phrase) String() string { return newWording("en").phrase(p.Format, p.Values) }

// wording writes text and amounts in one language.
type wording struct {
	language     string
	translations map[string]string // by the English text
	verb         *regexp.Regexp
}

func newWording(code string) wording {
	w := wording{language: code, verb: regexp.MustCompile(`%[sdvq]`)}
	if data, err := messages.ReadFile("messages/" + code + ".json"); err == nil {
		_ = json.Unmarshal(data, &w.translations) // a test reads each file
	}
	return w
}

// translate leaves the values as they are.
func (w wording) translate(english string, values ...any) string {
	text, ok := w.translations[english]
	if !ok {
		text = english
	}
	return w.verb.ReplaceAllStringFunc(text, func(verb string) string {
		if len(values) == 0 {
			return verb
		}
		next := values[0]
		values = values[1:]
		return fmt.Sprint(next)
	})
}

// phrase also translates the values, which were written in English, amounts included.
func (w wording) phrase(format string, values []string) string {
	var translated []any
	for _, value := range values {
		if cents, err := money.ParseTyped(value); err == nil && value == money.Display(cents) {
			value = w.price(cents)
		}
		translated = append(translated, w.translate(value))
	}
	return w.translate(format, translated...)
}

func (w wording) price(cents int64) string {
	english := money.Display(cents)
	switch w.language {
	case "et":
		return strings.NewReplacer("€", "", ",", "\u00a0", ".", ",").Replace(english) + "\u00a0€"
	case "nl":
		return strings.NewReplacer("€", "€\u00a0", ",", ".", ".", ",").Replace(english)
	}
	return english
}

// decimal writes an amount for a form's field.
func (w wording) decimal(cents int64) string {
	if w.language == "en" {
		return money.Decimal(cents)
	}
	return strings.Replace(money.Decimal(cents), ".", ",", 1)
}
