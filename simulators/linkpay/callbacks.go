package linkpay

import (
	"cmp"
	"encoding/json"
	"slices"
	"strconv"
	"strings"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/message"
)

const eventPrefix = "subscription_"

// eventOf names the event that announces a subscription's state.
func eventOf(state string) string {
	switch state {
	case stateActive:
		return eventPrefix + "activated"
	case stateNotCreated:
		return eventPrefix + "creation_failed"
	case stateByFailure:
		return eventPrefix + "cancelled_due_to_failed_payment"
	}
	return eventPrefix + state
}

func callbackTime(t time.Time) string { return t.UTC().Format(time.RFC3339) }

// paymentFields are in the order of a recorded callback, the empty ones too.
func paymentFields(s *settings, a *attempt) message.Fields {
	d, o, c := &a.Data, &a.Data.Order, cmp.Or(a.Data.Card, &card{})
	failures := []*processingError{}
	if d.Error != nil {
		failures = append(failures, d.Error)
	}
	failuresJSON, _ := json.Marshal(failures) // numbers and strings always encode
	fields := textFields(
		"api_username", s.APIUsername, "transaction_result", d.Result, "processing_errors", string(failuresJSON),
		paramToken, o.Link, "linkpay_reference", d.LinkReference, "account_id", o.ProcessingAccount,
		fieldReference, a.Reference, "payment_reference", a.ID,
		"fraud_score", strconv.Itoa(d.FraudScore), "stan", d.STAN, "state_3ds", d.State3DS, "payment_state", a.State,
		"transaction_time", callbackTime(cmp.Or(d.At, a.CreatedAt)), "amount", amountOf(&a.Payment).String(),
	)
	for _, name := range []string{fieldName, fieldEmail, fieldInvoice, "custom_field_1", "custom_field_2", "custom_field_3", "custom_field_4"} {
		fields = append(fields, message.Text(name, o.value(name)))
	}
	return append(fields, textFields(
		"cc_last_four_digits", c.LastFour, "cc_year", c.Year, "cc_month", c.Month, "cc_holder_name", c.Holder,
		"cc_type", c.Type, "cc_issuer", c.Issuer,
		// The guide says score, and recorded traffic says source.
		"cc_funding_score", c.Funding, "cc_funding_source", c.Funding,
		"cc_cobrand", c.Cobrand, "cc_product", c.Product, "cc_issuer_country", c.Country,
	)...)
}

func textFields(pairs ...string) (fields message.Fields) {
	for pair := range slices.Chunk(pairs, 2) {
		fields = append(fields, message.Text(pair[0], pair[1]))
	}
	return fields
}

func paymentDraft(tx *engine.Tx, a *attempt) message.Draft {
	s := settingsOf(tx.Account)
	draft := message.Draft{Channel: model.ChannelCallback, URL: s.NotificationURL, State: a.State, Fields: paymentFields(s, a)}
	if a.Data.Subscription != "" {
		draft.URL = s.SubscriptionURL
		draft.Fields = append(draft.Fields, textFields(
			"subscription_token", a.Data.Subscription, fieldSubscriptionID, a.Data.Order.value(fieldSubscriptionID))...)
	}
	return draft
}

func eventDraft(tx *engine.Tx, s *subscription, state string) message.Draft {
	account, o := settingsOf(tx.Account), &s.Data.Order
	return message.Draft{Channel: model.ChannelCallback, URL: account.SubscriptionURL, State: eventOf(state), Fields: textFields(
		"time", callbackTime(s.Data.Changed), "subscription_token", s.ID, "plan_token", o.Plan, "customer_token", s.Data.Customer,
		fieldName, o.value(fieldName), fieldEmail, o.value(fieldEmail), fieldSubscriptionID, o.value(fieldSubscriptionID),
		"subscription_state", state, "event_name", eventOf(state), "api_username", account.APIUsername,
	)}
}

// Draft takes, for a subscription, an event or its state; or else a payment's
// state, which is then claimed for its latest payment.
func (*provider) Draft(tx *engine.Tx, id, channel, state string) (message.Draft, error) {
	if channel != model.ChannelCallback {
		return message.Draft{}, model.Invalid("LinkPay never sends the payer back to the shop, so it has no %s: use the channel callback", channel)
	}
	choices := attemptMachine().States()
	if isSubscription(id) {
		s, err := loadSubscription(tx, id)
		if err != nil {
			return message.Draft{}, err
		}
		if state == "" {
			return eventDraft(tx, s, s.State), nil
		}
		for _, announced := range []string{stateActive, stateUnsettled, stateNotCreated, stateByCustomer, stateByMerchant, stateByFailure} {
			if choices = append(choices, eventOf(announced)); state == announced || state == eventOf(announced) {
				return eventDraft(tx, s, announced), nil
			}
		}
		id = s.Data.Latest
	}
	a, err := loadAttempt(tx, id)
	if err != nil {
		return message.Draft{}, err
	}
	if state != "" && state != a.State {
		if err := model.CheckChoice("state", state, choices...); err != nil {
			return message.Draft{}, err
		}
		pretend(tx, a, state)
	}
	return paymentDraft(tx, a), nil
}

// pretend makes a loaded attempt look as it would in another state, so that a
// forgery is wrong in nothing but its signature.
func pretend(tx *engine.Tx, a *attempt, state string) {
	outcome := cmp.Or(map[string]string{
		stateSettled: model.OutcomeAccept, stateAuthorised: outcomeAuthorise, stateFailed: model.OutcomeDecline, stateWaiting: outcomeIncomplete,
	}[state], outcomeCancel)
	d := &a.Data
	a.State, d.Card = state, cmp.Or(d.Card, defaultCard(settingsOf(tx.Account), &d.Order))
	d.take(outcome, cmp.Or(d.At, a.CreatedAt), a.Seq)
}

// goesByReference is false of a lifecycle event in every style, since no API
// could be asked about one.
func goesByReference(s *settings, draft message.Draft) bool {
	return s.CallbackStyle == styleReference && !strings.HasPrefix(draft.State, eventPrefix)
}

func (*provider) Encode(a *engine.Account, e message.Envelope, signature *string) model.Message {
	if goesByReference(settingsOf(a), e.Draft) {
		var query message.Fields
		for _, name := range []string{"payment_reference", fieldReference, "subscription_token", fieldSubscriptionID} {
			if i := slices.IndexFunc(e.Fields, named(name)); i >= 0 {
				query = append(query, e.Fields[i])
			}
		}
		return e.Get(append(query, message.Text("event_name", "status_updated")))
	}
	form := signedForm(e)
	if signature != nil {
		form = append(form, message.Text(paramSignature, *signature))
	}
	return e.FormPost(form)
}
