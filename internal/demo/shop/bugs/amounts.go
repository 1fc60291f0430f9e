package bugs

import (
	"paysandbox/internal/demo/shop/flow"
	"paysandbox/internal/demo/shop/money"
	"paysandbox/internal/demo/shop/orders"
)

// Amounts returns the bugs that need a message which says how much was paid.
func Amounts(f *flow.Flow) Set {
	return bind(f, map[string]func(*flow.Flow){
		"ignores-amount":           alsoCovers(func(_, _ int64) bool { return true }),
		"compares-amounts-as-text": alsoCovers(func(paid, price int64) bool { return money.Decimal(paid) >= money.Decimal(price) }),
	})
}

func alsoCovers(enough func(paid, price int64) bool) func(*flow.Flow) {
	return func(f *flow.Flow) {
		covers := f.Covers
		f.Covers = func(o orders.Order, facts flow.Facts) bool { return covers(o, facts) || enough(facts.Amount, o.Amount) }
		BelieveSuccess(f)
	}
}
