package history

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/httpclient"
)

const (
	afresh      = "signed afresh"
	byteForByte = "byte for byte"
	raceCopies  = 4
)

// callback is one that the provider has queued, and how its delivery stands.
type callback struct {
	payment string
	id      uint64
	state   string
	about   Stage
	move    int // which of the order's moves queued it

	// next, if set, is how its next copy is to be signed.
	next *model.BuiltMessage
	// sent is its last copy.
	sent         *model.Message
	acknowledged bool
}

func isUnsent(n note) bool { return !n.sent }
func isSent(n note) bool   { return n.sent }
func always(note) bool     { return true }

func markSent(_ *Plot, o *sketch, args arguments) { o.send(args[0]) }

// A callback that no event delivers is lost, and one that a later callback overtakes is late.
func callbackVerbs() []*verb {
	return []*verb{{
		phrase: "order {A|B}'s {string} callback arrives", group: GroupCallback,
		doc:     "The oldest with that state that has not been sent. If it gets no 2xx, the provider retries before the checks.",
		options: func(_ *Plot, o, _ *sketch) []Event { return o.about(isUnsent) },
		apply:   markSent,
		play: func(s *scene, ctx context.Context, o *order, args arguments) error {
			return s.deliver(ctx, o, o.firstUnsent(args[0]), afresh)
		},
	}, {
		phrase: "order {A|B}'s {string} callback arrives again, {byte for byte|signed afresh}", group: GroupRepeat,
		doc:     "The newest with that state that has been sent.",
		options: func(p *Plot, o, _ *sketch) []Event { return inBothWays(p, o.about(isSent)) },
		play: func(s *scene, ctx context.Context, o *order, args arguments) error {
			return s.deliver(ctx, o, o.lastSent(args[0]), args[1])
		},
	}, {
		phrase: "order {A|B}'s earliest {string} callback arrives again, {byte for byte|signed afresh}",
		group:  GroupRepeat,
		doc:    "Where several have that state, as a subscription's charges do.",
		options: func(p *Plot, o, _ *sketch) []Event {
			return inBothWays(p, o.about(func(n note) bool { return o.count(n.state, true) > 1 }))
		},
		play: func(s *scene, ctx context.Context, o *order, args arguments) error {
			return s.deliver(ctx, o, o.firstSent(args[0]), args[1])
		},
	}, {
		phrase: "copies of order {A|B}'s {string} callback arrive at the same instant", group: GroupRace,
		doc:     "Four of them, released together on open connections.",
		options: func(_ *Plot, o, _ *sketch) []Event { return o.about(always) },
		apply:   markSent,
		play: func(s *scene, ctx context.Context, o *order, args arguments) error {
			return s.race(ctx, o, slices.Repeat([]*callback{o.due(args[0])}, raceCopies))
		},
	}, {
		phrase: "order {A|B}'s waiting callbacks all arrive at the same instant", group: GroupRace,
		doc: "Released together on open connections.",
		options: func(p *Plot, o, _ *sketch) []Event {
			return when(!p.Subscription && len(o.about(isUnsent)) > 1)
		},
		apply: func(_ *Plot, o *sketch, _ arguments) {
			for _, n := range o.notes {
				o.send(n.state)
			}
		},
		play: func(s *scene, ctx context.Context, o *order, _ arguments) error {
			return s.race(ctx, o, slices.DeleteFunc(slices.Clone(o.callbacks), func(c *callback) bool { return c.sent != nil }))
		},
	}}
}

// when gives the one option of a verb that has no arguments, if it is possible.
func when(possible bool) []Event {
	if possible {
		return []Event{{}}
	}
	return nil
}

// inBothWays allows for an unsigned callback being the same every time.
func inBothWays(p *Plot, events []Event) []Event {
	var both []Event
	for _, e := range events {
		if p.signed {
			e.args[1] = afresh
			both = append(both, e)
		}
		e.args[1] = byteForByte
		both = append(both, e)
	}
	return both
}

func first(callbacks []*callback, test func(*callback) bool) *callback {
	if i := slices.IndexFunc(callbacks, test); i >= 0 {
		return callbacks[i]
	}
	return nil
}

func (o *order) firstUnsent(state string) *callback {
	return first(o.callbacks, func(c *callback) bool { return c.state == state && c.sent == nil })
}

// firstSent prefers a subscription's own callbacks to the plain one about its sign-up, which a shop may ignore.
func (o *order) firstSent(state string) *callback {
	isSent := func(c *callback) bool { return c.state == state && c.sent != nil }
	isOwn := func(c *callback) bool { return isSent(c) && o.subscription && c.payment == o.Payment }
	return cmp.Or(first(o.callbacks, isOwn), first(o.callbacks, isSent))
}

func (o *order) lastSent(state string) *callback {
	for _, c := range slices.Backward(o.callbacks) {
		if c.state == state && c.sent != nil {
			return c
		}
	}
	return nil
}

// due prefers a callback that the shop has not had yet.
func (o *order) due(state string) *callback {
	if c := o.firstUnsent(state); c != nil {
		return c
	}
	return o.lastSent(state)
}

func (s *scene) sign(ctx context.Context, c *callback, spec model.MessageSpec) (model.BuiltMessage, error) {
	if c == nil {
		return model.BuiltMessage{}, impossible("the provider has no such callback")
	}
	spec.Callback = c.id
	if spec.Timestamp == 0 {
		spec.Timestamp = s.nextTimestamp()
	}
	built, err := s.Env.Sandbox.BuildMessage(ctx, c.payment, spec)
	if err != nil {
		return built, fmt.Errorf("having the sandbox build a callback: %w", err)
	}
	return built, nil
}

// prepare gives a callback's next copy, and notes what the shop is about to be told.
func (s *scene) prepare(ctx context.Context, o *order, c *callback, how string) (driver.Delivery, error) {
	if c == nil {
		return driver.Delivery{}, impossible("the provider has no such callback")
	}
	// A subscription's events are days apart, so a queue's workers never have two at once.
	if o.subscription && o.latestMove != 0 && c.move != o.latestMove {
		if err := s.WaitUntilIdle(ctx); err != nil {
			return driver.Delivery{}, err
		}
	}
	label := fmt.Sprintf("%s: %s callback", o.name, c.state)
	if c.sent != nil {
		label += " again, " + how
	}
	s.noteNews(o, c, how)
	switch {
	case how == byteForByte:
	case c.next != nil:
		c.sent, c.next = &c.next.Request, nil
	default:
		built, err := s.sign(ctx, c, model.MessageSpec{})
		if err != nil {
			return driver.Delivery{}, err
		}
		c.sent = &built.Request
	}
	return driver.Delivery{Channel: model.ChannelCallback, Label: label, Message: *c.sent}, nil
}

func (s *scene) noteNews(o *order, c *callback, how string) {
	if c.sent == nil {
		o.unsent--
		later := o.callbacks[slices.Index(o.callbacks, c)+1:]
		overtaken := slices.ContainsFunc(later, func(l *callback) bool { return l.payment == c.payment && l.sent != nil })
		o.disordered = o.disordered || overtaken
	}
	// The shop can tell a replay by its nonce, unless it refused the original.
	if c.move < o.latestMove && (how == afresh || !c.acknowledged) {
		o.disordered = true
	}
	o.latestMove = max(o.latestMove, c.move)
	// Where callbacks are unsigned the shop goes by the API, about whose "authorised" the sources disagree.
	o.toldPaid = o.toldPaid || c.about == Paid || c.about == Authorised && s.Env.Has(driver.TraitSignature)
	o.toldEnded = o.toldEnded || c.about == Ended && c == o.callbacks[len(o.callbacks)-1]
}

func (s *scene) deliver(ctx context.Context, o *order, c *callback, how string) error {
	delivery, err := s.prepare(ctx, o, c, how)
	if err != nil {
		return err
	}
	answers, err := s.Deliver(ctx, o.Order, delivery)
	if err == nil {
		o.answered(c, answers[0])
	}
	return err
}

func (o *order) answered(c *callback, answer model.Exchange) {
	o.Answers = append(o.Answers, answer)
	c.acknowledged = c.acknowledged || httpclient.Acknowledged(answer)
}

// race sends callbacks and any other messages at the same instant. Copies of one callback are alike.
func (s *scene) race(ctx context.Context, o *order, callbacks []*callback, others ...driver.Delivery) error {
	if len(callbacks) == 0 {
		return impossible("no callback is waiting")
	}
	var deliveries []driver.Delivery
	for i, c := range callbacks {
		if i > 0 && c == callbacks[i-1] {
			deliveries = append(deliveries, deliveries[i-1])
			continue
		}
		delivery, err := s.prepare(ctx, o, c, afresh)
		if err != nil {
			return err
		}
		delivery.Label += ", in a race"
		deliveries = append(deliveries, delivery)
	}
	answers, err := s.Deliver(ctx, o.Order, append(deliveries, others...)...)
	if err != nil {
		return err
	}
	for i, c := range callbacks {
		o.answered(c, answers[i])
	}
	return nil
}

// retryRefused does what a provider does with a callback that got no 2xx. By then an outage is over.
func (s *scene) retryRefused(ctx context.Context, o *order) error {
	for _, c := range o.callbacks {
		if c.sent == nil || c.acknowledged {
			continue
		}
		if err := s.RemoveRule(ctx, o.outages...); err != nil {
			return err
		}
		o.outages = nil
		delivery, err := s.prepare(ctx, o, c, afresh)
		if err != nil {
			return err
		}
		if err := s.SendWithRetries(ctx, o.Order, o.name+": the provider's retry of "+c.state, delivery.Message); err != nil {
			return err
		}
		c.acknowledged = httpclient.Acknowledged(o.Answers[len(o.Answers)-1])
	}
	return nil
}
