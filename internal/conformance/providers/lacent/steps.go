package lacent

import (
	"context"
	"encoding/json"
	"strconv"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
)

const holdPending = "pending"

type steps struct {
	*driver.World
	told ledger
	// outage is set once a refund has met an error.
	outage bool
}

// Steps implements scene.Provider.
func (*Provider) Steps(w *driver.World) []driver.Step {
	s := &steps{World: w}
	const alone = " For the whole account, so tag the scenario @alone."
	return []driver.Step{
		{Phrase: "the shopper finishes, and the decision is Pending", Do: s.pend, Doc: "It stays so until a step ends it."},
		{Phrase: "Lacent's final decision is {Accepted|Rejected|Cancelled}", Do: s.decide, Doc: "With its notification."},
		{Phrase: "a well-signed callback claims success for a smaller amount", Do: s.smallerAmount, Doc: "One that is larger as text, such as 90.00 for 240.00. The payment itself is unpaid."},
		{Phrase: "a barcode is scanned, and Lacent {accepts|rejects} the payment", Do: s.scan, Doc: "An order at the till." + alone},
		{Phrase: "a barcode is scanned, and Lacent's Rejected is changed to Accepted on its way", Do: s.scanForged, Doc: "The signature is left as it was." + alone},
		{Phrase: "a barcode is scanned, and Lacent answers with {500|401|a dropped connection}", Do: s.scanInOutage, Doc: "No payment is made." + alone},
		{Phrase: "a barcode is scanned, and Lacent accepts the payment but loses its answer", Do: s.scanUnanswered, Doc: "The connection is dropped, once." + alone},
		{Phrase: "the order is not paid unless Lacent has accepted a payment for it", Do: s.paidOnlyIfCharged, Doc: "At the till, after a control order has gone through."},
		{Phrase: "the customer is charged only once", Do: s.chargedOnce, Doc: "At the till, after a control order has gone through."},
		{Phrase: "the shopper tries to order, and Lacent's answer has a bad signature", Do: s.orderForged, Doc: "It is made with another key." + alone},
		{Phrase: "the shopper is not sent to that answer's redirectUrl", Do: s.notRedirected, Doc: "The shop may answer with an error."},
		{Phrase: "Lacent {rejects the shop's refunds|loses its answer to the next refund}", Do: s.upsetRefund, Doc: "A refund whose answer is lost is made all the same."},
		{Phrase: "the shop refunds {a part of the order|the rest of the order|the whole order}", Do: s.refund, Doc: "Calls the refund hook, and waits for the call to Lacent; tag the scenario @needs:refund."},
		{Phrase: "the shop refunds the whole order, and Lacent answers with {400|500|a dropped connection}", Do: s.refundInOutage, Doc: "No refund is made. Lacent recovers once a control order has gone through."},
		{Phrase: "the order is not fulfilled again", Do: s.notAgain, Doc: "After a control order has gone through. Needs fulfilments."},
		{Phrase: "Lacent has refunded exactly that", Do: s.refundedAtLacent, Doc: "All that the shop was told to refund."},
		{Phrase: "the shop's books agree with Lacent's", Do: s.booksAgree, Doc: "After a control order has gone through. Needs refunded."},
		{Phrase: "Lacent refunds no more than that", Do: s.noMoreRefunded, Doc: "After a control order has gone through."},
		{Phrase: "the shop has made several calls, and one has met an error", Do: s.severalCalls, Doc: "So that it has cause to retry; nothing is judged."},
		{Phrase: "the shop has used no nonce twice", Do: s.freshNonces, Doc: "Since the run began; tag the scenario @last."},
	}
}

func (s *steps) pend(ctx context.Context) error {
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		if err := s.Hold(ctx, o, holdPending); err != nil {
			return err
		}
		return s.Provider.Checkout(ctx, s.World, o, "pending-cancel")
	})
}

func (s *steps) decide(ctx context.Context, decision string) error {
	action := map[string]string{stateAccepted: "accept", stateRejected: "decline", "Cancelled": "cancel"}[decision]
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error { return s.Act(ctx, o, action, nil) })
}

func (s *steps) smallerAmount(ctx context.Context) error {
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		cents, _, err := s.Provider.Amount(ctx, s.World, o)
		if err != nil {
			return err
		}
		short := json.RawMessage(strconv.FormatInt(driver.TooLittle(cents), 10))
		return s.Forge(ctx, o, "callback for a smaller amount", model.MessageSpec{State: stateAccepted, Fields: map[string]json.RawMessage{amountField: short}})
	})
}
