package portal

import (
	"cmp"
	"fmt"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/engine"
	kit "paysandbox/internal/sim/portal"
	"paysandbox/internal/sim/ui"
	"paysandbox/simulators/linkpay/internal/control"
	"paysandbox/simulators/linkpay/internal/index"
	"paysandbox/simulators/linkpay/internal/settings"
	"paysandbox/simulators/linkpay/internal/subscription"
)

func (p pages) mountSubscriptions() {
	p.Get("subscriptions", func(r *ui.Request) (ui.View, error) {
		list, err := p.list(r, "subscriptions", p.api.Subscriptions(r.Value("customer")))
		return ui.View{Page: "subscriptions", Data: object{"List": list, "Customer": r.Value("customer")}}, err
	})
	buttons := kit.ServeButtons(p.Portal, "subscriptions", subscription.Actions(p.api.Processor))
	p.Get("subscriptions/{id}", func(r *ui.Request) (ui.View, error) {
		s, err := p.loadSubscription(r)
		if err != nil {
			return ui.View{}, err
		}
		willFail, err := p.IsOn(r, nextCharge(s))
		if err != nil {
			return ui.View{}, err
		}
		charges, err := p.list(r, "subscriptions/"+s.ID, p.api.Payments(index.ChargesOf(s.ID)))
		page := object{
			"Subscription": s, "Charges": charges, "Buttons": buttons(s), "WillFail": willFail,
			"Running": subscription.IsRunning(s),
		}
		err = cmp.Or(err, p.addOrigin(r, page, s.Data.Order))
		back := ui.Link{Title: "Subscriptions", Path: p.Path("subscriptions")}
		return ui.View{Page: "subscription", Title: cmp.Or(s.Reference, s.ID), Back: back, Payment: s.ID, Data: page}, err
	})
	p.Post("subscriptions/{id}/next-charge", p.presetNextCharge)
	p.Get("customers", func(r *ui.Request) (ui.View, error) {
		list, err := p.list(r, "customers", control.Customers)
		return ui.View{Page: "customers", Data: list}, err
	})
}

func (p pages) loadSubscription(r *ui.Request) (s *subscription.Subscription, err error) {
	err = p.api.Engine.View(r.Account.Name, func(tx *engine.Tx) error {
		s, err = subscription.Load(tx, r.Var("id"))
		return err
	})
	return s, err
}

func nextCharge(s *subscription.Subscription) kit.Decline {
	return kit.Decline{Target: subscription.TargetCharge, Payment: s.ID}
}

func (p pages) presetNextCharge(r *ui.Request) (ui.Result, error) {
	s, err := p.loadSubscription(r)
	switch {
	case err != nil:
		return ui.Result{}, err
	case r.Value("fail") != "true":
		return ui.Done("The next charge is no longer set to fail."), p.Turn(r, nextCharge(s), false)
	case s.Data.Next.IsZero():
		return ui.Result{}, model.Conflict("the subscription is %s, and has no next charge", s.State)
	}
	return ui.Done("The next charge will fail."), p.Turn(r, nextCharge(s), true)
}

// describeCycle gives words such as "every month" or "every 2 weeks".
func describeCycle(plan settings.Plan) string {
	if plan.CycleLength == 1 {
		return "every " + plan.CycleUnit
	}
	return fmt.Sprintf("every %d %ss", plan.CycleLength, plan.CycleUnit)
}
