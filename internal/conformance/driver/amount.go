package driver

import (
	"context"
	"fmt"

	"paysandbox/internal/lib/money"
)

// Asked is the amount that reached the provider.
type Asked struct {
	Cents int64
	// Allow, if set, says why Cents is right for a total that differs from it, or gives "".
	Allow func(total int64) string
}

// Total gives the cents of the order: what the shop reports, or else what it was asked to charge.
func (o *Order) Total() int64 {
	if o.Started.Amount != nil {
		return *o.Started.Amount
	}
	return o.Purchase.Amount
}

// AmountCheck compares an order's total with what reached the provider.
type AmountCheck struct {
	Total, Asked int64
	// Allowance says why a difference is no fault.
	Allowance string

	provider string
}

// Agrees reports whether the provider was asked for the order's total.
func (c AmountCheck) Agrees() bool { return c.Total == c.Asked || c.Allowance != "" }

func (c AmountCheck) String() string {
	text := fmt.Sprintf("the order is for %s EUR, but %s was asked for %s", money.Cents(c.Total), c.provider, money.Cents(c.Asked))
	if c.Allowance != "" {
		text += "; " + c.Allowance
	}
	return text
}

// CheckAmount compares the order's total with what reached the provider.
func (d *Driver) CheckAmount(ctx context.Context, o *Order) (AmountCheck, error) {
	asked, err := d.Env.Provider.Amount(ctx, d, o)
	check := AmountCheck{Total: o.Total(), Asked: asked.Cents, provider: d.Env.Profile.Title}
	if err == nil && !check.Agrees() && asked.Allow != nil {
		check.Allowance = asked.Allow(check.Total)
	}
	return check, err
}
