package hosted

import (
	"errors"
	"net/http"
	"net/url"

	"github.com/gorilla/mux"

	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/money"
	"paysandbox/internal/sim/checkout"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/gateway"
	"paysandbox/simulators/linkpay/internal/link"
	"paysandbox/simulators/linkpay/internal/payment"
	"paysandbox/simulators/linkpay/internal/settings"
)

// The pages of an attempt. The button that goes forward posts its page's name as the step.
const (
	pageCard    = "card"
	pageSecure  = "3ds"
	pageReceipt = "receipt"
)

// securePassword is the one that EveryPay's own 3-D Secure simulator takes.
const securePassword = "secret"

// attemptPage is what the templates of an attempt show.
type attemptPage struct {
	*payment.Attempt
	Total    money.Cents
	Fields   []checkout.Field
	Cards    []settings.TestCard
	Password string
	Receipt  payment.Receipt
	CanRetry bool
}

func (p pages) serveAttempt(w http.ResponseWriter, r *http.Request) {
	outcome, err := p.answerAttempt(w, r)
	p.processor.Site.Respond(w, r, outcome, err)
}

func (p pages) answerAttempt(w http.ResponseWriter, r *http.Request) (outcome checkout.Outcome, err error) {
	id, err := payment.AtPage(p.Engine, mux.Vars(r)["token"], mux.Vars(r)["reference"])
	if err != nil {
		return outcome, err
	}
	form, err := checkout.ReadForm(w, r)
	if err != nil {
		return outcome, err
	}
	transact := p.Engine.ViewPayment
	if r.Method == http.MethodPost {
		transact = p.Engine.UpdatePayment
	}
	var language string
	err = transact(id, func(tx *engine.Tx, _ *engine.Payment) error {
		a, err := payment.Load(tx, id)
		if err != nil {
			return err
		}
		language = a.Data.Order.Language
		if r.Method == http.MethodPost {
			outcome, err = p.submitAttempt(tx, a, form)
		} else {
			outcome = checkout.Show(attemptView(tx, a, cardFields(chosenCard(tx, r), a)))
		}
		return err
	})
	if refusal, ok := errors.AsType[*gateway.Refusal](err); ok {
		w.Header().Set(gateway.HintHeader, gateway.HeaderText(refusal.Hint))
		return refusalPage(refusal, language), nil
	}
	return outcome, err
}

func pageOf(a *payment.Attempt) string {
	switch {
	case !a.Data.IsOpen():
		return pageReceipt
	case a.State == payment.StateWaiting:
		return pageSecure
	}
	return pageCard
}

func canRetry(a *payment.Attempt) bool {
	return !a.Data.IsOpen() && !payment.IsPaid(a.State) && !a.Data.Renewal
}

func attemptView(tx *engine.Tx, a *payment.Attempt, cardForm []checkout.Field) checkout.View {
	s := settings.Of(tx.Account)
	data := &attemptPage{
		Attempt: a, Total: payment.Amount(a), Fields: cardForm, Cards: s.Cards, Password: securePassword,
		Receipt: payment.ReceiptOf(a), CanRetry: canRetry(a),
	}
	view := checkout.View{Page: pageOf(a), Locale: a.Data.Order.Language, Shop: s.ShopName, Steps: steps(), Data: data}
	switch view.Page {
	case pageCard:
		view.Step, view.Title = 2, "Pay by card"
	case pageSecure:
		view.Step, view.Title = 3, "Confirm with your bank"
		data.Fields = []checkout.Field{
			{Name: "password", Label: "3-D Secure password", Value: securePassword, Example: securePassword},
		}
	default:
		view.Steps, view.Title = nil, data.Receipt.Title
	}
	return view
}

// submitAttempt carries out a button's step. The back button or a double click
// can post a step of an earlier page, which changes nothing.
func (p pages) submitAttempt(tx *engine.Tx, a *payment.Attempt, form url.Values) (outcome checkout.Outcome, err error) {
	note := func(what string) { tx.Note(&a.Payment, model.EventPage, "The payer %s", what) }
	step, page := form.Get("step"), pageOf(a)
	switch {
	case step == "retry" && canRetry(a):
		return retry(tx, a)
	case step == "cancel" && page != pageReceipt:
		note("cancelled")
		err = p.processor.Cancel(tx, a)
	case step == pageCard && page == pageCard:
		return p.submitCard(tx, a, form)
	case step == "leave" && page == pageSecure:
		note("left without finishing 3-D Secure")
		err = p.processor.Finish(tx, a, settings.OutcomeIncomplete)
	case step == pageSecure && page == pageSecure && form.Get("password") != securePassword:
		note("gave a wrong 3-D Secure password")
		err = p.processor.Finish(tx, a, settings.OutcomeFail3DS)
	case step == pageSecure && page == pageSecure:
		note("gave the 3-D Secure password")
		err = p.processor.Complete(tx, a, "")
	}
	return outcome, err
}

// retry begins another attempt at the same order.
func retry(tx *engine.Tx, a *payment.Attempt) (checkout.Outcome, error) {
	next, err := link.Begin(tx, a.Data.Order, nil)
	if err != nil {
		return checkout.Outcome{}, err
	}
	return checkout.Outcome{Redirect: "./" + next.Data.LinkReference}, nil
}
