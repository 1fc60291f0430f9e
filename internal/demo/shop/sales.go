package shop

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"

	"github.com/gorilla/mux"

	"paysandbox/internal/demo/shop/flow"
	"paysandbox/internal/demo/shop/lacent"
	"paysandbox/internal/demo/shop/linkpay"
	"paysandbox/internal/demo/shop/orders"
)

const (
	// orderCookie remembers the visitor's last order. Nothing depends on it.
	orderCookie = "demoshop_order"
	maxAmount   = 1_000_000_00
)

// sell places an order for the pages and the hooks alike. If the provider
// refuses it, sell returns both the order and an error.
func (s *Shop) sell(w http.ResponseWriter, r *http.Request, draft orders.Order) (orders.Order, error) {
	draft.Kind = cmp.Or(draft.Kind, orders.Online)
	draft.Customer.FirstName = cmp.Or(draft.Customer.FirstName, "Test")
	draft.Customer.LastName = cmp.Or(draft.Customer.LastName, "Shopper")
	if draft.Kind == orders.Subscription {
		draft.Item, draft.Amount = membershipName, membershipPrice
	}
	if err := s.checkDraft(draft); err != nil {
		return orders.Order{}, badRequest(err)
	}
	o, err := s.flow(draft.Provider).Place(context.WithoutCancel(r.Context()), draft)
	if errors.Is(err, orders.ErrReferenceTaken) {
		return o, flow.Conflict(err.Error())
	}
	if err != nil {
		s.config.Logger.Warn("could not start a payment", "provider", o.Provider, "order", o.ID, "error", err)
	}
	s.setCookie(w, orderCookie, o.ID)
	return o, cmp.Or(err, s.orders.Saved())
}

func (s *Shop) checkDraft(draft orders.Order) error {
	if err := checkNames("provider", s.config.Providers, draft.Provider); err != nil {
		return err
	}
	kinds := []string{string(orders.Online)}
	switch draft.Provider {
	case lacent.Name:
		kinds = append(kinds, string(orders.Barcode))
	case linkpay.Name:
		kinds = append(kinds, string(orders.Subscription))
	}
	if err := checkNames(draft.Provider+" order kind", kinds, string(draft.Kind)); err != nil {
		return err
	}
	if draft.Kind == orders.Barcode && draft.Barcode == "" {
		return errors.New("an order at the till needs the customer's barcode")
	}
	return checkAmount(draft.Amount)
}

func checkAmount(cents int64) error {
	if cents < 1 || cents > maxAmount {
		return fmt.Errorf("the amount must be from 1 to %d cents, got %d", maxAmount, cents)
	}
	return nil
}

func (s *Shop) refund(ctx context.Context, o orders.Order, cents int64) error {
	refund := s.flow(o.Provider).Refund
	if refund == nil {
		return badRequest(fmt.Errorf("only lacent and everypay orders can be refunded, and this one is with %s", o.Provider))
	}
	if err := checkAmount(cents); err != nil {
		return badRequest(err)
	}
	return refund(context.WithoutCancel(ctx), o.ID, cents)
}

// captureOrVoid ends an authorisation in the way that the request's path names.
func (s *Shop) captureOrVoid(r *http.Request, o orders.Order) error {
	act := s.flow(o.Provider).Capture
	if mux.Vars(r)["action"] == "void" {
		act = s.flow(o.Provider).Void
	}
	if act == nil {
		return badRequest(fmt.Errorf("only everypay orders can be captured or voided, and this one is with %s", o.Provider))
	}
	return act(context.WithoutCancel(r.Context()), o)
}

func (s *Shop) reconcile(ctx context.Context, o orders.Order) error {
	err := s.flow(o.Provider).Reconcile(ctx, o)
	if errors.Is(err, flow.ErrIgnored) {
		return nil
	}
	return err
}

// orderIn finds the order that the request's path names.
func (s *Shop) orderIn(r *http.Request) (orders.Order, error) {
	id := mux.Vars(r)["order"]
	o, ok := s.orders.Get(id)
	if !ok {
		return o, flow.Refusal{Status: http.StatusNotFound, Reason: fmt.Sprintf("there is no order %q", id)}
	}
	return o, nil
}

func badRequest(err error) error {
	return flow.Refusal{Status: http.StatusBadRequest, Reason: err.Error()}
}
