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
	"paysandbox/internal/conformance/wait"
)

// A provider retries, so a shop may turn a genuine callback away while it is busy.
const (
	genuineAttempts = 3
	retryPause      = 100 * time.Millisecond
)

// Build has the sandbox build a message about the order's payment.
func (d *Driver) Build(ctx context.Context, o *Order, spec model.MessageSpec) (model.BuiltMessage, error) {
	if spec.Channel == model.ChannelReturn && o.CannotReturn != nil {
		return model.BuiltMessage{}, o.CannotReturn
	}
	if err := d.Env.Provider.Open(ctx, d, o); err != nil {
		return model.BuiltMessage{}, err
	}
	built, err := d.Env.Sandbox.BuildMessage(ctx, o.Payment, spec)
	if err != nil {
		return built, fmt.Errorf("having the sandbox build a message: %w", err)
	}
	return built, nil
}

// call says how a message travels on a channel. A return comes from the order's
// shopper, with their cookies. A callback comes from a server, with none.
func (d *Driver) call(o *Order, channel, label string, message model.Message) httpclient.Call {
	call := httpclient.Call{From: result.Harness, To: result.Shop, Label: label, Message: message, Trace: o.Trace}
	if channel == model.ChannelReturn {
		call.From = result.Shopper
		call.Jar = o.Jar
		call.CrossSite = true
		call.Message.Header = d.browserHeader(message)
		d.mu.Lock()
		defer d.mu.Unlock()
		d.returned = true
	}
	return call
}

// browserHeader adds the headers by which frameworks refuse a cross-site request.
func (d *Driver) browserHeader(message model.Message) http.Header {
	header := http.Header{"Accept": {"text/html,*/*;q=0.8"}, "Sec-Fetch-Site": {"cross-site"}, "Sec-Fetch-Mode": {"navigate"}}
	if sandbox, err := url.Parse(d.Env.Sandbox.BaseURL); err == nil && message.Method == http.MethodPost {
		header.Set("Origin", sandbox.Scheme+"://"+sandbox.Host)
	}
	maps.Copy(header, message.Header)
	return header
}

// send gives an error only if the shop was not reached. A shopper follows
// redirects, and a provider does not.
func (d *Driver) send(ctx context.Context, call httpclient.Call) (model.Exchange, error) {
	send := d.Env.Client.Do
	if call.From == result.Shopper {
		send = d.Env.Client.Follow
	}
	exchange, err := send(ctx, call)
	if _, unreached := errors.AsType[*httpclient.UnreachedError](err); unreached {
		return exchange, fmt.Errorf("the %s could not be sent to %q: %w", call.Label, exchange.Request.URL, err)
	}
	return exchange, nil
}

func (d *Driver) sendReturn(ctx context.Context, o *Order, label string, message model.Message) error {
	if o.CannotReturn != nil {
		return o.CannotReturn
	}
	exchange, err := d.send(ctx, d.call(o, model.ChannelReturn, label, message))
	if err != nil {
		return err
	}
	o.Landing = &exchange
	return nil
}

// SendUntrusted sends a message that the shop should not act on. A dishonest
// shopper needs no browser, so their return has all their cookies and is not
// marked as cross-site.
func (d *Driver) SendUntrusted(ctx context.Context, o *Order, channel, label string, message model.Message) error {
	call := d.call(o, channel, label, message)
	call.Message = message
	call.CrossSite = false
	exchange, err := d.send(ctx, call)
	// A proxy's 502 may mean that the shop never saw the message.
	for attempt := 1; err == nil && httpclient.Status(exchange) == http.StatusBadGateway && attempt < genuineAttempts; attempt++ {
		if err := wait.Pause(ctx, time.Duration(attempt)*retryPause); err != nil {
			return err
		}
		exchange, err = d.send(ctx, call)
	}
	o.UntrustedAnswers = append(o.UntrustedAnswers, exchange)
	return err
}

// SendWithRetries sends a genuine callback, and again if the shop seems only to be busy.
func (d *Driver) SendWithRetries(ctx context.Context, o *Order, label string, message model.Message) error {
	return d.sendWhileBusy(ctx, o, d.call(o, model.ChannelCallback, label, message))
}

func (d *Driver) sendWhileBusy(ctx context.Context, o *Order, call httpclient.Call) error {
	for attempt := 1; ; attempt++ {
		exchange, err := d.send(ctx, call)
		if err != nil {
			return err
		}
		o.Answers = append(o.Answers, exchange)
		status := httpclient.Status(exchange)
		busy := status >= http.StatusInternalServerError || status == http.StatusConflict
		if !busy || attempt == genuineAttempts {
			return nil
		}
		if err := wait.Pause(ctx, time.Duration(attempt)*retryPause); err != nil {
			return err
		}
	}
}
