package inbank

import (
	"cmp"
	"slices"
	"strings"

	"paysandbox/internal/lib/money"
	"paysandbox/internal/sim/openapi"
)

// The guide does not give the keys of an asset. So a basket is refused only if
// it breaks the conditions of a known model, or has an amount that cannot be read.
const assumedAssets = "the keys of an asset, which the guide does not give"

// readBasket reads a calculation request, or the same keys inside a session, and
// checks it against the catalogue. The result makes sense only if the call stays valid.
func readBasket(data field, s *settings) *basket {
	b := &basket{
		Insured:  data.get("insurance_used").value != false,
		TradeIn:  data.get("gross_trade_in_amount").amount(),
		Discount: data.get("gross_campaign_discount").amount(),
	}
	assets := data.get("assets")
	items := assets.items()
	if len(items) == 0 {
		return b // the schema has reported that
	}
	for _, item := range items {
		b.Assets = append(b.Assets, readAsset(item, s))
	}
	b.chooseHero(assets)
	b.limitDeductions(data)
	if _, gross := b.totals(s); gross > money.Max {
		assets.fail(openapi.RuleValue, "must not cost more than %s in all", money.Max)
	}

	conditions := s.modelByID(b.hero().ModelID)
	periods := s.rentalPeriods()
	if conditions != nil {
		periods = conditions.Periods
	}
	b.Period = readPeriod(data.get("period"), periods)
	if conditions != nil && !slices.ContainsFunc(items, lacksPrice) {
		b.checkConditions(data, conditions, s)
	}
	return b
}

func readPeriod(period field, offered []int) int {
	if !period.present() {
		return usualPeriod(offered)
	}
	if !slices.Contains(offered, period.whole()) {
		period.fail(ruleConditions, "must be one of %s", listPeriods(offered))
	}
	return period.whole()
}

func hasGrossPrice(item field) bool { return item.get("gross_price").text() != "" }
func hasNetPrice(item field) bool   { return item.get("net_price").text() != "" }
func lacksPrice(item field) bool    { return !hasGrossPrice(item) && !hasNetPrice(item) }

// readPrice also takes a negative price, since a shop may list a discount as an asset.
func readPrice(price field) money.Cents {
	digits, negative := strings.CutPrefix(price.text(), "-")
	if !negative {
		return price.amount()
	}
	price.call.WarnAssumption(assumedAssets, "%s is negative, and was taken for a discount", price.name())
	price.value = digits
	return -price.amount()
}

// readAsset marks every asset that could be the hero, by giving it identifiers to wait for.
func readAsset(item field, s *settings) asset {
	a := asset{Category: item.get("category_code").text()}
	if hasNetPrice(item) {
		a.Net = readPrice(item.get("net_price"))
		a.Gross = s.gross(a.Net)
	}
	if hasGrossPrice(item) {
		a.Gross = readPrice(item.get("gross_price"))
	}
	if !hasNetPrice(item) {
		a.Net = s.net(a.Gross)
	}

	id := item.get("model_id")
	if id.present() && item.get("type").text() != "CATEGORY_BASED" {
		if m := s.modelByID(id.text()); m != nil {
			return asset{ModelID: m.ID, Name: m.Name, Net: a.Net, Gross: a.Gross, Needs: m.IdentifierTypes}
		}
		item.call.WarnAssumption(assumedModels,
			"%s is not in the catalogue, so no model's conditions apply: take it from the rental conditions", id.name())
	}
	a.Name = cmp.Or(item.get("model_name").text(), item.get("name").text(), a.Category, "Device")
	if !isAddOnCategory(a.Category) {
		a.Needs = usualIdentifiers(a.Category)
	}
	return a
}

func usualIdentifiers(category string) []string {
	if category == "computer" {
		return []string{identifierSerial}
	}
	return []string{identifierIMEI, identifierSerial}
}

// chooseHero leaves exactly one hero. It prefers a model of the catalogue, then
// any other device, and among equals the one that costs most.
func (b *basket) chooseHero(assets field) {
	rank := func(a asset) int {
		switch {
		case a.ModelID != "":
			return 2
		case a.isHero():
			return 1
		}
		return 0
	}
	chosen, devices := 0, 0
	for i, a := range b.Assets {
		if a.isHero() {
			devices++
		}
		if best := b.Assets[chosen]; cmp.Or(rank(a)-rank(best), cmp.Compare(a.Gross, best.Gross)) > 0 {
			chosen = i
		}
	}
	if devices == 1 {
		return
	}
	assets.call.WarnAssumption(assumedAssets,
		"%s has %d devices, and a rental has one: %[1]s[%[3]d] was taken for it, and the rest for add-ons",
		assets.name(), devices, chosen)
	for i := range b.Assets {
		if i != chosen {
			b.Assets[i].Needs = nil
		}
	}
	if devices == 0 {
		b.Assets[chosen].Needs = usualIdentifiers("")
	}
}

// limitDeductions keeps the basket's total from falling below 0.
func (b *basket) limitDeductions(data field) {
	var total money.Cents
	for _, a := range b.Assets {
		total += a.Gross
	}
	if total < 0 {
		data.get("assets").fail(openapi.RuleValue, "must not cost less than 0 in all")
		return
	}
	if price := b.hero().Gross; b.Discount+b.TradeIn > price {
		data.call.WarnAssumption("that a discount and a trade-in come off the device's price",
			"the discount and the trade-in are above the device's gross price of %s", price)
	}
	b.Discount = min(b.Discount, total)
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
		case !isAddOnCategory(a.Category) || a.Net < 0:
		case at < 0:
			item.get("category_code").fail(ruleConditions, "is not among the add-on categories of this model")
		case !m.AddOns[at].holds(a.Net):
			item.get("net_price").fail(ruleConditions,
				"must be from %s to %s for this add-on, not %s", m.AddOns[at].MinNetPrice, m.AddOns[at].MaxNetPrice, a.Net)
		}
	}
}
