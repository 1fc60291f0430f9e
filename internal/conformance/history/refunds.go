package history

import (
	"context"
	"net/http"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/shop"
	"paysandbox/internal/conformance/wait"
)

const (
	// roleRefund is the role of the shop's call, and the target of its preset.
	roleRefund = "refund"

	aPart        = "a part of"
	aSmallerPart = "a smaller part of"
	theRest      = "the rest of"
	// A part is a fifth, so this many always leave a rest.
	mostRefunds = 4

	rejects     = "rejects it"
	refuses     = "answers with 400"
	breaks      = "answers with 500"
	losesAnswer = "makes it but loses its answer"
	dropped     = "a dropped connection"
)

// canRefund allows nothing after a refund whose outcome the shop cannot know, since it may rightly wait for a person.
func canRefund(p *Plot, o *sketch) bool {
	return p.Refunds != nil && o.stage == Paid && o.told && !o.upset && o.refunds < mostRefunds
}

func refundVerbs() []*verb {
	return []*verb{{
		phrase: "the shop refunds {a part of|a smaller part of|the rest of} order {A|B}", group: GroupRefund,
		doc: "Calls the refund hook, once the order is paid; tag the scenario @needs:refund. A part is a fifth, and a smaller one half of that.",
		options: func(p *Plot, o, _ *sketch) []Event {
			if !canRefund(p, o) {
				return nil
			}
			return []Event{{args: arguments{aPart}}, {args: arguments{aSmallerPart}}, {Stage: Reversed, args: arguments{theRest}}}
		},
		apply: func(p *Plot, o *sketch, args arguments) { o.refund(p, args[0]) },
		play: func(s *scene, ctx context.Context, o *order, args arguments) error {
			return s.refund(ctx, o, args[0], "")
		},
	}, {
		phrase: "the shop refunds a part of order {A|B}, and the provider " +
			"{rejects it|answers with 400|answers with 500|makes it but loses its answer}",
		group: GroupRefund, doc: "Only the last of these gives any money back.",
		options: func(p *Plot, o, _ *sketch) []Event {
			if !canRefund(p, o) {
				return nil
			}
			events := []Event{{args: arguments{refuses}}, {args: arguments{breaks}}, {args: arguments{losesAnswer}}}
			if p.Refunds.Rejects {
				events = append(events, Event{args: arguments{rejects}})
			}
			return events
		},
		apply: func(p *Plot, o *sketch, args arguments) {
			o.upset = args[0] == losesAnswer
			if args[0] == losesAnswer {
				o.refund(p, aPart)
			}
		},
		play: func(s *scene, ctx context.Context, o *order, args arguments) error {
			return s.refund(ctx, o, aPart, args[0])
		},
	}}
}

func (o *sketch) refund(p *Plot, what string) {
	about := partlyRefunded
	if what == theRest {
		o.stage, about = Reversed, Reversed
	}
	o.refunds++
	if p.Refunds.Announces != "" {
		o.announce(about, p.Refunds.Announces)
	}
}

// troubleRule gives the rule that upsets a refund. An error lasts, because a shop may try again at once.
func troubleRule(trouble string) model.Rule {
	rule := model.Rule{Kind: model.RuleFault, Target: roleRefund}
	switch trouble {
	case rejects:
		rule.Kind, rule.Outcome = model.RulePreset, model.OutcomeDecline
	case refuses:
		rule.Status = http.StatusBadRequest
	case breaks:
		rule.Status = http.StatusInternalServerError
	case losesAnswer:
		rule.Fault, rule.Times = model.Fault{Drop: true, Commit: true}, 1
	}
	return rule
}

func (s *scene) refund(ctx context.Context, o *order, what, trouble string) error {
	if err := s.readyToRefund(ctx, o); err != nil {
		return err
	}
	before, err := s.PaymentOf(ctx, o.Order)
	if err != nil {
		return err
	}
	cents, about := before.Amount/(mostRefunds+1), partlyRefunded
	switch what {
	case aSmallerPart:
		cents /= 2
	case theRest:
		cents, about = before.Amount-o.refunded, Reversed
	}
	var rules []model.Rule
	if trouble != "" {
		rule, err := s.AddRule(ctx, o.Order, troubleRule(trouble))
		if err != nil {
			return err
		}
		rules = append(rules, rule)
	}
	refundedBefore := o.refunded
	o.refundsAsked++
	asked, err := s.askForRefund(ctx, o, cents, refundCalls(before))
	if err != nil {
		return err
	}
	if trouble != "" {
		// A queue must meet the trouble on its retries too.
		if err := s.WaitUntilIdle(ctx); err != nil {
			return err
		}
		if err := s.RemoveRule(ctx, rules...); err != nil {
			return err
		}
	}
	if err := s.learn(ctx, o, about); err != nil {
		return err
	}
	o.noteRefund(refundedBefore, cents, trouble, o.story.Refunds.NeverRepeated)
	if asked && trouble == "" {
		o.leastRefunded = refundedBefore + cents
	}
	if o.refunded >= before.Amount {
		o.reach(Reversed)
	}
	if !asked {
		return impossible("the shop has not made this refund")
	}
	return nil
}

// readyToRefund waits until the order is paid, as its staff would.
func (s *scene) readyToRefund(ctx context.Context, o *order) error {
	switch {
	case o.story.Refunds == nil:
		return impossible("%s has no refunds", s.Env.Profile.Title)
	case !s.Env.Has(shop.ActionRefund):
		return s.Env.NeedFor(shop.ActionRefund).Skip("%s", s.Env.WhyMissing(shop.ActionRefund))
	case o.stage != Paid:
		return impossible("the payment is %s", o.stage)
	case o.last.Status == shop.Paid:
		return nil
	}
	if err := s.retryRefused(ctx, o); err != nil {
		return err
	}
	err := s.Do(ctx, o.Order, driver.AwaitPaid{})
	if result.KindOf(err) == result.KindStuck {
		return impossible("the shop does not show the order as paid")
	}
	return err
}

// askForRefund reports whether the provider has had the shop's call.
func (s *scene) askForRefund(ctx context.Context, o *order, cents int64, callsBefore int) (bool, error) {
	answer, err := s.Env.Shop.Act(ctx, &o.Session, shop.ActionRefund, shop.Values{"amount": cents})
	if err != nil {
		return false, err
	}
	limit := s.Env.Limits.Timeout
	if !httpclient.Acknowledged(answer) {
		limit = 0 // the shop has not queued it either
	}
	return wait.Briefly(ctx, limit, func() (bool, error) {
		payment, err := s.PaymentOf(ctx, o.Order)
		return refundCalls(payment) > callsBefore, err
	})
}

// refundCalls counts the calls that were answered with a 2xx, or met an injected fault.
func refundCalls(payment model.PaymentDetail) int {
	n := 0
	for _, e := range payment.Timeline {
		if e.Role == roleRefund && e.Exchange != nil && (e.Injected || httpclient.Acknowledged(*e.Exchange)) {
			n++
		}
	}
	return n
}
