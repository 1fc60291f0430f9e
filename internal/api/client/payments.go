package client

import (
	"context"
	"fmt"
	"iter"
	"net/http"
	"net/url"
	"strconv"

	"paysandbox/internal/api/model"
)

// PaymentQuery selects payments. Empty fields select all.
type PaymentQuery struct {
	Account, Provider, Reference string
	Cursor                       string
	Limit                        int
}

func paymentPath(id string) string { return "/v1/payments/" + url.PathEscape(id) }

func positive[N int | uint64](n N) string {
	if n <= 0 {
		return ""
	}
	return fmt.Sprint(n)
}

// Payments gives one page of payments, newest first.
func (c *Client) Payments(ctx context.Context, q PaymentQuery) (model.PaymentList, error) {
	values := query("account", q.Account, "provider", q.Provider, "reference", q.Reference,
		"cursor", q.Cursor, "limit", positive(q.Limit))
	return call[model.PaymentList](ctx, c, http.MethodGet, "/v1/payments", values, nil)
}

// Payment reads one payment with its timeline.
func (c *Client) Payment(ctx context.Context, id string) (model.PaymentDetail, error) {
	return call[model.PaymentDetail](ctx, c, http.MethodGet, paymentPath(id), nil, nil)
}

// Act runs an action on a payment. Few actions take params, so it may be nil.
func (c *Client) Act(ctx context.Context, id, action string, params any) (model.PaymentDetail, error) {
	path := paymentPath(id) + "/actions/" + url.PathEscape(action)
	return call[model.PaymentDetail](ctx, c, http.MethodPost, path, nil, params)
}

// Await returns the payment once done is true of it. It looks again at each
// new event on the timeline, until ctx ends; then it returns the last it saw.
func (c *Client) Await(ctx context.Context, id string, done func(model.PaymentDetail) bool) (model.PaymentDetail, error) {
	seen, err := c.Payment(ctx, id)
	for err == nil && !done(seen) {
		var last uint64
		if n := len(seen.Timeline); n > 0 {
			last = seen.Timeline[n-1].Seq
		}
		after := query("after", strconv.FormatUint(last, 10))
		var next model.PaymentDetail
		next, err = call[model.PaymentDetail](ctx, c, http.MethodGet, paymentPath(id)+"/wait", after, nil)
		if err == nil {
			seen = next
		} else if model.StatusOf(err) == http.StatusRequestTimeout {
			err = nil
		}
	}
	return seen, err
}

// BuildMessage has the sandbox build a callback or a return for a payment.
func (c *Client) BuildMessage(ctx context.Context, id string, spec model.MessageSpec) (model.BuiltMessage, error) {
	return call[model.BuiltMessage](ctx, c, http.MethodPost, paymentPath(id)+"/messages", nil, spec)
}

// Resend sends one of a payment's callbacks once more, outside the queue. It is
// signed afresh, unless exact asks for the bytes of its last attempt.
func (c *Client) Resend(ctx context.Context, id string, callback uint64, exact bool) (model.Exchange, error) {
	path := fmt.Sprintf("%s/callbacks/%d/resend", paymentPath(id), callback)
	return call[model.Exchange](ctx, c, http.MethodPost, path, nil, map[string]bool{"exact": exact})
}

// DiscardCallbacks abandons a payment's undelivered callbacks.
func (c *Client) DiscardCallbacks(ctx context.Context, id string) error {
	return c.Do(ctx, http.MethodDelete, paymentPath(id)+"/callbacks", nil, nil, nil)
}

// PauseCalls has the sandbox keep back the answer to each API call about a payment,
// until ResumeCall is called or ctx ends. Range over the sequence once.
func (c *Client) PauseCalls(ctx context.Context, id string) (iter.Seq[model.PausedCall], error) {
	return stream[model.PausedCall](ctx, c, http.MethodPost, paymentPath(id)+"/paused-calls", nil)
}

// ResumeCall sends the answer to a call that PauseCalls has told of.
func (c *Client) ResumeCall(ctx context.Context, id string, call uint64) error {
	return c.Do(ctx, http.MethodDelete, fmt.Sprintf("%s/paused-calls/%d", paymentPath(id), call), nil, nil, nil)
}
