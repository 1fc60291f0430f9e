package paytest

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"paysandbox/internal/api/client"
	"paysandbox/internal/api/model"
)

// patience is how long AwaitCallback waits. It is well above a callback's timeout of ten seconds.
const patience = 30 * time.Second

// Payment is a payment or a subscription, as it stood when it was returned.
type Payment struct {
	ID        string // the provider's own
	Provider  string // inbank, lacent or linkpay, which includes EveryPay's API
	Reference string // the shop's
	Amount    int64  // in cents
	State     string // in the provider's words
}

func publicPayment(p model.Payment) Payment {
	return Payment{ID: p.ID, Provider: p.Provider, Reference: p.Reference, Amount: p.Amount, State: p.State}
}

// Find returns the newest payment that has the shop's reference.
func (s *Sandbox) Find(reference string) Payment {
	s.t.Helper()
	list, err := s.client.Payments(s.t.Context(), client.PaymentQuery{Reference: reference, Limit: 1})
	s.check(err)
	if len(list.Payments) == 0 || list.Payments[0].Reference != reference {
		s.t.Fatalf("paytest: no payment has the reference %q", reference)
	}
	return publicPayment(list.Payments[0])
}

// OpenLink does what a shopper does who follows a LinkPay link and sends its form
// as it is. Until then LinkPay has no payment to find or finish.
//
// Given the payment_link of a payment that EveryPay's API has made, it returns that payment.
func (s *Sandbox) OpenLink(link string) Payment {
	s.t.Helper()
	var resolved struct {
		Link, Problem, Payment string
		Values                 map[string]string
	}
	s.post("/v1/linkpay/resolve", map[string]string{"url": link}, &resolved)
	if resolved.Problem != "" {
		s.t.Fatalf("paytest: LinkPay refuses the link: %s", resolved.Problem)
	}
	if resolved.Link == "" {
		detail, err := s.client.Payment(s.t.Context(), resolved.Payment)
		s.check(err)
		return publicPayment(detail.Payment)
	}
	var begun model.Payment
	s.post("/v1/linkpay/links/"+resolved.Link+"/payments", map[string]any{"values": resolved.Values}, &begun)
	return publicPayment(begun)
}

func (s *Sandbox) post(path string, body, answer any) {
	s.t.Helper()
	s.check(s.client.Do(s.t.Context(), http.MethodPost, path, nil, body, answer))
}

// Outcome is how a payment ends. A provider's own actions work too, as in
// Outcome("approve").
type Outcome string

// The outcomes that every provider has.
const (
	Complete Outcome = "complete" // the shopper finishes, and the amount decides
	Accept   Outcome = "accept"
	Decline  Outcome = "decline"
	Cancel   Outcome = "cancel"
	Expire   Outcome = "expire"
)

// Finish does what the shopper and the provider would. It does not wait for the
// callback.
func (s *Sandbox) Finish(id string, outcome Outcome) Payment {
	s.t.Helper()
	detail, err := s.client.Act(s.t.Context(), id, string(outcome), nil)
	s.check(err)
	return publicPayment(detail.Payment)
}

// Callback is a message that the shop has acknowledged.
type Callback struct {
	State  string // what it announces
	Method string
	URL    string
	Header http.Header
	Body   []byte
}

// AwaitCallback waits until the shop has answered 2xx to a payment's callback
// that announces a state, or any state if that is empty. It returns the first
// such callback, also one from before the call. It fails the test after thirty
// seconds, or sooner once the next attempt is further off than that.
func (s *Sandbox) AwaitCallback(id, state string) Callback {
	s.t.Helper()
	ctx, cancel := context.WithTimeout(s.t.Context(), patience)
	defer cancel()
	var found *Callback
	detail, err := s.client.Await(ctx, id, func(d model.PaymentDetail) bool {
		found = delivered(d, state)
		return found != nil || stuck(d)
	})
	if found == nil {
		if ctx.Err() == nil {
			s.check(err)
		}
		s.t.Fatalf("paytest: the shop has acknowledged no callback %q of payment %s, which is %s:%s", state, id,
			detail.State, story(detail))
	}
	return *found
}

func delivered(d model.PaymentDetail, state string) *Callback {
	for _, c := range d.Callbacks {
		if c.Status != model.CallbackDelivered || state != "" && c.State != state {
			continue
		}
		for _, event := range slices.Backward(d.Timeline) {
			if event.Kind == model.EventCallback && event.Callback == c.ID && event.Exchange != nil {
				sent := event.Exchange.Request
				return &Callback{State: c.State, Method: sent.Method, URL: sent.URL, Header: sent.Header, Body: sent.Body}
			}
		}
	}
	return nil
}

// stuck reports whether the callback at the head of the queue waits for a retry
// that is too far off to wait for.
func stuck(d model.PaymentDetail) bool {
	i := slices.IndexFunc(d.Callbacks, model.Callback.Open)
	if i < 0 || d.Callbacks[i].Status != model.CallbackRetrying {
		return false
	}
	lastEvent := d.Timeline[len(d.Timeline)-1]
	return d.Callbacks[i].Due.Sub(lastEvent.At) > patience
}

func story(d model.PaymentDetail) string {
	var lines strings.Builder
	for _, event := range d.Timeline {
		fmt.Fprintf(&lines, "\n\t%s", event.Summary)
	}
	return lines.String()
}
