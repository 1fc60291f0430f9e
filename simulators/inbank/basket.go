package inbank

import (
	"cmp"
	"slices"

	"paysandbox/internal/lib/money"
	"paysandbox/internal/sim/openapi"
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

// readBasket reads a calculation request, or the same keys inside a session, and
// checks it against the catalogue. The result makes sense only if the call stays valid.
func readBasket(data field, s *settings) *basket {
	b := &basket{
		Insured:  data.get("insurance_used").value != false,
		TradeIn:  data.get("gross_trade_in_amount").amount(),
		Discount: data.get("gross_campaign_discount").amount(),
	}
	assets, heroes := data.get("assets"), 0
	var conditions *assetModel
	for _, item := range assets.items() {
		a, m := readAsset(item, s)
		b.Assets = append(b.Assets, a)
		if a.isHero() {
			heroes++
			conditions = m
		}
	}

	periods, period := s.rentalPeriods(), data.get("period")
	if conditions != nil {
		periods = conditions.Periods
	}
	b.Period = period.whole()
	if !period.present() {
		b.Period = usualPeriod(periods)
	} else if !slices.Contains(periods, b.Period) {
		period.fail(ruleConditions, "must be one of %s", listPeriods(periods))
	}

	if heroes != 1 {
		assets.fail(ruleConditions,
			"must hold exactly one hero device (a model, phone, tablet, computer or watch), not %d", heroes)
		return b
	}
	const tooHigh = "must not be above the device's gross price of %s"
	if price := b.hero().Gross; b.Discount > price {
		data.get("gross_campaign_discount").fail(ruleConditions, tooHigh, price)
	} else if b.TradeIn > price-b.Discount {
		data.get("gross_trade_in_amount").fail(ruleConditions, tooHigh, price-b.Discount)
	}
	if _, gross := b.totals(s); gross > money.Max {
		assets.fail(openapi.RuleValue, "must not cost more than %s in all", money.Max)
	}
	if conditions != nil {
		b.checkConditions(data, conditions, s)
	}
	return b
}

func readAsset(item field, s *settings) (asset, *assetModel) {
	net, gross := item.get("net_price"), item.get("gross_price")
	a := asset{
		Category: item.get("category_code").text(), Name: item.get("model_name").text(),
		Net: net.amount(), Gross: gross.amount(),
	}
	if !gross.present() {
		a.Gross = s.gross(a.Net)
	} else if !net.present() {
		a.Net = s.net(a.Gross)
	}

	id, kind := item.get("model_id"), item.get("type").text()
	if kind == "CATEGORY_BASED" || !id.present() {
		a.Name = cmp.Or(a.Name, a.Category, "Device")
		if !isAddOnCategory(a.Category) {
			a.Needs = []string{identifierIMEI, identifierSerial}
		}
		if a.Category == "computer" {
			a.Needs = []string{identifierSerial}
		}
		return a, nil
	}
	m := s.findModel(func(m assetModel) bool { return m.ID == id.text() })
	if m == nil {
		id.failAssuming(assumedModels, ruleUnknownModel, "is not in the catalogue: take it from the rental conditions")
		a.Needs = []string{identifierSerial} // it stays the hero, or a missing hero would be reported too
		return a, nil
	}
	return asset{ModelID: m.ID, Name: m.Name, Net: a.Net, Gross: a.Gross, Needs: m.IdentifierTypes}, m
}

func (b *basket) checkConditions(data field, m *assetModel, s *settings) {
	if net, _ := b.totals(s); !m.holds(net) {
		data.get("assets").fail(ruleConditions,
			"must cost from %s to %s net in all for this model, not %s", m.MinNetPrice, m.MaxNetPrice, net)
	}
	if b.TradeIn > 0 && !m.TradeIn {
		data.get("gross_trade_in_amount").fail(ruleConditions, "must be left out: this model has no trade-in")
	}
	for i, item := range data.get("assets").items() {
		a := b.Assets[i]
		at := slices.IndexFunc(m.AddOns, func(r addOnRange) bool { return r.CategoryCode == a.Category })
		switch {
		case a.isHero():
		case at < 0:
			item.get("category_code").fail(ruleConditions, "is not among the add-on categories of this model")
		case !m.AddOns[at].holds(a.Net):
			item.get("net_price").fail(ruleConditions,
				"must be from %s to %s for this add-on, not %s", m.AddOns[at].MinNetPrice, m.AddOns[at].MaxNetPrice, a.Net)
		}
	}
}
