package userfile_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/money"
	"paysandbox/internal/lib/userfile"
)

type sample struct {
	Name    string            `json:"name"`
	APIKey  string            `json:"apiKey"`
	Count   int               `json:"count"`
	Enabled bool              `json:"enabled"`
	Timeout model.Duration    `json:"timeout"`
	Bands   money.Bands       `json:"bands"`
	Headers map[string]string `json:"headers"`
}

func decode(data string) (s sample, err error) {
	root, err := userfile.Parse("f.yaml", []byte(data))
	if err == nil {
		err = root.Decode(&s)
	}
	return s, err
}

func TestEveryWayOfSavingReadsTheSame(t *testing.T) {
	want := sample{Name: "Jõe 🛒", Count: 12, Enabled: true, Bands: money.Bands{{From: 100110}}, Headers: map[string]string{"a": "1", "b": "2"}}
	for _, clean := range []string{
		"# note\n---\nname: Jõe 🛒\ncount: 012\nenabled: yes\nbands:\n- from: 1001.10\nheaders: {<<: {a: &one 1, b: *one}, b: 2}\n---\n",
		"\t{\"name\": \"J\\u00f5e \\ud83d\\uded2\",\n\t\"count\": 12.0, \"enabled\": true, \"bands\": [{\"from\": \"1001.1\"}], \"headers\": {\"a\": 1, \"b\": \"2\"}}",
	} {
		for _, saved := range []encoding.Encoding{
			unicode.UTF8, unicode.UTF8BOM,
			unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
			unicode.UTF16(unicode.BigEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
			utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
		} {
			for _, newline := range []string{"\n", "\r\n", "\r"} {
				data, _ := saved.NewEncoder().String(strings.ReplaceAll(clean, "\n", newline))
				got, err := decode(data)
				if diff := cmp.Diff(want, got); err != nil || diff != "" {
					t.Errorf("%v with %q: %v\n%s", saved, newline, err, diff)
				}
			}
		}
	}
}

func TestTextThatLooksLikeSomethingElseStaysText(t *testing.T) {
	for _, text := range []string{"123456", "000123", "0089", "1e5", "12e345678", "0x1F", "1_000", "1.10", "123456789012345678901234567890", "no", "true", "2024-01-02", "12:30", ".inf"} {
		for _, file := range []string{"apiKey: " + text, `{"apiKey": ` + text + `}`} {
			if got, err := decode(file); err != nil || got.APIKey != text {
				t.Errorf("%s reads as %q, %v", file, got.APIKey, err)
			}
		}
	}
}

func TestErrorsNameTheirLine(t *testing.T) {
	for file, want := range map[string]string{
		"name: a\napi_key: b":                        `line 2: api_key: unknown key "api_key"; the nearest is "apiKey"`,
		"key: b":                                     `the nearest is "apiKey"`,
		"{\n\"bands\": [\n{\"form\": 1}]}":           `line 3: bands[0].form: unknown key "form"; the nearest is "from"`,
		"bands:\n- from: 1,001":                      "line 2: bands[0].from: the amount 1,001 is ambiguous: write 1001, or 1.00",
		"bands:\n- from: 1\n  to: 1.001":             "line 3: bands[0].to: the amount 1.001 is ambiguous",
		"bands:\n- from: '1.100'":                    "line 2: bands[0].from: the amount 1.100 is ambiguous",
		"bands:\n- {from: 1,000, to: 2,000}":         "line 2: bands[0].from: the amount 1,000 is ambiguous",
		"{\"bands\": [\n{\"from\": 1,001}]}":         "line 2: bands[0].from: the amount 1,001 is ambiguous",
		"bands:\n- from: 19,99":                      `line 2: bands[0].from: "19,99" is not an amount`,
		"bands:\n- from:":                            `line 2: bands[0].from: "" is not an amount`,
		"\ntimeout: 10":                              `line 2: timeout: "10" is not a duration`,
		"count: many":                                `line 1: count: must be a whole number, not "many"`,
		"name: [a]":                                  "line 1: name: must be text, not a list",
		"name: a\nname: b":                           "line 2: name: this key is on line 1 already",
		"name: a\napiKey: !abc":                      "line 2: apiKey: text that starts with ! needs quotes",
		"name: “a”":                                  "line 1: name: curly quotes",
		"count: 1\nname: J\xf5e":                     "line 2: this is not UTF-8",
		"headers:\n\ta: b":                           "line 2: not valid YAML or JSON",
		"headers:\n \ta: b":                          "not tabs",
		"name:\u00a0a\ncount: 1":                     "non-breaking",
		"// note\n{\"count\": 1}":                    "a comment starts with #",
		"count: 5.000":                               "must be a whole number",
		"name: a\n---\nname: b":                      "line 2: a second document",
		"headers: " + strings.Repeat("- ", 99) + "x": "line 1",
		"headers: &loop {a: *loop}":                  "f.yaml",
	} {
		if _, err := decode(file); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %s", file, err, want)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, seed := range []string{"name: a\nbands: [{from: 1,001}]", `{"count": [1, {"a": null}]}`, "\xff\xfea\x00", "a: &a [*a]\n<<: *a", "\x01"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, file string) {
		if _, err := decode(file); err != nil && !strings.HasPrefix(err.Error(), "f.yaml") {
			t.Errorf("the error does not name the file: %v", err)
		}
	})
}
