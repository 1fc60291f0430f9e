package hosted

import (
	"cmp"
	"net/http"
	"net/url"
	"regexp"
	"strconv"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/checkout"
	"paysandbox/internal/sim/engine"
	"paysandbox/simulators/linkpay/internal/payment"
	"paysandbox/simulators/linkpay/internal/settings"
)

// anyCardNumber finds a card number that was typed or pasted into the wrong field.
var anyCardNumber = regexp.MustCompile(`([0-9][ -]?){12}`)

// chosenCard is the test card whose link was clicked, or else the first.
func chosenCard(tx *engine.Tx, r *http.Request) settings.TestCard {
	cards := settings.Of(tx.Account).Cards
	if i, err := strconv.Atoi(r.URL.Query().Get("card")); err == nil && i >= 0 && i < len(cards) {
		return cards[i]
	}
	return cards[0]
}

// cardFields has no autocomplete, so that a browser never offers a real card.
func cardFields(c settings.TestCard, a *payment.Attempt) []checkout.Field {
	holder := a.Data.Order.Holder()
	return []checkout.Field{
		{Name: "number", Label: "Card number", Value: c.Spaced(), Example: c.Spaced()},
		{Name: "expiry", Label: "Expiry (MM/YY)", Value: c.Expiry, Example: c.Expiry},
		{Name: "cvc", Label: "Security code", Value: c.CVC, Example: c.CVC},
		{Name: "holder", Label: "Name on the card", Value: holder, Example: holder},
	}
}

func (p pages) submitCard(tx *engine.Tx, a *payment.Attempt, form url.Values) (checkout.Outcome, error) {
	const onlyTestCards = "Only the test cards below work here. Never enter a real card."
	s := settings.Of(tx.Account)
	fields := cardFields(s.Cards[0], a)
	_, complete := checkout.Fill(fields, form)
	number, expiry, cvc, holder := &fields[0], &fields[1], &fields[2], &fields[3]
	demand := func(f *checkout.Field, ok bool, problem string) {
		if !ok {
			f.Error = cmp.Or(f.Error, problem)
			complete = false
		}
	}
	known, isTestCard := s.FindCard(number.Value)
	demand(number, isTestCard, onlyTestCards)
	demand(expiry, settings.CardExpiry.MatchString(expiry.Value), "Enter the month and the year, such as 12/27.")
	demand(cvc, settings.CardCode.MatchString(cvc.Value), "Enter the three digits from the back of the card.")
	// The details may be those of a real card, so they are not even shown again.
	if !isTestCard {
		number.Value, expiry.Value, cvc.Value = "", "", ""
	}
	for _, f := range []*checkout.Field{expiry, cvc, holder} {
		if anyCardNumber.MatchString(f.Value) && f.Value != a.Data.Order.Holder() {
			f.Value = ""
			demand(f, false, onlyTestCards)
		}
	}
	if !complete {
		view := attemptView(tx, a, fields, nil)
		view.Status = http.StatusUnprocessableEntity
		return checkout.Show(view), nil
	}
	card := payment.NewCard(known, holder.Value, expiry.Value, cvc.Value)
	tx.Note(&a.Payment, model.EventPage, "The payer entered the card %s", card.Masked())
	return checkout.Outcome{}, p.processor.EnterCard(tx, a, card)
}
