package inbank

import (
	"math"

	"github.com/shopspring/decimal"

	"paysandbox/internal/lib/money"
)

// Inbank publishes no formula. The formulas here reproduce the samples that are known.

// rentalQuote is a basket's monthly price.
type rentalQuote struct {
	assets     []money.Cents // net, in the basket's order
	netTradeIn money.Cents   // the whole trade-in
	tradeIn    money.Cents   // its deduction each month
	net, vat   money.Cents
}

func (q rentalQuote) gross() money.Cents { return q.net + q.vat }

func quoteRental(b *basket, s *settings) rentalQuote {
	rate, _ := s.rate(b.Period)
	q := rentalQuote{netTradeIn: s.net(b.TradeIn)}
	for _, a := range b.Assets {
		monthly := a.Net.Times(rate.AddOn.Decimal)
		if a.isHero() {
			monthly = max(a.Net-s.net(b.Discount), 0).Times(rate.Device.Decimal)
			if b.Insured {
				monthly += a.Net.Times(rate.Insurance.Decimal)
			}
		}
		q.assets = append(q.assets, monthly)
		q.net += monthly
	}
	q.net = max(q.net, 0) // an asset with a negative price can outweigh the device
	q.tradeIn = min(q.netTradeIn.Over(decimal.NewFromInt(int64(b.Period))), q.net)
	q.net -= q.tradeIn
	q.vat = q.net.Times(s.VATRate.Decimal)
	return q
}

// creditMonthly is an annuity, plus a fee.
func creditMonthly(p *product, financed money.Cents, months int) money.Cents {
	annuity := float64(financed) / presentValue(p.InterestRate.InexactFloat64()/12, months)
	// Rounding must not leave the payments short of the credit.
	least := (financed + money.Cents(months) - 1) / money.Cents(months)
	return max(money.Cents(math.Round(annuity)), least) + financed.Times(p.MonthlyFeeRate.Decimal)
}

// presentValue is what a payment of 1 a month is worth at a monthly rate.
func presentValue(rate float64, months int) float64 {
	if rate < 1e-12 {
		return float64(months)
	}
	return (1 - math.Pow(1+rate, -float64(months))) / rate
}

// costRate is the yearly rate at which the payments are worth the credit. It is found by bisection.
func costRate(financed, monthly money.Cents, months int) decimal.Decimal {
	low, high := 0.0, 3.0
	for range 50 {
		middle := (low + high) / 2
		if float64(monthly)*presentValue(middle, months) > float64(financed) {
			low = middle
		} else {
			high = middle
		}
	}
	return decimal.NewFromFloat(math.Pow(1+low, 12) - 1).Round(4)
}
