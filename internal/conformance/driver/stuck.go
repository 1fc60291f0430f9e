package driver

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/result"
)

// Laravel's answer to a missing CSRF token.
const statusPageExpired = 419

// isShutOut recognises the answers of a login, a CSRF check or a missing route,
// which keep a callback from its handler.
func isShutOut(e model.Exchange) bool {
	status := httpclient.Status(e)
	return status/100 == 3 || slices.Contains([]int{
		http.StatusUnauthorized, http.StatusForbidden, http.StatusNotFound, http.StatusMethodNotAllowed, statusPageExpired,
	}, status)
}

// clues are what the messages about an order tell of why it is stuck.
type clues struct {
	facts   []string
	refused bool   // a callback or a call got no 2xx
	shutOut bool   // the last callback never reached its handler
	guess   string // the sandbox choice that a refusal rests on
}

func (c *clues) note(format string, args ...any) {
	if fact := fmt.Sprintf(format, args...); !slices.Contains(c.facts, fact) {
		c.facts = append(c.facts, fact)
	}
}

func findClues(o *Order, payment model.PaymentDetail) clues {
	var c clues
	for _, event := range payment.Timeline {
		e := event.Exchange
		switch {
		case e == nil || event.Injected:
		case event.Kind == model.EventCallback:
			c.note("the %s callback got %s", event.State, httpclient.Answer(*e))
			c.refused = c.refused || !httpclient.Acknowledged(*e)
			c.shutOut = isShutOut(*e)
		case event.Kind == model.EventRequest && !httpclient.Acknowledged(*e):
			c.note("the shop's %s %s got %s", e.Request.Method, e.Request.URL, httpclient.Answer(*e))
			c.refused = true
			c.guess += event.Assumption
		}
	}
	for _, answer := range o.Answers {
		c.note("the harness's genuine callback got %s", httpclient.Answer(answer))
		c.refused = c.refused || !httpclient.Acknowledged(answer)
	}
	return c
}

// GiveUp is the verdict on an order that will get no further. It adds to the
// complaint what the timeline knows of its cause.
func (d *Driver) GiveUp(ctx context.Context, o *Order, complaint string) error {
	if d.Options.Blocked {
		return fmt.Errorf("%w: %s", ErrBlocked, complaint)
	}
	if o.Payment == "" {
		return result.Stuck("%s", complaint)
	}
	payment, err := d.PaymentOf(ctx, o)
	if err != nil {
		return err
	}
	clues := findClues(o, payment)
	state := fmt.Sprintf("at %s the payment is %s", d.Env.Profile.Title, payment.State)
	complaint = strings.Join(append([]string{complaint, state}, clues.facts...), "; ")
	if clues.guess != "" {
		return fmt.Errorf("%s; that refusal rests on a sandbox choice: %s", complaint, clues.guess)
	}
	// If no order gets paid at all, nothing that is special about this one can excuse it.
	if reason := d.Env.Provider.WarnOnlyReason(payment); reason != "" && !d.Options.Diagnosing {
		return result.Warn("%s; %s", complaint, reason)
	}
	if clues.shutOut && d.Options.ShutOutFails {
		return result.Fail("%s", complaint)
	}
	if !clues.refused && !o.isCanary && d.Options.Diagnosing {
		complaint += "; if the shop is meant to take longer, raise --timeout"
	}
	return &result.Verdict{Kind: result.KindStuck, Message: complaint, Refused: clues.refused}
}
