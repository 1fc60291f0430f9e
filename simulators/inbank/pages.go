package inbank

import (
	"net/http"
	"net/url"

	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/money"
	"paysandbox/internal/sim/checkout"
	"paysandbox/internal/sim/engine"
)

// pageData is what the templates show.
type pageData struct {
	*session
	Total  money.Cents
	Fields []checkout.Field
	Tone   string // of the result's notice
	Notice string
	// CanReturn is false if the shop gave no URL to return to.
	CanReturn bool
}

func showPage(tx *engine.Tx, id string) (checkout.View, error) {
	s, err := load(tx, id)
	if err != nil {
		return checkout.View{}, err
	}
	return viewOf(tx, s, applicantFields(s.Data.Applicant)), nil
}

func viewOf(tx *engine.Tx, s *session, fields []checkout.Field) checkout.View {
	data := &pageData{session: s, Total: money.Cents(s.Amount), Fields: fields, CanReturn: shopURL(s) != ""}
	view := checkout.View{
		Page: s.Data.Stage, Locale: s.Data.Locale, Shop: settingsOf(tx.Account).ShopName, Data: data,
		Steps: []string{"Offer", "Applicant", "Decision", "Signing"},
	}
	switch s.Data.Stage {
	case stageOffer:
		view.Step, view.Title = 1, s.Data.ProductName
	case stageApplicant:
		view.Step, view.Title = 2, "Your details"
	case stageReview:
		view.Step, view.Title = 3, "Your application is in review"
	case stageDecision:
		view.Step, view.Title = 3, "Your application is approved"
	case stageSigning:
		view.Step, view.Title = 4, "Sign the contract"
		if s.Data.Contract == nil {
			view.Title = "Confirm the purchase"
		}
	default:
		view.Page, view.Steps = "result", nil
		view.Title, data.Tone, data.Notice = result(s.State, contractState(tx, s))
	}
	return view
}

func result(state, contract string) (title, tone, notice string) {
	if contract == stateTerminated {
		return "The contract has ended", "wait", "It was terminated early."
	}
	switch state {
	case stateCompleted:
		return "All done", "good", "The contract is active, and the shop can send your order."
	case stateGranted:
		return "The contract is signed", "good", "It takes effect as soon as the shop has confirmed your order."
	case stateDeclined:
		return "Your application was declined", "bad", "You can go back to the shop and pay in another way."
	case stateCancelled:
		return "The application was cancelled", "wait", "Nothing has been charged."
	case stateExpired:
		return "This offer has expired", "wait", "Start again from the shop."
	default:
		return "The contract is signed", "wait", "It is being activated."
	}
}

func applicantFields(a applicant) []checkout.Field {
	return []checkout.Field{
		{Name: "first_name", Label: "First name", Value: a.FirstName, Example: "Mari"},
		{Name: "last_name", Label: "Last name", Value: a.LastName, Example: "Näidis"},
		{Name: "identity_code", Label: "Identity code", Value: a.IdentityCode, Example: "40000000000"},
		{Name: "email", Label: "E-mail", Type: "email", Value: a.Email, Example: "mari@example.com"},
		{Name: "mobile", Label: "Mobile", Type: "tel", Value: a.Mobile, Example: "+372 0000 0000"},
	}
}

// submitPage carries out the step of the button that was pressed.
func submitPage(tx *engine.Tx, id string, form url.Values) (outcome checkout.Outcome, err error) {
	s, err := load(tx, id)
	if err != nil {
		return outcome, err
	}
	d, step := &s.Data, form.Get("step")
	did := func(what string) { tx.Note(&s.Payment, model.EventPage, "The shopper %s", what) }
	switch {
	case step == "return" && (d.Stage == stageDone || d.Stage == stageReview):
		outcome = returnToShop(tx, s)
	case step == "cancel" && d.Stage != stageDone:
		did("cancelled")
		err = cancel(tx, s)
		outcome = returnToShop(tx, s)
	case (step == model.OutcomeAccept || step == model.OutcomeDecline) && d.Stage == stageReview:
		did("played the reviewer, and chose to " + step)
		err = decide(tx, s, step)
	case step != d.Stage:
		// The form is from an earlier page, as after a double click, so it changes nothing.
	case step == stageOffer:
		did("took the offer")
		d.Stage = stageApplicant
	case step == stageApplicant:
		outcome, err = apply(tx, s, form)
	case step == stageDecision:
		did("went on to the contract")
		d.Stage = stageSigning
	case step == stageSigning:
		did("signed")
		err = sign(tx, s)
	}
	return outcome, err
}

func apply(tx *engine.Tx, s *session, form url.Values) (checkout.Outcome, error) {
	fields := applicantFields(applicant{})
	values, complete := checkout.Fill(fields, form)
	if !complete {
		view := viewOf(tx, s, fields)
		view.Status = http.StatusUnprocessableEntity
		return checkout.Show(view), nil
	}
	s.Data.Applicant = applicant{
		FirstName: values["first_name"], LastName: values["last_name"], IdentityCode: values["identity_code"],
		Email: values["email"], Mobile: values["mobile"],
	}
	tx.Note(&s.Payment, model.EventPage, "The shopper sent the application")
	return checkout.Outcome{}, decide(tx, s, demoDecision(tx, s))
}

// shopURL is where the customer goes back to.
func shopURL(s *session) string {
	if s.Data.LeftByCustomer {
		return s.Data.URLs.Cancel
	}
	return s.Data.URLs.Return
}

// returnToShop signs the return only now, so that it carries the latest state.
func returnToShop(tx *engine.Tx, s *session) checkout.Outcome {
	target := shopURL(s)
	if target == "" || s.Data.LeftByCustomer {
		return checkout.Outcome{Redirect: target}
	}
	return checkout.Handoff(tx.Return(&s.Payment, draft(s, model.ChannelReturn, s.State)), s.Data.Locale)
}
