package lacent

import (
	"context"
	"encoding/json"
	"strconv"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/steps"
)

const holdPending = "pending"

type scenario struct {
	*steps.Scenario
	told ledger
	// outage is set once a refund has met an error.
	outage bool
}

// Steps implements steps.Vocabulary.
func (*Provider) Steps(shared *steps.Scenario) []steps.Step {
	s := &scenario{Scenario: shared}
	const alone = " For the whole account, so tag the scenario @alone."
	return []steps.Step{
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
		steps.Act("Lacent {rejects the shop's refunds|loses its answer to the next refund}", s.upsetRefund,
			"A refund whose answer is lost is made all the same."),
		steps.Act("the shop refunds {a part of the order|the rest of the order|the whole order}", s.refund,
			"Calls the refund hook, and waits for the call to Lacent; tag the scenario @needs:refund."),
		steps.Act("the shop refunds the whole order, and Lacent answers with {400|500|a dropped connection}", s.refundInOutage,
			"No refund is made. Lacent recovers once a control order has gone through."),
		steps.Check("the order is not fulfilled again", s.notAgain,
			"After a control order has gone through. Needs fulfilments."),
		steps.Check("Lacent has refunded exactly that", s.refundedAtLacent, "All that the shop was told to refund."),
		steps.Check("the shop's books agree with Lacent's", s.booksAgree,
			"After a control order has gone through. Needs refunded."),
		steps.Check("Lacent refunds no more than that", s.noMoreRefunded, "After a control order has gone through."),
		steps.Act("the shop has made several calls, and one has met an error", s.severalCalls,
			"So that it has cause to retry; nothing is judged."),
		steps.Check("the shop has used no nonce twice", s.freshNonces, "Since the run began; tag the scenario @last."),
	}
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
