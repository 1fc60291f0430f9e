package sandboxtest

import (
	"bytes"
	"cmp"
	"net/http"
	"net/url"

	"github.com/PuerkitoBio/goquery"
)

// Page is a hosted page, or a redirect that leaves the sandbox.
type Page struct {
	Response
	*goquery.Document
	sandbox *Sandbox
	address *url.URL
}

// Open fetches a page of the sandbox.
func (s *Sandbox) Open(path string) *Page {
	s.t.Helper()
	return s.browse(http.MethodGet, path, nil)
}

func (s *Sandbox) browse(method, path string, form url.Values) *Page {
	s.t.Helper()
	resp := s.Do(method, path, form.Encode(), "Content-Type", "application/x-www-form-urlencoded")
	base, err := url.Parse(s.URL)
	s.check(err)
	address, err := base.Parse(path)
	s.check(err)
	if next, err := address.Parse(resp.Header.Get("Location")); err == nil && resp.Status/100 == 3 && next.Host == base.Host {
		return s.Open(next.String())
	}
	document, err := goquery.NewDocumentFromReader(bytes.NewReader(resp.Body))
	s.check(err)
	return &Page{resp, document, s, address}
}

// Name is the page's data-page.
func (p *Page) Name() string { return p.Find("main").AttrOr("data-page", "") }

// Form returns what the form of a button would send, with examples in its empty
// inputs, and where to.
func (p *Page) Form(button string) (action string, values url.Values) {
	p.t.Helper()
	pressed := p.Find(button).First()
	if pressed.Length() == 0 {
		p.t.Fatalf("the page %s has no %s: %s", p.Name(), button, p.Find("main").Text())
	}
	form, values := pressed.Closest("form"), url.Values{}
	inputs := form.Find("input[name]").Not("[type=radio]:not([checked])")
	inputs.AddSelection(pressed.Filter("[name]")).Each(func(_ int, input *goquery.Selection) {
		values.Add(input.AttrOr("name", ""), cmp.Or(input.AttrOr("value", ""), input.AttrOr("data-example", "")))
	})
	target, err := p.address.Parse(form.AttrOr("action", ""))
	p.sandbox.check(err)
	return target.String(), values
}

// Press submits the form of a button, after changes given as name and value pairs.
func (p *Page) Press(button string, changes ...string) *Page {
	p.t.Helper()
	action, values := p.Form(button)
	for i := 0; i < len(changes); i += 2 {
		values.Set(changes[i], changes[i+1])
	}
	return p.sandbox.browse(http.MethodPost, action, values)
}

// Next presses the button that goes forward.
func (p *Page) Next(changes ...string) *Page {
	p.t.Helper()
	return p.Press("[data-step=next]", changes...)
}
