package lacent

import (
	"context"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"paysandbox/internal/demo/shop/bugs"
	"paysandbox/internal/demo/shop/flow"
	"paysandbox/internal/demo/shop/orders"
)

// Bugs returns the ways to break this integration. Do not copy from this file.
func (i *Integration) Bugs() bugs.Set {
	reserialise := func(body string) string { return bugs.Reserialise(body, "paymentRequestId") }
	keys := bugs.Keys(i.Flow, i.flowWithKey, i.config.MerchantID, i.config.Username)
	redirect := bugs.SignedRedirect(i.Flow, i.config.Secret)
	return bugs.Join(bugs.Common(i.Flow), bugs.Signed(i.Flow), redirect, bugs.Amounts(i.Flow), keys, bugs.Set{
		"invalid-request":            i.sendsNoApplicant,
		"reserialises":               bugs.BreakSignature(i.Flow, &i.signedBody, reserialise),
		"strips-slashes":             bugs.BreakSignature(i.Flow, &i.signedBody, bugs.StripSlashes),
		"plus-to-space":              i.plusToSpace,
		"wrong-charset":              i.wrongCharset,
		"fixed-field-list":           i.fixedFieldList,
		"pays-on-pending":            i.paysOnPending,
		"pending-is-final":           i.pendingIsFinal,
		"needs-request-reference":    i.needsRequestReference,
		"reuses-nonce":               i.reusesNonce,
		"ignores-response-signature": func() { i.verifyResponse = func(flow.Response) error { return nil } },
		"200-is-accepted":            i.okIsAccepted,
		"ignores-till-decision":      i.ignoresTillDecision,
		"till-error-is-paid":         i.tillErrorIsPaid,
		"blind-till-retry":           i.blindTillRetry,
		"books-failed-refund":        i.booksFailedRefund,
		"refund-key-by-amount":       i.changesRefund(keyedByAmount),
		"ships-after-refund":         i.shipsAfterRefund,
		"refunds-in-euros":           i.changesRefund(inEuros),
		"blind-refund-retry":         i.changesRefund(withNewKey),
	})
}

func (i *Integration) flowWithKey(key string) *flow.Flow {
	config := i.config
	config.Secret = key
	return New(config, i.Env).Flow
}

func (i *Integration) needsRequestReference() {
	bugs.IgnoreUpdates(i.Flow, func(update flow.Update) bool {
		return update.Message.Channel == flow.Callback && update.Message.Claim.Reference == ""
	})
}

// sendsNoApplicant also sends a valid request, so the bug shows only in the request log.
func (i *Integration) sendsNoApplicant() {
	start := i.Start
	i.Start = func(ctx context.Context, o orders.Order) error {
		request := i.onlineRequest(o)
		delete(request, "applicant")
		_ = i.call(ctx, http.MethodPost, onlinePath, request, new(object))
		return start(ctx, o)
	}
}

// plusToSpace decodes shaSign twice, which spoils about every second return.
// That goes unnoticed if the notification has paid the order already. A reference
// with a + spoils the notification's signature too.
func (i *Integration) plusToSpace() {
	bugs.RefuseMessages(i.Flow, func(m flow.Message) bool {
		o, _ := i.Orders.Get(m.URLOrder)
		needsReturn := m.Channel == flow.Return && o.Status != orders.Paid
		spoilt := strings.ReplaceAll(m.Signature, "+", " ") != m.Expected
		return needsReturn && spoilt || strings.Contains(m.Claim.Reference, "+")
	})
}

func (i *Integration) wrongCharset() {
	bugs.BreakSignature(i.Flow, &i.signedBody, bugs.AsLatin1)()
	i.signedQuery = func(query url.Values) url.Values {
		misread := url.Values{}
		for name := range query {
			misread.Set(name, bugs.AsLatin1(query.Get(name)))
		}
		return misread
	}
}

func (i *Integration) fixedFieldList() {
	known := []string{
		"additionalData", "decision", "decisionDateTime", "errorCode", "merchantRequestReference",
		"nonce", "paymentMethod", "paymentRequestId", "requestedPaymentAmount", "timestamp",
	}
	bugs.BreakSignature(i.Flow, &i.signedBody, func(body string) string { return bugs.KeepKeys(body, known...) })()
	i.signedQuery = func(query url.Values) url.Values {
		query = maps.Clone(query)
		maps.DeleteFunc(query, func(name string, _ []string) bool { return !slices.Contains(known, name) })
		return query
	}
}

func (i *Integration) paysOnPending() {
	bugs.BeforeRecord(i.Flow, func(update *flow.Update) {
		if bugs.Reports(*update, flow.InReview) {
			update.Outcome = flow.Paid
		}
	})
}

func (i *Integration) pendingIsFinal() {
	var decided bugs.Counter
	bugs.OnMessage(i.Flow, func(m flow.Message) {
		if !m.Forged() && m.Claim.Outcome == flow.InReview {
			decided.Add(m.Claim.Payment)
		}
	})
	bugs.IgnoreUpdates(i.Flow, func(update flow.Update) bool {
		return update.Outcome != flow.InReview && decided.Has(update.Payment)
	})
}

// reusesNonce queries each new payment with the nonce that created it, and ignores the refusal.
func (i *Integration) reusesNonce() {
	bugs.OneNoncePerCheckout(i.Flow, &i.nonce, func(ctx context.Context, o orders.Order) {
		_, _ = i.queryStatus(ctx, o.Payment)
	})
}
