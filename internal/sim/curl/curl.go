// Package curl writes the command, for a POSIX shell, that sends an HTTP request
// byte for byte. Whatever the request holds stays data.
package curl

import (
	"encoding/base64"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"paysandbox/internal/api/model"
)

// longestArgument is well under what systems allow. A longer body is piped.
const longestArgument = 32 << 10

// Credentials authenticate a request, in place of what it was recorded with.
type Credentials struct {
	// Setup is shell code that runs first, such as to sign.
	Setup []string
	// Headers maps a plain name to a shell word: the result of Quote, or one with variables.
	Headers map[string]string
	// BodyIsSet says that Setup has the code from BodyVariable.
	BodyIsSet bool
}

// Basic is the shell word for an Authorization header with a user and a password.
func Basic(user, password string) string {
	return Quote("Basic " + base64.StdEncoding.EncodeToString([]byte(user+":"+password)))
}

// BodyVariable is for a Setup that needs the body, such as to sign it. It returns
// the code that sets $body, so that the body appears only once, and the command
// that prints the body. setup is nil if a variable cannot hold the body.
func BodyVariable(m model.Message) (setup []string, write string) {
	body := string(m.Body)
	if body == "" || !fitsArgument(body) {
		return nil, printCommand(body)
	}
	return []string{"body=" + singleQuoted(body)}, `printf %s "$body"`
}

func fitsArgument(text string) bool { return legible(text) && len(text) <= longestArgument }

// Command repeats a request whose URL is absolute.
func Command(m model.Message, credentials Credentials) string {
	method := "-X " + Quote(m.Method)
	if m.Method == http.MethodHead {
		method = "--head" // with -X, curl would wait for a body
	}
	first := "curl -i " + method + " " + Quote(m.URL)
	if strings.ContainsAny(m.URL, "[]{}") || strings.Contains(m.URL, "/.") {
		first += " --globoff --path-as-is"
	}
	lines := append([]string{first}, headers(m, credentials)...)
	switch body := string(m.Body); {
	case body == "":
	case credentials.BodyIsSet:
		lines = append(lines, `--data-raw "$body"`)
	case fitsArgument(body):
		lines = append(lines, "--data-raw "+Quote(body))
	default:
		lines[0] = printCommand(body) + " |\n" + first
		lines = append(lines, "--data-binary @-")
	}
	command := strings.Join(lines, " \\\n  ")
	return strings.Join(append(slices.Clone(credentials.Setup), command), "\n")
}

func headers(m model.Message, credentials Credentials) (options []string) {
	// These headers belong to one connection, or were redacted when recorded.
	skipped := []string{
		"accept-encoding", "authorization", "connection", "content-length", "cookie", "expect", "host",
		"proxy-authorization", "transfer-encoding", "upgrade",
	}
	for _, name := range slices.Sorted(maps.Keys(credentials.Headers)) {
		skipped = append(skipped, strings.ToLower(name))
		options = append(options, "-H "+header(name, credentials.Headers[name]))
	}
	for _, name := range slices.Sorted(maps.Keys(m.Header)) {
		for _, value := range m.Header[name] {
			switch {
			case slices.Contains(skipped, strings.ToLower(name)):
			case value == "":
				options = append(options, "-H "+Quote(name+";")) // how curl spells an empty header
			default:
				options = append(options, "-H "+Quote(name+": "+value))
			}
		}
	}
	if len(m.Body) > 0 && m.Header.Get("Content-Type") == "" {
		options = append(options, "-H 'Content-Type:'") // or curl would add one
	}
	return options
}

// Quote makes text one shell word.
func Quote(text string) string {
	switch {
	case text != "" && strings.Trim(text, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") == "":
		return text
	case legible(text):
		return singleQuoted(text)
	}
	return `"$(` + printCommand(text) + `)"`
}

func singleQuoted(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }

// header puts a name, which must need no quoting, in front of a shell word.
func header(name, word string) string {
	switch {
	case strings.HasPrefix(word, "'"):
		return "'" + name + ": " + word[1:]
	case strings.HasPrefix(word, `"`):
		return `"` + name + ": " + word[1:]
	}
	return Quote(name+": ") + word
}

// printCommand writes exactly these bytes.
func printCommand(text string) string {
	if legible(text) {
		return "printf %s " + singleQuoted(text)
	}
	var format strings.Builder
	for i, b := range []byte(text) {
		if b < ' ' || b > '~' || b == '%' || b == '\\' || b == '-' && i == 0 {
			fmt.Fprintf(&format, `\%03o`, b)
		} else {
			format.WriteByte(b)
		}
	}
	return "printf " + singleQuoted(format.String())
}

// legible reports whether text survives being copied from a web page into a
// terminal. A terminal acts on control characters even between quotes.
func legible(text string) bool {
	unprintable := func(r rune) bool { return r != '\n' && !unicode.IsPrint(r) }
	return utf8.ValidString(text) && !strings.ContainsFunc(text, unprintable)
}
