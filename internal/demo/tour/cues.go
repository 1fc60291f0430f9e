package tour

import (
	"context"
	"slices"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/demo/shop/orders"
)

// A cue is what moves the story on. The zero value means that it is over.
type cue struct {
	Press string // a button in the frame
	// Open is the page to go to if that button is not there: an absolute address,
	// or one within the shop.
	Open      string
	Backstage string // or else a move of the provider's
}

// The moves that no shopper can make.
const (
	decide    = "decide"
	nextMonth = "next-month"
	sendAgain = "send-again"
)

// The frame's pages, by their data-page.
const (
	pageOrder   = "shop-order"
	pageResult  = "result"
	pageReview  = "review"
	pageReceipt = "receipt"
)

// nextCue goes by how things stand, and counts no steps. So it goes on from
// wherever the presenter has clicked to.
func nextCue(story story, f facts, page string) cue {
	switch o := f.Order; {
	case o.ID == "" && story.Button == "":
		return cue{}
	case o.ID == "":
		return cue{Press: story.Button, Open: story.Page}
	case page == pageResult:
		return cue{Press: "[data-step=return]", Open: f.orderPage()}
	case page == pageReview:
		return cue{Press: "[value=accept]", Open: f.orderPage()}
	case f.atCheckout() && page == story.CancelOn && page != "":
		return cue{Press: "[data-step=cancel]", Open: o.PayURL}
	case f.atCheckout() && page != pageReceipt:
		return cue{Press: "[data-step=next], #pay", Open: o.PayURL}
	case page != pageOrder:
		return cue{Open: f.orderPage()}
	case f.Payment.State == "Pending":
		return cue{Backstage: decide}
	case o.Status == orders.Paid && story.Sequel != nil:
		return story.Sequel(f)
	}
	return cue{}
}

// atCheckout reports whether the provider still waits for the shopper.
func (f facts) atCheckout() bool {
	unopenedLink := f.Order.Provider == "linkpay" && f.Payment.ID == ""
	waiting := slices.Contains([]string{"pending", "InProgress", "initial", "waiting_for_3ds_response"}, f.Payment.State)
	return f.Order.Status == orders.Pending && f.Order.PayURL != "" && (waiting || unopenedLink)
}

// move does what an engineer would do with the dashboard's buttons.
func (s *stage) move(ctx context.Context, r *run, f facts, name string) (err error) {
	switch name {
	case decide:
		_, err = s.engine.Act(f.Payment.ID, model.OutcomeAccept, nil)
	case nextMonth:
		err = s.advanceToNextCharge(ctx, r, f)
	case sendAgain:
		if len(f.Payment.Callbacks) == 0 {
			return model.Conflict("there is no callback to repeat: start the story again")
		}
		r.again.Store(false)
		_, err = s.engine.Resend(ctx, f.Payment.ID, f.Payment.Callbacks[len(f.Payment.Callbacks)-1].ID, false)
	}
	return err
}

func (s *stage) advanceToNextCharge(ctx context.Context, r *run, f facts) error {
	next, _ := f.Payment.Details["nextCharge"].(string)
	due, err := time.Parse(time.RFC3339, next)
	if err != nil {
		return model.Conflict("the subscription has no further charge: start the story again")
	}
	clock, err := s.engine.Clock(r.account)
	if err == nil {
		_, err = s.engine.Advance(ctx, r.account, model.Duration(max(0, due.Sub(clock.Now))+time.Second))
	}
	return err
}
