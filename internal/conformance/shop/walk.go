package shop

import (
	"context"
	"net/url"

	"github.com/PuerkitoBio/goquery"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/httpclient"
)

// Walk runs steps one at a time, as a hook would. It is for writing a hook,
// where each step depends on what the one before has brought.
type Walk struct{ call *call }

// Walk starts one with the session's cookies and values.
func (s *Shop) Walk(name string, session *Session) *Walk { return &Walk{s.newCall(name, session, nil)} }

// Values are what the walk was given and has found. The caller may add to them.
func (w *Walk) Values() Values { return w.call.all }

// Step makes a request. An error status is an answer, not an error.
func (w *Walk) Step(ctx context.Context, step Step) (Page, error) {
	if err := w.call.step(ctx, step); err != nil {
		return Page{}, err
	}
	return Page{w.call.pages[step.As]}, nil
}

// Page is what a request led to.
type Page struct{ page *page }

// RecordedPage makes a Page of a request's exchange and those of its redirects, the last of which was with at.
func RecordedPage(at *url.URL, chain []model.Exchange) Page {
	jar := httpclient.NewJar()
	for _, e := range chain {
		jar.Store(at, e.Response.Header)
	}
	return Page{&page{chain: chain, at: at, jar: jar}}
}

// Chain gives the request's exchange, and one for each redirect that was followed.
func (p Page) Chain() []model.Exchange { return p.page.chain }

// Last gives the last of those.
func (p Page) Last() model.Exchange { return p.page.last() }

// URL is where the redirects ended.
func (p Page) URL() *url.URL { return p.page.at }

// Body is that of the last answer.
func (p Page) Body() []byte { return p.page.body() }

// Document is the body, read as HTML.
func (p Page) Document() *goquery.Document { return p.page.document() }

// Find gives what a source without placeholders finds, or "".
func (p Page) Find(source Source) string {
	found, _ := Step{Extract: map[string]Source{"value": source}}.extract(p.page, &filler{}) // a mistake finds nothing
	return found.Text("value")
}
