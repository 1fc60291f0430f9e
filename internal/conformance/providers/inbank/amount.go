package inbank

import (
	"context"
	"fmt"

	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/result"
)

// Amount implements driver.Provider.
func (p Provider) Amount(ctx context.Context, d *driver.Driver, o *driver.Order) (driver.Asked, error) {
	asked, err := p.Defaults.Amount(ctx, d, o)
	switch o.Details["amountSource"] {
	case "none":
		return asked, result.Skip("the session has no price under a key that the sandbox knows, and Inbank's guide leaves the keys open")
	case "net":
		number := func(key string) int64 {
			value, _ := o.Details[key].(float64)
			return int64(value)
		}
		prices := netPrices{total: asked.Cents, net: number("netAmount"), vat: number("vatAmount"), count: max(1, number("netPriceCount"))}
		asked.Allow = prices.allow
	}
	return asked, err
}

// netPrices describe a session to whose net prices the sandbox has added VAT.
type netPrices struct{ total, net, vat, count int64 }

// allow accepts a total that the net prices could have been worked out from. The
// rate is the sandbox's guess, so a shop is not wrong to use another real one.
func (p netPrices) allow(shopTotal int64) string {
	near := func(total int64) bool { return max(total-shopTotal, shopTotal-total) <= p.count }
	if near(p.total) {
		return "that is allowed, since adding VAT to a rounded net price can be a cent off"
	}
	// These are the present and recent standard rates of the countries that Inbank serves.
	for _, percent := range []int64{24, 23, 22, 21, 20} {
		if p.net > 0 && near(p.total-p.vat+(p.net*percent+50)/100) {
			return fmt.Sprintf("the shop sends net prices, and they agree at %d%% VAT; if that is your rate, "+
				"set the account's inbank.vatRate to 0.%[1]d to have the amount checked", percent)
		}
	}
	return ""
}
