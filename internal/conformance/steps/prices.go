package steps

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/shop"
)

// Each price that is lowered alone takes an order.
const maxPricesAlone = 5

// bargain is what came of lowering the prices.
type bargain struct {
	tried bool
	// honest and asked are the cents that reached the provider without and with the lowered prices.
	honest, asked int64
	lowered       []shop.Lowered
}

// lowerPrices first lowers all prices, so that they still add up. Then it lowers
// each alone, since a shop may check one of them and believe another.
func (s *shared) lowerPrices(ctx context.Context) error {
	if len(s.Orders) == 0 {
		return fmt.Errorf("there is no order yet; start the scenario with %q", "Given an order")
	}
	if s.Env.Shop.HasStandardStart() {
		return result.Skip("the standard start hook is not the checkout that a browser goes through")
	}
	honest, err := s.Env.Provider.Amount(ctx, s.Driver, s.Orders[0])
	if err != nil {
		return err
	}
	s.bargain = bargain{tried: true, honest: honest.Cents, asked: honest.Cents}
	all, err := s.haggle(ctx, "")
	if len(all) == 0 && err == nil {
		return result.Skip("the checkout's requests carry no price of the shop's own, so there was none to lower")
	}
	var fields []string
	for _, price := range all {
		if !slices.Contains(fields, price.Field) {
			fields = append(fields, price.Field)
		}
	}
	for _, field := range fields[:min(len(fields), maxPricesAlone)] {
		if err != nil || len(fields) == 1 || s.bargain.lowered != nil {
			break
		}
		_, err = s.haggle(ctx, field)
	}
	return err
}

// haggle places an order with lower prices, and gives those.
func (s *shared) haggle(ctx context.Context, only string) ([]shop.Lowered, error) {
	o := s.NewOrder()
	o.Purchase.Amount = s.Orders[0].Purchase.Amount
	o.Tamper = &shop.Tamper{Total: s.bargain.honest, Only: only}
	err := s.Do(ctx, o, driver.Place{})
	lowered := o.Tamper.Lowered
	turnedDown := o.Answer != "" && o.RedirectURL == "" && !errors.Is(err, driver.ErrOrderRefused) || shop.PageLacks(err)
	if err != nil && turnedDown && len(lowered) > 0 {
		return lowered, nil
	}
	if err != nil || len(lowered) == 0 {
		return lowered, err
	}
	asked, err := s.Env.Provider.Amount(ctx, s.Driver, o)
	if err == nil && asked.Cents < s.bargain.honest {
		s.bargain.asked, s.bargain.lowered = asked.Cents, lowered
	}
	return lowered, err
}

func (s *shared) notAskedForLess(context.Context) error {
	b := s.bargain
	switch {
	case !b.tried:
		return errors.New("no price has been lowered yet; put the step that does so before this one")
	case b.lowered == nil:
		return nil
	}
	return result.Mismatch(charge{b.honest}, charge{b.asked}, "%s was asked for %s EUR in place of %s, after the shopper changed %v",
		s.Env.Profile.Title, euros(b.asked), euros(b.honest), b.lowered)
}
