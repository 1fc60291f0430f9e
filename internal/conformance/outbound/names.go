package outbound

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// A name of this length does not turn up by chance. A shorter one, such as the id 17, may.
const unmistakable = 10

var (
	// variable matches a word that may differ from one order to the next.
	variable = regexp.MustCompile(`[\pL?]*\d[\pL\d?]*|\pL{24,}`)
	// values matches what is left of a list, a date or a UUID once its words are masked.
	values   = regexp.MustCompile(`\?(?:[-.,:/ +=]*(?:\?|\b[a-f]{4,12}\b))+|(?:\b[a-f]{4,12}-)+\?`)
	lastWord = regexp.MustCompile(`(\pL+)\PL*$`)
)

// Names are the texts by which a call can be known to be about one order.
type Names struct {
	// Own belong to this order alone, such as its id and its reference.
	Own []string
	// Shared are its other values, such as the customer's name. They are only masked.
	Shared []string
}

// Surely reports whether a text has one of the order's unmistakable names.
func (n Names) Surely(text string) bool {
	return slices.ContainsFunc(n.Own, func(name string) bool {
		return len(name) >= unmistakable && strings.Contains(text, name)
	})
}

// In reports whether a text has any of the order's names.
func (n Names) In(text string) bool {
	_, found := n.shortName(text)
	return found || n.Surely(text)
}

// shortName finds a short name that stands as a word of its own, and gives the word before it.
func (n Names) shortName(text string) (label string, found bool) {
	for _, name := range n.Own {
		for from := 0; name != ""; {
			i := strings.Index(text[from:], name)
			if i < 0 {
				break
			}
			start, end := from+i, from+i+len(name)
			if !continues(text, start-1, -1) && !continues(text, end, +1) {
				return wordBefore(text[max(0, start-40):start]), true
			}
			from = end
		}
	}
	return "", false
}

func wordBefore(text string) string {
	if match := lastWord.FindStringSubmatch(text); match != nil {
		return match[1]
	}
	return ""
}

// continues reports whether a word, an amount or a date goes on at i, in a direction.
func continues(text string, i, direction int) bool {
	at := func(i int) rune {
		if i < 0 || i >= len(text) {
			return ' '
		}
		return rune(text[i])
	}
	if strings.ContainsRune(".:-", at(i)) {
		return unicode.IsDigit(at(i + direction))
	}
	return unicode.IsLetter(at(i)) || unicode.IsDigit(at(i))
}

// Mask replaces by ? whatever may differ between two orders.
func (n Names) Mask(text string) string {
	for _, name := range slices.Concat(n.Own, n.Shared) {
		if name != "" && (len(name) >= unmistakable || slices.Contains(n.Shared, name)) {
			text = strings.ReplaceAll(text, name, "?")
		}
	}
	text = variable.ReplaceAllString(text, "?")
	return values.ReplaceAllString(values.ReplaceAllString(text, "?"), "?")
}
