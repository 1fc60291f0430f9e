// Package linkpay takes the harness through SEB LinkPay's flow: signed links,
// card payments and subscriptions.
package linkpay

import (
	"context"
	"net/url"
	"slices"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/shop"
	"paysandbox/internal/lib/money"
)

const (
	name = "linkpay"

	stateSettled = "settled"

	fieldToken          = "linkpay_token"
	fieldAmount         = "transaction_amount"
	fieldReference      = "order_reference"
	fieldName           = "customer_name"
	fieldEmail          = "customer_email"
	fieldSubscriptionID = "merchants_subscription_id"
)

// Provider is LinkPay.
type Provider struct{ driver.Defaults }

// Profile implements driver.Provider.
func (Provider) Profile() driver.Profile {
	return driver.Profile{
		Name: name, Simulator: name, Title: "LinkPay",
		Secrets: []string{"apiSecret"}, PublicIDs: []string{"apiUsername"},
		Lacks: []string{driver.TraitReturn, driver.TraitCreate},
		Paid:  stateSettled, Declined: "failed", Earlier: "waiting_for_3ds_response",
		IDField: "payment_reference", ReferenceField: fieldReference,
		CheckedActions: []string{shop.ActionSubscription},
	}
}

// settings are those of the account that the harness cares about.
type settings struct {
	NotificationURL, SubscriptionURL, CallbackStyle string

	Plans map[string]struct{ Price money.Cents }
	Cards []card
}

// card is a test card. One with an Outcome does not simply pay.
type card struct{ Number, Expiry, CVC, State3DS, Outcome string }

func settingsOf(env *driver.Env) (account settings, err error) {
	err = env.Account.Section(name, &account)
	return account, err
}

// portal calls one of the control API's routes for LinkPay.
func portal(ctx context.Context, d *driver.Driver, method, path string, body, out any) error {
	return d.Env.Sandbox.Do(ctx, method, "/v1/"+name+path, url.Values{"account": {d.Env.Account.Name}}, body, out)
}

func paymentAddress() driver.NotificationURL {
	return driver.NotificationURL{Title: "notification", Capability: name, Setting: "notificationUrl"}
}

func subscriptionAddress() driver.NotificationURL {
	return driver.NotificationURL{Title: "subscription notification", Capability: "linkpaySubscription", Setting: "subscriptionUrl"}
}

// Prepare implements driver.Provider.
func (Provider) Prepare(ctx context.Context, env *driver.Env) error {
	if err := env.Register(ctx, paymentAddress(), subscriptionAddress()); err != nil {
		return err
	}
	account, err := settingsOf(env)
	switch {
	case err != nil:
		return err
	case account.NotificationURL == "" && account.SubscriptionURL == "":
		return env.UnknownURL(paymentAddress())
	case account.CallbackStyle == styleReference:
		env.MarkMissing(driver.TraitSignature, "the account's callback style is reference, in which a payment's callback has no signed fields")
	}
	return checkStyle(ctx, env, account.CallbackStyle)
}

// Ignores implements driver.Provider. A shop that also offers EveryPay makes all but
// its status queries for that.
func (Provider) Ignores(env *driver.Env, r model.Request) bool {
	return slices.Contains(env.Offers.Providers, "everypay") && r.Role != "link" && r.Role != model.RoleStatus
}
