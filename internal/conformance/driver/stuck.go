package driver

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/catalog"
	"paysandbox/internal/conformance/httpclient"
)

// Laravel's answer to a missing CSRF token.
const statusPageExpired = 419

// shutOut knows the answers of a login, a CSRF check or a missing route, which
// keep a callback from its handler.
func shutOut(e model.Exchange) bool {
	status := httpclient.Status(e)
	return status/100 == 3 || slices.Contains([]int{
		http.StatusUnauthorized, http.StatusForbidden, http.StatusNotFound, http.StatusMethodNotAllowed, statusPageExpired,
	}, status)
}

// GiveUp is the verdict on an order that will get no further. It adds to the
// complaint what the timeline knows of its cause.
func (w *World) GiveUp(ctx context.Context, o *Order, complaint string) error {
	if w.Blocker != "" {
		return fmt.Errorf("%w: %s", ErrBlocked, complaint)
	}
	if o.Payment == "" {
		return Stuck("%s", complaint)
	}
	payment, err := w.Sandbox.Payment(ctx, o.Payment)
	if err != nil {
		return err
	}
	var facts []string
	note := func(format string, args ...any) {
		if fact := fmt.Sprintf(format, args...); !slices.Contains(facts, fact) {
			facts = append(facts, fact)
		}
	}
	guess, refused, barred := "", false, false
	for _, event := range payment.Timeline {
		switch e := event.Exchange; {
		case e == nil || event.Injected:
		case event.Kind == model.EventCallback:
			note("the %s callback got %s", event.State, httpclient.Answer(*e))
			refused, barred = refused || !httpclient.Acknowledged(*e), shutOut(*e)
		case event.Kind == model.EventRequest && !httpclient.Acknowledged(*e):
			note("the shop's %s %s got %s", e.Request.Method, e.Request.URL, httpclient.Answer(*e))
			guess, refused = guess+event.Assumption, true
		}
	}
	for _, answer := range o.Answers {
		note("the harness's genuine callback got %s", httpclient.Answer(answer))
		refused = refused || !httpclient.Acknowledged(answer)
	}
	complaint = strings.Join(append([]string{complaint, fmt.Sprintf("at %s the payment is %s", w.Profile.Title, payment.State)}, facts...), "; ")
	if guess != "" {
		return fmt.Errorf("%s; that refusal rests on a sandbox choice: %s", complaint, guess)
	}
	if excuse := w.Provider.Excuse(w, payment); excuse != "" {
		return Warn("%s; %s", complaint, excuse)
	}
	// That is the gate's own rule broken, where the others only get stuck.
	if barred && w.Scenario.Has(catalog.TagGate) {
		return Fail("%s", complaint)
	}
	if !refused && !o.control && w.Scenario.Has(catalog.TagFirst) {
		complaint += "; if the shop is meant to take longer, raise --timeout"
	}
	return &Verdict{Kind: KindStuck, Message: complaint, Refused: refused}
}
