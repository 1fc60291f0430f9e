package shop

import (
	"context"
	"errors"
	"net/http"
	"strings"

	"github.com/gorilla/mux"

	"paysandbox/internal/demo/shop/flow"
	"paysandbox/internal/demo/shop/money"
	"paysandbox/internal/demo/shop/orders"
	"paysandbox/internal/demo/shop/pages"
)

// orderView is what the order's page, and the questions about an order, are drawn from.
type orderView struct {
	orders.Order
	Goods      product // has no ID for a membership, or an order from the hooks
	Refundable int64
	Extra      int // parcels that nobody paid for
	Capturable bool

	Typed  string       // what was entered in the field that is at fault
	Fault  pages.Phrase // what is wrong with it
	Action string       // that a question is about
	Cents  int64        // that it would move
}

func (s *Shop) viewOf(o orders.Order) orderView {
	goods, _ := findProduct(o.Product)
	view := orderView{Order: o, Goods: goods, Extra: len(o.Parcels) - len(o.Credited)}
	f := s.flow(o.Provider)
	view.Capturable = o.Status == orders.Pending && o.Authorised && f.Capture != nil
	if o.Status == orders.Paid && !o.ChargedBack && f.Refund != nil {
		view.Refundable = o.Amount - o.Refunded
	}
	return view
}

func (s *Shop) orderPage(w http.ResponseWriter, r *http.Request) error {
	o, err := s.orderIn(r)
	if err != nil {
		return err
	}
	s.render(w, r, http.StatusOK, "order", "Order", s.viewOf(o))
	return nil
}

// askFirst comes before each action that cannot be undone.
func (s *Shop) askFirst(w http.ResponseWriter, r *http.Request) error {
	o, err := s.orderIn(r)
	if err != nil {
		return err
	}
	view := s.viewOf(o)
	view.Action = mux.Vars(r)["action"]
	view.Cents = o.Amount
	var possible bool
	switch view.Action {
	case "void":
		possible = view.Capturable
	case "close-sale":
		possible = o.SaleInDoubt()
	case "refund":
		view.Typed = field(r, "amount")
		view.Cents, view.Fault = readRefund(view.Typed, view.Refundable)
		possible = view.Refundable > 0 && o.OpenRefund() == 0
	}
	switch {
	case !possible:
		showOrder(w, r, o.ID)
	case view.Fault.Format != "":
		s.render(w, r, http.StatusOK, "order", "Order", view)
	default:
		s.render(w, r, http.StatusOK, "confirm", "Are you sure?", view)
	}
	return nil
}

func readRefund(typed string, refundable int64) (cents int64, fault pages.Phrase) {
	cents, err := money.ParseTyped(typed)
	switch {
	case errors.Is(err, money.ErrAmbiguous):
		fault = pages.Say("“%s” can be read in two ways. Write it with two decimals, or with no point or comma.", typed)
	case err != nil || cents == 0:
		fault = pages.Say("Enter an amount above zero, such as 12.30.")
	case cents > refundable:
		fault = pages.Say("At most %s can be refunded.", money.Display(refundable))
	}
	return cents, fault
}

func (s *Shop) orderAction(w http.ResponseWriter, r *http.Request) error {
	o, err := s.orderIn(r)
	if err != nil {
		return err
	}
	_, err = s.once(r, func(forms []string) (orders.Order, error) {
		if forms != nil {
			s.orders.Update(o.ID, func(o *orders.Order) { o.Forms = append(o.Forms, forms...) })
		}
		if err := s.orders.Saved(); err != nil {
			return o, err
		}
		o, _ = s.orders.Get(o.ID)
		return o, s.act(r, o)
	})
	if err := s.orders.Saved(); err != nil {
		return err
	}
	o, _ = s.orders.Get(o.ID)
	action := mux.Vars(r)["action"]
	switch {
	case errors.Is(err, flow.ErrOtherSale):
		view := s.viewOf(o)
		view.Typed = field(r, "payment")
		view.Fault = pages.Say("Lacent has no payment with this ID for this sale.")
		s.render(w, r, http.StatusBadRequest, "order", "Order", view)
	case err != nil && (!strings.HasSuffix(action, "refund") || o.OpenRefund() == 0):
		return err
	default: // the page also tells of a refund whose outcome is unknown
		showOrder(w, r, o.ID)
	}
	return nil
}

func (s *Shop) act(r *http.Request, o orders.Order) error {
	ctx := context.WithoutCancel(r.Context())
	f := s.flow(o.Provider)
	switch action := mux.Vars(r)["action"]; {
	case action == "refund":
		cents, fault := readRefund(field(r, "amount"), maxAmount)
		if fault.Format != "" {
			return badRequest(errors.New(fault.String()))
		}
		return s.refund(ctx, o, cents)
	case action == "reconcile":
		return s.reconcile(ctx, o)
	case action == "capture" || action == "void":
		return s.captureOrVoid(r, o)
	case action == "resolve-refund" && o.OpenRefund() > 0:
		return f.ResolveRefund(ctx, o.ID)
	case action == "resolve-sale" && o.SaleInDoubt():
		return s.wiring.Load().lacent.ResolveSale(ctx, o, field(r, "payment"))
	case action == "close-sale" && o.SaleInDoubt():
		s.orders.Update(o.ID, func(o *orders.Order) {
			o.FailAs(orders.NotStarted)
			o.Note("The staff found no payment, and closed the sale.")
		})
		return nil
	case action == "retry" && o.Status == orders.Pending && o.Kind == orders.Online && o.PayURL == "":
		s.orders.Update(o.ID, func(o *orders.Order) { o.Detail = "" })
		return f.Start(ctx, o)
	}
	return flow.Conflict("the order does not allow this in its present state")
}
