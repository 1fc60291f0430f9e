package inbank

import (
	"fmt"
	"slices"
	"strings"

	"paysandbox/internal/lib/money"
	"paysandbox/internal/sim/gateway"
)

// Types of product.
const (
	typeRental       = "rental"
	typeHirePurchase = "hire_purchase"
	typePayNextMonth = "pay_next_month"
)

const (
	longestPeriod   = 120 // months
	assumedProducts = "the account's products, which the setting inbank.products changes"
)

type product struct {
	Code          string   `json:"code"`
	Aliases       []string `json:"aliases"`
	Name          string   `json:"name"`
	Type          string   `json:"type"`
	NeedsApproval bool     `json:"needsApproval"`

	// The rest is for credit products. A rental takes its limits from its model.
	MinAmount      money.Cents `json:"minAmount"`
	MaxAmount      money.Cents `json:"maxAmount"`
	Periods        []int       `json:"periods"`
	InterestRate   money.Rate  `json:"interestRate"`   // a year
	MonthlyFeeRate money.Rate  `json:"monthlyFeeRate"` // of the amount financed
}

func (s *settings) product(code string) *product {
	for i, p := range s.Products {
		if p.Code == code || slices.Contains(p.Aliases, code) {
			return &s.Products[i]
		}
	}
	return nil
}

// productCodes lists the codes of the products that keep accepts.
func (s *settings) productCodes(keep func(product) bool) string {
	var codes []string
	for _, p := range s.Products {
		if keep(p) {
			codes = append(codes, p.Code)
		}
	}
	return strings.Join(codes, ", ")
}

func anyProduct(product) bool { return true }
func isRental(p product) bool { return p.Type == typeRental }
func isCredit(p product) bool { return p.Type != typeRental }

// findProduct finds a product that a route can serve, or refuses the call.
func findProduct(call *gateway.Call, code string, fits func(product) bool) (*product, error) {
	s := settingsOf(call.Account)
	if p := s.product(code); p != nil && fits(*p) {
		return p, nil
	}
	r := notFound("product_not_found",
		"this route has no product %.100q: use one of %s", code, s.productCodes(fits))
	r.Assumption = assumedProducts
	return nil, r
}

func (s *settings) checkProducts() error {
	seen := map[string]bool{}
	for i, p := range s.Products {
		for _, code := range append([]string{p.Code}, p.Aliases...) {
			if !pathSegment.MatchString(code) || seen[code] {
				return fmt.Errorf("products[%d]: the code %.100q must be unique, "+
					"and made of letters, digits, dots, dashes and underscores", i, code)
			}
			seen[code] = true
		}
		switch {
		case !slices.Contains([]string{typeRental, typeHirePurchase, typePayNextMonth}, p.Type):
			return fmt.Errorf("products[%d].type is %.100q: use %s, %s or %s",
				i, p.Type, typeRental, typeHirePurchase, typePayNextMonth)
		case p.Type != typeHirePurchase && p.NeedsApproval != isRental(p):
			return fmt.Errorf("products[%d].needsApproval must be true for a rental, and false for %s", i, typePayNextMonth)
		case isRental(p):
		case p.MinAmount < 0 || p.MaxAmount <= p.MinAmount:
			return fmt.Errorf("products[%d] needs a minAmount of 0 or more, and a maxAmount above it", i)
		case len(p.Periods) == 0 || slices.Min(p.Periods) < 1 || slices.Max(p.Periods) > longestPeriod:
			return fmt.Errorf("products[%d].periods must list months from 1 to %d", i, longestPeriod)
		}
	}
	return nil
}

// usualPeriod is what a customer is offered when the shop names no period.
func usualPeriod(periods []int) int { return periods[(len(periods)-1)/2] }

func listPeriods(periods []int) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(periods), "[]"), " ", ", ")
}
