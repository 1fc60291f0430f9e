package har

import (
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"
)

func read(t *testing.T, text string) (Recording, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "purchase.har")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return Read(path)
}

func archive(entries ...string) string {
	return `{"log": {"pages": [{"title": "entries"}], "entries": [` + strings.Join(entries, ",") + `], "version": "1.2"}}`
}

func post(postData, content string) string {
	return fmt.Sprintf(`{"request": {"method": "POST", "url": "http://shop.test/buy#top", "postData": %s},
		"response": {"status": 200, "headers": [{"name": "content-type", "value": "text/html"}], "content": %s}}`, postData, content)
}

func TestEveryWayOfSavingReadsTheSame(t *testing.T) {
	const form, page = `"mimeType": "application/x-www-form-urlencoded; charset=UTF-8"`, `{"text": "<p>Jõe"}`
	plain := archive(post(`{`+form+`, "text": "a%5B0%5D=J%C3%B5e+1"}`, page))
	wide := func(order unicode.Endianness, mark unicode.BOMPolicy) string {
		text, _ := unicode.UTF16(order, mark).NewEncoder().String(plain)
		return text
	}
	for name, text := range map[string]string{
		"plain":          plain,
		"with a mark":    "\ufeff" + plain,
		"UTF-16":         wide(unicode.LittleEndian, unicode.UseBOM),
		"bare UTF-16":    wide(unicode.BigEndian, unicode.IgnoreBOM),
		"encoded params": archive(post(`{`+form+`, "params": [{"name": "a%5B0%5D", "value": "J%C3%B5e+1"}]}`, page)),
		"decoded params": archive(post(`{`+form+`, "params": [{"name": "a[0]", "value": "Jõe 1"}]}`, page)),
		"base64":         archive(post(`{`+form+`, "text": "a[0]=Jõe 1"}`, `{"text": "PHA+SsO1ZQ==", "encoding": "base64", "size": "7"}`)),
		"multipart": archive(post(`{"mimeType": "multipart/form-data; boundary=b",
			"text": "--b\r\nContent-Disposition: form-data; name=\"a[0]\"\r\n\r\nJõe 1\r\n--b--\r\n"}`, page)),
	} {
		got, err := read(t, text)
		if err != nil || len(got.Entries) != 1 {
			t.Fatalf("%s: %+v, %v", name, got, err)
		}
		e := got.Entries[0]
		if !cmp.Equal(e.Form, url.Values{"a[0]": {"Jõe 1"}}) || string(e.Answer) != "<p>Jõe" || !e.IsPage || e.URL.String() != "http://shop.test/buy" {
			t.Errorf("%s: %+v", name, e)
		}
	}
}

func TestAssetsAreDroppedAndTheRestIsInOrder(t *testing.T) {
	get := func(second int, address, more string) string {
		return fmt.Sprintf(`{"startedDateTime": "2026-01-01T10:00:0%d.000+02:00", "request": {"method": "GET", "url": %q}%s}`, second, address, more)
	}
	got, err := read(t, archive(
		get(2, "http://shop.test/second", ""),
		get(1, "http://shop.test/first", ""),
		get(3, "http://shop.test/logo.png?v=2", ""),
		get(3, "http://shop.test/bundle", `, "_resourceType": "script"`),
		get(3, "http://shop.test/style", `, "response": {"content": {"mimeType": "text/css"}}`),
		get(3, "data:,", ""),
		get(3, "file:///etc/hosts", ""),
	))
	if err != nil || got.Requests != 7 || len(got.Entries) != 2 || got.Entries[0].URL.Path != "/first" {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestAnotherFileIsNamedForWhatItIs(t *testing.T) {
	whole := archive(post(`{"text": "hunter2"}`, `{}`), post(`{"text": "hunter2"}`, `{}`))
	for text, want := range map[string]string{
		"":                          "is empty",
		"PK\x03\x04":                "is compressed",
		"<!doctype html>":           "is not a HAR file",
		`{"log": {"version": "1"}}`: "is not a HAR file",
		`[1]`:                       "is not a HAR file",
		whole[:len(whole)-60]:       "is cut off after 1 requests",
		strings.Replace(whole, "}},{", "}},hunter2{", 1): "is damaged",
	} {
		if _, err := read(t, text); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%.30q gives %v, want %q", text, err, want)
		}
	}
}
