package draft

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"

	"github.com/PuerkitoBio/goquery"

	"paysandbox/internal/conformance/shop"
)

var (
	// An id or a class with a digit is likely to differ from one order or release to the next.
	steadyName = regexp.MustCompile(`^[A-Za-z_][A-Za-z_-]*$`)
	plainLabel = regexp.MustCompile(`^[\pL ,:]{2,40}$`)
	// The part of a link before its first id.
	steadyLink = regexp.MustCompile(`^(?:https?://[^/]+)?((?:/[a-z_.-]{1,19})*(?:/?\?[a-z_]+=|/|$))`)
)

func cssSources(element *goquery.Selection, attribute string) []shop.Source {
	const most = 6
	var sources []shop.Source
	page := element.Parents().Last()
	for _, selector := range selectors(element) {
		// Another element may happen to hold the same value, as a subtotal can.
		if len(sources) < most && page.FindMatcher(goquery.Single(selector)).IsSelection(element) {
			sources = append(sources, shop.Source{CSS: selector, Attr: attribute})
		}
	}
	return sources
}

// selectors gives those that may find an element, the ones that a person would choose first.
func selectors(element *goquery.Selection) []string {
	all := ownSelectors(element)
	tag := goquery.NodeName(element)
	if tag == "option" {
		all = nil
		for _, list := range selectors(element.Closest("select")) {
			all = append(all, list+" option[selected]")
		}
		return all
	}
	if len(element.Nodes) == 0 || !steadyName.MatchString(strings.TrimRight(tag, "123456")) {
		return all
	}
	if label := labelOf(element); label != "" {
		all = append(all, fmt.Sprintf("%s:contains(%q) + %s", goquery.NodeName(element.Prev()), label, tag))
	}
	// The rest go by the element's place below the nearest one that has a name.
	path := place(element)
	for _, ancestor := range element.Parents().EachIter() {
		names := ownSelectors(ancestor)
		if ancestor.Is("main, body, head") {
			names = append(names, goquery.NodeName(ancestor))
		}
		for _, name := range names {
			all = append(all, name+" "+tag, name+" > "+path)
		}
		path = place(ancestor) + " > " + path
	}
	return all
}

func place(element *goquery.Selection) string {
	tag := goquery.NodeName(element)
	if !isSafe(tag) || strings.ContainsAny(tag, ".:") {
		return "*"
	}
	if earlier := element.PrevAllFiltered(tag).Length(); earlier > 0 {
		return fmt.Sprintf("%s:nth-of-type(%d)", tag, earlier+1)
	}
	return tag
}

// ownSelectors go by the element's attributes alone.
func ownSelectors(element *goquery.Selection) []string {
	var all []string
	tag := goquery.NodeName(element)
	if id := element.AttrOr("id", ""); steadyName.MatchString(id) {
		all = append(all, "#"+id)
	}
	for _, attribute := range []string{"name", "data-testid", "itemprop"} {
		if value := element.AttrOr(attribute, ""); isSafe(value) {
			all = append(all, fmt.Sprintf("%s[%s=%q]", tag, attribute, value))
		}
	}
	for class := range strings.FieldsSeq(element.AttrOr("class", "")) {
		if steadyName.MatchString(class) {
			all = append(all, "."+class)
		}
	}
	for _, attribute := range []string{"href", "action"} {
		if m := steadyLink.FindStringSubmatch(element.AttrOr(attribute, "")); m != nil && len(m[1]) > 1 {
			all = append(all, fmt.Sprintf("%s[%s*=%q]", tag, attribute, m[1]))
		}
	}
	for _, node := range element.Nodes {
		for _, attribute := range node.Attr {
			if strings.HasPrefix(attribute.Key, "data-") && steadyName.MatchString(attribute.Key) {
				all = append(all, "["+attribute.Key+"]")
			}
		}
	}
	return all
}

// labelOf gives the heading beside a table's cell or a list's definition, or "".
func labelOf(element *goquery.Selection) string {
	label := strings.TrimSpace(element.PrevFiltered("th, dt").Text())
	if !plainLabel.MatchString(label) {
		return ""
	}
	return label
}

// nameOf gives the words with which a page names an element.
func nameOf(element *goquery.Selection) string {
	if element.Is("option") {
		element = element.Closest("select")
	}
	own := func(e *goquery.Selection) string {
		words := []string{e.AttrOr("id", ""), e.AttrOr("name", ""), e.AttrOr("data-testid", ""), e.AttrOr("class", ""), labelOf(e)}
		return strings.Join(strings.Fields(strings.Join(words, " ")), " ")
	}
	name := cmp.Or(own(element), own(element.Parent()))
	// In a table, it is often the row that says what a cell holds.
	if row := element.Closest("tr"); row.Length() > 0 {
		name = strings.TrimSpace(name + " " + row.AttrOr("class", ""))
	}
	return name
}
