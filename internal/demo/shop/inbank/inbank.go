// Package inbank sells with Inbank Smart Rent, and approves each contract itself.
package inbank

import (
	"context"
	"fmt"

	"paysandbox/internal/demo/shop/flow"
	"paysandbox/internal/demo/shop/orders"
)

// Name is the provider's name in URLs and hooks.
const Name = "inbank"

// Config is what Inbank gives a partner.
type Config struct {
	ShopUUID    string
	APIKey      string
	ProductCode string // of a Smart Rent product
	ModelID     string // the device model that an order from the hooks rents
}

// Integration is the shop's side of Inbank.
type Integration struct {
	*flow.Flow
	config Config

	// Pieces that a style or a bug can replace.
	locale           string
	purchase         func(orders.Order) object
	sessionAssets    func(orders.Order) []object
	calculationAsset func(gross int64) object
	signedText       func(message string) string
	sendIdentifiers  func(ctx context.Context, contract string) error
}

// New returns a correct integration.
func New(config Config, env flow.Env) *Integration {
	i := &Integration{Flow: flow.New(Name, env), config: config, locale: "en-GB"}
	i.Start = i.start
	i.Read = i.read
	i.QueryStatus = i.queryStatus
	i.purchase = describePurchase
	i.sessionAssets = i.deviceForSession
	i.calculationAsset = i.deviceForCalculation
	i.signedText = func(message string) string { return message }
	i.sendIdentifiers = i.identifyDevices
	// Only the shop can create a session, and nobody can change its amount.
	i.Covers = func(orders.Order, flow.Facts) bool { return true }

	record := i.Record
	i.Record = func(ctx context.Context, update flow.Update) (bool, error) {
		shipped, err := record(ctx, update)
		if err == nil && update.Outcome == flow.Granted {
			err = i.approveOnce(ctx, update)
		}
		return shipped, err
	}
	return i
}

func (i *Integration) start(ctx context.Context, o orders.Order) error {
	session, err := i.createSession(ctx, i.sessionRequest(o))
	if err != nil {
		return err
	}
	i.Orders.Update(o.ID, func(o *orders.Order) { o.Payment, o.PayURL = session.UUID, session.RedirectURL })
	return nil
}

// queryStatus follows the guide: the goods may leave when the session is completed and
// its contract is activated.
func (i *Integration) queryStatus(ctx context.Context, uuid string) (flow.Facts, error) {
	if _, ok := i.Orders.ByPayment(Name, uuid); !ok {
		return flow.Facts{}, fmt.Errorf("%w: no order has session %q", flow.ErrIgnored, uuid)
	}
	session, err := i.session(ctx, uuid)
	if err != nil {
		return flow.Facts{}, err
	}
	facts := flow.Facts{
		Payment: uuid, Agreement: session.Contract, State: session.Status, Outcome: outcome(session.Status),
	}
	if facts.Outcome != flow.Paid {
		return facts, nil
	}
	status, err := i.contractStatus(ctx, session.Contract)
	if err != nil {
		return flow.Facts{}, err
	}
	if status != "activated" {
		facts.State, facts.Outcome = "contract "+status, flow.Open
	}
	return facts, nil
}

func outcome(status string) flow.Outcome {
	switch status {
	case "granted":
		return flow.Granted
	case "completed":
		return flow.Paid
	case "declined":
		return flow.Declined
	case "cancelled", "expired":
		return flow.Cancelled
	}
	return flow.Open
}
