package payment

import (
	"strings"

	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/ids"
	"paysandbox/simulators/linkpay/internal/index"
	"paysandbox/simulators/linkpay/internal/settings"
)

// Card is what a payment keeps of the card that was entered.
type Card struct {
	LastFour string `json:"lastFour"`
	Month    string `json:"month"`
	Year     string `json:"year"`
	Holder   string `json:"holder"`
	settings.CardTraits
}

// NewCard is a test card as the payer typed it. The expiry must be well-formed.
// The bank declines the card unless the expiry and the code are the right ones.
func NewCard(known settings.TestCard, holder, expiry, cvc string) *Card {
	card := &Card{LastFour: known.LastFour(), Holder: holder, CardTraits: known.CardTraits}
	card.Month, card.Year = splitExpiry(expiry)
	month, year := splitExpiry(known.Expiry)
	if month != card.Month || year != card.Year || cvc != known.CVC {
		card.Outcome = outcomeWrongDetails
	}
	return card
}

func splitExpiry(expiry string) (month, year string) {
	parts := settings.CardExpiry.FindStringSubmatch(expiry)
	return strings.TrimPrefix(parts[1], "0"), "20" + parts[2]
}

// useDefaultCard gives an attempt without a payment method the card that the form suggests.
func (d *Data) useDefaultCard(tx *engine.Tx) {
	if d.Method() == "" {
		first := settings.Of(tx.Account).Cards[0]
		d.Card = NewCard(first, d.Order.Holder(), first.Expiry, first.CVC)
	}
}

const fieldCardToken = "card_token"

// storeCard gives a paid attempt's card a token, if the shop has asked for one.
func storeCard(tx *engine.Tx, a *Attempt) {
	if a.Data.Order.RequestToken && a.Data.Card != nil {
		a.Data.CardToken = tx.IDs.Text(24, ids.Hex)
		index.Claim(tx, &a.Payment, fieldCardToken, a.Data.CardToken)
	}
}

// StoredBy returns the payment that stored the card with a token.
func StoredBy(tx *engine.Tx, token string) (*Attempt, bool) {
	holder := index.Holder(tx, fieldCardToken, token)
	if holder == nil {
		return nil, false
	}
	a, err := Load(tx, holder.ID)
	return a, err == nil
}

// Masked names the card on a page or a receipt.
func (c *Card) Masked() string {
	if c.Type == "visa" {
		return "Visa •••• " + c.LastFour
	}
	return "Mastercard •••• " + c.LastFour
}
