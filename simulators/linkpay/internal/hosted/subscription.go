package hosted

import (
	"net/url"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/checkout"
	"paysandbox/internal/sim/engine"
	"paysandbox/simulators/linkpay/internal/payment"
	"paysandbox/simulators/linkpay/internal/settings"
	"paysandbox/simulators/linkpay/internal/subscription"
)

// subscriptionPage is where a customer sees a subscription, and cancels it.
type subscriptionPage struct {
	Plan                planChoice
	State, Tone, Notice string
	Rows                []payment.Row
	CanCancel           bool
}

func showSubscription(tx *engine.Tx, id string) (checkout.View, error) {
	s, err := subscription.Load(tx, id)
	if err != nil {
		return checkout.View{}, err
	}
	d := &s.Data
	data := &subscriptionPage{
		Plan: planChoice{Plan: &d.Plan, Currency: s.Currency}, State: s.State, CanCancel: subscription.IsRunning(s),
		Rows: []payment.Row{
			{Label: "Plan", Value: d.Plan.Name},
			{Label: "Name", Value: d.Order.Value(settings.FieldName)},
			{Label: "E-mail", Value: d.Order.Value(settings.FieldEmail)},
		},
	}
	data.Tone, data.Notice = subscriptionNotice(s.State)
	if d.Card != nil {
		data.Rows = append(data.Rows, payment.Row{Label: "Card", Value: d.Card.Masked()})
	}
	if !d.Next.IsZero() {
		data.Rows = append(data.Rows, payment.Row{Label: "Next payment", Value: d.Next.Format(time.DateOnly)})
	}
	if end := d.TrialEnd(); end.After(tx.Now) && subscription.IsRunning(s) {
		data.Rows = append(data.Rows, payment.Row{Label: "Free until", Value: end.Format(time.DateOnly)})
	}
	if d.Plan.EndDate != "" {
		data.Rows = append(data.Rows, payment.Row{Label: "Last day", Value: d.Plan.EndDate})
	}
	shop := settings.Of(tx.Account).ShopName
	return checkout.View{
		Page: "subscription", Locale: d.Order.Language, Title: "Your subscription", Shop: shop, Data: data,
	}, nil
}

func subscriptionNotice(state string) (tone, notice string) {
	switch state {
	case subscription.StateActive:
		return "good", "The subscription is active."
	case subscription.StateUnsettled:
		return "bad", "The last payment failed. It will be tried again."
	case subscription.StateInitial, subscription.StateNotCreated:
		return "wait", "The subscription has not started."
	case subscription.StateByFailure:
		return "bad", "The subscription was cancelled, because its payments failed."
	case subscription.StateExpired:
		return "wait", "The plan has ended. Nothing more will be charged."
	}
	return "wait", "The subscription is cancelled. Nothing more will be charged."
}

func submitSubscription(tx *engine.Tx, id string, form url.Values) (checkout.Outcome, error) {
	s, err := subscription.Load(tx, id)
	if err != nil || form.Get("step") != "cancel" || !subscription.IsRunning(s) {
		return checkout.Outcome{}, err
	}
	tx.Note(&s.Payment, model.EventPage, "The customer cancelled")
	return checkout.Outcome{}, subscription.Stop(tx, s, subscription.StateByCustomer)
}
