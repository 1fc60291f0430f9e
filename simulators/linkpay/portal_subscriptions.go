package linkpay

import (
	"cmp"
	"fmt"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/portal"
	"paysandbox/internal/sim/ui"
)

func (m merchantPortal) mountSubscriptions() {
	buttons := m.Buttons("subscriptions",
		portal.Button{Action: actionCharge, Label: "Charge now", Done: "The charge was attempted: see its outcome below."},
		portal.Button{
			Action: engine.ActionCancel, Label: "Cancel the subscription", Class: "danger", Done: "The subscription is cancelled.",
			Confirm: "Cancel this subscription? It cannot be started again.",
		},
	)
	m.Get("subscriptions", func(r *ui.Request) (ui.View, error) {
		list, err := m.list(r, "subscriptions", m.sim.listSubscriptions, "subscriptions", "customer", r.Value("customer"))
		return ui.View{Page: "subscriptions", Data: object{"List": list, "Customer": r.Value("customer")}}, err
	})
	m.Get("subscriptions/{id}", func(r *ui.Request) (ui.View, error) {
		s, failure, err := m.subscription(r)
		if err != nil {
			return ui.View{}, err
		}
		charges, err := m.list(r, "subscriptions/"+s.ID, m.sim.listPayments, "payments", "subscription", s.ID)
		page := object{"Subscription": s, "Charges": charges, "WillFail": failure != nil, "Link": settingsOf(r.Account).links[s.Data.Order.Link]}
		if isRunning(s) { // until then, cancelling is the payer's to do
			page["Buttons"] = buttons(s.ID, among(describeSubscription(s).Actions))
		}
		back := ui.Link{Title: "Subscriptions", Path: m.Path("subscriptions")}
		return ui.View{Page: "subscription", Title: cmp.Or(s.Reference, s.ID), Back: back, Payment: s.ID, Data: page}, err
	})
	m.Post("subscriptions/{id}/next-charge", m.presetNextCharge)
	m.Get("customers", func(r *ui.Request) (ui.View, error) {
		list, err := m.list(r, "customers", m.sim.listCustomers, "customers")
		return ui.View{Page: "customers", Data: list}, err
	})
}

// subscription loads the one in the path, and its own preset that fails a charge, if any.
func (m merchantPortal) subscription(r *ui.Request) (s *subscription, failure *model.Rule, err error) {
	if !isSubscription(r.Var("id")) {
		return nil, nil, model.NotFound("%.100q is not a subscription's token", r.Var("id"))
	}
	err = m.sim.engine.View(r.Account.Name, func(tx *engine.Tx) error {
		if s, err = loadSubscription(tx, r.Var("id")); err != nil {
			return err
		}
		if preset, ok := tx.Match(model.RulePreset, name, &s.Payment, targetCharge); ok && preset.Payment == s.ID && preset.Outcome == model.OutcomeDecline {
			failure = &preset.Rule
		}
		return nil
	})
	return s, failure, err
}

func (m merchantPortal) presetNextCharge(r *ui.Request) (ui.Result, error) {
	s, failure, err := m.subscription(r)
	fail := r.Value("fail") == "true"
	switch {
	case err != nil:
	case fail && s.Data.Next.IsZero():
		err = model.Conflict("the subscription is %s, and has no next charge", s.State)
	case fail && failure == nil:
		_, err = m.sim.engine.AddRule(model.Rule{Kind: model.RulePreset, Payment: s.ID, Target: targetCharge, Outcome: model.OutcomeDecline, Times: 1})
	case !fail && failure != nil:
		err = m.sim.engine.RemoveRule(model.RulePreset, failure.ID)
	}
	if fail {
		return ui.Done("The next charge will fail."), err
	}
	return ui.Done("The next charge is no longer set to fail."), err
}

// describeCycle gives words such as "every month" or "every 2 weeks".
func describeCycle(p plan) string {
	if p.CycleLength == 1 {
		return "every " + p.CycleUnit
	}
	return fmt.Sprintf("every %d %ss", p.CycleLength, p.CycleUnit)
}
