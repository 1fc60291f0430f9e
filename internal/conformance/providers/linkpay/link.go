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

	// written is the query as the shop wrote it, and sent as a browser sends it.
	written, sent string
}

const detailLink = "link"

// linkOf gives the link with which the shop answered.
func linkOf(o *driver.Order) link {
	l, _ := o.Details[detailLink].(link)
	return l
}

func resolve(ctx context.Context, w *driver.World, page string) (l link, err error) {
	err = portal(ctx, w, http.MethodPost, "/resolve", map[string]string{"url": page}, &l)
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
func readLink(ctx context.Context, w *driver.World, o *driver.Order) (link, error) {
	target, _, _ := strings.Cut(o.RedirectURL, "#")
	path, query, _ := strings.Cut(target, "?")
	at := strings.LastIndex(path+"/", "/lp/")
	if at < 0 {
		return link{}, fmt.Errorf("the shop sends the shopper to %q, which is not a LinkPay link; expected %s", o.RedirectURL, w.Rebase("/lp?…&hmac=…"))
	}
	sent := asBrowsersSend(query)
	o.Page = strings.TrimSuffix(w.Rebase(path[at:])+"?"+sent, "?")
	l, err := resolve(ctx, w, o.Page)
	switch {
	case err != nil:
		return l, fmt.Errorf("reading the shop's link %s: %w", o.RedirectURL, err)
	case l.Account != "" && l.Account != w.Account.Name:
		return l, fmt.Errorf("the shop uses the sandbox account %q, not %q; add --account %s", l.Account, w.Account.Name, l.Account)
	}
	l.written, l.sent = query, sent
	o.Details, o.Marks = map[string]any{detailLink: l}, l.marks()
	return l, nil
}

// marks are the fields, besides order_reference, by which a shop could know the
// order that a link is for. A plain link can only be known by its token.
func (l link) marks() []string {
	var marks []string
	for _, field := range slices.Sorted(maps.Keys(l.Values)) {
		if l.Values[field] != "" && !slices.Contains([]string{fieldAmount, fieldReference, fieldName}, field) {
			marks = append(marks, field)
		}
	}
	if l.sent == "" {
		marks = append(marks, fieldToken)
	}
	return marks
}

// refusal says why LinkPay refuses a link.
func (l link) refusal(w *driver.World) string {
	text := "LinkPay refuses the shop's link: " + l.Problem
	if l.Cause != model.CauseAuth {
		return text
	}
	if l.sent != l.written {
		return text + `; a browser encodes spaces, quotes, ' and non-ASCII letters before it sends a link, so the shop must encode them before it signs`
	}
	return fmt.Sprintf("%s; if that is what the shop signs, its secret differs from that of the sandbox account %q", text, w.Account.Name)
}

// lostReference gives the field in which the shop named the order, if the link
// does not take it and nothing else would tell the shop which order was paid.
func (l link) lostReference() string {
	if l.Values[fieldReference] != "" || slices.ContainsFunc(l.marks(), func(mark string) bool { return mark != fieldEmail }) {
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

// Identify implements scene.Provider. There is no payment until the shopper has
// sent the link's form.
func (Provider) Identify(ctx context.Context, w *driver.World, o *driver.Order) error {
	l, err := readLink(ctx, w, o)
	if err != nil {
		return err
	}
	account, err := settingsOf(w.Stage)
	switch subscribes, lost := len(l.Plans) > 0, l.lostReference(); {
	case err != nil:
		return err
	case l.Problem != "":
		// Opened only for the evidence and the request log: how it ends is known.
		_, _ = w.Walk(ctx, o, shopper.Pressing())
		return errors.New(l.refusal(w))
	case lost != "":
		return fmt.Errorf("the shop names the order in %s, which the link %s does not take from a URL; make that field urlChangeable in the sandbox account %q", lost, l.Token, w.Account.Name)
	case o.Kind == driver.KindSubscription && !subscribes:
		return fmt.Errorf("the shop answers an order of the kind subscription with the link %s, which has no plan", l.Token)
	case subscribes && account.SubscriptionURL == "":
		return w.Unknown(subscriptionAddress())
	case !subscribes && account.NotificationURL == "":
		return w.Unknown(paymentAddress())
	}
	return nil
}
