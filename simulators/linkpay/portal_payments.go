package linkpay

import (
	"cmp"
	"slices"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/portal"
	"paysandbox/internal/sim/ui"
)

func (m merchantPortal) mountPayments() {
	m.Get("", func(r *ui.Request) (ui.View, error) {
		list, err := portal.List[attemptData](m.Portal, r, attemptMachine().States())
		return ui.View{Page: "payments", Data: list}, err
	})
	buttons := m.Buttons("payments", portal.Button{Action: actionSettle, Label: "Capture the amount", Class: "primary", Done: "The payment is settled."})
	m.Get("payments/{id}", func(r *ui.Request) (ui.View, error) {
		if isSubscription(r.Var("id")) {
			return ui.View{}, model.NotFound("%q is not a payment's reference", r.Var("id"))
		}
		a, err := portal.Load[attemptData](m.Portal, r)
		if err != nil {
			return ui.View{}, err
		}
		s, d := settingsOf(r.Account), describeAttempt(a)
		return ui.View{
			Page: "payment", Title: cmp.Or(a.Reference, a.ID), Back: ui.Link{Title: "Payments", Path: m.Path()}, Payment: a.ID,
			Data: object{
				"Payment": a, "Attributes": formAttributes(a), "Receipt": ui.Root + d.Checkout[1:], "Buttons": buttons(a.ID, among(d.Actions)),
				"Link": s.links[a.Data.Order.Link], "Terms": s.Terms[a.Data.Order.Terms],
			},
		}, nil
	})
}

func among(actions []string) func(string) bool {
	return func(action string) bool { return slices.Contains(actions, action) }
}
