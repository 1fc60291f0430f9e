package inbank

import (
	"cmp"
	"slices"
	"strings"

	"paysandbox/internal/lib/money"
	"paysandbox/internal/sim/openapi"
)

// Where a session's amount was found.
const (
	sourceGross = "gross"
	sourceNet   = "net" // with VAT added, so it is only right to within rounding
	sourceTotal = "total"
	sourceNone  = "none"
)

const assumedRentalData = "the keys of rental_application_data, which Inbank does not publish: " +
	"the sandbox reads those of a calculation request"

// priceSession gives a new session its product, its amount and its offer.
func priceSession(s *session, body field, config *settings) {
	d, total := &s.Data, body.get("total_amount")
	p := config.product(d.ProductCode)
	if p == nil {
		if d.ProductCode != "" {
			body.get("product_code").failAssuming(assumedProducts, openapi.RuleEnum,
				"must be one of %s", config.productCodes(anyProduct))
		}
		return
	}
	d.ProductName, d.ProductType, d.NeedsApproval = cmp.Or(p.Name, p.Code), p.Type, p.NeedsApproval

	if isRental(*p) {
		if s.Currency != "EUR" {
			body.get("currency").fail(openapi.RuleEnum, "must be EUR for a rental")
		}
		d.Rental, d.AmountSource = readRental(body, config)
		if body.call.Valid() == nil {
			_, gross := d.Rental.totals(config)
			s.Amount, d.Period = int64(gross), d.Rental.Period
			d.Monthly = quoteRental(d.Rental, config).gross()
			if d.AmountSource == sourceNet {
				d.AddedVAT = addedVATOf(d.Rental, body.get("rental_application_data").get("assets"), config)
			}
		}
		return
	}
	if !total.present() {
		total.fail(openapi.RuleRequired, "is required for a credit product")
	}
	amount := readCreditAmount(total, p)
	s.Amount, d.AmountSource = int64(amount), sourceTotal
	d.Period = usualPeriod(p.Periods)
	d.Monthly = creditMonthly(p, amount, d.Period)
}

// addedVAT is the part of a session's amount that rests on the account's VAT rate.
// With it, a test can tell that the shop has used another rate.
type addedVAT struct {
	Rate   money.Rate  `json:"rate"`
	Prices int         `json:"prices"` // how many assets had only a net price
	Net    money.Cents `json:"net"`
	VAT    money.Cents `json:"vat"`
}

func addedVATOf(b *basket, assets field, config *settings) *addedVAT {
	added := &addedVAT{Rate: config.VATRate}
	for i, item := range assets.items() {
		if !hasGrossPrice(item) {
			added.Prices++
			added.Net += b.Assets[i].Net
			added.VAT += b.Assets[i].Gross - b.Assets[i].Net
		}
	}
	return added
}

func readCreditAmount(f field, p *product) money.Cents {
	amount := f.amount()
	if amount < p.MinAmount || amount > p.MaxAmount {
		f.failAssuming(assumedProducts, ruleConditions,
			"must be from %s to %s for this product, not %s", p.MinAmount, p.MaxAmount, amount)
	}
	return amount
}

// readRental checks the assets against the catalogue if it can read them. Otherwise
// it warns, and rents out one device for the total amount.
func readRental(body field, config *settings) (b *basket, source string) {
	data, total := body.get("rental_application_data"), body.get("total_amount")
	warnOfUnknownKeys(data,
		"period", "insurance_used", "assets", "gross_trade_in_amount", "gross_campaign_discount", "total_amount")

	assets := data.get("assets").items()
	source = sourceGross
	if len(assets) == 0 {
		source = sourceNone
	}
	for _, item := range assets {
		warnOfUnknownKeys(item, "type", "model_id", "category_code", "model_name", "net_price", "gross_price")
		switch {
		case hasGrossPrice(item) || source == sourceNone:
		case hasNetPrice(item):
			source = sourceNet
		default:
			source = sourceNone
		}
	}
	if source != sourceNone {
		if _, _, err := money.ParseRounded(total.text()); err != nil && total.present() {
			body.call.WarnAssumption(assumedRentalData, "%s is not an amount, and was ignored", total.name())
		}
		return readBasket(data, config), source
	}

	if !total.present() && data.get("total_amount").present() {
		total = data.get("total_amount")
	}
	switch {
	case total.present():
		source = sourceTotal
		body.call.WarnAssumption(assumedRentalData, "%s has no assets with prices, so %s was used", data.name(), total.name())
	case data.present():
		body.call.WarnAssumption(assumedRentalData,
			"%s has no assets with prices, and there is no %s, so the amount is 0", data.name(), total.name())
	default:
		data.fail(openapi.RuleRequired, "is required for a rental")
	}
	gross := total.amount()
	device := asset{Category: "phone", Name: "Device", Net: config.net(gross), Gross: gross}
	device.Needs = usualIdentifiers(device.Category)
	b = &basket{Period: data.get("period").whole(), Insured: data.get("insurance_used").value != false, Assets: []asset{device}}
	if _, offered := config.rate(b.Period); !offered {
		b.Period = usualPeriod(config.rentalPeriods())
	}
	return b, source
}

func warnOfUnknownKeys(f field, known ...string) {
	members, _ := f.value.(object)
	var unknown []string
	for key := range members {
		if !slices.ContainsFunc(known, func(k string) bool { return f.version.key(k) == key }) {
			unknown = append(unknown, key)
		}
	}
	slices.Sort(unknown)
	if len(unknown) > 0 {
		f.call.WarnAssumption(assumedRentalData,
			"%s has keys that the sandbox does not read: %.200s", f.name(), strings.Join(unknown, ", "))
	}
}
