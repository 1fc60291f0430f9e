package shop

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/httpclient"
)

const (
	// After this many of the hooks' requests in a row get no answer, the shop is down.
	silentRequests = 3
	// The pause doubles, so a hook is tried for nearly four seconds. That covers a reload.
	hookAttempts    = 5
	firstRetryPause = 250 * time.Millisecond
)

var (
	// ErrDown is wrapped by the error of a hook once the shop has stopped answering.
	ErrDown = errors.New("the shop has stopped answering")
	// ErrUnavailable is wrapped by the error of a hook that met a 502, 503 or 504 and
	// could not be completed. It does not mean that the shop refuses what was asked.
	ErrUnavailable = errors.New("the shop was unavailable")
	// ErrInDoubt is an ErrUnavailable of a hook that may have had its effect. The
	// order is then of no more use, but a new one may be.
	ErrInDoubt = fmt.Errorf("%w", ErrUnavailable)
)

// unavailable recognises what a proxy answers when the shop behind it does not.
func unavailable(e model.Exchange) bool {
	status := httpclient.Status(e)
	return status >= http.StatusBadGateway && status <= http.StatusGatewayTimeout
}

// call runs a hook, and runs it again while the shop is unavailable.
func (s *Shop) call(ctx context.Context, name string, hook Hook, session *Session, extra Values) (*call, error) {
	var halfDone *call // an earlier attempt that may have had its effect
	for attempt := 1; ; attempt++ {
		since := time.Now()
		c, err := s.callOnce(ctx, name, hook, session, extra)
		switch {
		case !unavailable(c.Exchange) && halfDone != nil && c.refused():
			// The shop may refuse only because it already has the order or the approval.
			return c, halfDone.outage(ErrInDoubt, "and the next try was refused with "+httpclient.Answer(c.Exchange))
		case err != nil || !unavailable(c.Exchange):
			return c, err
		case name != readOrder && session.ProviderFailed != nil && session.ProviderFailed(ctx, since):
			return c, nil
		case c.movesMoney():
			return c, c.outage(ErrInDoubt, "and was not repeated, since it may have moved money")
		case attempt == hookAttempts && s.isDown(ctx):
			return c, c.outage(ErrDown, "and so does the rest of the shop")
		case attempt == hookAttempts:
			return c, c.outage(ErrUnavailable, fmt.Sprintf("in %d tries", attempt))
		}
		if c.changed {
			halfDone = c
		}
		if httpclient.Throttled(c.Exchange) {
			s.client.SlowDown(httpclient.Call{Hook: true}, c.Exchange)
		}
		if name == startOrder {
			session.Jar = httpclient.NewJar() // The old cart may hold the goods already.
		}
		select {
		case <-time.After(s.retryPause << (attempt - 1)):
		case <-ctx.Done():
			return c, context.Cause(ctx)
		}
	}
}

// movesMoney reports whether running the hook twice could refund or charge twice.
func (c *call) movesMoney() bool {
	return c.hook == ActionRefund || c.shop.isOwnAction(c.hook) || c.hook == startOrder && c.all.Text("kind") == ActionBarcode
}

func (c *call) outage(kind error, detail string) error {
	return fmt.Errorf("%w: %s, %s, answered %s, %s", kind, c.title(), c.lastRequest(), httpclient.Answer(c.Exchange), detail)
}

// isDown tells a shop that is gone from one of which a single hook fails.
func (s *Shop) isDown(ctx context.Context) bool {
	probe := s.probe.Load()
	if probe == nil {
		probe = &httpclient.Call{Hook: true, Message: model.Message{Method: http.MethodGet, URL: s.config.URL}}
	}
	e, _ := s.client.Do(ctx, *probe)
	return unavailable(e)
}

// send makes one of a hook's requests, and notices when the shop is silent. Commands
// do not come through here, because a slow command says nothing about the shop.
func (c *call) send(ctx context.Context, request httpclient.Call) (model.Exchange, error) {
	isGet := request.Message.Method == http.MethodGet
	c.changed = c.changed || !isGet
	e, err := c.shop.client.Do(ctx, request)
	if isGet && httpclient.Acknowledged(e) && (c.hook == readOrder || c.hook == askCapabilities) {
		c.shop.probe.CompareAndSwap(nil, &request)
	}
	_, unreached := errors.AsType[*httpclient.UnreachedError](err)
	if e.Response != nil || !unreached && !errors.Is(err, httpclient.ErrNoAnswer) {
		// Even a shop that hangs up is still there.
		c.shop.silent.Store(0)
	} else if ctx.Err() == nil && c.shop.silent.Add(1) >= silentRequests {
		err = fmt.Errorf("%w: %w", ErrDown, err)
	}
	return e, err
}

// CheckUp gives ErrDown if the shop's gateway now turns every request away.
func (s *Shop) CheckUp(ctx context.Context) error {
	if s.isDown(ctx) {
		return fmt.Errorf("%w: its gateway answers every request with an error", ErrDown)
	}
	return nil
}
