package linkpay

import (
	"cmp"
	"net/http"
	"net/url"
	"strconv"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/checkout"
	"paysandbox/internal/sim/engine"
)

// chosenCard is the test card whose link was clicked, or else the first.
func chosenCard(tx *engine.Tx, r *http.Request) testCard {
	cards := settingsOf(tx.Account).Cards
	if i, err := strconv.Atoi(r.URL.Query().Get("card")); err == nil && i >= 0 && i < len(cards) {
		return cards[i]
	}
	return cards[0]
}

// cardFields has no autocomplete, so that a browser never offers a real card.
func cardFields(c testCard, a *attempt) []checkout.Field {
	holder := a.Data.Order.holder()
	return []checkout.Field{
		{Name: "number", Label: "Card number", Value: c.Spaced(), Example: c.Spaced()},
		{Name: "expiry", Label: "Expiry (MM/YY)", Value: c.Expiry, Example: c.Expiry},
		{Name: "cvc", Label: "Security code", Value: c.CVC, Example: c.CVC},
		{Name: "holder", Label: "Name on the card", Value: holder, Example: holder},
	}
}

func (p *provider) submitCard(tx *engine.Tx, a *attempt, form url.Values) (checkout.Outcome, error) {
	const onlyTestCards = "Only the test cards below work here. Never enter a real card."
	s := settingsOf(tx.Account)
	fields := cardFields(s.Cards[0], a)
	_, complete := checkout.Fill(fields, form)
	number, expiry, cvc, holder := &fields[0], &fields[1], &fields[2], &fields[3]
	demand := func(f *checkout.Field, ok bool, problem string) {
		if !ok {
			f.Error, complete = cmp.Or(f.Error, problem), false
		}
	}
	known, isTestCard := s.findCard(number.Value)
	demand(number, isTestCard, onlyTestCards)
	demand(expiry, cardExpiry.MatchString(expiry.Value), "Enter the month and the year, such as 12/27.")
	demand(cvc, cardCode.MatchString(cvc.Value), "Enter the three digits from the back of the card.")
	// What may be a real card is not even sent back.
	if !isTestCard {
		number.Value, expiry.Value, cvc.Value = "", "", ""
	}
	for _, f := range []*checkout.Field{expiry, cvc, holder} {
		if anyCardNumber.MatchString(f.Value) && f.Value != a.Data.Order.holder() {
			f.Value = ""
			demand(f, false, onlyTestCards)
		}
	}
	if !complete {
		view := attemptView(tx, a, fields)
		view.Status = http.StatusUnprocessableEntity
		return checkout.Show(view), nil
	}
	entered := known.entered(holder.Value, expiry.Value, cvc.Value)
	tx.Note(&a.Payment, model.EventPage, "The payer entered the card %s", entered.Masked())
	return checkout.Outcome{}, p.enterCard(tx, a, entered)
}
