package lacent

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"strconv"
	"strings"

	"paysandbox/internal/harness/scene"
	"paysandbox/internal/harness/web"
	"paysandbox/internal/model"
)

const holdPending = "pending"

type steps struct {
	*scene.World
	books books
}

// Steps implements scene.Provider.
func (*Provider) Steps(w *scene.World) []scene.Step {
	s := &steps{World: w}
	const alone = " For the whole account, so tag the scenario @alone."
	return []scene.Step{
		{Phrase: "the shopper finishes, and the decision is Pending", Do: s.pend, Doc: "It stays so until a step ends it."},
		{Phrase: "Lacent's final decision is {Accepted|Rejected|Cancelled}", Do: s.decide, Doc: "With its notification."},
		{Phrase: "a well-signed callback claims success for half the amount", Do: s.halfAmount, Doc: "The payment itself is unpaid."},
		{Phrase: "a barcode is scanned, and Lacent {accepts|rejects} the payment", Do: s.scan, Doc: "An order at the till." + alone},
		{Phrase: "a barcode is scanned, and Lacent's Rejected is changed to Accepted on its way", Do: s.scanForged, Doc: "The signature is left as it was." + alone},
		{Phrase: "the shopper tries to order, and Lacent's answer has a bad signature", Do: s.orderForged, Doc: "It is made with another key." + alone},
		{Phrase: "the shopper is not sent to that answer's redirectUrl", Do: s.notRedirected, Doc: "The shop may answer with an error."},
		{Phrase: "Lacent {rejects the shop's refunds|loses its answer to the next refund}", Do: s.upsetRefund, Doc: "A refund whose answer is lost is made all the same."},
		{Phrase: "the shop refunds {a part of the order|the rest of the order|the whole order}", Do: s.refund, Doc: "Calls the refund hook, and waits for the call to Lacent; tag the scenario @needs:refund."},
		{Phrase: "Lacent has refunded exactly that", Do: s.refundedAtLacent, Doc: "All that the shop was told to refund."},
		{Phrase: "the shop's books agree with Lacent's", Do: s.booksAgree, Doc: "After a control order has gone through. Needs refunded."},
		{Phrase: "Lacent refunds no more than that", Do: s.noMoreRefunded, Doc: "After a control order has gone through."},
		{Phrase: "the shop has made several calls, and one has met an error", Do: s.severalCalls, Doc: "So that it has cause to retry; nothing is judged."},
		{Phrase: "the shop has used no nonce twice", Do: s.freshNonces, Doc: "Since the run began; tag the scenario @last."},
	}
}

func (s *steps) pend(ctx context.Context) error {
	return s.Each(ctx, func(ctx context.Context, o *scene.Order) error {
		if err := s.Hold(ctx, o, holdPending); err != nil {
			return err
		}
		return s.Provider.Checkout(ctx, s.World, o, "pending-cancel")
	})
}

func (s *steps) decide(ctx context.Context, decision string) error {
	action := map[string]string{stateAccepted: "accept", stateRejected: "decline", "Cancelled": "cancel"}[decision]
	return s.Each(ctx, func(ctx context.Context, o *scene.Order) error { return s.Act(ctx, o, action, nil) })
}

func (s *steps) halfAmount(ctx context.Context) error {
	return s.Each(ctx, func(ctx context.Context, o *scene.Order) error {
		cents, _, err := s.Provider.Amount(ctx, s.World, o)
		if err != nil {
			return err
		}
		half := json.RawMessage(strconv.FormatInt(cents/2, 10))
		return s.Forge(ctx, o, "callback for half the amount", model.MessageSpec{State: stateAccepted, Fields: map[string]json.RawMessage{amountField: half}})
	})
}

func (s *steps) severalCalls(ctx context.Context) error {
	fault := model.Rule{Kind: model.RuleFault, Target: model.RoleCreate, Fault: model.Fault{Status: http.StatusServiceUnavailable}, Times: 1}
	if _, err := s.AddRule(ctx, nil, fault); err != nil {
		return err
	}
	// However these end, it is the calls that are judged.
	_ = s.Start(ctx, s.NewOrder())
	_ = s.Place(ctx, s.NewOrder())
	return context.Cause(ctx)
}

func (s *steps) freshNonces(ctx context.Context) error {
	requests, truncated, err := s.Requests(ctx)
	if err != nil {
		return err
	}
	seen := map[string]model.Request{}
	for _, r := range requests {
		parts := strings.Split(r.Exchange.Request.Header.Get("X-Authorization"), ":")
		if len(parts) != 4 {
			continue
		}
		nonce := parts[2]
		if first, used := seen[nonce]; used {
			s.TraceRequest(first)
			s.TraceRequest(r)
			return scene.Fail("the nonce %q went with %s, and again with %s", web.Excerpt(nonce), describe(first), describe(r))
		}
		seen[nonce] = r
	}
	if truncated {
		return fmt.Errorf("the sandbox dropped part of its request log, so only %d nonces could be compared", len(seen))
	}
	if len(seen) < 2 {
		return fmt.Errorf("the shop has made %d signed calls to the sandbox at %s, which is too few to compare", len(seen), s.Sandbox.BaseURL)
	}
	return nil
}

func describe(r model.Request) string {
	return r.Exchange.Request.Method + " " + r.Exchange.Request.URL
}
