package history

import (
	"context"
	"errors"
	"slices"
	"strconv"

	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/outbound"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/shop"
)

const (
	// A step's number counts among this many of the shop's steps, chosen as for the scenarios.
	stepChoices = 8
	atStep      = "step {1|2|3|4|5|6|7|8}"
	stepsDoc    = "The number picks one of the shop's eight most telling steps, and starts again if it has fewer."

	rivalShopper = "the shopper"
	cutAfter     = "after"
)

// interferenceVerbs need the harness to run the shop, or to stand between it and its services.
func interferenceVerbs() []*verb {
	return []*verb{{
		phrase: "the shop has worked through order {A|B}'s messages, and is restarted", group: GroupInterference,
		doc:     "It is killed while it is idle. Needs shop.command.",
		options: func(p *Plot, _, _ *sketch) []Event { return when(p.command) },
		play: func(s *scene, ctx context.Context, _ *order, _ arguments) error {
			if err := s.WaitUntilIdle(ctx); err != nil {
				return err
			}
			return s.Do(ctx, nil, driver.KillShop{WhileIdle: true}, driver.StartShop{})
		},
	}, {
		phrase: "order {A|B}'s payment is announced, and {a copy|the shopper} arrives while the shop is paused at " + atStep,
		group:  GroupInterference, doc: stepsDoc,
		options: func(p *Plot, o, _ *sketch) []Event {
			rivals := []string{"a copy"}
			if p.returns && o.canReturn {
				rivals = append(rivals, rivalShopper)
			}
			return atEachStep(p.services, o, rivals...)
		},
		apply: markPaymentSent,
		play:  (*scene).pause,
	}, {
		phrase: "order {A|B}'s payment is announced, and the shop's connection is cut {before|after} " + atStep,
		group:  GroupInterference, doc: stepsDoc + " Then the shop gets the time to recover. Needs services.",
		options: func(p *Plot, o, _ *sketch) []Event { return atEachStep(p.services, o, "before", cutAfter) },
		apply:   markPaymentSent,
		play: func(s *scene, ctx context.Context, o *order, args arguments) error {
			if args[0] == cutAfter {
				return s.breakAt(ctx, o, driver.CutAfter, args[1])
			}
			return s.breakAt(ctx, o, driver.CutBefore, args[1])
		},
	}}
}

// atEachStep offers a payment's first news, while nothing else can make its handling differ from a clean order's.
func atEachStep(possible bool, o *sketch, ways ...string) []Event {
	isNext := len(o.notes) > 0 && o.notes[len(o.notes)-1].about == Paid
	if !possible || o.stage != Paid || !isNext || o.told || o.outages > 0 {
		return nil
	}
	var events []Event
	for _, way := range ways {
		for step := range stepChoices {
			events = append(events, Event{args: arguments{way, strconv.Itoa(step + 1)}})
		}
	}
	return events
}

func markPaymentSent(_ *Plot, o *sketch, _ arguments) { o.send(o.notes[len(o.notes)-1].state) }

func (s *scene) pause(ctx context.Context, o *order, args arguments) error {
	rival := driver.ByCallback
	if args[0] == rivalShopper {
		rival = driver.ByReturn
	}
	return s.interfere(ctx, o, args[1], func(outbound.Step) bool { return true }, func(step outbound.Step) driver.Action {
		return driver.PauseAt{Step: step, Trigger: driver.ByCallback, Rival: rival}
	})
}

func (s *scene) breakAt(ctx context.Context, o *order, breakage driver.Breakage, number string) error {
	if err := s.Env.Lacks(result.NeedServices); err != nil {
		return err
	}
	for _, touched := range s.placed() {
		touched.mayFail = true // the recovery may run the job
	}
	err := s.interfere(ctx, o, number, breakage.Applies, func(step outbound.Step) driver.Action {
		return driver.BreakAt{Step: step, Breakage: breakage}
	})
	if err != nil {
		return err
	}
	state, err := s.Read(ctx, o.Order)
	if err == nil && result.KindOf(s.CheckNotLost(o.Order, state)) == result.KindWarn {
		o.excuseLoss("a cut can leave work for a person, or for a much later retry")
	}
	return err
}

// interfere has an action deliver the callback about the payment, and upset one of the shop's steps.
func (s *scene) interfere(ctx context.Context, o *order, number string, applies func(outbound.Step) bool, action func(outbound.Step) driver.Action) error {
	if o.stage != Paid || o.toldPaid {
		return impossible("there is no payment that has yet to be announced")
	}
	// The steps are told apart by their timing, so the shop must have nothing else to do.
	if err := s.WaitUntilIdle(ctx); err != nil {
		return err
	}
	rehearsal, err := s.Rehearse(ctx, driver.ByCallback)
	if err != nil {
		return err
	}
	steps := slices.DeleteFunc(slices.Clone(rehearsal.Steps), func(step outbound.Step) bool { return !applies(step) })
	steps = outbound.Choose(steps, stepChoices)
	c := o.callbacks[len(o.callbacks)-1]
	if err := s.look(ctx, o); err != nil {
		return err
	}
	if len(steps) == 0 || o.last.Status != shop.Pending {
		return s.deliver(ctx, o, c, afresh) // there is nothing to upset
	}
	n, _ := strconv.Atoi(number) // the phrase allows only digits
	o.Callback = nil
	err = s.Do(ctx, o.Order, action(steps[(n-1)%len(steps)]))
	if o.Callback != nil && len(o.Answers) > 0 {
		s.noteNews(o, c, afresh)
		c.sent, c.acknowledged = &o.Callback.Request, httpclient.Acknowledged(o.Answers[len(o.Answers)-1])
		s.timestamp = max(s.timestamp, o.Callback.Timestamp)
	}
	switch {
	case errors.Is(err, driver.ErrNotReached):
		return impossible("%s", err.Error())
	case result.KindOf(err) == result.KindStuck:
		return nil // the rules will say so
	}
	return err
}

// checkRepeats counts mails, requests and named effects against a cleanly paid order's.
// A refund may rightly bring more of them.
func checkRepeats(ctx context.Context, s *scene, o *order) error {
	if o.refundsAsked > 0 {
		return nil
	}
	err := s.CheckRepeats(ctx, o.Order, o.last)
	if o.seenFailed && result.KindOf(err) == result.KindFail {
		return result.Warn("%s; this only warns, because the order was failed before it was paid", err.Error())
	}
	return err
}

func checkNoPaidEffects(ctx context.Context, s *scene, o *order) error {
	if o.accepted {
		return nil
	}
	return s.CheckNoPaidEffects(ctx, o.Order)
}
