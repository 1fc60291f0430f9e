package config

import (
	"encoding/binary"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
	"unicode/utf16"

	"github.com/google/go-cmp/cmp"

	"paysandbox/internal/api/model"
	"paysandbox/internal/test/sandboxtest"
)

func load(t *testing.T, text string, environment map[string]string) (*File, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), Name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return Load(path, func(name string) (string, bool) {
		value, set := environment[name]
		return value, set
	})
}

func mustLoad(t *testing.T, text string, environment map[string]string) *File {
	t.Helper()
	s, err := load(t, text, environment)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

const sample = `shop:
  url: ${SHOP:-http://localhost:3000}
  providers: [inbank, lacent]
amounts: {default: 19.99, lacent: 450}
run: {timeout: 30s, features: rules}
hooks:
  start:
    - get: /checkout
    - submit: form
      form: {name: "Jüri {{lastName}}", zip: 01234}
      extract:
        redirectUrl: {header: Location}
        id: {css: "#number"}
  reconcile:
    - run: [poll, "{{id}}"]
statuses:
  Töös: pending
`

func TestEveryWayOfSavingReadsTheSame(t *testing.T) {
	wide := func(order binary.AppendByteOrder) string {
		var data []byte
		for _, unit := range utf16.Encode([]rune("\ufeff" + strings.ReplaceAll(sample, "\n", "\r\n"))) {
			data = order.AppendUint16(data, unit)
		}
		return string(data)
	}
	for name, text := range map[string]string{
		"plain": sample, "BOM": "\ufeff" + sample, "CRLF": strings.ReplaceAll(sample, "\n", "\r\n"),
		"UTF-16LE": wide(binary.LittleEndian), "UTF-16BE": wide(binary.BigEndian),
	} {
		s := mustLoad(t, text, nil)
		m := s.Shop
		got := []any{m.URL, m.Start[1].Form, m.Declared.Actions, string(m.Statuses["töös"]), s.Amounts["inbank"], s.Amounts["lacent"], s.Run.Timeout, s.Run.Features[0]}
		want := []any{
			"http://localhost:3000", map[string]string{"name": "Jüri {{lastName}}", "zip": "01234"}, []string{"reconcile"}, "pending",
			int64(1999), int64(45000), model.Duration(30 * time.Second), filepath.Join(m.Dir, "rules"),
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%s (-want +got):\n%s", name, diff)
		}
	}
}

func TestAMistakeNamesItsLine(t *testing.T) {
	for _, c := range []struct{ old, typed, line, want string }{
		{"providers:", "provider:", "3", `the nearest is "providers"`},
		{"extract:", "extarct:", "11", `the nearest is "extract"`},
		{"{header:", "{haeder:", "12", `the nearest is "header"`},
		{"reconcile:", "reconcil:", "14", `the nearest is "reconcile"`},
		{"lacent: 450", "lacnet: 450", "4", `the nearest is "lacent"`},
		{"inbank, lacent]", "Inbank]", "3", `"Inbank" is not one of inbank`},
		{"19.99", "0", "4", "more than zero"},
		{"30s", "30", "5", "timeout"},
		{"${SHOP:-http://localhost:3000}", "${SHOP}", "2", "SHOP is not set"},
		{"http://localhost:3000", "localhost:3000", "2", "needs a URL"},
		{"{{lastName}}", "{{lastname}}", "10", "nothing gives {{lastname}} a value"},
		{"{{lastName}}", "{{amount|euros}}", "10", `"euros" is not one of decimal`},
		{"redirectUrl:", "redirectURL:", "7", "no step extracts or sets redirectUrl"},
		{`"#number"}`, `"#number"}` + "\n        amont: {css: b}", "14", "is it misspelt?"},
		{`"#number"`, `"a["`, "13", "not a CSS selector"},
		{"get: /checkout", "get: checkout", "8", "must start with /"},
		{"get: /checkout", "set: {error: x}", "9", "no page to submit"},
		{"- submit: form", "  submit: form", "8", "just one of get"},
		{"get: /checkout", "get: /checkout\n      as: admin", "9", `no session "admin"`},
		{`[poll, "{{id}}"]`, `poll {{id}}`, "15", "must be a list"},
		{`[poll, "{{id}}"]`, `[sh, -c, "poll {{id}}"]`, "15", "would be run as code"},
		{"Töös: pending", "pending: Töös", "17", "the shop's word is the key"},
	} {
		_, err := load(t, strings.Replace(sample, c.old, c.typed, 1), nil)
		if err == nil || !strings.Contains(err.Error(), Name+", line "+c.line+":") || !strings.Contains(err.Error(), c.want) {
			t.Errorf("with %s: got %v, want line %s and %q", c.typed, err, c.line, c.want)
		}
	}
}

func TestTheStarterLoadsAndReplacesNothing(t *testing.T) {
	path := filepath.Join(t.TempDir(), Name)
	if err := WriteNew(path, []byte(mustStarter(t, ""))); err != nil {
		t.Fatal(err)
	}
	if _, err := Load(path, func(string) (string, bool) { return "", false }); err != nil {
		t.Error(err)
	}
	if err := WriteNew(path, []byte(mustStarter(t, ""))); err == nil || !strings.Contains(err.Error(), "is there already") {
		t.Errorf("writing it again gives %v", err)
	}
}

func TestTheAccountGetsTheFilesCredentials(t *testing.T) {
	sandbox := sandboxtest.Start(t)
	configure := func(text string) error {
		return mustLoad(t, text, map[string]string{"KEY": "a: #b"}).Configure(t.Context(), sandbox.Client, model.DefaultAccount)
	}
	if err := configure("account:\n  inbank:\n  lacent: {secret: 00123456, password: '${KEY}'}\n  linkpay: {callbackStyle: reference}\n"); err != nil {
		t.Fatal(err)
	}
	account := sandbox.Do("GET", "/_sandbox/v1/accounts/demo", nil)
	var got []string
	for _, path := range []string{"inbank.apiKey", "lacent.secret", "lacent.password", "linkpay.callbackStyle"} {
		got = append(got, account.Get(path).String())
	}
	if diff := cmp.Diff([]string{"e93174d3b9158a01c861c65fab0e7f96", "00123456", "a: #b", "reference"}, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
	for text, want := range map[string]string{
		"account:\n  linkpay:\n    secret: x\n":           `line 3: account.linkpay.secret: unknown key "secret"; the nearest is "apiSecret"`,
		"account:\n  linkpay:\n    callbackStyle: sha1\n": "line 3: account.linkpay.callbackStyle:",
		"account:\n  lacnet: {}\n":                        `the nearest is "lacent"`,
	} {
		if err := configure(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestOnlyTheVariablesThatAreNamedAreNotSecret(t *testing.T) {
	file := "notSecret: PRODUCT\nhooks: {refund: [{post: '/r/${PRODUCT}?key=${KEY}'}]}"
	s := mustLoad(t, file, map[string]string{"PRODUCT": "10", "KEY": "hidden"})
	if diff := cmp.Diff([]string{"hidden"}, s.Shop.Secrets); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}
