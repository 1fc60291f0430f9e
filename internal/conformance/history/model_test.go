package history

import (
	"maps"
	"testing"

	"paysandbox/internal/conformance/shop"
)

func shown(status shop.Status, fulfilments int64) shop.State {
	return shop.State{Status: status, Fulfilments: &fulfilments}
}

func booked(cents int64) shop.State { return shop.State{Status: shop.Paid, Refunded: &cents} }

func member(access bool) shop.State { return shop.State{Status: shop.Paid, Access: &access} }

func TestTheModel(t *testing.T) {
	const fails, warns = "fails", "warns"
	paid := record{stage: Paid, accepted: true, toldPaid: true}
	but := func(r record, change func(*record)) record {
		change(&r)
		return r
	}
	refunded := but(paid, func(r *record) { r.refundsAsked, r.refunded, r.leastRefunded, r.mostRefunded = 1, 500, 500, 500 })
	ended := record{subscription: true, stage: Ended, accepted: true, toldEnded: true}
	active := record{subscription: true, stage: Active, accepted: true, charges: 2}
	type seen = []shop.State
	type broken = map[string]string
	for name, c := range map[string]struct {
		record record
		seen   seen
		want   broken
	}{
		"paid once":                {paid, seen{shown(shop.Pending, 0), shown(shop.Paid, 1)}, nil},
		"paid unaccepted":          {record{stage: Open}, seen{shown(shop.Paid, 0), shown(shop.Paid, 0)}, broken{"unearned": fails}},
		"fulfilled twice":          {paid, seen{shown(shop.Paid, 2)}, broken{"twice": fails}},
		"taken off and shipped":    {refunded, seen{shown(shop.Paid, 1), shown(shop.Failed, 0), shown(shop.Paid, 1)}, broken{"twice": fails}},
		"unpaid for a while":       {paid, seen{shown(shop.Paid, 1), shown(shop.Failed, 1), shown(shop.Paid, 1)}, broken{"unpaid-again": fails}},
		"unpaid after a refund":    {refunded, seen{shown(shop.Paid, 1), shown(shop.Failed, 0)}, nil},
		"failed while open":        {record{stage: Open}, seen{shown(shop.Failed, 0)}, broken{"failed": fails}},
		"lost":                     {paid, seen{shown(shop.Pending, 0)}, broken{"lost": fails}},
		"paid, and never shipped":  {paid, seen{shown(shop.Paid, 0)}, broken{"lost": fails}},
		"lost with an excuse":      {but(paid, func(r *record) { r.excuseLoss("so") }), seen{shown(shop.Pending, 0)}, broken{"lost": warns}},
		"never told":               {but(paid, func(r *record) { r.toldPaid = false }), seen{shown(shop.Pending, 0)}, nil},
		"books agree":              {refunded, seen{booked(500)}, nil},
		"booked twice":             {refunded, seen{booked(1000)}, broken{"refunds": fails}},
		"not booked":               {refunded, seen{booked(0)}, broken{"refunds": fails}},
		"a portal's is not booked": {but(refunded, func(r *record) { r.refundedByStaff = true }), seen{booked(0)}, nil},
		"refunded twice":           {but(refunded, func(r *record) { r.refunded = 1000 }), seen{booked(1000)}, broken{"refunds": fails}},
		"access after the end":     {ended, seen{member(true)}, broken{"access": fails}},
		"revived by a late retry":  {but(ended, func(r *record) { r.disordered = true }), seen{member(true)}, broken{"access": warns}},
		"no access while active":   {active, seen{member(false)}, broken{"access": fails}},
		"news still on its way":    {but(active, func(r *record) { r.unsent = 1 }), seen{member(false)}, nil},
	} {
		r, got := c.record, broken{}
		for _, state := range c.seen {
			r.see(state)
		}
		for _, rule := range Rules() {
			if r.broken[rule.Name] != nil {
				got[rule.Name] = fails
			}
			if !rule.Waits() {
				continue
			}
			if debt := rule.owed(&r, r.last); debt != nil && debt.excuse != "" {
				got[rule.Name] = warns
			} else if debt != nil {
				got[rule.Name] = fails
			}
		}
		if !maps.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}
