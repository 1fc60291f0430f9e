package lacent

import (
	"context"
	"crypto/rand"
	"fmt"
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
	return bugs.Join(bugs.Common(i.Flow), bugs.Redirect(i.Flow, i.config.Secret), bugs.Amounts(i.Flow), bugs.Set{
		"invalid-request":            i.sendsNoApplicant,
		"reserialises":               bugs.Misverify(i.Flow, &i.signedBody, func(b string) string { return bugs.Reserialise(b, "paymentRequestId") }),
		"strips-slashes":             bugs.Misverify(i.Flow, &i.signedBody, func(b string) string { return strings.ReplaceAll(b, `\`, "") }),
		"plus-to-space":              i.plusToSpace,
		"wrong-charset":              i.wrongCharset,
		"fixed-field-list":           i.fixedFieldList,
		"pays-on-pending":            i.paysOnPending,
		"pending-is-final":           i.pendingIsFinal,
		"reuses-nonce":               i.reusesNonce,
		"ignores-response-signature": func() { i.verifyResponse = func(flow.Response) error { return nil } },
		"200-is-accepted":            i.okIsAccepted,
		"ignores-till-decision":      i.ignoresTillDecision,
		"till-error-is-paid":         i.tillErrorIsPaid,
		"blind-till-retry":           i.blindTillRetry,
		"books-failed-refund":        i.booksFailedRefund,
		"refund-key-by-amount":       i.refundKeyByAmount,
		"ships-after-refund":         i.shipsAfterRefund,
		"refunds-in-euros":           i.refundsInEuros,
		"blind-refund-retry":         i.blindRefundRetry,
	})
}

// sendsNoApplicant falls back on a valid request, so only the log shows it.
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
// The notification usually covers for it, since a paid order is simply shown,
// but it loses a reference with a + in the same way.
func (i *Integration) plusToSpace() {
	verify := i.Verify
	i.Verify = func(n *flow.Notice) error {
		o, _ := i.Book.Get(n.URLOrder)
		spoilt := n.Channel == flow.Return && o.Status != orders.Paid && strings.ReplaceAll(n.Signature, "+", " ") != n.Expected
		if spoilt || strings.Contains(n.Claim.Reference, "+") {
			return fmt.Errorf("%w: its signature is missing or wrong", flow.ErrNotGenuine)
		}
		return verify(n)
	}
}

func (i *Integration) wrongCharset() {
	bugs.Misverify(i.Flow, &i.signedBody, bugs.AsLatin1)()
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
	bugs.Misverify(i.Flow, &i.signedBody, func(body string) string { return bugs.KeepKeys(body, known...) })()
	i.signedQuery = func(query url.Values) url.Values {
		query = maps.Clone(query)
		maps.DeleteFunc(query, func(name string, _ []string) bool { return !slices.Contains(known, name) })
		return query
	}
}

func (i *Integration) paysOnPending() {
	bugs.OnRecord(i.Flow, func(ctx context.Context, news flow.News, record bugs.Record) (bool, error) {
		if bugs.Says(news, flow.InReview) {
			news.Outcome = flow.Paid
		}
		return record(ctx, news)
	})
}

func (i *Integration) pendingIsFinal() {
	var decided bugs.Tally
	bugs.Watch(i.Flow, func(n flow.Notice) {
		if !n.Forged() && n.Claim.Outcome == flow.InReview {
			decided.Add(n.Claim.Payment)
		}
	})
	bugs.OnRecord(i.Flow, func(ctx context.Context, news flow.News, record bugs.Record) (bool, error) {
		if news.Outcome != flow.InReview && decided.Has(news.Payment) {
			return false, flow.ErrIgnored
		}
		return record(ctx, news)
	})
}

// reusesNonce makes one nonce for each checkout, which then looks at its new
// payment and shrugs off the refusal.
func (i *Integration) reusesNonce() {
	type nonceKey struct{}
	fresh, start := i.nonce, i.Start
	i.nonce = func(ctx context.Context) string {
		if nonce, ok := ctx.Value(nonceKey{}).(string); ok {
			return nonce
		}
		return fresh(ctx)
	}
	i.Start = func(ctx context.Context, o orders.Order) error {
		ctx = context.WithValue(ctx, nonceKey{}, rand.Text())
		err := start(ctx, o)
		o, _ = i.Book.Get(o.ID)
		_, _ = i.ask(ctx, o.Payment)
		return err
	}
}
