package ui

import (
	"fmt"
	"html/template"
	"net/url"
	"reflect"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"paysandbox/internal/lib/money"
	"paysandbox/internal/sim/checkout"
)

func functions() template.FuncMap {
	return template.FuncMap{
		"root":     func() string { return Root },
		"segment":  url.PathEscape,
		"sentence": Sentence,
		"words":    Words,
		"tone":     Tone,
		// Any kind of integer, since records hold both int64 and money.Cents.
		"money": func(cents any, currency string) string { return Money(reflect.ValueOf(cents).Int(), currency) },
		"when":  when,
	}
}

// Money writes an amount of cents for people.
func Money(cents int64, currency string) string {
	return checkout.FormatMoney("en", money.Cents(cents), currency)
}

// when writes UTC, which the page's script turns into the reader's own time.
func when(t time.Time) template.HTML {
	if t.IsZero() {
		return "–"
	}
	t = t.UTC()
	return template.HTML(fmt.Sprintf(`<time datetime="%s">%s UTC</time>`, t.Format(time.RFC3339),
		t.Format("2 Jan 2006, 15:04:05")))
}

// Sentence gives an error's text a capital and a full stop. A first word that
// is plainly a name in code, such as orderReference, keeps its spelling.
func Sentence(text string) string {
	first, _, _ := strings.Cut(text, " ")
	if !strings.ContainsFunc(first, func(r rune) bool { return !unicode.IsLower(r) }) {
		text = capital(text)
	}
	if text == "" || strings.ContainsAny(text[len(text)-1:], ".?!") {
		return text
	}
	return text + "."
}

func capital(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	if size == 0 {
		return ""
	}
	return string(unicode.ToUpper(first)) + text[size:]
}

// Words turns a name in code, such as callbackUrl or fail-next, into a label.
func Words(name string) string {
	var spaced strings.Builder
	previous := ' '
	for _, r := range name {
		if unicode.IsUpper(r) && unicode.IsLower(previous) {
			spaced.WriteByte(' ')
		}
		previous = r
		if r == '_' || r == '-' {
			r = ' '
		}
		spaced.WriteRune(unicode.ToLower(r))
	}
	words := strings.Fields(spaced.String())
	for i, word := range words {
		switch word {
		case "url", "api", "id", "uuid", "ip", "vat", "3ds", "qr":
			words[i] = strings.ToUpper(word)
		}
	}
	return capital(strings.Join(words, " "))
}

// Tone is the colour that a state's word suggests: good, bad, wait or plain.
func Tone(state string) string {
	switch strings.ToLower(state) {
	case "completed", "accepted", "settled", "activated", "active", "delivered", "paid", "ok", "sent":
		return "good"
	case "declined", "rejected", "failed", "chargebacked", "abandoned", "unsettled", "nok", "cancelled_by_failed_payment", "failed_to_be_created":
		return "bad"
	case "cancelled", "canceled", "expired", "terminated", "ended", "refunded", "voided", "cancelled_by_customer", "cancelled_by_merchant":
		return "plain"
	}
	return "wait"
}
