package linkpay

import (
	"bytes"
	"cmp"
	"context"
	"io"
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
	asLatin1 := func(_, value string) string { return bugs.AsLatin1(value) }
	keys := bugs.Keys(i.Flow, i.flowWithKey, i.config.APIUsername)
	return bugs.Join(bugs.Common(i.Flow), bugs.Signed(i.Flow), bugs.Amounts(i.Flow), keys, bugs.Set{
		"invalid-request":             i.asksWithStaleSecret,
		"reserialises":                bugs.BreakSignature(i.Flow, &i.signedValue, encodeDelimiters),
		"plus-to-space":               bugs.BreakSignature(i.Flow, &i.signedValue, confusePlus),
		"wrong-charset":               bugs.BreakSignature(i.Flow, &i.signedValue, asLatin1),
		"fixed-field-list":            bugs.BreakSignature(i.Flow, &i.signedValue, blankUnknown),
		"fixed-field-order":           i.fixedFieldOrder,
		"leaks-secret":                i.leaksSecret,
		"signs-decoded-query":         func() { i.signedQuery = decodeAwkward },
		"settled-only":                i.WaitForSettled,
		"trusts-transaction-result":   i.trustsTransactionResult,
		"failure-is-final":            i.failureIsFinal,
		"demands-3ds":                 i.demands3DS,
		"trusts-callback-reference":   i.trustsCallbackReference,
		"trusts-unsigned-fields":      i.trustsUnsignedFields,
		"trusts-unsigned-event":       i.trustsUnsignedEvent,
		"ignores-username":            i.ignoresUsername,
		"ignores-subscription-events": i.misreads("subscription_", ""),
		"access-on-any-event":         i.misreads(eventCreationFailed, eventActivated),
		"misses-cancellation":         i.misreads(eventCancelled, ""),
		"unsettled-is-final":          i.unsettledIsFinal,
		"remembers-last-charge":       i.remembersLastCharge,
		"dedupes-by-subscription":     i.dedupesBySubscription,
		"ships-failed-renewal":        i.shipsFailedRenewal,
		"charge-reopens":              i.chargeReopens,
		"last-event-wins":             func() { i.isNewEvent = hasNewNonce },
		"no-nonce-check":              func() { i.isNewEvent = func(*orders.Order, flow.Message) bool { return true } },
	})
}

func (i *Integration) flowWithKey(key string) *flow.Flow {
	config := i.config
	config.Secret = key
	return New(config, i.publicURL, i.Env).Flow
}

func encodeDelimiters(_, value string) string {
	return strings.NewReplacer("&", "%26", "#", "%23").Replace(value)
}

func confusePlus(name, value string) string {
	switch name {
	case "order_reference":
		return bugs.SwapPlusAndSpace(value)
	case "customer_name", "customer_email":
		return strings.ReplaceAll(value, "+", " ")
	}
	return value
}

func blankUnknown(name, value string) string {
	const known = `nonce timestamp api_username transaction_result processing_errors linkpay_token
		linkpay_reference account_id order_reference payment_reference fraud_score stan state_3ds
		payment_state transaction_time amount customer_name customer_email invoice_number
		custom_field_1 custom_field_2 custom_field_3 custom_field_4 cc_last_four_digits cc_year cc_month
		cc_holder_name cc_type cc_issuer cc_funding_score cc_funding_source cc_cobrand cc_product
		cc_issuer_country hmac_fields time subscription_token plan_token customer_token
		merchants_subscription_id subscription_state event_name`
	if slices.Contains(strings.Fields(known), name) {
		return value
	}
	return ""
}

func (i *Integration) fixedFieldOrder() {
	bugs.InsistOnSignature(i.Flow)
	read := i.Read
	i.Read = func(r *http.Request, channel flow.Channel) (flow.Message, error) {
		var body bytes.Buffer
		r.Body = io.NopCloser(io.TeeReader(r.Body, &body))
		m, err := read(r, channel)
		_, m.Signature, _ = strings.Cut(body.String(), "&hmac=")
		return m, err
	}
}

// decodeAwkward leaves spaces and @ encoded, so a plain name and address still work.
func decodeAwkward(query string) string {
	decoded, _ := url.PathUnescape(query) // the shop has just encoded it
	return strings.NewReplacer(" ", "%20", "@", "%40").Replace(decoded)
}

// asksWithStaleSecret ignores the refusal, so the bug shows only in the request log.
func (i *Integration) asksWithStaleSecret() {
	bugs.OnRecord(i.Flow, func(ctx context.Context, update flow.Update, record bugs.Record) (bool, error) {
		if update.Payment != "" {
			_, _ = i.getPayment(ctx, update.Payment, "last-year's-secret")
		}
		return record(ctx, update)
	})
}

func (i *Integration) leaksSecret() {
	linkFields := i.linkFields
	i.linkFields = func(o orders.Order) url.Values {
		fields := linkFields(o)
		fields.Set("custom_field_1", i.config.Secret)
		return fields
	}
}

func (i *Integration) trustsTransactionResult() {
	bugs.BelieveSuccess(i.Flow)
	i.takesFor(flow.Paid, func(fields url.Values) bool { return fields.Get("transaction_result") == "completed" })
}

func (i *Integration) demands3DS() {
	correct := i.outcome
	i.takesFor(flow.Open, func(fields url.Values) bool {
		single := fields.Get("merchants_subscription_id") == ""
		return single && correct(fields) == flow.Paid && fields.Has("state_3ds") && fields.Get("state_3ds") != "3ds"
	})
}

func (i *Integration) failureIsFinal() {
	var failed bugs.Counter
	bugs.IgnoreUpdates(i.Flow, func(update flow.Update) bool {
		if update.Order.Kind == orders.Subscription {
			return false
		}
		if update.Outcome.Failed() {
			failed.Add(update.Order.ID)
			return false
		}
		bugs.SlowDatabase() // lets a failure in another worker be recorded first
		return failed.Has(update.Order.ID)
	})
}

// trustsCallbackReference skips the signature check for a payment that has paid some order.
func (i *Integration) trustsCallbackReference() {
	verify, find := i.Verify, i.Find
	i.Verify = func(m *flow.Message) error {
		if o, known := i.Orders.ByPayment(Name, m.Claim.Payment); known && o.Status == orders.Paid && m.Forged() {
			m.Conclusive = false
			return nil
		}
		return verify(m)
	}
	i.Find = func(m flow.Message, facts flow.Facts) (orders.Order, bool) {
		facts.Reference = cmp.Or(m.Claim.Reference, facts.Reference)
		return find(m, facts)
	}
}

func (i *Integration) trustsUnsignedFields() {
	bugs.BelieveSuccess(i.Flow)
	i.trusted = func(form url.Values) url.Values { return form }
}

func (i *Integration) trustsUnsignedEvent() {
	trusted := i.trusted
	i.trusted = func(form url.Values) url.Values {
		fields := trusted(form)
		if form.Has("event_name") {
			fields.Del("payment_state")
			fields["event_name"] = form["event_name"]
			fields["merchants_subscription_id"] = form["merchants_subscription_id"]
		}
		return fields
	}
}

func (i *Integration) ignoresUsername() {
	bugs.BelieveSuccess(i.Flow)
	i.isOurs = func(string) bool { return true }
}
