package linkpay

import (
	"net/url"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/checkout"
	"paysandbox/internal/sim/engine"
)

// subscriptionPage is where a customer sees a subscription, and cancels it.
type subscriptionPage struct {
	Plan                planChoice
	State, Tone, Notice string
	Rows                []row
	CanCancel           bool
}

func loadForPage(tx *engine.Tx, id string) (*subscription, error) {
	if !isSubscription(id) {
		return nil, model.NotFound("there is no subscription %.100q", id)
	}
	return loadSubscription(tx, id)
}

func showSubscription(tx *engine.Tx, id string) (checkout.View, error) {
	s, err := loadForPage(tx, id)
	if err != nil {
		return checkout.View{}, err
	}
	d := &s.Data
	data := &subscriptionPage{
		Plan: planChoice{plan: &d.Plan, Currency: s.Currency}, State: s.State, CanCancel: isRunning(s),
		Rows: []row{{"Plan", d.Plan.Name}, {"Name", d.Order.value(fieldName)}, {"E-mail", d.Order.value(fieldEmail)}},
	}
	data.Tone, data.Notice = subscriptionNotice(s.State)
	if d.Card != nil {
		data.Rows = append(data.Rows, row{"Card", d.Card.Masked()})
	}
	if !d.Next.IsZero() {
		data.Rows = append(data.Rows, row{"Next payment", d.Next.Format(time.DateOnly)})
	}
	return checkout.View{
		Page: "subscription", Locale: d.Order.Language, Title: "Your subscription", Shop: settingsOf(tx.Account).ShopName, Data: data,
	}, nil
}

func subscriptionNotice(state string) (tone, notice string) {
	switch state {
	case stateActive:
		return "good", "The subscription is active."
	case stateUnsettled:
		return "bad", "The last payment failed. It will be tried again."
	case stateInitial, stateNotCreated:
		return "wait", "The subscription has not started."
	case stateByFailure:
		return "bad", "The subscription was cancelled, because its payments failed."
	case stateExpired:
		return "wait", "The plan has ended. Nothing more will be charged."
	}
	return "wait", "The subscription is cancelled. Nothing more will be charged."
}

func submitSubscription(tx *engine.Tx, id string, form url.Values) (checkout.Outcome, error) {
	s, err := loadForPage(tx, id)
	if err != nil || form.Get("step") != "cancel" || !isRunning(s) {
		return checkout.Outcome{}, err
	}
	tx.Note(&s.Payment, model.EventPage, "The customer cancelled")
	err = stop(tx, s, stateByCustomer)
	s.Save(tx)
	return checkout.Outcome{}, err
}
