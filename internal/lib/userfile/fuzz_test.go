package userfile_test

import (
	"testing"
	"unicode/utf8"

	"github.com/google/go-cmp/cmp"

	"paysandbox/internal/lib/money"
	"paysandbox/internal/lib/userfile"
)

// What sandbox config prints must read back the same, or a secret would change unnoticed.
func FuzzWhatIsWrittenIsReadBack(f *testing.F) {
	for _, seed := range []string{"plain", "", "null", "007", "a: b #c", "“a”", "a\r\nb", "\ufeff\u0085\u2028", "<<", "1,001", "\x00\x1a", "No"} {
		f.Add(seed, seed, int32(100100))
	}
	f.Fuzz(func(t *testing.T, key, text string, cents int32) {
		if !utf8.ValidString(key) || !utf8.ValidString(text) {
			t.Skip()
		}
		want := sample{APIKey: text, Headers: map[string]string{key: text}, Bands: money.Bands{{From: money.Cents(cents)}}}
		file, err := userfile.YAML(want)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := decode(string(file)); err != nil || !cmp.Equal(want, got) {
			t.Fatalf("%s\n%v\n%s", file, err, cmp.Diff(want, got))
		}
	})
}
