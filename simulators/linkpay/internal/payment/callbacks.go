package payment

import (
	"cmp"
	"encoding/json"
	"slices"
	"strconv"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/message"
	"paysandbox/simulators/linkpay/internal/settings"
)

// announceAttempt tells the shop how a payer's attempt has ended. The guide promises the notification URL a callback
// for every attempt, and the subscription URL one for every payment of a subscription. So a sign-up has both.
func announceAttempt(tx *engine.Tx, a *Attempt) {
	if a.Data.Subscription != "" {
		tx.Notify(&a.Payment, plainCallback(tx, a))
	}
	announce(tx, a)
}

// announce queues an attempt's callback. The callback of a subscription's payment
// goes into the subscription's queue, to keep its place among the lifecycle events.
func announce(tx *engine.Tx, a *Attempt) {
	if a.Data.Subscription != "" && IsCardCheck(a) {
		return
	}
	if isReversed(a.State) && !a.Data.Order.ByAPI() && settings.Of(tx.Account).CallbackStyle != settings.StyleReference {
		tx.Note(&a.Payment, model.EventNote, "There is no callback: only the style reference has one for %s", a.State)
		return
	}
	queue := &a.Payment
	if subscription := subscriptionOf(tx, a); subscription != nil {
		queue = subscription
		tx.Note(&a.Payment, model.EventNote,
			"The callback to the subscription URL is on the timeline of the subscription %s", subscription.ID)
	}
	tx.Notify(queue, Callback(tx, a))
}

// plainCallback is the guide's callback for the notification URL.
func plainCallback(tx *engine.Tx, a *Attempt) message.Draft {
	s := settings.Of(tx.Account)
	return message.Draft{
		Channel: model.ChannelCallback, URL: s.NotificationURL, Setting: settings.KeyNotificationURL,
		State: a.State, Fields: CallbackFields(s, a),
	}
}

// Callback says how an attempt stands. For a subscription's payment it goes to the subscription URL.
func Callback(tx *engine.Tx, a *Attempt) message.Draft {
	if a.Data.Order.ByAPI() {
		s := settings.Of(tx.Account)
		draft := referenceMessage(a, model.ChannelCallback, s.CallbackURLs()[settings.KeyAPINotificationURL])
		draft.Setting = settings.KeyAPINotificationURL
		draft.Fields = append(draft.Fields, message.Text("event_name", EventName(a.State)))
		return draft
	}
	draft := plainCallback(tx, a)
	if a.Data.Subscription != "" {
		draft.URL, draft.Setting = settings.Of(tx.Account).SubscriptionURL, settings.KeySubscriptionURL
		draft.Fields = append(draft.Fields,
			message.Text("subscription_token", a.Data.Subscription),
			message.Text(settings.FieldSubscriptionID, a.Data.Order.Value(settings.FieldSubscriptionID)))
	}
	return draft
}

// Return takes the payer back to the shop.
func Return(a *Attempt) message.Draft {
	return referenceMessage(a, model.ChannelReturn, a.Data.Order.CustomerURL)
}

// referenceMessage is an unsigned GET that only names the payment.
func referenceMessage(a *Attempt, channel, url string) message.Draft {
	return message.Draft{
		Channel: channel, URL: url, State: a.State, Format: settings.StyleReference,
		Fields: TextFields("payment_reference", a.ID, "order_reference", a.Reference),
	}
}

// EventName is the event_name by which the reference style announces a state.
func EventName(state string) string {
	if state == StateAbandoned || isReversed(state) {
		return state
	}
	return "status_updated"
}

// CallbackFields are in the order of a recorded callback, which has the empty ones too.
func CallbackFields(s *settings.Settings, a *Attempt) message.Fields {
	d, order := &a.Data, &a.Data.Order
	card := cmp.Or(d.Card, &Card{})
	failures := []*Error{}
	if d.Error != nil {
		failures = append(failures, d.Error)
	}
	failuresJSON, _ := json.Marshal(failures) // numbers and strings always encode
	fields := TextFields(
		"api_username", s.APIUsername, "transaction_result", d.Result, "processing_errors", string(failuresJSON),
		"linkpay_token", order.Link, "linkpay_reference", d.LinkReference, "account_id", order.ProcessingAccount,
		"order_reference", a.Reference, "payment_reference", a.ID,
		"fraud_score", strconv.Itoa(d.FraudScore), "stan", d.STAN, "state_3ds", d.State3DS, "payment_state", a.State,
		"transaction_time", cmp.Or(d.At, a.CreatedAt).UTC().Format(time.RFC3339), "amount", Amount(a).String(),
	)
	for _, name := range []string{
		settings.FieldName, settings.FieldEmail, settings.FieldInvoice,
		"custom_field_1", "custom_field_2", "custom_field_3", "custom_field_4",
	} {
		fields = append(fields, message.Text(name, order.Value(name)))
	}
	return append(fields, TextFields(
		"cc_last_four_digits", card.LastFour, "cc_year", card.Year, "cc_month", card.Month, "cc_holder_name", card.Holder,
		"cc_type", card.Type, "cc_issuer", card.Issuer,
		// The guide says score, and recorded traffic says source.
		"cc_funding_score", card.Funding, "cc_funding_source", card.Funding,
		"cc_cobrand", card.Cobrand, "cc_product", card.Product, "cc_issuer_country", card.Country,
	)...)
}

// TextFields makes fields of names and values, which alternate.
func TextFields(pairs ...string) (fields message.Fields) {
	for pair := range slices.Chunk(pairs, 2) {
		fields = append(fields, message.Text(pair[0], pair[1]))
	}
	return fields
}

// AsIf returns a copy of an attempt that looks as it would in another state. A
// forged callback that is built from it is wrong in nothing but its signature.
func AsIf(tx *engine.Tx, a *Attempt, state string) *Attempt {
	outcomes := map[string]string{
		StateSettled: model.OutcomeAccept, StateAuthorised: settings.OutcomeAuthorise,
		StateFailed: model.OutcomeDecline, StateWaiting: settings.OutcomeIncomplete,
	}
	if isReversed(state) {
		outcomes[state] = model.OutcomeAccept
	}
	pretended := *a
	pretended.State = state
	pretended.Data.useDefaultCard(tx)
	recordOutcome(&pretended, cmp.Or(outcomes[state], settings.OutcomeCancel), cmp.Or(a.Data.At, a.CreatedAt))
	return &pretended
}
