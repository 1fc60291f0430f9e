package gateway

import (
	"context"
	"fmt"
	"log/slog"
	"maps"
	"net/http"
	"strings"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/jsontree"
)

// HintHeader carries the sandbox's help, so that bodies hold only what the
// provider would send.
const HintHeader = "X-Sandbox-Hint"

// maxHint keeps the header within what proxies and clients accept.
const maxHint = 2000

func (c *Call) encode(reply Reply, out outcome) (*model.Message, error) {
	response := &model.Message{Status: reply.Status, Header: http.Header{}}
	maps.Copy(response.Header, reply.Header)
	if reply.JSON != nil {
		var err error
		response.Body, err = jsontree.Append(make([]byte, 0, 256), reply.JSON)
		if err != nil {
			return nil, err
		}
		response.Header.Set("Content-Type", "application/json")
	} else if reply.Text != "" {
		response.Body = model.Body(reply.Text)
		response.Header.Set("Content-Type", "text/plain; charset=utf-8")
	}
	if hint := c.hint(out); hint != "" {
		response.Header.Set(HintHeader, HeaderText(hint))
	}
	if c.api.Sign != nil {
		c.api.Sign(c, response, out.fault != nil && out.fault.BadSignature)
	}
	return response, nil
}

func (c *Call) hint(out outcome) string {
	var hints []string
	if out.refusal != nil {
		hints = append(hints, out.refusal.Hint)
	} else if out.fault != nil {
		hints = append(hints, "injected "+engine.DescribeRule(*out.fault))
	}
	for _, w := range c.warnings {
		hints = append(hints, "warning: "+w.Message)
	}
	return strings.Join(hints, "; ")
}

// HeaderText makes any text fit for a header: printable ASCII, of bounded length.
func HeaderText(text string) string {
	var safe strings.Builder
	for _, r := range text {
		switch {
		case safe.Len() >= maxHint:
			return safe.String() + "..."
		case r < ' ' || r > '~':
			fmt.Fprintf(&safe, `\u%04x`, r)
		default:
			safe.WriteRune(r)
		}
	}
	return safe.String()
}

// exchange is the call as the history keeps it: exact, except that credentials are redacted.
func (c *Call) exchange(out outcome) model.Exchange {
	if c.header == nil {
		c.header = maps.Clone(c.Request.Header)
		for _, name := range []string{"Authorization", "Proxy-Authorization", "Cookie"} {
			if values := c.header[name]; len(values) > 0 {
				c.header[name] = []string{redact(values[0])}
			}
		}
	}
	took := c.Engine().Now().Sub(c.start)
	if out.fault != nil {
		took += time.Duration(out.fault.Delay) // the call is recorded before its delay begins
	}
	exchange := model.Exchange{
		Request: model.Message{
			Method: c.Request.Method, URL: c.Request.URL.RequestURI(), Header: c.header, Body: c.Body, Signed: c.Signed,
		},
		Response: out.response,
		Millis:   float64(took.Microseconds()) / 1000,
	}
	if out.response == nil {
		exchange.Error = "the connection was dropped on purpose"
	}
	return exchange
}

func redact(credentials string) string {
	scheme, _, _ := strings.Cut(credentials, " ")
	if strings.EqualFold(scheme, "Bearer") || strings.EqualFold(scheme, "Basic") {
		return scheme + " [redacted]"
	}
	return "[redacted]"
}

// finish logs the call, and then answers it, so that whoever has the answer
// finds the call in the log.
func (c *Call) finish(w http.ResponseWriter, out outcome) {
	c.log(out)
	c.awaitResume()
	if out.fault != nil && out.fault.Delay > 0 {
		select {
		case <-time.After(time.Duration(out.fault.Delay)):
		case <-c.Request.Context().Done():
			c.noteHangUp()
		}
	}
	if out.response == nil {
		panic(http.ErrAbortHandler) // makes net/http drop the connection
	}
	maps.Copy(w.Header(), out.response.Header)
	w.WriteHeader(out.response.Status)
	_, _ = w.Write(out.response.Body) // a caller that has gone needs no answer
}

// noteHangUp shows on the timeline that the shop has a timeout, and how long it is.
func (c *Call) noteHangUp() {
	if c.payment == nil {
		return
	}
	waited := c.Engine().Now().Sub(c.start).Round(time.Millisecond)
	// The payment may have been dropped meanwhile, and then needs no note.
	_ = c.Engine().UpdatePayment(c.payment.ID, func(tx *engine.Tx, p *engine.Payment) error {
		tx.Note(p, model.EventHangUp, "The shop stopped waiting for the answer to %s after %s", c.Operation.ID, waited)
		return nil
	})
}

func (c *Call) log(out outcome) {
	entry := &model.Request{
		At: c.start.UTC(), Provider: c.api.Provider, Injected: out.fault != nil,
		Warnings: c.warnings, Exchange: c.exchange(out),
	}
	if c.Account != nil {
		entry.Account = c.Account.Name
	}
	if c.Operation != nil {
		entry.Operation, entry.Role = c.Operation.ID, c.Operation.Role
	}
	if c.payment != nil {
		entry.Payment = c.payment.ID
	}
	if r := out.refusal; r != nil {
		entry.Cause, entry.Hint, entry.Assumption = r.Cause, r.Hint, r.Assumption
	}
	c.gateway.Record(entry)
}

// Record puts a call into the request log and the process's log. The gateway
// records API calls by itself. A provider calls this for its hosted pages.
func (g *Gateway) Record(entry *model.Request) {
	g.Log.Add(entry)
	level, request := slog.LevelInfo, entry.Exchange.Request
	if entry.Cause != "" {
		level = slog.LevelWarn
		g.Engine.Announce(model.Change{
			Account: entry.Account, Provider: entry.Provider, Kind: model.ChangeRejected, Summary: entry.Hint,
		})
	}
	if entry.Cause == model.CauseInternal {
		level = slog.LevelError
	}
	ctx := context.Background()
	if !g.Engine.Logger.Enabled(ctx, level) {
		return
	}
	attrs := []slog.Attr{slog.String("provider", entry.Provider), slog.String("call", request.Method+" "+request.URL)}
	if response := entry.Exchange.Response; response != nil {
		attrs = append(attrs, slog.Int("status", response.Status))
	}
	if entry.Hint != "" {
		attrs = append(attrs, slog.String("hint", entry.Hint))
	}
	for _, w := range entry.Warnings {
		attrs = append(attrs, slog.String("warning", w.Message))
	}
	g.Engine.Logger.LogAttrs(ctx, level, "request", attrs...)
}
