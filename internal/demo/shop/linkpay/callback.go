package linkpay

import (
	"crypto/sha1"
	"crypto/sha256"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"paysandbox/internal/demo/shop/flow"
	"paysandbox/internal/demo/shop/money"
)

// read parses a payment callback or a subscription event.
func (i *Integration) read(r *http.Request, _ flow.Channel) (flow.Message, error) {
	if err := r.ParseForm(); err != nil {
		return flow.Message{}, err
	}
	if r.Method == http.MethodGet && i.config.CallbackStyle == Reference {
		// Nothing here is signed, so it only prompts a status query.
		return flow.Message{Claim: i.facts(url.Values{
			"payment_reference":         r.Form["payment_reference"],
			"order_reference":           r.Form["order_reference"],
			"merchants_subscription_id": r.Form["merchants_subscription_id"],
		})}, nil
	}
	fields := i.trusted(r.PostForm)
	if username := fields.Get("api_username"); !i.isOurs(username) {
		return flow.Message{}, fmt.Errorf("expected a signed form with this shop's api_username, got %q", username)
	}
	return flow.Message{
		Claim:      i.facts(fields),
		Conclusive: true,
		Signature:  r.PostForm.Get("hmac"),
		Expected:   i.signForm(r.PostForm),
		Timestamp:  fields.Get("timestamp"),
		Nonce:      fields.Get("nonce"),
	}, nil
}

// signedFields drops what hmac_fields does not list: anyone could have added it.
func signedFields(form url.Values) url.Values {
	fields := url.Values{}
	for _, name := range listed(form) {
		fields.Set(name, form.Get(name))
	}
	return fields
}

func listed(form url.Values) []string {
	return slices.Sorted(strings.SplitSeq(form.Get("hmac_fields"), ","))
}

func (i *Integration) signForm(form url.Values) string {
	var pairs []string
	for _, name := range listed(form) {
		pairs = append(pairs, name+"="+i.signedValue(name, form.Get(name)))
	}
	digest := sha1.New
	if i.config.CallbackStyle == FormSHA256 {
		digest = sha256.New
	}
	return sign(digest, i.config.Secret, strings.Join(pairs, "&"))
}

func (i *Integration) facts(fields url.Values) flow.Facts {
	subscription := fields.Get("merchants_subscription_id")
	if fields.Has("event_name") && !fields.Has("payment_state") {
		happened, _ := time.Parse(time.RFC3339, fields.Get("time")) // an event without one is never the newer
		return flow.Facts{
			Agreement: subscription, Subscription: fields.Get("subscription_token"),
			State: fields.Get("event_name"), Outcome: flow.SubscriptionEvent, Happened: happened,
		}
	}
	// A cancelled attempt may have no amount. Zero pays for nothing.
	amount, _ := money.Parse(fields.Get("amount"))
	return flow.Facts{
		Payment: fields.Get("payment_reference"), Reference: fields.Get("order_reference"), Agreement: subscription,
		State: fields.Get("payment_state"), Outcome: i.outcome(fields), Amount: amount, ReceiptURL: i.receiptURL(fields),
	}
}

// receiptURL is the attempt's own page. Only a signed form names it.
func (i *Integration) receiptURL(fields url.Values) string {
	link, attempt := fields.Get("linkpay_token"), fields.Get("linkpay_reference")
	if link == "" || attempt == "" {
		return ""
	}
	return i.publicURL + "/lp/" + url.PathEscape(link) + "/" + url.PathEscape(attempt)
}
