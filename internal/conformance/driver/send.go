package driver

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/result"
)

// A provider retries, so a shop may turn a genuine callback away while it is busy.
const (
	genuineAttempts = 3
	retryPause      = 100 * time.Millisecond
)

// Build has the sandbox build a message about the order's payment.
func (w *World) Build(ctx context.Context, o *Order, spec model.MessageSpec) (model.BuiltMessage, error) {
	if o.Payment == "" {
		if err := w.Provider.Open(ctx, w, o); err != nil {
			return model.BuiltMessage{}, err
		}
	}
	built, err := w.Sandbox.BuildMessage(ctx, o.Payment, spec)
	if err != nil {
		return built, fmt.Errorf("having the sandbox build a message: %w", err)
	}
	return built, nil
}

// Call says how a message travels on a channel: a return comes from the order's
// shopper, with their cookies, and a callback from a server, with none.
func (w *World) Call(o *Order, channel, label string, message model.Message) httpclient.Call {
	call := httpclient.Call{From: result.Harness, To: result.Shop, Label: label, Message: message, Trace: o.Trace}
	if channel == model.ChannelReturn {
		call.From, call.Jar, call.CrossSite = result.Shopper, o.Jar, true
		call.Message.Header = w.browserHeader(message)
		w.mu.Lock()
		defer w.mu.Unlock()
		w.returned = true
	}
	return call
}

// browserHeader adds what frameworks go by to refuse a cross-site request.
func (w *World) browserHeader(message model.Message) http.Header {
	header := http.Header{"Accept": {"text/html,*/*;q=0.8"}, "Sec-Fetch-Site": {"cross-site"}, "Sec-Fetch-Mode": {"navigate"}}
	if sandbox, err := url.Parse(w.Sandbox.BaseURL); err == nil && message.Method == http.MethodPost {
		header.Set("Origin", sandbox.Scheme+"://"+sandbox.Host)
	}
	maps.Copy(header, message.Header)
	return header
}

// Send sends a message to the shop. A return follows redirects, and a callback
// does not. It is an error only if the shop was not reached.
func (w *World) Send(ctx context.Context, o *Order, channel, label string, message model.Message) (model.Exchange, error) {
	exchange, err := w.send(ctx, w.Call(o, channel, label, message))
	if err == nil && channel == model.ChannelReturn {
		o.Landing = &exchange
	}
	return exchange, err
}

// Smuggle sends a message that the shop should not act on. A dishonest shopper
// needs no browser, so their return has all their cookies and no cross-site mark.
func (w *World) Smuggle(ctx context.Context, o *Order, channel, label string, message model.Message) error {
	call := w.Call(o, channel, label, message)
	call.Message, call.CrossSite = message, false
	exchange, err := w.send(ctx, call)
	o.Refusals = append(o.Refusals, exchange)
	return err
}

func (w *World) send(ctx context.Context, call httpclient.Call) (model.Exchange, error) {
	send := w.Web.Do
	if call.From == result.Shopper {
		send = w.Web.Follow
	}
	exchange, err := send(ctx, call)
	if _, unreached := errors.AsType[*httpclient.UnreachedError](err); unreached {
		return exchange, fmt.Errorf("the %s could not be sent to %q: %w", call.Label, exchange.Request.URL, err)
	}
	return exchange, nil
}

// Forge builds and sends a message that the shop should not act on.
func (w *World) Forge(ctx context.Context, o *Order, label string, spec model.MessageSpec) error {
	built, err := w.Build(ctx, o, spec)
	if err != nil {
		return err
	}
	return w.Smuggle(ctx, o, spec.Channel, label, built.Request)
}

// Announce builds a genuine callback and delivers it.
func (w *World) Announce(ctx context.Context, o *Order, label string, spec model.MessageSpec) error {
	built, err := w.Build(ctx, o, spec)
	if err != nil {
		return err
	}
	o.Callback = &built
	return w.Deliver(ctx, o, label, built.Request)
}

// Deliver sends a genuine callback, and again if the shop seems only to be busy.
func (w *World) Deliver(ctx context.Context, o *Order, label string, message model.Message) error {
	for attempt := 1; ; attempt++ {
		exchange, err := w.Send(ctx, o, model.ChannelCallback, label, message)
		if err != nil {
			return err
		}
		o.Answers = append(o.Answers, exchange)
		status := httpclient.Status(exchange)
		busy := status >= http.StatusInternalServerError || status == http.StatusTooManyRequests || status == http.StatusConflict
		if !busy || attempt == genuineAttempts {
			return nil
		}
		if err := pause(ctx, time.Duration(attempt)*retryPause); err != nil {
			return err
		}
	}
}

// Return has the shopper press "back to merchant".
func (w *World) Return(ctx context.Context, o *Order) error {
	message, err := w.Leave(ctx, o)
	if err == nil {
		_, err = w.Send(ctx, o, model.ChannelReturn, "return", message)
	}
	return err
}
