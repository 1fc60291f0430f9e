// Package lacent takes the harness through Lacent's flow: online, at the till,
// and refunds.
package lacent

import (
	"context"
	"net/http"
	"net/url"
	"strings"
	"sync"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/shop"
)

const (
	name = "lacent"

	stateAccepted = "Accepted"
	stateRejected = "Rejected"
	amountField   = "requestedPaymentAmount"
)

// Provider is Lacent, for one run.
type Provider struct {
	driver.Defaults
	// detection runs once, and detectionErr is what came of it.
	detection    sync.Once
	detectionErr error
}

// Profile implements driver.Provider.
func (*Provider) Profile() driver.Profile {
	return driver.Profile{
		Name: name, Simulator: name, Title: "Lacent",
		Secrets: []string{"password", "secret"}, PublicIDs: []string{"merchantId", "username"},
		Paid: stateAccepted, Declined: stateRejected, Earlier: "Pending",
		IDField: "paymentRequestId", ReferenceField: "merchantRequestReference",
		CheckedActions: []string{shop.ActionRefund, shop.ActionBarcode},
	}
}

// settings are those of the account that the harness cares about.
type settings struct {
	NotificationURL   string
	SignCallbackQuery bool
}

// Prepare implements driver.Provider.
func (*Provider) Prepare(ctx context.Context, env *driver.Env) error {
	address := driver.NotificationURL{Title: "notification", Capability: name, Setting: "notificationUrl"}
	if err := env.Register(ctx, address); err != nil {
		return err
	}
	var account settings
	if err := env.Account.Section(name, &account); err != nil || account.NotificationURL != "" {
		return err
	}
	return env.UnknownURL(address)
}

// Identify implements driver.Provider.
func (p *Provider) Identify(ctx context.Context, d *driver.Driver, o *driver.Order) error {
	if err := p.Defaults.Identify(ctx, d, o); err != nil {
		return err
	}
	callbackURL, _ := o.Details["callbackUrl"].(string)
	if u, err := url.Parse(callbackURL); err == nil && u.RawQuery != "" {
		p.detection.Do(func() { p.detectionErr = detectReturnSigning(ctx, d) })
		o.CannotReturn = p.detectionErr
	}
	return nil
}

// WithURLOf implements driver.Provider. A return stands in the query, beside any
// parameters of the shop's own, and those are part of the address.
func (p *Provider) WithURLOf(message, other model.Message) model.Message {
	if message.Method != http.MethodGet {
		return p.Defaults.WithURLOf(message, other)
	}
	return driver.WithQueryAt(message, other,
		"additionalData", "decision", "decisionDateTime", "errorCode", "merchantRequestReference", "nonce",
		"paymentMethod", "paymentRequestId", amountField, "shaSign", "timestamp")
}

// Nonce implements driver.Provider.
func (*Provider) Nonce(r model.Request) string {
	parts := strings.Split(r.Exchange.Request.Header.Get("X-Authorization"), ":")
	if len(parts) != 4 {
		return ""
	}
	return parts[2]
}
