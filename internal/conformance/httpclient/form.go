package httpclient

import (
	"cmp"
	"errors"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/PuerkitoBio/goquery"

	"paysandbox/internal/api/model"
)

// Press gives the request that a browser makes for a link, a button or a form of
// the page doc, whose URL is at. The typed values replace those in the form.
func Press(doc *goquery.Document, at *url.URL, button *goquery.Selection, typed map[string]string) (model.Message, error) {
	if href, ok := button.Attr("href"); ok {
		target, err := at.Parse(href)
		if err != nil {
			return model.Message{}, err
		}
		return model.Message{Method: http.MethodGet, URL: target.String()}, nil
	}
	form := button.Closest("form")
	if id, ok := button.Attr("form"); ok {
		form = WithAttr(doc.Selection, "id", id)
	}
	if form.Length() == 0 {
		return model.Message{}, errors.New("it is neither a link nor part of a form")
	}
	if form.IsSelection(button) {
		button = form.Find("button:not([type=button], [type=reset]), input[type=submit]").First()
	}
	target, err := at.Parse(button.AttrOr("formaction", form.AttrOr("action", "")))
	if err != nil {
		return model.Message{}, err
	}
	encoded := encode(form, button, typed)
	if !strings.EqualFold(button.AttrOr("formmethod", form.AttrOr("method", "")), http.MethodPost) {
		target.RawQuery = encoded
		return model.Message{Method: http.MethodGet, URL: target.String()}, nil
	}
	return model.Message{
		Method: http.MethodPost, URL: target.String(), Body: model.Body(encoded),
		Header: http.Header{"Content-Type": {"application/x-www-form-urlencoded"}},
	}, nil
}

// WithAttr finds the first element whose attribute has exactly this value.
func WithAttr(within *goquery.Selection, name, value string) *goquery.Selection {
	return allWithAttr(within, name, value).First()
}

func allWithAttr(within *goquery.Selection, name, value string) *goquery.Selection {
	return within.Find("[" + name + "]").FilterFunction(func(_ int, s *goquery.Selection) bool {
		return s.AttrOr(name, "") == value
	})
}

// encode keeps the fields in the page's order, as a browser does.
func encode(form, button *goquery.Selection, typed map[string]string) string {
	var pairs []string
	add := func(name, value string) { pairs = append(pairs, url.QueryEscape(name)+"="+url.QueryEscape(value)) }
	for _, field := range form.Find("input[name], select[name], textarea[name]").Not("[disabled]").EachIter() {
		name := field.AttrOr("name", "")
		if _, replaced := typed[name]; replaced {
			continue
		}
		if value, sent := valueOf(form, field); sent {
			add(name, value)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(typed)) {
		add(name, typed[name])
	}
	name, named := button.Attr("name")
	if _, replaced := typed[name]; named && !replaced {
		add(name, button.AttrOr("value", ""))
	}
	return strings.Join(pairs, "&")
}

// valueOf gives what a field holds once the shopper has filled in what is required.
func valueOf(form, field *goquery.Selection) (value string, sent bool) {
	example := field.AttrOr("data-example", "")
	switch cmp.Or(field.AttrOr("type", ""), goquery.NodeName(field)) {
	case "submit", "button", "reset", "image", "file":
		return "", false
	case "checkbox":
		return field.AttrOr("value", "on"), field.Is("[checked], [required]")
	case "radio":
		group := allWithAttr(form, "name", field.AttrOr("name", "")).Filter("input")
		firstOfRequired := !group.Is("[checked]") && group.Is("[required]") && group.First().IsSelection(field)
		return field.AttrOr("value", "on"), field.Is("[checked]") || firstOfRequired
	case "select":
		option := field.Find("option[selected]")
		if option.Length() == 0 {
			option = field.Find("option")
		}
		return cmp.Or(option.First().AttrOr("value", option.First().Text()), example), true
	case "textarea":
		return cmp.Or(field.Text(), example), true
	}
	return cmp.Or(field.AttrOr("value", ""), example), true
}
