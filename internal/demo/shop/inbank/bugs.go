package inbank

import (
	"context"
	"net/http"

	"paysandbox/internal/demo/shop/bugs"
	"paysandbox/internal/demo/shop/flow"
	"paysandbox/internal/demo/shop/orders"
)

// Bugs returns the ways to break this integration. Do not copy from this file.
func (i *Integration) Bugs() bugs.Set {
	reserialise := func(text string) string { return bugs.Reserialise(text, "uuid") }
	keepKnown := func(text string) string { return bugs.KeepKeys(text, "uuid", "status", "purchase_reference") }
	keys := bugs.Keys(i.Flow, i.flowWithKey, i.config.ShopUUID)
	redirect := bugs.SignedRedirect(i.Flow, i.config.APIKey)
	return bugs.Join(bugs.Common(i.Flow), bugs.Signed(i.Flow), redirect, keys, bugs.Set{
		"invalid-request":      i.sendsHalfACustomer,
		"reserialises":         bugs.BreakSignature(i.Flow, &i.signedText, reserialise),
		"plus-to-space":        bugs.BreakSignature(i.Flow, &i.signedText, bugs.SwapPlusAndSpace),
		"wrong-charset":        bugs.BreakSignature(i.Flow, &i.signedText, bugs.AsLatin1),
		"strips-slashes":       bugs.BreakSignature(i.Flow, &i.signedText, bugs.StripSlashes),
		"fixed-field-list":     bugs.BreakSignature(i.Flow, &i.signedText, keepKnown),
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

func (i *Integration) flowWithKey(key string) *flow.Flow {
	config := i.config
	config.APIKey = key
	return New(config, i.Env).Flow
}

// sendsHalfACustomer also sends a valid request, so the bug shows only in the request log.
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
	bugs.AlsoPays(i.Flow, func(update flow.Update) bool { return bugs.Reports(update, flow.Granted) })
}

func (i *Integration) firstCallbackOnly() {
	var callbacks bugs.Counter
	bugs.WaitOnReturn(i.Flow)
	bugs.IgnoreMessages(i.Flow, func(m flow.Message) bool {
		return m.Channel == flow.Callback && !m.Forged() && callbacks.Add(m.Claim.Payment) > 1
	})
}

func (i *Integration) approvesTwice() {
	var grants bugs.Counter
	bugs.OnRecord(i.Flow, func(ctx context.Context, update flow.Update, record bugs.Record) (bool, error) {
		shipped, err := record(ctx, update)
		if bugs.CallbackClaims(update, flow.Granted) && grants.Add(update.Payment) > 1 {
			o, _ := i.Orders.Get(update.Order.ID)
			_ = i.approve(ctx, o.Approved)
		}
		return shipped, err
	})
}

func (i *Integration) approvalNotRetried() {
	bugs.OnRecord(i.Flow, func(ctx context.Context, update flow.Update, record bugs.Record) (bool, error) {
		shipped, err := record(ctx, update)
		if err != nil && update.Outcome == flow.Granted {
			i.Orders.Update(update.Order.ID, func(o *orders.Order) { o.Approved = update.Agreement })
			return shipped, nil
		}
		return shipped, err
	})
}

// trustsMessage still reads a granted session, because only the session names the contract.
func (i *Integration) trustsMessage() {
	bugs.BelieveSuccess(i.Flow)
	bugs.IgnoreMessages(i.Flow, func(m flow.Message) bool {
		o, _ := i.Find(m, m.Claim)
		return m.Claim.Outcome == flow.Granted && o.Approved != ""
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
