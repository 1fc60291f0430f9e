package tour

import (
	"context"
	"slices"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/demo/shop/orders"
)

// An action is what has to happen next in a story. The zero value means that the story is over.
type action struct {
	Press string // a button in the frame
	// Open is the page to go to if that button is not there: an absolute address,
	// or one within the shop.
	Open       string
	ByProvider string // set instead of the above if the provider acts next
	// Unprompted says that it would happen by itself, and so does while the presenter is the shopper.
	Unprompted bool
}

// What the provider can do in a story.
const (
	deliver   = "deliver"
	activate  = "activate"
	decide    = "decide"
	nextMonth = "next-month"
	sendAgain = "send-again"
)

// The frame's pages, by their data-page.
const (
	pageOrder    = "shop-order"
	pageConfirm  = "shop-confirm"
	pageOnTheWay = "on-the-way"
	pageResult   = "result"
	pageReview   = "review"
	pageReceipt  = "receipt"
)

// nextAction looks only at the present state and counts no steps, so the story
// can continue from any page that the presenter has clicked to.
func nextAction(story story, s snapshot, page string) action {
	switch o := s.Order; {
	case o.ID == "" && story.Button == "":
		return action{}
	case o.ID == "":
		return action{Press: story.Button, Open: story.Page}
	case page == pageOnTheWay && (story.ShopperFirst || !s.CallbackHeld):
		return action{Press: "[data-step=return]", Open: s.orderPage(), Unprompted: true}
	case s.CallbackHeld:
		return action{ByProvider: deliver, Unprompted: true}
	case s.Payment.State == "granted" && o.Approved != "":
		return action{ByProvider: activate, Unprompted: true}
	case page == pageResult:
		return action{Press: "[data-step=return]", Open: s.orderPage()}
	case page == pageReview:
		return action{Press: "[value=accept]", Open: s.orderPage()}
	case s.atCheckout() && page == story.CancelOn && page != "":
		return action{Press: "[data-step=cancel]", Open: o.PayURL}
	case s.atCheckout() && page != pageReceipt:
		return action{Press: "[data-step=next], #pay", Open: o.PayURL}
	case page == pageConfirm:
		return action{Press: "#confirm", Open: s.orderPage()}
	case page != pageOrder:
		return action{Open: s.orderPage()}
	case s.Payment.State == "Pending":
		return action{ByProvider: decide}
	case o.Status == orders.Paid && story.AfterPayment != nil:
		return story.AfterPayment(s)
	}
	return action{}
}

// atCheckout reports whether the provider still waits for the shopper.
func (s snapshot) atCheckout() bool {
	unopenedLink := s.Order.Provider == "linkpay" && s.Payment.ID == ""
	waitingStates := []string{"pending", "InProgress", "initial", "waiting_for_3ds_response"}
	waiting := slices.Contains(waitingStates, s.Payment.State)
	return s.Order.Status == orders.Pending && s.Order.PayURL != "" && (waiting || unopenedLink)
}

// actAsProvider does what an engineer would do with the dashboard's buttons.
func (t *tour) actAsProvider(ctx context.Context, r *run, s snapshot, name string) (err error) {
	switch name {
	case deliver:
		err = t.deliverCallbacks(ctx, r, s)
	case activate:
		activated := func(p model.PaymentDetail) bool { return p.ID != s.Payment.ID || p.State != s.Payment.State }
		err = t.letThrough(ctx, r, hold{s.Order.Provider, targetActivation}, activated)
	case decide:
		_, err = t.engine.Act(s.Payment.ID, model.OutcomeAccept, nil)
	case nextMonth:
		err = t.advanceToNextCharge(ctx, r, s)
	case sendAgain:
		if len(s.Payment.Callbacks) == 0 {
			return model.Conflict("there is no callback to repeat: start the story again")
		}
		r.switched.Store(false)
		_, err = t.engine.Resend(ctx, s.Payment.ID, s.Payment.Callbacks[len(s.Payment.Callbacks)-1].ID, false)
	}
	return err
}

func (t *tour) deliverCallbacks(ctx context.Context, r *run, s snapshot) error {
	clock, err := t.engine.Clock(r.account)
	if err != nil {
		return err
	}
	r.releases = append(r.releases, clock.Now)
	return t.letThrough(ctx, r, hold{s.Order.Provider, model.TargetCallbacks}, model.PaymentDetail.Settled)
}

func (t *tour) advanceToNextCharge(ctx context.Context, r *run, s snapshot) error {
	next, _ := s.Payment.Details["nextCharge"].(string)
	due, err := time.Parse(time.RFC3339, next)
	if err != nil {
		return model.Conflict("the subscription has no further charge: start the story again")
	}
	clock, err := t.engine.Clock(r.account)
	if err != nil {
		return err
	}
	if _, err := t.engine.Advance(ctx, r.account, model.Duration(max(0, due.Sub(clock.Now))+time.Second)); err != nil {
		return err
	}
	return t.deliverCallbacks(ctx, r, s)
}
