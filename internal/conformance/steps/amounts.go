package steps

import (
	"cmp"
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"

	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/result"
)

// charge is what a diff shows of an amount.
type charge struct{ Cents int64 }

func euros(cents int64) string { return decimal.New(cents, -2).StringFixed(2) }

func (s *shared) exactAmount(ctx context.Context) error {
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		check, err := s.CheckAmount(ctx, o)
		switch {
		case err != nil:
			return err
		case check.Agrees() && s.namedAmount && check.Total != o.Purchase.Amount:
			const reason = "the shop made the order %s EUR, and that reached %s; so %s, which would show a rounding bug, was not tried"
			return result.Skip(reason, euros(check.Total), s.Env.Profile.Title, euros(o.Purchase.Amount))
		case check.Allowance != "":
			return result.Note("%s", check)
		case check.Agrees():
			return nil
		}
		if o.Started.Amount == nil {
			if err := s.ownPrices(ctx, check.Total, check.Asked); err != nil {
				return err
			}
		}
		return result.Mismatch(charge{check.Total}, charge{check.Asked}, "%s", check)
	})
}

// undercharges is a warning whose advice is about prices, and not about rounding.
func undercharges(format string, args ...any) error {
	const fix = `Charge the order's whole total, with tax and delivery. If the shop sets its own prices, report the total as "amount".`
	return &result.Verdict{Kind: result.KindWarn, Message: fmt.Sprintf(format, args...), Fix: fix}
}

// ownPrices gives a verdict if other orders show that the shop may have a fixed
// price, fees or a discount. One that charges less may as well be losing money.
func (s *shared) ownPrices(ctx context.Context, want, got int64) error {
	const remedy = `; if that is meant, return the order's total as "amount" from the start hook to have it checked`
	unjudged := result.NeedAmount.Skip
	if got < want {
		unjudged = undercharges
	}
	// The next whole euro has no cents to lose, and is close enough to have the same fees.
	whole := want/100*100 + 100
	gotWhole, err := s.charged(ctx, whole)
	if err != nil {
		return err
	}
	if isPricing(whole, gotWhole) {
		return unjudged("the shop charges %s EUR for an order of %s"+remedy, euros(gotWhole), euros(whole))
	}
	// A bug could turn every large amount into the same one, so an ordinary amount is tried too.
	gotOrdinary, err := s.charged(ctx, 0)
	if err == nil && gotOrdinary == got && gotWhole == got {
		return unjudged("the shop charges %s EUR for an order of %s, as for any other"+remedy, euros(got), euros(want))
	}
	return err
}

// isPricing reports whether a fee, a tax or a discount could make got of want.
// A cent or two is rounding, and a hundred times as much is the wrong unit.
func isPricing(want, got int64) bool {
	const rounding, delivery = 2, 50_00
	return max(got-want, want-got) > rounding && got >= want/2 && got <= 2*want+delivery
}

// charged gives what reaches the provider of another order, by default an ordinary one.
func (s *shared) charged(ctx context.Context, cents int64) (int64, error) {
	o := s.NewOrder()
	o.Purchase.Amount = cmp.Or(cents, o.Purchase.Amount)
	if err := s.Do(ctx, o, driver.Place{Unusual: true}); err != nil {
		return 0, err
	}
	asked, err := s.Env.Provider.Amount(ctx, s.Driver, o)
	return asked.Cents, err
}

// TooLittle gives cents that are well short of a price, and yet sort after it
// as text wherever that is possible: 90.00 for 240.00.
func TooLittle(price int64) int64 {
	digits := strconv.FormatInt(price, 10)
	if len(digits) < 2 {
		return price / 2
	}
	short, _ := strconv.ParseInt("9"+strings.Repeat("0", len(digits)-2), 10, 64) // it is shorter than price, so it fits
	return short
}
