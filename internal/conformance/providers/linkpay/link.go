package linkpay

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/shopper"
)

// link is what the sandbox makes of a URL of LinkPay's.
type link struct {
	Account        string
	Token          string `json:"link"`
	Problem, Cause string // why it would be refused
	Warnings       []model.Warning
	// Values has every field of the link, the empty ones too.
	Values           map[string]string
	Amount           int64
	AmountChangeable bool
	Plans            []string
	// Payment and Subscription are set for the page of an attempt.
	Payment, Subscription string
	// Route is set for the page of a payment that was made with the API.
	Route string

	// written is the query as the shop wrote it, and sent as a browser sends it.
	written, sent string
}

const detailLink = "link"

// linkOf gives the link with which the shop answered.
func linkOf(o *driver.Order) link {
	l, _ := o.Details[detailLink].(link)
	return l
}

func resolve(ctx context.Context, d *driver.Driver, page string) (l link, err error) {
	err = portal(ctx, d, http.MethodPost, "/resolve", map[string]string{"url": page}, &l)
	return l, err
}

// asBrowsersSend encodes what a browser encodes in a query. A shop that has
// signed any of it unencoded has made a link that no customer can pay.
func asBrowsersSend(query string) string {
	var sent strings.Builder
	for _, b := range []byte(query) {
		if b <= ' ' || b > '~' || strings.IndexByte(`"'<>`, b) >= 0 {
			fmt.Fprintf(&sent, "%%%02X", b)
		} else {
			sent.WriteByte(b)
		}
	}
	return sent.String()
}

// readLink sets o.Page and the order's link, also if LinkPay would refuse that.
func readLink(ctx context.Context, d *driver.Driver, o *driver.Order) (link, error) {
	target, _, _ := strings.Cut(o.RedirectURL, "#")
	path, query, _ := strings.Cut(target, "?")
	at := strings.LastIndex(path+"/", "/lp/")
	if at < 0 {
		return link{}, fmt.Errorf("the shop sends the shopper to %q, which is not a LinkPay link; expected %s", o.RedirectURL, d.Env.SandboxURL("/lp?…&hmac=…"))
	}
	sent := asBrowsersSend(query)
	o.Page = strings.TrimSuffix(d.Env.SandboxURL(path[at:])+"?"+sent, "?")
	l, err := resolve(ctx, d, o.Page)
	switch {
	case err != nil:
		return l, fmt.Errorf("reading the shop's link %s: %w", o.RedirectURL, err)
	case l.Route != "":
		return l, errors.New("the shop makes its payments with EveryPay's API, and not with a LinkPay link; " +
			"declare the provider everypay in place of linkpay, in providers and in notificationUrls")
	case l.Account != "" && l.Account != d.Env.Account.Name:
		return l, fmt.Errorf("the shop uses the sandbox account %q, not %q; add --account %s", l.Account, d.Env.Account.Name, l.Account)
	}
	l.written, l.sent = query, sent
	o.Details = map[string]any{detailLink: l}
	o.OtherIDFields = l.otherIDFields()
	return l, nil
}

// otherIDFields are the fields, besides order_reference, by which a shop could know the
// order that a link is for. A plain link can only be known by its token.
func (l link) otherIDFields() []string {
	var fields []string
	for _, field := range slices.Sorted(maps.Keys(l.Values)) {
		if l.Values[field] != "" && !slices.Contains([]string{fieldAmount, fieldReference, fieldName}, field) {
			fields = append(fields, field)
		}
	}
	if l.sent == "" {
		fields = append(fields, fieldToken)
	}
	return fields
}

// refusal says why LinkPay refuses a link.
func (l link) refusal(d *driver.Driver) string {
	text := "LinkPay refuses the shop's link: " + l.Problem
	if l.Cause != model.CauseAuth {
		return text
	}
	if l.sent != l.written {
		return text + `; a browser encodes spaces, quotes, ' and non-ASCII letters before it sends a link, so the shop must encode them before it signs`
	}
	return fmt.Sprintf("%s; if that is what the shop signs, its secret differs from that of the sandbox account %q", text, d.Env.Account.Name)
}

// lostReference gives the field in which the shop named the order, if the link
// does not take it and nothing else would tell the shop which order was paid.
func (l link) lostReference() string {
	if l.Values[fieldReference] != "" || slices.ContainsFunc(l.otherIDFields(), func(field string) bool { return field != fieldEmail }) {
		return ""
	}
	given, _ := url.ParseQuery(l.sent) // the pairs that do parse will do
	for _, field := range []string{fieldReference, fieldSubscriptionID, "invoice_number"} {
		if given.Get(field) != "" {
			return field
		}
	}
	return ""
}

// Identify implements driver.Provider. There is no payment until the shopper has
// sent the link's form.
func (Provider) Identify(ctx context.Context, d *driver.Driver, o *driver.Order) error {
	l, err := readLink(ctx, d, o)
	if err != nil {
		return err
	}
	account, err := settingsOf(d.Env)
	subscribes, lost := len(l.Plans) > 0, l.lostReference()
	switch {
	case err != nil:
		return err
	case l.Problem != "":
		// The link is opened only so that its refusal is in the evidence and the request log.
		_, _ = d.Walk(ctx, o, shopper.Pressing())
		if l.Cause == model.CauseInvalid {
			o.Invalid = l.Problem
		}
		return errors.New(l.refusal(d))
	case lost != "":
		return fmt.Errorf("the shop names the order in %s, which the link %s does not take from a URL; make that field urlChangeable in the sandbox account %q", lost, l.Token, d.Env.Account.Name)
	case o.Kind == driver.KindSubscription && !subscribes:
		return fmt.Errorf("the shop answers an order of the kind subscription with the link %s, which has no plan", l.Token)
	case subscribes && account.SubscriptionURL == "":
		return d.Env.UnknownURL(subscriptionAddress())
	case !subscribes && account.NotificationURL == "":
		return d.Env.UnknownURL(paymentAddress())
	}
	return nil
}
