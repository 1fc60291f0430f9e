package inbank

import (
	"paysandbox/internal/sim/gateway"
	"paysandbox/internal/sim/openapi"
)

// insuranceOptional is the only value of insuranceRequirement that Inbank has published.
const insuranceOptional = "INSURANCE_OPTIONAL"

func readConditions(call *gateway.Call) (gateway.Reply, error) {
	if _, err := findProduct(call, call.Vars["product"], isRental); err != nil {
		return gateway.Reply{}, err
	}
	if err := call.Valid(); err != nil {
		return gateway.Reply{}, err
	}
	s, query := settingsOf(call.Account), call.Request.URL.Query()
	m := s.findModel(func(m assetModel) bool {
		return m.identifiers()[query.Get("identifierType")] == query.Get("identifier")
	})
	if m == nil {
		call.Fail(openapi.Fault{
			Path: []string{"identifier"}, Rule: ruleUnknownModel, Assumption: assumedModels,
			Message: "is no " + query.Get("identifierType") + " in the catalogue; the account's inbank.models lists them",
		})
		return gateway.Reply{}, call.Valid()
	}

	limits := func(r priceRange) object {
		return object{
			"minNetPrice": r.MinNetPrice, "maxNetPrice": r.MaxNetPrice,
			"minGrossPrice": s.gross(r.MinNetPrice), "maxGrossPrice": s.gross(r.MaxNetPrice),
		}
	}
	identifiers, addOns := []any{}, []any{}
	for _, kind := range []string{byEAN, byProductCode} {
		if identifier := m.identifiers()[kind]; identifier != "" {
			identifiers = append(identifiers, object{"identifierType": kind, "identifier": identifier})
		}
	}
	for _, a := range m.AddOns {
		category := limits(a.priceRange)
		category["categoryCode"] = a.CategoryCode
		addOns = append(addOns, category)
	}
	return ok(object{
		"id": m.ID, "name": m.Name, "periods": m.Periods, "identifiers": identifiers,
		"subscriptionTotalLimits": limits(m.priceRange), "assetIdentifierTypes": m.IdentifierTypes,
		"insuranceRequirement": insuranceOptional, "tradeInAvailable": m.TradeIn, "addOnCategories": addOns,
	})
}

func calculateRental(call *gateway.Call) (gateway.Reply, error) {
	if _, err := findProduct(call, call.Vars["product"], isRental); err != nil {
		return gateway.Reply{}, err
	}
	s, body := settingsOf(call.Account), bodyOf(call)
	warnOfMissingKeys(body.get("assets").items())
	b := readBasket(body, s)
	if err := call.Valid(); err != nil {
		return gateway.Reply{}, err
	}

	q := quoteRental(b, s)
	net, gross := b.totals(s)
	assets := make([]any, len(b.Assets))
	for i, a := range b.Assets {
		view := assetView(a)
		view["netMonthlyPayment"], view["grossMonthlyPayment"] = q.assets[i], s.gross(q.assets[i])
		assets[i] = view
	}
	withTradeIn := func(amount any) any {
		if b.TradeIn == 0 {
			return nil
		}
		return amount
	}
	return ok(object{
		"period": b.Period, "assets": assets, "insuranceRequirement": insuranceOptional, "insuranceUsed": b.Insured,
		"netMonthlyPayment": q.net, "vat": q.vat, "grossMonthlyPayment": q.gross(),
		"totalNetPrice": net, "totalGrossPrice": gross,
		"netTradeInAmount":                  withTradeIn(q.netTradeIn),
		"netMonthlyPaymentTradeInDeduction": withTradeIn(q.tradeIn),
		"totalNetPriceWithTradeInDeduction": withTradeIn(max(net-q.netTradeIn, 0)),
	})
}

// warnOfMissingKeys checks the keys that each type of asset needs, which a schema cannot do.
func warnOfMissingKeys(assets []field) {
	needs := map[string][]string{"MODEL_BASED": {"model_id"}, "CATEGORY_BASED": {"category_code", "model_name"}}
	for _, item := range assets {
		kind := item.get("type").text()
		for _, key := range needs[kind] {
			if item.get(key).text() == "" {
				item.call.WarnAssumption(assumedAssets, "%s is required for a %s asset", item.get(key).name(), kind)
			}
		}
	}
}
