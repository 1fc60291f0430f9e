package everypay

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/providers/refunds"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/shop"
	"paysandbox/internal/conformance/steps"
)

const pending = "pending"

type scenario struct{ *steps.Scenario }

// Steps implements steps.Vocabulary.
func (Provider) Steps(shared *steps.Scenario) []steps.Step {
	s := scenario{shared}
	own := []steps.Step{
		steps.Act("an unsigned {callback|return} claims success", s.claimSuccess, "It names the order's own payment, which is unpaid."),
		steps.Act("the other order's {callback|return} arrives with this order's order_reference", s.swapReference,
			"At this order's address. The payment_reference stays the other order's."),
		steps.Act("the shopper confirms, and the bank takes its time", s.Doing(Confirm{}), "The payment stays sent_for_processing."),
		steps.Act("the bank {settles|fails} the payment", s.decide, "With its callback."),
		steps.Act("the shopper pays, and the amount is only authorised", s.Doing(driver.Checkout{Outcome: "authorise"}), "With its callback."),
		steps.Act("the shop voids the payment", s.Doing(CallHook{Action: shop.ActionVoid, Until: "voided"}),
			"Calls the void hook; tag the scenario @needs:void."),
		steps.Act("staff refund {a part of the order|the whole order} in EveryPay's portal", s.refundInPortal, "With its callback."),
		steps.Act("the card's bank charges the payment back", s.chargeBack, "With its callback."),
		steps.Act("the payment's first callback arrives again", s.Doing(driver.SendCallback{Spec: model.MessageSpec{State: stateSettled}}),
			"It says status_updated, whatever has happened since."),
	}
	return slices.Concat(own, refunds.Steps(shared, "EveryPay"), steps.Nonces(shared))
}

// Confirm has the shopper finish while the bank has not. A SandboxAction ends that.
type Confirm struct{}

// Do implements driver.Action.
func (Confirm) Do(ctx context.Context, d *driver.Driver, o *driver.Order) error {
	return d.Do(ctx, o, driver.Hold{Target: pending}, driver.Checkout{Outcome: pending})
}

// CallHook has the shop capture or void an authorised payment, and waits for the state that follows.
type CallHook struct{ Action, Until string }

// Do implements driver.Action.
func (a CallHook) Do(ctx context.Context, d *driver.Driver, o *driver.Order) error {
	done := func(p model.PaymentDetail) bool { return p.State == a.Until }
	if payment, err := d.AwaitCallbacks(ctx, o); err != nil || done(payment) {
		return err
	}
	err := d.Do(ctx, o, driver.AskShop{Action: a.Action, Because: "the payment is authorised"})
	if err != nil {
		return err
	}
	_, err = d.AwaitPayment(ctx, o, fmt.Sprintf("the %s hook has run, but the payment is not %s", a.Action, a.Until), done)
	return err
}

// claimSuccess adds the state too, in case the shop would read it from the request.
func (s scenario) claimSuccess(ctx context.Context, channel string) error {
	fields := map[string]json.RawMessage{"payment_state": json.RawMessage(strconv.Quote(stateSettled))}
	spec := model.MessageSpec{Channel: channel, State: stateSettled, Fields: fields}
	return s.DoEach(ctx, driver.Forge{Label: "forged " + channel, Spec: spec})
}

func (s scenario) swapReference(ctx context.Context, channel string) error {
	if s.Other == nil {
		return errors.New(`there is no other order; start with "another order has been paid, but its callback is held"`)
	}
	fields := map[string]json.RawMessage{fieldPayment: json.RawMessage(strconv.Quote(s.Other.Payment))}
	spec := model.MessageSpec{Channel: channel, State: stateSettled, Fields: fields}
	return s.DoEach(ctx, driver.Forge{Label: fmt.Sprintf("%s with order %s's payment", channel, s.Other.ID), Spec: spec})
}

func (s scenario) decide(ctx context.Context, verb string) error {
	if verb == "fails" {
		return s.DoEach(ctx, driver.SandboxAction{Name: "decline"})
	}
	return s.DoEach(ctx, driver.SandboxAction{Name: "accept"}, driver.FinishPayment{})
}

func (s scenario) refundInPortal(ctx context.Context, what string) error {
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		refund := driver.SandboxAction{Name: "refund"}
		if what == "a part of the order" {
			refund.Params = map[string]int64{"amount": max(1, o.Total()/4)}
		}
		return s.Do(ctx, o, refund, driver.RetryCallbacks{})
	})
}

func (s scenario) chargeBack(ctx context.Context) error {
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		payment, err := s.PaymentOf(ctx, o)
		if err == nil && !slices.Contains(payment.Actions, "chargeback") {
			return result.Skip("the shopper paid through a bank, and only a card payment can be charged back")
		}
		return cmp.Or(err, s.Do(ctx, o, driver.SandboxAction{Name: "chargeback"}, driver.RetryCallbacks{}))
	})
}
