package bugs

import (
	"paysandbox/internal/demo/shop/flow"
	"paysandbox/internal/demo/shop/money"
	"paysandbox/internal/demo/shop/orders"
)

// Amounts returns the bugs that need a message which says how much was paid.
func Amounts(f *flow.Flow) Set {
	always := func(_, _ int64) bool { return true }
	asText := func(paid, price int64) bool { return money.Decimal(paid) >= money.Decimal(price) }
	return Set{
		"ignores-amount":           func() { alsoCovers(f, always) },
		"compares-amounts-as-text": func() { alsoCovers(f, asText) },
	}
}

func alsoCovers(f *flow.Flow, enough func(paid, price int64) bool) {
	covers := f.Covers
	f.Covers = func(o orders.Order, facts flow.Facts) bool { return covers(o, facts) || enough(facts.Amount, o.Amount) }
	BelieveSuccess(f)
}
