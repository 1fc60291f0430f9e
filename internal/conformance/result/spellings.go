package result

import (
	"encoding/base64"
	"encoding/hex"
	"encoding/json"
	"html"
	"net/url"
	"regexp"
	"slices"
	"strings"
)

// A shorter piece of base64 or hex could stand in a signature by chance.
const minEncoded = 8

var percentEscape = regexp.MustCompile(`%[0-9A-F]{2}`)

// Spellings gives the forms in which a secret may stand in a URL, a page or
// JSON: as it is, in hex or in base64, and each of those escaped.
func Spellings(secret string) []string {
	if secret == "" {
		return nil
	}
	forms := escapes(secret)
	for _, encoded := range encodings(secret) {
		if len(encoded) >= minEncoded {
			forms = append(forms, escapes(encoded)...)
		}
	}
	slices.Sort(forms)
	return slices.Compact(forms)
}

func encodings(secret string) []string {
	digits := hex.EncodeToString([]byte(secret))
	forms := []string{digits, strings.ToUpper(digits)}
	for _, alphabet := range []*base64.Encoding{base64.RawStdEncoding, base64.RawURLEncoding} {
		// Inside a longer text, such as user:secret, it starts at one of three
		// offsets. The characters at its ends also depend on its neighbours.
		for offset := range 3 {
			encoded := alphabet.EncodeToString(append(make([]byte, offset), secret...))
			start, end := (8*offset+5)/6, 8*(offset+len(secret))/6
			forms = append(forms, encoded[start:], encoded[start:max(start, end)])
		}
	}
	return forms
}

// escapes gives the text as Go, JavaScript and PHP escape it, each a little differently.
func escapes(text string) []string {
	quoted, _ := json.Marshal(text) // a string always encodes
	query, page := url.QueryEscape(text), html.EscapeString(text)
	raw := strings.ReplaceAll(query, "+", "%20")
	component := strings.NewReplacer("%21", "!", "%27", "'", "%28", "(", "%29", ")", "%2A", "*").Replace(raw)
	lean := strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(text)
	namedQuotes := strings.ReplaceAll(page, "&#34;", "&quot;")
	forms := []string{
		text, string(quoted[1 : len(quoted)-1]), lean, strings.ReplaceAll(lean, "/", `\/`),
		page, namedQuotes, strings.ReplaceAll(namedQuotes, "&#39;", "&#039;"),
	}
	for _, form := range []string{query, raw, component, url.PathEscape(text)} {
		forms = append(forms, form, percentEscape.ReplaceAllStringFunc(form, strings.ToLower), url.QueryEscape(form))
	}
	return forms
}
