package portal

import (
	"cmp"
	"encoding/json"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/money"
	"paysandbox/internal/sim/ui"
	"paysandbox/simulators/linkpay/internal/settings"
)

const previewedCharges = 4

// planPreview is what a plan would do to somebody who signed up now.
type planPreview struct {
	Price    money.Cents
	Currency string
	Charges  []time.Time
	More     bool
	Warning  string
}

func (p pages) previewOf(r *ui.Request, plan settings.Plan) (*planPreview, error) {
	account := settings.Of(r.Account).ProcessingAccounts[plan.ProcessingAccount]
	plan.CycleLength, plan.BillingDay = cmp.Or(plan.CycleLength, 1), cmp.Or(plan.BillingDay, 1)
	clock, err := p.api.Engine.Clock(r.Account.Name)
	if err != nil || account == nil || plan.Check() != nil {
		return nil, err
	}
	preview := &planPreview{Price: plan.Price, Currency: account.Currency}
	for n := range previewedCharges {
		if due := plan.Charge(clock.Now, n); plan.Runs(due) {
			preview.Charges = append(preview.Charges, due)
		}
	}
	preview.More = plan.Runs(plan.Charge(clock.Now, previewedCharges))
	switch {
	case !plan.Runs(clock.Now):
		preview.Warning = "The end date has passed, so nobody can sign up."
	case preview.Charges == nil:
		preview.Warning = "The plan ends inside the trial, so nobody would ever be charged."
	}
	return preview, nil
}

// showPreview draws the preview of the plan's form in the query, while it is being typed in.
func (p pages) showPreview(r *ui.Request) (ui.View, error) {
	view := ui.View{Page: "preview", Bare: true, Still: true}
	if err := r.ParseForm(); err != nil {
		return view, model.Invalid("the query cannot be read: %v", err)
	}
	// The dates can be shown before there is a name or a price.
	typed, err := planForm(settings.Of(r.Account)).Read(r, nil)
	for _, fault := range ui.FaultsOf(err) {
		if fault.Field != "name" && fault.Field != "price" {
			return view, nil
		}
	}
	var plan settings.Plan
	data, err := json.Marshal(typed)
	if err := cmp.Or(err, json.Unmarshal(data, &plan)); err != nil {
		return view, err
	}
	view.Data, err = p.previewOf(r, plan)
	return view, err
}
