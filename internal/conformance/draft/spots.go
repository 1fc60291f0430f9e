package draft

import (
	"fmt"
	"net/http"
	"net/url"
	"path"
	"regexp"
	"strings"

	"github.com/PuerkitoBio/goquery"
	"github.com/tidwall/gjson"

	"paysandbox/internal/conformance/shop"
)

const (
	maxSpots      = 20_000
	maxSpotLength = 4096
	maxDepth      = 32
)

var (
	assignment = regexp.MustCompile(`([A-Za-z_][\w-]*)["']?\s*[:=]\s*(?:["']([^"'\s\\]+)["']|(\d+)\b)`)
	wordOfID   = regexp.MustCompile(`[\w-]*\d[\w-]*`)
	// A name goes into the file, so it must not be read as a template or be a token itself.
	safeName = regexp.MustCompile(`^[\pL\w\[\]./: -]{1,80}$`)
)

func isSafe(name string) bool { return safeName.MatchString(name) && !longRunWithDigit(name) }

func longRunWithDigit(text string) bool {
	return uuidValue.MatchString(text) || hasDigit(strings.Join(longRun.FindAllString(text, -1), ""))
}

// spot is a value in an answer that a hook could extract.
type spot struct {
	name, value string
	// shown is set for an element's whole text, and for a value in JSON.
	shown bool
	// inLink is set for a part of a URL.
	inLink bool
	// sources gives ways to extract it, the plainest first. Working them out takes time.
	sources func() []shop.Source
}

// source gives the plainest way to extract the spot from its page.
func (s spot) source(page shop.Page) (shop.Source, bool) {
	for _, source := range s.sources() {
		if page.Find(source) == s.value {
			return source, true
		}
	}
	return shop.Source{}, false
}

func only(source shop.Source) func() []shop.Source {
	return func() []shop.Source { return []shop.Source{source} }
}

// narrowed gives the spot for a part of this one's value.
func (s spot) narrowed(name, value, regex string) spot {
	return spot{name: name, value: value, sources: func() []shop.Source {
		sources := s.sources()
		for i := range sources {
			sources[i].Regex = regex
		}
		return sources
	}}
}

// answer is a page with its spots.
type answer struct {
	shop.Page
	spots []spot
}

func readAnswer(page shop.Page) *answer {
	a := &answer{Page: page}
	if gjson.ValidBytes(page.Body()) {
		a.addJSON()
	} else if len(page.Body()) > 0 {
		a.addHTML()
	}
	a.addHeaders()
	return a
}

func (a *answer) add(s spot) {
	if s.value == "" || len(s.value) > maxSpotLength || len(a.spots) >= maxSpots {
		return
	}
	a.spots = append(a.spots, s)
	if !s.inLink && isLink(s.value) {
		a.addLinkParts(s)
	}
}

func isLink(text string) bool {
	return (strings.HasPrefix(text, "/") || strings.HasPrefix(text, "http")) && strings.Contains(text, "/") && !strings.Contains(text, " ")
}

func (a *answer) addLinkParts(link spot) {
	u, err := url.Parse(link.value)
	if err != nil {
		return
	}
	add := func(name, value, regex string) {
		part := link.narrowed(name, value, regex)
		part.inLink = true
		a.add(part)
	}
	segments := strings.Split(u.EscapedPath(), "/")
	for i := 2; i < len(segments); i++ {
		if isSafe(segments[i-1]) {
			add(segments[i-1], segments[i], "/"+regexp.QuoteMeta(segments[i-1])+"/([^/?#]+)")
		}
	}
	for pair := range strings.SplitSeq(u.RawQuery, "&") {
		if name, value, _ := strings.Cut(pair, "="); isSafe(name) {
			// A bare id is that of whatever the path is about.
			add(qualified(path.Base(u.Path), name), value, "[?&]"+regexp.QuoteMeta(name)+"=([^&#]+)")
		}
	}
}

func qualified(owner, name string) string {
	if stem(name) == "" {
		return owner + " " + name
	}
	return name
}

func (a *answer) addHeaders() {
	for _, e := range a.Chain() {
		for _, name := range sortedKeys(e.Response.Header) {
			telling := name == "Location" || tokenName.MatchString(name) && !strings.Contains(name, "-Security") || strings.HasSuffix(name, "Redirect")
			if telling && isSafe(name) {
				a.add(spot{name: name, value: e.Response.Header.Get(name), sources: only(shop.Source{Header: name})})
			}
		}
		for _, cookie := range (&http.Response{Header: e.Response.Header}).Cookies() {
			if source := (shop.Source{Cookie: cookie.Name}); isSafe(cookie.Name) {
				a.add(spot{name: cookie.Name, value: a.Find(source), sources: only(source)})
			}
		}
	}
}

// eachLeaf calls visit with the GJSON path of each text, number and boolean, and of each list.
func eachLeaf(at string, node gjson.Result, visit func(path string, leaf gjson.Result)) {
	if !node.IsObject() {
		visit(at, node)
	}
	if !node.IsObject() && !node.IsArray() || strings.Count(at, ".") > maxDepth {
		return
	}
	node.ForEach(func(key, value gjson.Result) bool {
		eachLeaf(strings.TrimPrefix(at+"."+gjson.Escape(key.String()), "."), value, visit)
		return true
	})
}

func (a *answer) addJSON() {
	eachLeaf("", gjson.ParseBytes(a.Body()), func(at string, leaf gjson.Result) {
		if !isSafe(strings.ReplaceAll(at, `\`, "")) {
			return
		}
		owner := path.Base(a.URL().Path)
		if parent, nested := strings.CutSuffix(at, "."+lastPart(at)); nested {
			owner = lastPart(parent)
		}
		s := spot{name: qualified(owner, lastPart(at)), value: leaf.String(), shown: true, sources: only(shop.Source{JSON: at})}
		if leaf.IsArray() {
			s.value, s.sources = fmt.Sprint(len(leaf.Array())), only(shop.Source{JSON: at + ".#"})
		}
		a.add(s)
	})
}

func (a *answer) addHTML() {
	for _, element := range a.Document().Find("*").EachIter() {
		a.addAttributes(element)
		switch tag := goquery.NodeName(element); {
		case tag == "script":
			a.addScript(element.Text())
		case tag == "style" || tag == "option" && !element.Is("[selected]"):
		case element.Children().Length() == 0 || element.Is("td, dd, p, bdi") && element.Children().Length() <= 2:
			a.addText(element)
		}
	}
}

func (a *answer) addAttributes(element *goquery.Selection) {
	for _, attribute := range element.Nodes[0].Attr {
		name := strings.TrimPrefix(attribute.Key, "data-")
		switch attribute.Key {
		case "value", "content":
			name = element.AttrOr("name", element.AttrOr("id", ""))
		case "href", "action":
		default:
			if name == attribute.Key || !isSafe(name) {
				continue
			}
		}
		a.add(spot{name: name, value: attribute.Val, sources: func() []shop.Source { return cssSources(element, attribute.Key) }})
	}
}

func (a *answer) addText(element *goquery.Selection) {
	const longest = 160
	text := strings.Join(strings.Fields(element.Text()), " ")
	if len(text) > longest {
		return
	}
	whole := spot{name: nameOf(element), value: text, shown: true, sources: func() []shop.Source { return cssSources(element, "") }}
	a.add(whole)
	// As in "Order #1042".
	if word := wordOfID.FindString(text); word != "" && word != text {
		a.add(whole.narrowed(strings.Replace(text, word, "", 1), word, wordOfID.String()))
	}
}

func (a *answer) addScript(script string) {
	for _, at := range assignment.FindAllStringSubmatchIndex(script, maxSpots) {
		m := assignment.FindStringSubmatch(script[at[0]:at[1]])
		if m == nil || !isSafe(m[1]) {
			continue
		}
		a.add(spot{name: m[1], value: m[2] + m[3], inLink: true, sources: func() []shop.Source {
			regex := `\b` + regexp.QuoteMeta(m[1]) + `["']?\s*[:=]\s*["']?([^"'\s,;}]+)`
			sources := []shop.Source{{Regex: regex}}
			// Several scripts may each have a "nonce". The first variable of this one tells them apart.
			if first := scriptVariable.FindStringSubmatch(script[:at[0]]); first != nil && isSafe(first[1]) {
				sources = append(sources, shop.Source{Regex: `(?s)` + first[1] + `\s*=.*?` + regex})
			}
			return sources
		}})
	}
}

var scriptVariable = regexp.MustCompile(`(?:var |let |const |window\.)(\w+)\s*=`)
