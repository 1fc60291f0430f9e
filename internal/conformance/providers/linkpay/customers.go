package linkpay

import (
	"context"
	"maps"
	"slices"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/result"
)

// orderAs leaves a link that LinkPay refuses for the next step to judge.
func (s *scenario) orderAs(ctx context.Context, first, last, email string) error {
	o := s.AddOrder()
	o.FirstName, o.LastName, o.Email = first, last, email
	err := s.Do(ctx, o, driver.Place{Unusual: true})
	l := linkOf(o)
	// A link that is closed or unknown is a matter of set-up, and says nothing about signing.
	badSetup := l.Cause == model.CauseState || l.Cause == model.CauseNotFound && l.Account == ""
	if l.Problem != "" && !badSetup {
		return nil
	}
	return err
}

func (s *scenario) linkVerifies(ctx context.Context) error {
	return s.Each(ctx, func(_ context.Context, o *driver.Order) error {
		l := linkOf(o)
		switch {
		case l.Problem != "":
			return result.Fail("%s", l.refusal(s.Driver))
		case l.sent == "":
			return result.Skip("the shop uses the plain link %s, which has no signature", l.Token)
		}
		return nil
	})
}

// customerField is what a diff shows of a link's field.
type customerField struct{ Name, Value string }

// arrivesWhole learns from an ordinary order which fields hold what, since a
// shop is free to leave the customer out or to put them anywhere.
func (s *scenario) arrivesWhole(ctx context.Context) error {
	plain := s.NewOrder()
	plain.FirstName = "Marianne" // too long to turn up in a random reference
	if err := s.Do(ctx, plain, driver.Place{}); err != nil {
		return err
	}
	usual := linkOf(plain).Values
	holds := func(value, part string) bool { return strings.Contains(strings.ToLower(value), strings.ToLower(part)) }
	return s.Each(ctx, func(_ context.Context, o *driver.Order) error {
		compared := false
		for _, field := range slices.Sorted(maps.Keys(usual)) {
			got := linkOf(o).Values[field]
			for _, part := range [][2]string{{plain.FirstName, o.FirstName}, {plain.LastName, o.LastName}, {plain.Email, o.Email}} {
				// A value that is the same for both customers is the shop's own.
				if !holds(usual[field], part[0]) || got == usual[field] || got == "" {
					continue
				}
				compared = true
				if !holds(got, part[1]) {
					want := strings.NewReplacer(plain.FirstName, o.FirstName, plain.LastName, o.LastName, plain.Email, o.Email).Replace(usual[field])
					return result.Mismatch(customerField{field, want}, customerField{field, got},
						"LinkPay reads the link's %s as %q, in which %q is not whole", field, got, part[1])
				}
			}
		}
		if !compared {
			return result.Unchecked("the shop puts neither the name nor the address into its link")
		}
		return nil
	})
}
