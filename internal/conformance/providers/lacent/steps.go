package lacent

import (
	"context"
	"encoding/json"
	"slices"
	"strconv"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/providers/refunds"
	"paysandbox/internal/conformance/steps"
)

const holdPending = "pending"

type scenario struct {
	*steps.Scenario
}

// Steps implements steps.Vocabulary.
func (*Provider) Steps(shared *steps.Scenario) []steps.Step {
	s := &scenario{Scenario: shared}
	const alone = " For the whole account, so tag the scenario @alone."
	own := []steps.Step{
		steps.Act("the shopper finishes, and the decision is Pending", s.Doing(Pend{}),
			"It stays so until a step ends it."),
		steps.Act("Lacent's final decision is {Accepted|Rejected|Cancelled}", s.decide, "With its notification."),
		steps.Act("a well-signed callback claims success for a smaller amount", s.smallerAmount,
			"One that is larger as text, such as 90.00 for 240.00. The payment itself is unpaid."),
		steps.Act("the callback arrives without its optional merchantRequestReference", s.withoutReference, "It is genuinely signed."),
		steps.Act("a barcode is scanned, and Lacent {accepts|rejects} the payment", s.scan,
			"An order at the till."+alone),
		steps.Act("a barcode is scanned, and Lacent's Rejected is changed to Accepted on its way", s.scanForged,
			"The signature is left as it was."+alone),
		steps.Act("a barcode is scanned, and Lacent answers with {500|401|a dropped connection}", s.scanInOutage,
			"No payment is made."+alone),
		steps.Act("a barcode is scanned, and Lacent accepts the payment but loses its answer", s.scanUnanswered,
			"The connection is dropped, once."+alone),
		steps.Check("the order is not paid unless Lacent has accepted a payment for it", s.paidOnlyIfCharged,
			"At the till, after a control order has gone through."),
		steps.Check("the customer is charged only once", s.chargedOnce,
			"At the till, after a control order has gone through."),
		steps.Act("the shopper tries to order, and Lacent's answer has a bad signature", s.orderForged,
			"It is made with another key."+alone),
		steps.Check("the shopper is not sent to that answer's redirectUrl", s.notRedirected,
			"The shop may answer with an error."),
		steps.Act("Lacent rejects the shop's refunds", s.Doing(driver.Preset{Target: refunds.Target, Outcome: model.OutcomeDecline}),
			"With a 200 whose response is Rejected."),
	}
	return slices.Concat(own, refunds.Steps(shared, "Lacent"), steps.Nonces(shared))
}

// Pend has the shopper finish with the decision Pending, which stays until a SandboxAction ends it.
type Pend struct{}

// Do implements driver.Action.
func (Pend) Do(ctx context.Context, d *driver.Driver, o *driver.Order) error {
	return d.Do(ctx, o, driver.Hold{Target: holdPending}, driver.Checkout{Outcome: "pending-cancel"})
}

func (s *scenario) decide(ctx context.Context, decision string) error {
	action := map[string]string{stateAccepted: "accept", stateRejected: "decline", "Cancelled": "cancel"}[decision]
	return s.DoEach(ctx, driver.SandboxAction{Name: action})
}

func (s *scenario) smallerAmount(ctx context.Context) error {
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		asked, err := s.Env.Provider.Amount(ctx, s.Driver, o)
		if err != nil {
			return err
		}
		short := json.RawMessage(strconv.FormatInt(steps.TooLittle(asked.Cents), 10))
		spec := model.MessageSpec{State: stateAccepted, Fields: map[string]json.RawMessage{amountField: short}}
		return s.Do(ctx, o, driver.Forge{Label: "callback for a smaller amount", Spec: spec})
	})
}

func (s *scenario) withoutReference(ctx context.Context) error {
	spec := model.MessageSpec{Fields: map[string]json.RawMessage{s.Env.Profile.ReferenceField: json.RawMessage("null")}}
	return s.DoEach(ctx, driver.SendCallback{Label: "callback without the reference", Spec: spec})
}
