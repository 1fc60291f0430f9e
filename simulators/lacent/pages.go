package lacent

import (
	"net/http"
	"net/url"

	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/money"
	"paysandbox/internal/sim/checkout"
	"paysandbox/internal/sim/engine"
)

// months is the credit's term on the pages. It is made up, since neither the guide nor the API gives one.
const months = 12

// pageData is what the templates show.
type pageData struct {
	*payment
	Total, Monthly, Refunded money.Cents
	Months                   int
	Fields                   []checkout.Field
	Decision                 string // the state, or the one that the next step leads to
	Tone, Notice             string
}

func loadOnline(tx *engine.Tx, id string) (*payment, error) {
	p, err := load(tx, id)
	if err == nil && p.Data.Offline {
		return nil, model.NotFound("the payment request %s was made at a till, and has no pages", id)
	}
	return p, err
}

func showPage(tx *engine.Tx, id string) (checkout.View, error) {
	p, err := loadOnline(tx, id)
	if err != nil {
		return checkout.View{}, err
	}
	return viewOf(tx, p, fieldsOf(p)), nil
}

func viewOf(tx *engine.Tx, p *payment, fields []checkout.Field) checkout.View {
	data := &pageData{
		payment: p, Fields: fields, Decision: p.State, Months: months,
		Total: money.Cents(p.Amount), Refunded: money.Cents(refunded(p)),
		Monthly: money.Cents((p.Amount + months - 1) / months),
	}
	view := checkout.View{
		Page: p.Data.Stage, Locale: settingsOf(tx.Account).Language, Shop: p.Data.MerchantName, Data: data,
		Steps: []string{"Account", "Income", "Decision"},
	}
	switch {
	case p.State != stateInProgress:
		view.Page, view.Steps = "result", nil
		view.Refresh = isPending(p)
		view.Title, data.Tone, data.Notice = wording(p.State)
	case p.Data.Stage == stageLogin:
		view.Step, view.Title = 1, "Log in to pay in instalments"
	case p.Data.Stage == stageRegister:
		view.Step, view.Title = 1, "Create an account"
	case p.Data.Stage == stageIncome:
		view.Step, view.Title = 2, "Your income and expenses"
	default:
		view.Step, data.Decision = 3, firstState(p.Data.Outcome)
		view.Title, data.Tone, data.Notice = wording(data.Decision)
		if data.Decision == stateAccepted {
			view.Title, data.Notice = "Your credit is approved", "Confirm, and the shop is paid at once."
		}
	}
	return view
}

func wording(state string) (title, tone, notice string) {
	switch state {
	case stateAccepted:
		return "Your order is paid", "good", "The shop has been paid, and can send your order."
	case stateRejected:
		return "We cannot offer you this credit", "bad", "You can go back to the shop and pay in another way."
	case stateCancelled:
		return "The request was cancelled", "wait", "Nothing has been charged."
	default:
		return "We need to check your documents", "wait", "That takes a little while. The shop will be told of the decision."
	}
}

// submitPage carries out the step of the button that was pressed. A form from an
// earlier page, as after a double click, changes nothing.
func submitPage(tx *engine.Tx, id string, form url.Values) (checkout.Outcome, error) {
	p, err := loadOnline(tx, id)
	if err != nil {
		return checkout.Outcome{}, err
	}
	d, step := &p.Data, form.Get("step")
	did := func(what string) { tx.Note(&p.Payment, model.EventPage, "The shopper %s", what) }
	// The step that decides also returns to the shop, so the notification and the return leave together.
	leaves := step == "return" || step == "cancel" || step == stageDecision
	var outcome checkout.Outcome
	switch {
	case step == "cancel" && isOpen(p):
		did("cancelled")
		err = decide(tx, p, stateCancelled)
	case (step == model.OutcomeAccept || step == model.OutcomeDecline) && p.State == statePending:
		did("played the reviewer, and chose to " + step)
		err = decide(tx, p, lastState(step))
	case p.State != stateInProgress:
	case step == "to-register" && d.Stage == stageLogin:
		d.Stage = stageRegister
	case step == "to-login" && d.Stage == stageRegister:
		d.Stage = stageLogin
	case step != d.Stage:
	case step == stageDecision:
		did("finished")
		err = complete(tx, p)
	default:
		outcome = takeForm(tx, p, form, did)
	}
	if err != nil {
		return outcome, err
	}
	if leaves && p.State != stateInProgress {
		outcome = returnToShop(tx, p)
	}
	return outcome, nil
}

// takeForm keeps nothing that was typed: any login will do, and the amount decides.
func takeForm(tx *engine.Tx, p *payment, form url.Values, did func(string)) checkout.Outcome {
	fields := fieldsOf(p)
	if !fill(fields, form) {
		view := viewOf(tx, p, fields)
		view.Status = http.StatusUnprocessableEntity
		return checkout.Show(view)
	}
	switch d := &p.Data; d.Stage {
	case stageLogin:
		did("logged in")
		d.Stage = stageIncome
	case stageRegister:
		did("created an account")
		d.Stage = stageIncome
	default:
		did("stated their income and expenses")
		assess(tx, p)
		d.Stage = stageDecision
	}
	return checkout.Outcome{}
}

func returnToShop(tx *engine.Tx, p *payment) checkout.Outcome {
	if p.State == stateCancelled {
		return checkout.Outcome{Redirect: p.Data.CancelURL}
	}
	message := tx.Return(&p.Payment, draft(tx, p, model.ChannelReturn, p.State))
	return checkout.Handoff(message, settingsOf(tx.Account).Language)
}
