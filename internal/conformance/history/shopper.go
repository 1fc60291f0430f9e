package history

import (
	"context"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
)

func markReturned(_ *Plot, o *sketch, _ arguments) { o.returned = true }

func shopperVerbs() []*verb {
	return []*verb{{
		phrase: "order {A|B}'s shopper returns to the shop", group: GroupReturn,
		doc:     "With a new message about the payment as it stands.",
		options: func(p *Plot, o, _ *sketch) []Event { return when(p.returns && o.canReturn) },
		apply:   markReturned,
		play: func(s *scene, ctx context.Context, o *order, _ arguments) error {
			back, err := s.wayBack(ctx, o)
			if err == nil {
				_, err = s.Deliver(ctx, o.Order, back)
			}
			return err
		},
	}, {
		phrase: "order {A|B}'s shopper reloads the page of their last return", group: GroupReturn,
		doc:     "The same message arrives again, whatever has happened since.",
		options: func(_ *Plot, o, _ *sketch) []Event { return when(o.returned) },
		play: func(s *scene, ctx context.Context, o *order, _ arguments) error {
			if o.lastReturn == nil {
				return impossible("the shopper has not returned")
			}
			again := driver.Delivery{Channel: model.ChannelReturn, Label: o.name + ": the return again", Message: *o.lastReturn}
			_, err := s.Deliver(ctx, o.Order, again)
			return err
		},
	}, {
		phrase: "order {A|B}'s {string} callback and its shopper arrive at the same instant", group: GroupRace,
		doc: "Released together on open connections.",
		options: func(p *Plot, o, _ *sketch) []Event {
			return o.about(func(note) bool { return p.returns && o.canReturn })
		},
		apply: func(p *Plot, o *sketch, args arguments) {
			markSent(p, o, args)
			markReturned(p, o, args)
		},
		play: func(s *scene, ctx context.Context, o *order, args arguments) error {
			back, err := s.wayBack(ctx, o)
			if err != nil {
				return err
			}
			return s.race(ctx, o, []*callback{o.due(args[0])}, back)
		},
	}, {
		phrase: "order {A|B}'s shopper opens the shop's cancel URL", group: GroupCancelURL,
		doc:     "With their cookies, and without cancelling at the provider.",
		options: func(p *Plot, _, _ *sketch) []Event { return when(p.cancelURL) },
		play: func(s *scene, ctx context.Context, o *order, _ arguments) error {
			o.mayFail = true
			o.excuseLoss("a shop may take a visit to its cancel URL for final")
			return s.Do(ctx, o.Order, driver.OpenCancelURL{})
		},
	}}
}

func (s *scene) wayBack(ctx context.Context, o *order) (driver.Delivery, error) {
	if !s.Env.Has(driver.TraitReturn) {
		return driver.Delivery{}, impossible("%s", s.Env.WhyMissing(driver.TraitReturn))
	}
	built, err := s.Build(ctx, o.Order, model.MessageSpec{Channel: model.ChannelReturn, Timestamp: s.nextTimestamp()})
	if err != nil {
		return driver.Delivery{}, err
	}
	o.lastReturn = &built.Request
	// A shop may give up on a shopper who is back undecided, if it then takes the payment.
	o.mayFail = o.mayFail || !o.accepted
	return driver.Delivery{Channel: model.ChannelReturn, Label: o.name + ": return, " + built.State, Message: built.Request}, nil
}
