package shopper

import (
	"context"
	"fmt"
	"net/http"
	"net/url"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/result"
)

// Simulated is a Shopper without a browser: it reads the pages' forms and posts them.
type Simulated struct {
	Client *httpclient.Client // for the sandbox
	Site   Site
}

// Walk implements Shopper.
func (s Simulated) Walk(ctx context.Context, visit Visit) (Stop, error) {
	var stop Stop
	call := httpclient.Call{
		From: result.Shopper, To: result.Provider, Label: labelOpen, Jar: httpclient.NewJar(), Trace: visit.Trace,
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
		if next, target := httpclient.Redirect(call.Message, exchange.Response); target != nil {
			call.Message, call.Label = next, labelNext
			continue
		}
		page, doc, err := readPage(exchange.Response, at)
		stop.Page = page
		if err != nil || page.Status >= http.StatusBadRequest {
			return stop, err
		}
		move := visit.Route(stop.Page)
		if move.Step == "" {
			return stop, nil
		}
		button := httpclient.WithAttr(doc.Selection, "data-step", move.Step)
		call.Message, err = httpclient.Press(doc, at, button, move.Fields)
		if err != nil {
			return stop, fmt.Errorf("pressing data-step=%q on the hosted page %q: %w", move.Step, stop.Page.Name, err)
		}
		call.Label = pressLabel(move, stop.Page)
	}
	return stop, fmt.Errorf("the hosted pages go in circles, at %q: %s", stop.Page.Name, httpclient.Excerpt(stop.Page.Text))
}
