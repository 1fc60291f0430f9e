// Package linkpay takes the harness through SEB LinkPay's flow: signed links,
// card payments and subscriptions.
package linkpay

import (
	"context"
	"fmt"
	"net/url"

	"paysandbox/internal/harness/scene"
	"paysandbox/internal/money"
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
type Provider struct{ scene.Defaults }

// Profile implements scene.Provider.
func (Provider) Profile() scene.Profile {
	return scene.Profile{
		Name: name, Title: "LinkPay", Secrets: []string{"apiSecret"}, Lacks: []string{scene.TraitReturn, scene.TraitCreate},
		Paid: stateSettled, Declined: "failed", Earlier: "waiting_for_3ds_response",
		IDField: "payment_reference", ReferenceField: fieldReference,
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

func settingsOf(stage *scene.Stage) (account settings, err error) {
	err = stage.Account.Section(name, &account)
	return account, err
}

// set changes a setting in the sandbox, and in the stage's copy of the account.
// Call it only from Prepare.
func set(ctx context.Context, stage *scene.Stage, key, value string) error {
	account, err := stage.Sandbox.PatchAccount(ctx, stage.Account.Name, map[string]any{name: map[string]any{key: value}})
	if err == nil {
		stage.Account = account
	}
	return err
}

// portal calls one of the control API's routes for LinkPay.
func portal(ctx context.Context, w *scene.World, method, path string, body, out any) error {
	return w.Sandbox.Do(ctx, method, "/v1/"+name+path, url.Values{"account": {w.Account.Name}}, body, out)
}

// address is a URL that a merchant enters in the portal.
type address struct{ title, capability, setting string }

func paymentAddress() address { return address{"notification", name, "notificationUrl"} }

func subscriptionAddress() address {
	return address{"subscription notification", "linkpaySubscription", "subscriptionUrl"}
}

func (a address) unknown(stage *scene.Stage) error {
	return fmt.Errorf(`the shop's %s URL is not known, since no link holds it; add "notificationUrls": {%q: URL} `+
		`to the shop's capabilities or its conformance.yaml, or set linkpay.%s on the sandbox account %q`, a.title, a.capability, a.setting, stage.Account.Name)
}

// Prepare implements scene.Provider.
func (Provider) Prepare(ctx context.Context, stage *scene.Stage) error {
	for _, a := range []address{paymentAddress(), subscriptionAddress()} {
		if declared := stage.Can.NotificationURLs[a.capability]; declared != "" {
			if err := set(ctx, stage, a.setting, declared); err != nil {
				return fmt.Errorf("giving the sandbox the shop's notificationUrls.%s: %w", a.capability, err)
			}
		}
	}
	account, err := settingsOf(stage)
	switch {
	case err != nil:
		return err
	case account.NotificationURL == "" && account.SubscriptionURL == "":
		return paymentAddress().unknown(stage)
	case account.CallbackStyle == styleReference:
		stage.Lack(scene.TraitSignature, "the account's callback style is reference, in which a payment's callback has no signed fields")
	}
	return checkStyle(ctx, stage, account.CallbackStyle)
}
