package history

import (
	"context"
	"net/http"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/shop"
)

// With more, a shop's own retries could rightly run out.
const mostOutages = 2

func shopVerbs() []*verb {
	return []*verb{{
		phrase: "the next status query about order {A|B} meets {500|a dropped connection}", group: GroupOutage,
		doc: "If the shop makes one.",
		options: func(p *Plot, o, _ *sketch) []Event {
			if p.Subscription || o.outages >= mostOutages {
				return nil
			}
			return []Event{{args: arguments{"500"}}, {args: arguments{dropped}}}
		},
		apply: func(_ *Plot, o *sketch, _ arguments) { o.outages++ },
		play:  (*scene).breakStatus,
	}, {
		phrase: "the shop runs its reconciliation job for order {A|B}", group: GroupJob,
		doc:     "The job may touch every open order; tag the scenario @needs:reconcile and @alone.",
		options: func(p *Plot, _, _ *sketch) []Event { return when(p.HasJob()) },
		play:    (*scene).reconcile,
	}, {
		phrase: "the shop has time to work through order {A|B}'s messages", group: GroupPause,
		doc:     "Until a control order has gone through. It matters to a shop with a queue.",
		options: func(*Plot, *sketch, *sketch) []Event { return when(true) },
		play:    func(s *scene, ctx context.Context, _ *order, _ arguments) error { return s.WaitUntilIdle(ctx) },
	}}
}

func (s *scene) breakStatus(ctx context.Context, o *order, args arguments) error {
	fault := model.Fault{Status: http.StatusInternalServerError}
	if args[0] == dropped {
		fault = model.Fault{Drop: true}
	}
	rule, err := s.AddRule(ctx, o.Order, model.Rule{Kind: model.RuleFault, Target: model.RoleStatus, Fault: fault, Times: 1})
	if err != nil {
		return err
	}
	o.outages = append(o.outages, rule)
	o.hadOutage, o.mayFail = true, true
	o.excuseLoss("a shop may mean to ask again much later, after a status query has failed")
	return nil
}

// reconcile obliges the shop only where the catalogue does: if its job has asked
// about a paid order that it had left pending.
func (s *scene) reconcile(ctx context.Context, o *order, _ arguments) error {
	if !s.Env.Has(shop.ActionReconcile) {
		return s.Env.NeedFor(shop.ActionReconcile).Skip("%s", s.Env.WhyMissing(shop.ActionReconcile))
	}
	for _, touched := range s.placed() {
		touched.mayFail = true
	}
	obliges := o.stage == Paid && !o.hadOutage && !o.toldPaid && o.last.Status != shop.Failed && s.Env.Has(driver.TraitCreate)
	mark, err := s.TimelineMark(ctx, o.Order)
	if err != nil {
		return err
	}
	answer, err := s.Env.Shop.Act(ctx, &o.Session, shop.ActionReconcile, nil)
	if err != nil || !obliges || !httpclient.Acknowledged(answer) {
		return err
	}
	call, err := s.CallSince(ctx, o.Order, mark)
	o.toldPaid = call != ""
	return err
}
