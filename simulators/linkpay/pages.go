package linkpay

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
)

// The pages of an attempt. A button's step is the name of its page.
const (
	pageCard    = "card"
	pageSecure  = "3ds"
	pageReceipt = "receipt"
)

func steps() []string { return []string{"Details", "Card", "Confirmation"} }

func (p *provider) mountPages(router *mux.Router) {
	methods := []string{http.MethodGet, http.MethodHead, http.MethodPost}
	router.Methods(methods...).Path(linkPath).HandlerFunc(p.serveLink)
	router.Methods(methods...).Path(linkPath + "/{token}").HandlerFunc(p.serveLink)
	router.Methods(methods...).Path(linkPath + "/{token}/{reference}").HandlerFunc(p.serveAttempt)
	p.site.Mount(router, p.engine, checkout.Flow{Provider: name, Show: showSubscription, Submit: submitSubscription})
}

// attemptPage is what the templates of an attempt show.
type attemptPage struct {
	*attempt
	Total    money.Cents
	Fields   []checkout.Field
	Cards    []testCard
	Password string
	Receipt  receipt
	CanRetry bool
}

func (p *provider) serveAttempt(w http.ResponseWriter, r *http.Request) {
	vars := mux.Vars(r)
	var outcome checkout.Outcome
	id, err := p.engine.PaymentOf(name, pageAlias(vars["token"]+"/"+vars["reference"]))
	switch {
	case err != nil:
	case r.Method == http.MethodPost:
		outcome, err = p.postAttempt(w, r, id)
	default:
		err = p.engine.ViewPayment(id, func(tx *engine.Tx, _ *engine.Payment) error {
			a, err := loadAttempt(tx, id)
			if err == nil {
				outcome = checkout.Show(attemptView(tx, a, cardFields(chosenCard(tx, r), a)))
			}
			return err
		})
	}
	p.site.Respond(w, r, outcome, err)
}

func (p *provider) postAttempt(w http.ResponseWriter, r *http.Request, id string) (outcome checkout.Outcome, err error) {
	form, err := checkout.ReadForm(w, r)
	if err != nil {
		return outcome, err
	}
	language := ""
	err = p.engine.UpdatePayment(id, func(tx *engine.Tx, _ *engine.Payment) error {
		a, err := loadAttempt(tx, id)
		if err != nil {
			return err
		}
		if language = a.Data.Order.Language; form.Get("step") == "retry" && canRetry(a) {
			outcome, err = retry(tx, a)
			return err
		}
		outcome, err = p.submitAttempt(tx, a, form)
		a.Save(tx)
		return err
	})
	if refusal, ok := errors.AsType[*gateway.Refusal](err); ok {
		w.Header().Set(gateway.HintHeader, gateway.HeaderText(refusal.Hint))
		return refusalPage(refusal, language), nil
	}
	return outcome, err
}

func pageOf(a *attempt) string {
	switch {
	case !a.Data.open():
		return pageReceipt
	case a.State == stateWaiting:
		return pageSecure
	}
	return pageCard
}

func canRetry(a *attempt) bool { return !a.Data.open() && !isPaid(a.State) && !a.Data.Renewal }

func attemptView(tx *engine.Tx, a *attempt, cardForm []checkout.Field) checkout.View {
	s := settingsOf(tx.Account)
	data := &attemptPage{attempt: a, Total: amountOf(&a.Payment), Receipt: receiptOf(a), CanRetry: canRetry(a)}
	view := checkout.View{Page: pageOf(a), Locale: a.Data.Order.Language, Shop: s.ShopName, Steps: steps(), Data: data}
	switch view.Page {
	case pageCard:
		view.Step, view.Title, data.Fields, data.Cards = 2, "Pay by card", cardForm, s.Cards
	case pageSecure:
		view.Step, view.Title, data.Password = 3, "Confirm with your bank", securePassword
		data.Fields = []checkout.Field{{Name: "password", Label: "3-D Secure password", Value: securePassword, Example: securePassword}}
	default:
		view.Steps, view.Title = nil, data.Receipt.Title
	}
	return view
}

// submitAttempt carries out a button's step. One from a page that the attempt
// has left behind (the back button, a double click) changes nothing.
func (p *provider) submitAttempt(tx *engine.Tx, a *attempt, form url.Values) (outcome checkout.Outcome, err error) {
	did := func(what string) { tx.Note(&a.Payment, model.EventPage, "The payer %s", what) }
	switch step, at := form.Get("step"), pageOf(a); {
	case at == pageReceipt:
	case step == "cancel":
		did("cancelled")
		err = p.finish(tx, a, outcomeCancel)
	case step == "leave" && at == pageSecure:
		did("left without finishing 3-D Secure")
		err = p.finish(tx, a, outcomeIncomplete)
	case step != at:
	case at == pageCard:
		return p.submitCard(tx, a, form)
	case form.Get("password") != securePassword:
		did("gave a wrong 3-D Secure password")
		err = p.finish(tx, a, outcomeFail3DS)
	default:
		did("gave the 3-D Secure password")
		err = p.finishFor(tx, a, "")
	}
	return outcome, err
}

// retry begins another attempt at the same order.
func retry(tx *engine.Tx, a *attempt) (checkout.Outcome, error) {
	next, err := begin(tx, a.Data.Order, nil)
	if err != nil {
		return checkout.Outcome{}, err
	}
	return checkout.Outcome{Redirect: "./" + next.Data.LinkReference}, nil
}
