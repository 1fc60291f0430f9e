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
	pageCard        = "card"
	pageSecure      = "3ds"
	pageBank        = "bank"
	pageBankConfirm = "bank-confirm"
	pageReceipt     = "receipt"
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
	Banks    []settings.Bank // those that the payer can choose
	Bank     *settings.Bank  // the one that the page belongs to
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
	var order payment.Order
	err = transact(id, func(tx *engine.Tx, _ *engine.Payment) error {
		a, err := payment.Load(tx, id)
		if err != nil {
			return err
		}
		order = a.Data.Order
		if r.Method == http.MethodPost {
			outcome, err = p.submitAttempt(tx, a, form)
		} else {
			bank := settings.Of(tx.Account).FindBank(r.URL.Query().Get(payment.ParamMethod))
			outcome = checkout.Show(attemptView(tx, a, cardFields(chosenCard(tx, r), a), bank))
		}
		return err
	})
	if refusal, ok := errors.AsType[*gateway.Refusal](err); ok {
		w.Header().Set(gateway.HintHeader, gateway.HeaderText(refusal.Hint))
		return refusalPage(refusal, order.Language, order.CustomerURL), nil
	}
	return outcome, err
}

// pageOf is the page that an attempt has reached. From the card page, the payer can switch to a bank's.
func pageOf(a *payment.Attempt) string {
	route := a.Data.Order.Route
	switch {
	case !a.Data.IsOpen(), a.State == payment.StatePending:
		return pageReceipt
	case a.State == payment.StateWaiting:
		return pageSecure
	case a.State == payment.StateAtBank:
		return pageBankConfirm
	case route == payment.RouteCIT, route == payment.RouteMIT: // the shop has yet to say which card to charge
		return pageReceipt
	}
	return pageCard
}

func canRetry(a *payment.Attempt) bool {
	return !a.Data.IsOpen() && !payment.HasSucceeded(a.State) && !a.Data.Renewal && !a.Data.Order.ByAPI()
}

// attemptView shows the page that an attempt has reached. If a bank is given, its page replaces the card page.
func attemptView(tx *engine.Tx, a *payment.Attempt, cardForm []checkout.Field, bank *settings.Bank) checkout.View {
	s := settings.Of(tx.Account)
	data := &attemptPage{
		Attempt: a, Total: payment.Amount(a), Fields: cardForm, Cards: s.Cards, Password: securePassword,
		Receipt: payment.ReceiptOf(a), CanRetry: canRetry(a), Bank: a.Data.Bank,
	}
	view := checkout.View{Page: pageOf(a), Locale: a.Data.Order.Language, Shop: s.ShopName, Steps: steps(), Data: data}
	if a.Data.Order.ByAPI() {
		view.Steps = []string{"Payment", "Confirmation"}
	}
	if payment.CanUseBank(a) {
		data.Banks = s.Banks
		if bank != nil {
			view.Page, data.Bank = pageBank, bank
		}
	}
	last := len(view.Steps)
	switch view.Page {
	case pageCard:
		view.Step, view.Title = last-1, "Pay by card"
	case pageBank:
		view.Step, view.Title = last-1, "Pay through your bank"
	case pageBankConfirm:
		view.Step, view.Title = last, "Confirm with your bank"
	case pageSecure:
		view.Step, view.Title = last, "Confirm with your bank"
		data.Fields = []checkout.Field{
			{Name: "password", Label: "3-D Secure password", Value: securePassword, Example: securePassword},
		}
	default:
		view.Steps, view.Title = nil, data.Receipt.Title
		view.Refresh = a.State == payment.StatePending
	}
	return view
}

// submitAttempt carries out a button's step, and then sends the payer back to the shop if it is time to.
func (p pages) submitAttempt(tx *engine.Tx, a *payment.Attempt, form url.Values) (checkout.Outcome, error) {
	outcome, err := p.takeStep(tx, a, form)
	order := &a.Data.Order
	isDone := pageOf(a) == pageReceipt || a.Data.Left
	// A link shows its receipt first, and the API sends the payer straight back.
	goesBack := isDone && order.CustomerURL != "" && (order.ByAPI() || form.Get("step") == "return")
	if err != nil || !goesBack {
		return outcome, err
	}
	return checkout.Handoff(tx.Return(&a.Payment, payment.Return(a)), order.Language), nil
}

// takeStep changes nothing for a step of an earlier page, which the back button or a double click can post.
func (p pages) takeStep(tx *engine.Tx, a *payment.Attempt, form url.Values) (outcome checkout.Outcome, err error) {
	note := func(what string) { tx.Note(&a.Payment, model.EventPage, "The payer %s", what) }
	step, page := form.Get("step"), pageOf(a)
	bank := settings.Of(tx.Account).FindBank(form.Get(payment.ParamMethod))
	switch {
	case step == "retry" && canRetry(a):
		return retry(tx, a)
	case step == "cancel" && page != pageReceipt:
		note("cancelled")
		err = p.processor.Cancel(tx, a)
	case step == pageCard && page == pageCard:
		return p.submitCard(tx, a, form)
	case step == pageBank && bank != nil && payment.CanUseBank(a):
		note("chose the bank " + bank.Source)
		err = payment.EnterBank(tx, a, *bank)
	case step == pageBankConfirm && page == pageBankConfirm:
		note("confirmed at the bank")
		err = p.processor.Complete(tx, a, "")
	case step == "delay" && page == pageBankConfirm:
		note("confirmed at a bank that answers late")
		err = p.processor.Complete(tx, a, settings.OutcomePending)
	case step == "leave" && page == pageBankConfirm:
		note("left without confirming at the bank")
		err = p.processor.Finish(tx, a, settings.OutcomeIncomplete)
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
	next, err := link.Retry(tx, a)
	if err != nil {
		return checkout.Outcome{}, err
	}
	return checkout.Outcome{Redirect: "./" + next.Data.LinkReference}, nil
}
