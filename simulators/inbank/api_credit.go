package inbank

import (
	"cmp"
	"net/http"
	"slices"

	"github.com/google/uuid"
	"github.com/shopspring/decimal"

	"paysandbox/internal/lib/money"
	"paysandbox/internal/sim/gateway"
)

const usualPaymentDay = 15

func readProducts(call *gateway.Call) (gateway.Reply, error) {
	if err := call.Valid(); err != nil {
		return gateway.Reply{}, err
	}
	s, v := settingsOf(call.Account), versionOf(call)
	if code := call.Request.URL.Query().Get(v.key("product_code")); code != "" {
		p, err := findProduct(call, code, anyProduct)
		if err != nil {
			return gateway.Reply{}, err
		}
		return ok(object{"product": productView(s, p, v)})
	}
	all := make([]any, len(s.Products))
	for i := range s.Products {
		all[i] = productView(s, &s.Products[i], v)
	}
	return ok(object{"products": all})
}

func productView(s *settings, p *product, v version) any {
	parameters := object{
		"contract_activation_requires_partner_approval": p.NeedsApproval,
		"period_options": s.rentalPeriods(),
	}
	if isCredit(*p) {
		parameters["min_amount"], parameters["max_amount"] = v.amount(p.MinAmount), v.amount(p.MaxAmount)
		parameters["period_options"] = p.Periods
		parameters["payment_day_options"] = []int{5, 10, usualPaymentDay, 20, 25}
	}
	return v.spell(object{
		"code": p.Code, "name": cmp.Or(p.Name, p.Code), "type": p.Type, "parameters": parameters,
		"id":   1 + slices.IndexFunc(s.Products, func(other product) bool { return other.Code == p.Code }),
		"uuid": uuid.NewSHA1(uuid.Nil, []byte(s.ShopUUID+"/"+p.Code)).String(),
	})
}

func calculateCredit(call *gateway.Call) (gateway.Reply, error) {
	v, body := versionOf(call), bodyOf(call)
	code := body.get("product_code").text()
	p, err := findProduct(call, code, isCredit)
	if err != nil {
		return gateway.Reply{}, cmp.Or(call.Valid(), err)
	}
	amount := readCreditAmount(body.get("amount"), p)
	months := body.get("period").whole()
	if !slices.Contains(p.Periods, months) {
		body.get("period").failAssuming(assumedProducts, ruleConditions, "must be one of %s", listPeriods(p.Periods))
	}
	down := body.get("down_payment_amount").amount()
	if down > 0 && down >= amount {
		body.get("down_payment_amount").fail(ruleConditions, "must be below the amount, which includes it")
	}
	if err := call.Valid(); err != nil {
		return gateway.Reply{}, err
	}
	level := cmp.Or(body.get("response_level").text(), "simple")
	if level != "simple" {
		call.WarnAssumption("that every level gets the simple answer",
			"the answer is the simple one: the keys that %s adds are not published", level)
	}

	monthly := creditMonthly(p, amount-down, months)
	total := monthly*money.Cents(months) + down
	rate := func(d decimal.Decimal) any {
		if v == v2 {
			return d.String()
		}
		return money.Rate{Decimal: d}
	}
	return gateway.Reply{Status: http.StatusCreated, JSON: v.spell(object{
		"product_code": code, "amount": v.amount(amount), "period": months, "down_payment_amount": v.amount(down),
		"payment_day": cmp.Or(body.get("payment_day").whole(), usualPaymentDay),
		"currency":    cmp.Or(body.get("currency").text(), "EUR"), "response_level": level,
		"payment_amount_monthly": v.amount(monthly),
		"total_cost":             v.amount(total), "total_cost_of_credit": v.amount(total - amount),
		"interest_rate_annual":    rate(p.InterestRate.Decimal),
		"credit_cost_rate_annual": rate(costRate(amount-down, monthly, months)),
	})}, nil
}
