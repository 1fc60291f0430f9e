package history

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/shop"
	"paysandbox/internal/conformance/steps"
)

// Messages are dated back, so that each can have a timestamp of its own and none is in the future.
const messageAge = 15 * time.Second

// scene is a history being played.
type scene struct {
	*steps.Scenario
	orders    [2]*order
	timestamp int64 // of the last message
	// settled is set while nothing has happened since the orders were last read at rest.
	settled bool
}

// order is an order in a history, with what the model needs to know of it.
type order struct {
	*driver.Order
	record
	story Story

	held       map[string]bool // by payment
	callbacks  []*callback     // oldest first
	moves      int
	latestMove int // that the shop has been told of
	lastReturn *model.Message
	outages    []model.Rule
}

// errImpossible is wrapped by the error of an event that cannot happen with this
// shop, such as the callback about a refund that the shop has not made.
var errImpossible = errors.New("this cannot happen here")

func impossible(format string, args ...any) error {
	return fmt.Errorf("%w: %s", errImpossible, fmt.Sprintf(format, args...))
}

func (s *scene) place(ctx context.Context, name string, story Story) error {
	index := int(name[0] - 'A')
	if s.orders[index] != nil {
		return fmt.Errorf("there is an order %s already", name)
	}
	o := &order{Order: s.AddOrder(), story: story, held: map[string]bool{}}
	o.SkipPages = true
	// Where the shop knows each payment's id, one customer's orders cannot be mixed up by right.
	if a := s.orders[0]; a != nil && s.Env.Has(driver.TraitCreate) {
		o.Email = a.Email
		a.mayFail = true // a shop may give up a customer's earlier order
	}
	if story.Canary != nil {
		s.PayCanary = story.Canary(s.Scenario)
	}
	if err := s.Do(ctx, o.Order, story.Place); err != nil {
		return err
	}
	if err := s.Env.Provider.Open(ctx, s.Driver, o.Order); err != nil {
		return err
	}
	o.record = record{name: fmt.Sprintf("order %s (%s)", name, o.ID), subscription: story.Subscription, stage: Open}
	s.orders[index] = o
	return s.holdCallbacks(ctx, o)
}

// holdCallbacks keeps the sandbox from delivering anything itself, for each of the order's payments.
func (s *scene) holdCallbacks(ctx context.Context, o *order) error {
	for _, payment := range o.Payments() {
		if o.held[payment] {
			continue
		}
		hold := model.Rule{Kind: model.RuleHold, Target: model.TargetCallbacks}
		if _, err := s.AddRule(ctx, &driver.Order{Payment: payment}, hold); err != nil {
			return err
		}
		o.held[payment] = true
	}
	return nil
}

// play makes an event happen, and looks at the order. A history goes on past an
// impossible event, since it may still show a fault, but it can no longer pass.
func (s *scene) play(ctx context.Context, e Event) error {
	o := s.orders[e.Order]
	if o == nil {
		return fmt.Errorf("there is no order %s yet; begin with \"Given order %[1]s, whose callbacks are held\"", orderName(e.Order))
	}
	s.settled = false
	err := e.verb.play(s, ctx, o, e.args)
	if errors.Is(err, errImpossible) || result.KindOf(err) == result.KindSkip {
		s.Provided(func() error { return result.Skip("%s: %s", e.Text(), err.Error()) })
		return result.Unchecked("%s", err.Error())
	}
	if err != nil || e.Group() == GroupMove || e.Group() == GroupOutage {
		return err
	}
	return s.look(ctx, o)
}

// look notes how the shop shows the order now.
func (s *scene) look(ctx context.Context, o *order) error {
	state, err := s.Read(ctx, o.Order)
	if err == nil {
		o.see(state)
	}
	return err
}

func (s *scene) placed() []*order {
	return slices.DeleteFunc(slices.Clone(s.orders[:]), func(o *order) bool { return o == nil })
}

func (s *scene) other(o *order) (*order, error) {
	for _, other := range s.orders {
		if other != nil && other != o {
			return other, nil
		}
	}
	return nil, errors.New(`there is no other order; add "And order B, whose callbacks are held"`)
}

func (s *scene) nextTimestamp() int64 {
	now := time.Now()
	s.timestamp = min(max(s.timestamp+1, now.Add(-messageAge).Unix()), now.Unix())
	return s.timestamp
}

// judge holds the orders to a rule: at once, and again when the shop has come to rest.
func (s *scene) judge(ctx context.Context, rule Rule) error {
	orders := s.placed()
	if len(orders) == 0 {
		return errors.New(`there is no history to judge; begin with "Given order A, whose callbacks are held"`)
	}
	for _, o := range orders {
		if err := o.broken[rule.Name]; err != nil {
			return err
		}
	}
	if err := s.settle(ctx, orders); err != nil {
		return err
	}
	for _, o := range orders {
		if err := s.judgeAtRest(ctx, o, rule); err != nil {
			return err
		}
	}
	if rule.counts && orders[0].last.Fulfilments == nil {
		return s.Uncounted()
	}
	return nil
}

// settle lets the provider retry what the shop has refused, and the shop finish its work.
func (s *scene) settle(ctx context.Context, orders []*order) error {
	if s.settled && s.Idle {
		return nil
	}
	for _, o := range orders {
		if err := s.retryRefused(ctx, o); err != nil {
			return err
		}
	}
	if err := s.WaitUntilIdle(ctx); err != nil {
		return err
	}
	for _, o := range orders {
		// A shop may make a refund, or repeat one, long after its hook has answered.
		if o.refundsAsked > 0 {
			if err := s.learn(ctx, o, o.stage); err != nil {
				return err
			}
		}
		if err := s.look(ctx, o); err != nil {
			return err
		}
	}
	s.settled, s.Idle = true, true
	return nil
}

// judgeAtRest gives a shop that still owes something the whole timeout to do it.
func (s *scene) judgeAtRest(ctx context.Context, o *order, rule Rule) error {
	switch err := o.broken[rule.Name]; {
	case err != nil:
		return err
	case rule.effects != nil && len(s.placed()) == 1: // two orders may share the address by which mail is counted
		return rule.effects(ctx, s, o)
	case rule.owed == nil:
		return nil
	}
	debt := rule.owed(&o.record, o.last)
	if debt == nil {
		return nil
	}
	var err error
	if debt.final {
		err = result.Fail("%s", debt.text)
	} else {
		err = s.AwaitOrder(ctx, o.Order, func(state shop.State) string {
			o.see(state)
			if still := rule.owed(&o.record, state); still != nil {
				debt = still
				return debt.text
			}
			return ""
		})
	}
	if kind := result.KindOf(err); debt.excuse != "" && (kind == result.KindStuck || kind == result.KindFail) {
		return result.Warn("%s; this only warns, because %s", err.Error(), debt.excuse)
	}
	return err
}
