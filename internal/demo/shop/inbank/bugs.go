package inbank

import (
	"context"
	"net/http"
	"strings"

	"paysandbox/internal/demo/shop/bugs"
	"paysandbox/internal/demo/shop/flow"
	"paysandbox/internal/demo/shop/orders"
)

// Bugs returns the ways to break this integration. Do not copy from this file.
func (i *Integration) Bugs() bugs.Set {
	return bugs.Join(bugs.Common(i.Flow), bugs.Redirect(i.Flow, i.config.APIKey), bugs.Set{
		"invalid-request": i.sendsHalfACustomer,
		"reserialises":    bugs.Misverify(i.Flow, &i.signedText, func(m string) string { return bugs.Reserialise(m, "uuid") }),
		"plus-to-space":   bugs.Misverify(i.Flow, &i.signedText, bugs.SwapPlusAndSpace),
		"wrong-charset":   bugs.Misverify(i.Flow, &i.signedText, bugs.AsLatin1),
		"strips-slashes":  bugs.Misverify(i.Flow, &i.signedText, func(m string) string { return strings.ReplaceAll(m, `\`, "") }),
		"fixed-field-list": bugs.Misverify(i.Flow, &i.signedText, func(m string) string {
			return bugs.KeepKeys(m, "uuid", "status", "purchase_reference")
		}),
		"pays-on-granted":      i.paysOnGranted,
		"first-callback-only":  i.firstCallbackOnly,
		"skips-identifiers":    func() { i.sendIdentifiers = func(context.Context, string) error { return nil } },
		"approves-twice":       i.approvesTwice,
		"approval-not-retried": i.approvalNotRetried,
		"trusts-message":       i.trustsMessage,
		"needs-cookie":         i.needsCookie,
		"never-reconciles":     func() { i.Reconcile = func(context.Context, orders.Order) error { return nil } },
	})
}

// sendsHalfACustomer falls back on a valid request, so only the log shows it.
func (i *Integration) sendsHalfACustomer() {
	start := i.Start
	i.Start = func(ctx context.Context, o orders.Order) error {
		request := i.sessionRequest(o)
		request["customer_data"] = object{"first_name": o.Customer.FirstName}
		delete(request, "locale")
		_, _ = i.createSession(ctx, request)
		return start(ctx, o)
	}
}

func (i *Integration) paysOnGranted() {
	bugs.OnRecord(i.Flow, func(ctx context.Context, news flow.News, record bugs.Record) (bool, error) {
		if bugs.Says(news, flow.Granted) {
			paid := news
			paid.Outcome = flow.Paid
			_, _ = record(ctx, paid)
		}
		return record(ctx, news)
	})
}

func (i *Integration) firstCallbackOnly() {
	var callbacks bugs.Tally
	bugs.WaitOnReturn(i.Flow)
	bugs.Drop(i.Flow, func(n flow.Notice) bool {
		return n.Channel == flow.Callback && !n.Forged() && callbacks.Add(n.Claim.Payment) > 1
	})
}

func (i *Integration) approvesTwice() {
	var grants bugs.Tally
	bugs.OnRecord(i.Flow, func(ctx context.Context, news flow.News, record bugs.Record) (bool, error) {
		shipped, err := record(ctx, news)
		if bugs.CallbackClaims(news, flow.Granted) && grants.Add(news.Payment) > 1 {
			o, _ := i.Book.Get(news.Order.ID)
			_ = i.approve(ctx, o.Approved)
		}
		return shipped, err
	})
}

func (i *Integration) approvalNotRetried() {
	bugs.OnRecord(i.Flow, func(ctx context.Context, news flow.News, record bugs.Record) (bool, error) {
		shipped, err := record(ctx, news)
		if err != nil && news.Outcome == flow.Granted {
			i.Book.Update(news.Order.ID, func(o *orders.Order) { o.Approved = news.Agreement })
			return shipped, nil
		}
		return shipped, err
	})
}

// trustsMessage still reads a granted session, which alone names the contract.
func (i *Integration) trustsMessage() {
	bugs.BelieveSuccess(i.Flow)
	bugs.Drop(i.Flow, func(n flow.Notice) bool {
		o, _ := i.Find(n, n.Claim)
		return n.Claim.Outcome == flow.Granted && o.Approved != ""
	})
}

func (i *Integration) needsCookie() {
	receive := i.Receive
	i.Receive = func(r *http.Request, channel flow.Channel, urlOrder string) error {
		if channel == flow.Return && len(r.Cookies()) == 0 {
			return flow.Refusal{Status: http.StatusForbidden, Reason: "your session has expired"}
		}
		return receive(r, channel, urlOrder)
	}
}
