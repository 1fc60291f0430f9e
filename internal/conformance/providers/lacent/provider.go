// Package lacent takes the harness through Lacent's flow: online, at the till,
// and refunds.
package lacent

import (
	"context"
	"net/http"
	"net/url"
	"sync"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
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
	reading sync.Once
}

// Profile implements scene.Provider.
func (*Provider) Profile() driver.Profile {
	return driver.Profile{
		Name: name, Title: "Lacent", Secrets: []string{"password", "secret"},
		Paid: stateAccepted, Declined: stateRejected, Earlier: "Pending",
		IDField: "paymentRequestId", ReferenceField: "merchantRequestReference",
	}
}

// settings are those of the account that the harness cares about.
type settings struct {
	NotificationURL   string
	SignCallbackQuery bool
}

// Prepare implements scene.Provider.
func (*Provider) Prepare(ctx context.Context, stage *driver.Stage) error {
	address := driver.Address{Title: "notification", Capability: name, Setting: "notificationUrl"}
	if err := stage.Declare(ctx, address); err != nil {
		return err
	}
	var account settings
	if err := stage.Account.Section(name, &account); err != nil || account.NotificationURL != "" {
		return err
	}
	return stage.Unknown(address)
}

// Identify implements scene.Provider.
func (p *Provider) Identify(ctx context.Context, w *driver.World, o *driver.Order) (err error) {
	if err := p.Defaults.Identify(ctx, w, o); err != nil {
		return err
	}
	callbackURL, _ := o.Details["callbackUrl"].(string)
	if u, parseErr := url.Parse(callbackURL); parseErr == nil && u.RawQuery != "" {
		p.reading.Do(func() { err = adoptReading(ctx, w) })
	}
	return err
}

// Readdress implements scene.Provider. A return stands in the query, beside any
// parameters of the shop's own, and those are part of the address.
func (p *Provider) Readdress(message, other model.Message) model.Message {
	from, fromErr := url.Parse(message.URL)
	to, toErr := url.Parse(other.URL)
	if message.Method != http.MethodGet || fromErr != nil || toErr != nil {
		return p.Defaults.Readdress(message, other)
	}
	genuine, query := from.Query(), to.Query()
	for _, key := range []string{
		"additionalData", "decision", "decisionDateTime", "errorCode", "merchantRequestReference", "nonce",
		"paymentMethod", "paymentRequestId", amountField, "shaSign", "timestamp",
	} {
		query[key] = genuine[key]
	}
	to.RawQuery = query.Encode()
	message.URL = to.String()
	return message
}
