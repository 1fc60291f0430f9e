package shopper

import (
	"context"
	"fmt"
	"net/http"
	"net/url"
	"sync/atomic"

	"github.com/chromedp/cdproto/fetch"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/result"
)

// arrival is where a navigation ended: on a hosted page, or on the way to the shop.
type arrival struct {
	page    Page
	leaving *model.Message
	err     error
}

// relay makes one walk's requests in the browser's place. That way they are
// recorded, trust the same CAs as the rest of the run, and never reach the shop.
type relay struct {
	*Browser
	jar      *httpclient.Jar
	trace    *httpclient.Trace
	label    atomic.Pointer[string] // of the next navigation
	arrivals chan arrival
	done     chan struct{}
}

// startRelay relays until ctx ends.
func startRelay(ctx context.Context, b *Browser, trace *httpclient.Trace) *relay {
	r := &relay{
		Browser: b, jar: httpclient.NewJar(), trace: trace,
		arrivals: make(chan arrival, maxRequests), done: make(chan struct{}),
	}
	r.label.Store(new(labelOpen))
	requests := chromedp.Events(ctx, fetch.RequestPaused)
	go func() {
		defer close(r.done)
		for request, err := range requests {
			if err != nil {
				return
			}
			answer, arrived := r.carry(ctx, request.Request, request.ResourceType == network.ResourceTypeDocument)
			// The browser may have given the request up meanwhile, which is no fault.
			_, _ = chromedp.Call(ctx, fetch.FulfillRequest, fulfilment(request.RequestID, answer))
			if arrived != nil {
				select {
				case r.arrivals <- *arrived:
				case <-ctx.Done():
				}
			}
		}
	}()
	return r
}

// carry gives the answer to a request. A 204 leaves the browser where it is.
func (r *relay) carry(ctx context.Context, request *network.Request, navigation bool) (*model.Message, *arrival) {
	stay := &model.Message{Status: http.StatusNoContent}
	message := messageOf(request)
	at, err := url.Parse(message.URL)
	call := httpclient.Call{Message: message, Jar: r.jar}
	switch away := err != nil || !r.site.holds(at); {
	case away && navigation:
		// The scenario sends it to the shop, and adds the cookies and the browser's headers itself.
		message.Header = http.Header{}
		if len(message.Body) > 0 {
			message.Header["Content-Type"] = call.Message.Header["Content-Type"]
		}
		return stay, &arrival{leaving: &message}
	case away:
		return stay, nil
	case navigation:
		call.From, call.To, call.Trace = result.Shopper, result.Provider, r.trace
		call.Label = *r.label.Swap(new(labelNext))
	}
	exchange, err := r.client.Do(ctx, call)
	if err != nil {
		return stay, &arrival{err: fmt.Errorf("opening %s: %w", at, err)}
	}
	if _, target := httpclient.Redirect(message, exchange.Response); target != nil || !navigation {
		return exchange.Response, nil
	}
	page, _, err := readPage(exchange.Response, at)
	return exchange.Response, &arrival{page: page, err: err}
}

func messageOf(request *network.Request) model.Message {
	m := model.Message{Method: request.Method, URL: request.URL, Header: http.Header{}}
	for name, value := range request.Headers {
		m.Header.Set(name, fmt.Sprint(value))
	}
	m.Header.Del("Cookie") // A tab serves many shoppers in turn, so cookies come from the walk's jar.
	for _, part := range request.PostDataEntries {
		m.Body = append(m.Body, part.Bytes...)
	}
	return m
}

func fulfilment(id fetch.RequestID, answer *model.Message) fetch.FulfillRequestParams {
	params := fetch.FulfillRequestParams{RequestID: id, ResponseCode: int64(answer.Status), Body: answer.Body}
	for name, values := range answer.Header {
		for _, value := range values {
			params.ResponseHeaders = append(params.ResponseHeaders, &fetch.HeaderEntry{Name: name, Value: value})
		}
	}
	return params
}
