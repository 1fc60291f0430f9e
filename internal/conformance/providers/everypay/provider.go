// Package everypay takes the harness through a payment that the shop creates with
// EveryPay's API. Its callbacks and returns are unsigned, so a shop must ask for the status.
package everypay

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/shop"
)

const (
	name = "everypay"
	// LinkPay is another way into the same gateway, and one simulator serves both.
	simulator = "linkpay"

	stateSettled    = "settled"
	stateAuthorised = "authorised"

	fieldPayment = "payment_reference"
	fieldOrder   = "order_reference"
)

// Provider is EveryPay's API.
type Provider struct{ driver.Defaults }

// Profile implements driver.Provider.
func (Provider) Profile() driver.Profile {
	return driver.Profile{
		Name: name, Simulator: simulator, Title: "EveryPay",
		Secrets: []string{"apiSecret"}, Lacks: []string{driver.TraitSignature},
		Paid: stateSettled, Declined: "failed", Earlier: "waiting_for_3ds_response",
		IDField: fieldPayment, ReferenceField: fieldOrder,
		CheckedActions: []string{shop.ActionReconcile, shop.ActionRefund},
	}
}

// Prepare implements driver.Provider.
func (Provider) Prepare(ctx context.Context, env *driver.Env) error {
	address := driver.NotificationURL{Title: "notification", Capability: name, Setting: "apiNotificationUrl"}
	if err := env.Register(ctx, address); err != nil {
		return err
	}
	var account struct{ APINotificationURL, NotificationURL string }
	if err := env.Account.Section(simulator, &account); err != nil {
		return err
	}
	// The sandbox falls back on LinkPay's URL, which LinkPay's own Prepare may set after this.
	if account.APINotificationURL+account.NotificationURL+env.Offers.NotificationURLs[simulator] == "" {
		return env.UnknownURL(address)
	}
	if account.APINotificationURL == "" {
		return env.Register(ctx, driver.NotificationURL{Capability: simulator, Setting: "notificationUrl"})
	}
	return nil
}

// Identify implements driver.Provider. Only the link's path counts, because a
// plugin may know the sandbox under EveryPay's own host name.
func (Provider) Identify(ctx context.Context, d *driver.Driver, o *driver.Order) error {
	_, rest, isLink := strings.Cut(o.RedirectURL, "/lp/")
	var page struct{ Payment, Route string }
	if isLink {
		o.Page = d.Env.SandboxURL("/lp/" + rest)
		err := d.Env.Sandbox.Do(ctx, http.MethodPost, "/v1/"+simulator+"/resolve", nil, map[string]string{"url": o.Page}, &page)
		if err != nil && model.StatusOf(err) == 0 {
			return err
		}
	}
	if page.Route == "" {
		return fmt.Errorf("the shop sends the shopper to %q, which is not the payment_link of a payment in the sandbox at %s; "+
			"point the shop's EveryPay host at that, or if the shop makes LinkPay links, declare the provider linkpay",
			o.RedirectURL, d.Env.Sandbox.BaseURL)
	}
	return d.UsePayment(ctx, o, page.Payment)
}

// FinishPayment implements driver.Provider. Some processing accounts only authorise,
// and then the money must be captured.
func (Provider) FinishPayment(ctx context.Context, d *driver.Driver, o *driver.Order) error {
	payment, err := d.PaymentOf(ctx, o)
	if err != nil || payment.State != stateAuthorised {
		return err
	}
	// A shop that captures by itself would learn of the success, which a held callback is to prevent.
	if d.Env.Offers.Can(shop.ActionCapture) && !o.PaidCallbackHeld {
		return d.Do(ctx, o, CallHook{Action: shop.ActionCapture, Until: stateSettled})
	}
	return d.Do(ctx, o, driver.SandboxAction{Name: "settle"})
}

// WithURLOf implements driver.Provider. The shop's own query is part of the address.
func (p Provider) WithURLOf(message, other model.Message) model.Message {
	return driver.WithQueryAt(message, other, fieldPayment, fieldOrder, "event_name")
}

// Nonce implements driver.Provider.
func (Provider) Nonce(r model.Request) string {
	var body struct{ Nonce json.RawMessage }
	_ = json.Unmarshal(r.Exchange.Request.Body, &body) // a body that does not parse has none
	return strings.Trim(string(body.Nonce), `"`)
}

// Ignores implements driver.Provider.
func (Provider) Ignores(_ *driver.Env, r model.Request) bool { return r.Role == "link" }
