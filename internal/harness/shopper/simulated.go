package shopper

import (
	"bytes"
	"context"
	"fmt"
	"net/http"
	"net/url"

	"github.com/PuerkitoBio/goquery"

	"paysandbox/internal/harness/result"
	"paysandbox/internal/harness/web"
	"paysandbox/internal/model"
)

// No checkout is this long, so a walk that gets there is going in circles.
const maxRequests = 40

// Simulated is a Shopper without a browser: it reads the pages' forms and posts them.
type Simulated struct {
	Client *web.Client // for the sandbox
	Site   Site
}

// Walk implements Shopper.
func (s Simulated) Walk(ctx context.Context, visit Visit) (Stop, error) {
	var stop Stop
	call := web.Call{
		From: result.Shopper, To: result.Provider, Label: "open the payment page", Jar: web.NewJar(), Trace: visit.Trace,
		Message: model.Message{Method: http.MethodGet, URL: visit.URL},
	}
	for range maxRequests {
		at, err := url.Parse(call.Message.URL)
		if err != nil {
			return stop, err
		}
		if !s.Site.holds(at) {
			stop.Return = &call.Message
			return stop, nil
		}
		exchange, err := s.Client.Do(ctx, call)
		if err != nil {
			return stop, fmt.Errorf("opening the hosted page %s: %w", at, err)
		}
		if next, target := web.Redirect(call.Message, exchange.Response); target != nil {
			call.Message, call.Label = next, "open the next page"
			continue
		}
		doc, err := goquery.NewDocumentFromReader(bytes.NewReader(exchange.Response.Body))
		if err != nil {
			return stop, fmt.Errorf("reading the hosted page %s: %w", at, err)
		}
		stop.Page = readPage(doc, at, exchange.Response.Status)
		if stop.Page.Status >= http.StatusBadRequest {
			return stop, nil
		}
		move := visit.Route(stop.Page)
		if move.Step == "" {
			return stop, nil
		}
		if call.Message, err = web.Press(doc, at, web.WithAttr(doc.Selection, "data-step", move.Step), move.Fields); err != nil {
			return stop, fmt.Errorf("pressing data-step=%q on the hosted page %q: %w", move.Step, stop.Page.Name, err)
		}
		call.Label = fmt.Sprintf("press %s on the %s page", move.Step, stop.Page.Name)
	}
	return stop, fmt.Errorf("the hosted pages go in circles, at %q: %s", stop.Page.Name, web.Excerpt(stop.Page.Text))
}

func readPage(doc *goquery.Document, at *url.URL, status int) Page {
	main := doc.Find("main")
	if main.Length() == 0 {
		main = doc.Selection
	}
	return Page{
		Name: main.AttrOr("data-page", ""), URL: at.String(), Status: status, Text: main.Text(),
		Steps: doc.Find("[data-step]").Map(func(_ int, s *goquery.Selection) string { return s.AttrOr("data-step", "") }),
	}
}
