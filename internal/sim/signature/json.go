package signature

import (
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// deepestJSON bounds what indenting a body can make of it.
const deepestJSON = 12

// JSON is a part that holds a JSON text, which is signed byte for byte. Mistakes
// call it by the name in what, such as "the body".
func JSON(what, text string) Part {
	p := Part{Right: text}
	p.Or("", mistakef("%s was left out", what))
	p.Or(strings.TrimSpace(text), mistakef("%s was signed without the whitespace around it", what))
	unix := strings.ReplaceAll(text, "\r\n", "\n")
	for _, other := range []string{unix, strings.ReplaceAll(unix, "\n", "\r\n")} {
		p.Or(other, mistakef("%s was signed with other line ends than it was sent with", what))
	}
	trimmedLines := regexp.MustCompile(`(?m)[ \t]+(\r?)$`).ReplaceAllString(text, "$1")
	p.Or(trimmedLines, mistakef("%s was signed without the spaces at the ends of its lines", what))
	if text == "" {
		for _, empty := range []string{"{}", "[]", "null", `""`, "undefined", "None"} {
			p.Or(empty, mistakef("%s was signed in place of %s, which is empty", empty, what))
		}
	}
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	root, ok := readNode(decoder, deepestJSON)
	if !ok {
		return p
	}
	write := func(s style) (string, Mistake) {
		var out strings.Builder
		s.write(&out, root, "\n")
		return out.String(), mistakef("%s was serialised again (%s), and must be signed as the very bytes that are sent", what, s)
	}
	usual, rare := styles()
	for _, s := range usual {
		p.Or(write(s))
	}
	p.Rare = func(yield func(string, Mistake) bool) {
		for _, s := range rare {
			if !yield(write(s)) {
				return
			}
		}
	}
	return p
}

// node is a JSON value that keeps the order of its keys.
type node struct {
	key      string
	token    json.Token // a scalar, or the opening bracket
	children []node
}

func readNode(decoder *json.Decoder, depth int) (n node, ok bool) {
	var err error
	n.token, err = decoder.Token()
	open, nested := n.token.(json.Delim)
	if err != nil || !nested || depth == 0 {
		return n, err == nil && !nested
	}
	for decoder.More() {
		var key json.Token
		if open == '{' {
			key, err = decoder.Token()
			if err != nil {
				return n, false
			}
		}
		child, ok := readNode(decoder, depth-1)
		if !ok {
			return n, false
		}
		child.key, _ = key.(string)
		n.children = append(n.children, child)
	}
	_, err = decoder.Token()
	return n, err == nil
}

type layout struct{ name, colon, comma, indent string }

type escapes struct{ unicode, slashes, html bool }

// style is how one library writes JSON.
type style struct {
	layout
	escapes
	sorted bool
}

// styles returns the defaults of JavaScript, Python, PHP and Go, and then all mixes.
func styles() (usual, rare []style) {
	compact, spaced := layout{"compact", ":", ",", ""}, layout{"with spaces", ": ", ", ", ""}
	two, four := layout{"indented", ": ", ",", "  "}, layout{"indented", ": ", ",", "    "}
	none, golang := escapes{}, escapes{html: true}
	python, php := escapes{unicode: true}, escapes{unicode: true, slashes: true}
	usual = []style{
		{compact, none, false}, {spaced, none, false}, {spaced, python, false}, {compact, php, false}, {compact, golang, false},
		{compact, none, true}, {two, none, false}, {four, none, false},
	}
	for _, l := range []layout{compact, spaced, two, four, {"indented", ": ", ",", "\t"}} {
		for _, e := range []escapes{none, python, php, golang, {slashes: true}} {
			rare = append(rare, style{l, e, false}, style{l, e, true})
		}
	}
	return usual, rare
}

func (s style) String() string {
	text := s.name
	if s.sorted {
		text += ", keys sorted"
	}
	if s.slashes {
		text += `, / as \/`
	}
	if s.unicode || s.html {
		text += `, with \u escapes`
	}
	return text
}

// write serialises n. margin is the line break and the indent of n's own line.
func (s style) write(out *strings.Builder, n node, margin string) {
	switch token := n.token.(type) {
	case nil:
		out.WriteString("null")
	case string:
		out.WriteString(`"` + jsonString(token, s.escapes) + `"`)
	case json.Delim:
		s.writeNested(out, n, token == '{', margin)
	default:
		fmt.Fprint(out, token)
	}
}

func (s style) writeNested(out *strings.Builder, n node, object bool, margin string) {
	open, end, children := "[", "]", n.children
	if object {
		open, end = "{", "}"
	}
	if object && s.sorted {
		byKey := func(a, b node) int { return strings.Compare(a.key, b.key) }
		children = slices.SortedStableFunc(slices.Values(children), byKey)
	}
	if s.indent == "" || len(children) == 0 {
		margin = ""
	}
	out.WriteString(open)
	for i, child := range children {
		if i > 0 {
			out.WriteString(s.comma)
		}
		out.WriteString(margin + s.indent)
		if object {
			out.WriteString(`"` + jsonString(child.key, s.escapes) + `"` + s.colon)
		}
		s.write(out, child, margin+s.indent)
	}
	out.WriteString(margin + end)
}

// jsonString writes what stands between a string's quotes.
func jsonString(text string, e escapes) string {
	var out strings.Builder
	for _, r := range text {
		switch short := strings.IndexRune("\"\\\b\f\n\r\t", r); {
		case short >= 0:
			out.WriteString(`\` + `"\bfnrt`[short:short+1])
		case r == '/' && e.slashes:
			out.WriteString(`\/`)
		case r < ' ', r >= utf8.RuneSelf && e.unicode, strings.ContainsRune("&<>", r) && e.html:
			for _, unit := range utf16.AppendRune(nil, r) {
				fmt.Fprintf(&out, `\u%04x`, unit)
			}
		default:
			out.WriteRune(r)
		}
	}
	return out.String()
}
