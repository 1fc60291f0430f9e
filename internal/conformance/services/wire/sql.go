package wire

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"paysandbox/internal/conformance/outbound"
)

// Only the start of a longer statement is read.
const maxStatement = 64 << 10

// dialect has what differs between PostgreSQL's SQL and MySQL's.
type dialect struct {
	// tokens matches comments, quoted text and placeholders.
	tokens *regexp.Regexp
	// quotes are the characters that start a value.
	quotes string
}

const comments = `/\*.*?\*/|--\s[^\n]*`

var (
	postgresTokens = regexp.MustCompile(`(?s)` + comments + `|\bE'(?:[^'\\]|\\.|'')*'?|'(?:[^']|'')*'?|"[^"]*"|\$\$.*?\$\$|\$\d+`)
	mysqlTokens    = regexp.MustCompile(`(?s)` + comments + `|'(?:[^'\\]|\\.|'')*'?|"(?:[^"\\]|\\.)*"?|` + "`[^`]*`" + `|\?`)

	columns   = regexp.MustCompile(`(?i)^SELECT [^()]{60,}? FROM `)
	sensitive = regexp.MustCompile(`(?i)pass(word|wd|\b)|pwd|secret|identified|session|token`)
	number    = regexp.MustCompile(`\b\d+\b`)
	// A SELECT that takes a lock changes what others can do, as a write does.
	writing = regexp.MustCompile(`(?i)\b(INSERT|UPDATE|DELETE|FOR SHARE|\w*advisory\w*|GET_LOCK|RELEASE_LOCK)\b`)
)

// sqlCall describes a statement. The values are those of its placeholders, written as SQL.
func (d dialect) sqlCall(sql string, values []string) *outbound.Call {
	sql = sql[:min(len(sql), maxStatement)]
	used := 0
	text := d.tokens.ReplaceAllStringFunc(sql, func(token string) string {
		place, err := strconv.Atoi(strings.TrimPrefix(token, "$"))
		if token == "?" {
			used++
			place, err = used, nil
		}
		switch {
		case isComment(token):
			return " "
		case err == nil && place >= 1 && place <= len(values):
			return values[place-1]
		}
		return token
	})
	shape := d.tokens.ReplaceAllStringFunc(sql, func(token string) string {
		switch {
		case isComment(token):
			return " "
		case strings.Contains(d.quotes, token[:1]):
			return "?"
		}
		return strings.Trim(token, "\"`")
	})
	call := &outbound.Call{Kind: sqlKind(shape), Text: tidy(text), Shape: tidy(shape)}
	if sensitive.MatchString(call.Shape) {
		call.Content = call.Text
		call.Text = number.ReplaceAllString(call.Shape, "?")
	}
	return call
}

func isComment(token string) bool {
	return strings.HasPrefix(token, "/*") || strings.HasPrefix(token, "--")
}

// tidy puts a statement on one line, without the long list of columns that an ORM selects.
func tidy(sql string) string {
	return columns.ReplaceAllString(strings.Join(strings.Fields(sql), " "), "SELECT … FROM ")
}

func sqlKind(shape string) outbound.Kind {
	words := strings.FieldsFunc(strings.ToUpper(shape), func(r rune) bool { return !unicode.IsLetter(r) })
	if len(words) == 0 {
		return outbound.Setup
	}
	_, rest, _ := strings.Cut(shape, ";")
	if strings.Trim(rest, "; \n") != "" && writing.MatchString(rest) {
		return outbound.Write // several statements in one
	}
	switch words[0] {
	case "BEGIN", "START":
		return outbound.Begin
	case "COMMIT", "END", "ROLLBACK":
		if strings.Contains(strings.ToUpper(shape), " TO ") {
			return outbound.Setup // back to a savepoint
		}
		return outbound.Commit
	case "SET", "USE", "SHOW", "SAVEPOINT", "RELEASE", "DEALLOCATE", "DISCARD", "RESET", "LISTEN", "UNLISTEN":
		return outbound.Setup
	case "SELECT", "WITH", "DESCRIBE", "EXPLAIN":
		if !writing.MatchString(shape) {
			return outbound.Read
		}
	}
	return outbound.Write
}

func isText(data []byte) bool {
	isControl := func(r rune) bool { return unicode.IsControl(r) && !unicode.IsSpace(r) }
	return utf8.Valid(data) && !strings.ContainsFunc(string(data), isControl)
}

// quoted writes a value as SQL does. It escapes nothing, so that a secret in it can still be found.
func quoted(data []byte) string {
	if !isText(data) {
		return fmt.Sprintf("<%d bytes>", len(data))
	}
	return "'" + string(data) + "'"
}
