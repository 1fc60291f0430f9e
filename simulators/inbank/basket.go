package inbank

import (
	"slices"

	"paysandbox/internal/lib/money"
)

// The rental routes report a breach of the catalogue's rules by these codes.
const (
	ruleUnknownModel = "ASSET_MODEL_NOT_FOUND"
	ruleConditions   = "RENTAL_CONDITIONS_NOT_MET"
)

// basket is what is to be rented: add-ons, and one main device, which Inbank calls the hero.
type basket struct {
	Period   int         `json:"period"`
	Insured  bool        `json:"insured,omitempty"`
	Assets   []asset     `json:"assets"`
	TradeIn  money.Cents `json:"tradeIn,omitempty"`  // gross
	Discount money.Cents `json:"discount,omitempty"` // gross
}

type asset struct {
	ModelID  string      `json:"modelId,omitempty"`
	Category string      `json:"category,omitempty"`
	Name     string      `json:"name"`
	Net      money.Cents `json:"net"`
	Gross    money.Cents `json:"gross"`
	// Needs are the identifiers that approval waits for. Only the hero has any.
	Needs []string `json:"needs,omitempty"`

	// These are set once there is a contract.
	UUID        string            `json:"uuid,omitempty"`
	Identifiers map[string]string `json:"identifiers,omitempty"`
}

func (a asset) isHero() bool { return len(a.Needs) > 0 }

func (b *basket) hero() *asset { return &b.Assets[slices.IndexFunc(b.Assets, asset.isHero)] }

// missingIdentifiers lists what the shop has yet to send for the hero device.
func (b *basket) missingIdentifiers() []string {
	hero := b.hero()
	return slices.DeleteFunc(slices.Clone(hero.Needs), func(kind string) bool { return hero.Identifiers[kind] != "" })
}

// totals are the prices after the campaign discount.
func (b *basket) totals(s *settings) (net, gross money.Cents) {
	for _, a := range b.Assets {
		net += a.Net
		gross += a.Gross
	}
	return max(net-s.net(b.Discount), 0), gross - b.Discount
}
