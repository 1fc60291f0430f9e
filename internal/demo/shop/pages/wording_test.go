package pages

import (
	"io/fs"
	"os"
	"regexp"
	"strings"
	"testing"
)

// TestEverythingIsTranslated reads the shop's source for what its pages can say.
// The notes that only a bug writes stay in English.
func TestEverythingIsTranslated(t *testing.T) {
	said := regexp.MustCompile(`(?:\{\{t|\(t|\.Note\(|pages\.Say\(|(?:Status|Detail|Membership|Channel) +=) ?"([^"]+)"`)
	var texts []string
	shop := os.DirFS("..")
	err := fs.WalkDir(shop, ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || strings.Contains(path, "bugs") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		source, err := fs.ReadFile(shop, path)
		for _, match := range said.FindAllStringSubmatch(string(source), -1) {
			texts = append(texts, match[1])
		}
		return err
	})
	if err != nil || len(texts) < 100 {
		t.Fatalf("found %d texts: %v", len(texts), err)
	}
	for _, language := range Languages()[1:] {
		w := newWording(language)
		for _, text := range texts {
			translated, ok := w.translations[text]
			if !ok || strings.Count(translated, "%") != strings.Count(text, "%") {
				t.Errorf("%s has %q for %q", language, translated, text)
			}
		}
	}
}

func TestANoteIsReadInEachLanguage(t *testing.T) {
	for language, want := range map[string]string{
		"en": "Refunded €1,499.95.", "et": "Tagastati 1\u00a0499,95\u00a0€.", "nl": "€\u00a01.499,95 terugbetaald.",
	} {
		if got := newWording(language).phrase("Refunded %s.", []string{"€1,499.95"}); got != want {
			t.Errorf("%s gives %q, want %q", language, got, want)
		}
	}
}

func TestAccepted(t *testing.T) {
	for header, want := range map[string]string{"et-EE,en;q=0.8": "et", "de, en;q=0.5, nl-BE;q=0.9": "nl", "fi": "en", ";;": "en"} {
		if got := Accepted(header); got != want {
			t.Errorf("%q gives %s, want %s", header, got, want)
		}
	}
}
