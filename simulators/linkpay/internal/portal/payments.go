package portal

import (
	"cmp"
	"net/http"

	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/money"
	"paysandbox/internal/sim/engine"
	kit "paysandbox/internal/sim/portal"
	"paysandbox/internal/sim/ui"
	"paysandbox/simulators/linkpay/internal/link"
	"paysandbox/simulators/linkpay/internal/payment"
	"paysandbox/simulators/linkpay/internal/settings"
	"paysandbox/simulators/linkpay/internal/subscription"
)

func (p pages) mountPayments() {
	p.Get("", func(r *ui.Request) (ui.View, error) {
		list, err := kit.List[payment.Data](p.Portal, r, payment.Machine().States())
		return ui.View{Page: "payments", Data: list}, err
	})
	buttons := kit.ServeButtons(p.Portal, "payments", p.api.Processor.Actions())
	p.Get("payments/{id}", func(r *ui.Request) (ui.View, error) {
		if subscription.IsID(r.Var("id")) {
			return ui.View{}, model.NotFound("%q is not a payment's reference", r.Var("id"))
		}
		a, err := kit.Load[payment.Data](p.Portal, r)
		if err != nil {
			return ui.View{}, err
		}
		page := object{
			"Payment": a, "Attributes": payment.Attributes(a), "Buttons": buttons(a),
			"Receipt": ui.Root + a.Data.Path()[1:],
		}
		if err := p.addOrigin(r, page, a.Data.Order); err != nil {
			return ui.View{}, err
		}
		page["Standing"] = payment.Standing(a)
		if payment.CanRefund(a) {
			page["Refund"] = refundForm().Filled(object{"amount": payment.Standing(a)})
		}
		back := ui.Link{Title: "Payments", Path: p.Path()}
		return ui.View{Page: "payment", Title: cmp.Or(a.Reference, a.ID), Back: back, Payment: a.ID, Data: page}, nil
	})
	p.Post("payments/{id}/refund", p.refund)
}

// addOrigin gives a page an order's link, unless that has been deleted, and its terms as they were accepted.
func (p pages) addOrigin(r *ui.Request, page object, order payment.Order) error {
	return p.api.Engine.View(r.Account.Name, func(tx *engine.Tx) error {
		if order.Generation == link.Generation(tx, order.Link) {
			page["Link"] = settings.Of(tx.Account).Links[order.Link]
		}
		if terms, kept := link.AcceptedTerms(tx).Get(order.TermsVersion); kept {
			page["Terms"] = terms
		}
		return nil
	})
}

func refundForm() kit.Form {
	return kit.Form{{Name: "amount", Label: "Amount to refund", Kind: kit.Amount, Required: true}}
}

func (p pages) refund(r *ui.Request) (ui.Result, error) {
	values, err := refundForm().Read(r, nil)
	if err != nil {
		return ui.Result{}, err
	}
	amount := values["amount"].(money.Cents)
	err = p.Act(r, payment.ActionRefund, object{"amount": int64(amount)})
	if status := model.StatusOf(err); status == http.StatusBadRequest || status == http.StatusConflict {
		err = &ui.FieldError{Field: "amount", Err: err}
	}
	return ui.Done("The refund is made."), err
}
