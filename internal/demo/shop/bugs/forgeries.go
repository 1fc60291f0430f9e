package bugs

import (
	"net/http"
	"strconv"
	"strings"

	"paysandbox/internal/demo/shop/flow"
	"paysandbox/internal/demo/shop/orders"
)

// acceptForgeries acts on the matching forgeries. It also skips the status query, which
// would otherwise make the forgery harmless.
func acceptForgeries(f *flow.Flow, match func(flow.Message) bool) {
	verify := f.Verify
	f.Verify = func(m *flow.Message) error {
		if m.Forged() && match(*m) {
			m.Conclusive = true
			return nil
		}
		return verify(m)
	}
}

func noVerify(f *flow.Flow) {
	acceptForgeries(f, func(flow.Message) bool { return true })
}

func verifiesIfPresent(f *flow.Flow) {
	acceptForgeries(f, func(m flow.Message) bool { return m.Signature == "" })
}

func prefixCompare(f *flow.Flow) {
	acceptForgeries(f, func(m flow.Message) bool { return strings.HasPrefix(m.Expected, m.Signature) })
}

func trustsReturn(f *flow.Flow) {
	acceptForgeries(f, func(m flow.Message) bool { return m.Channel == flow.Return })
}

func verifiesOnlySuccess(f *flow.Flow) {
	acceptForgeries(f, func(m flow.Message) bool { return m.Claim.Outcome.Failed() })
	// Even a shop that keeps declined orders open fails this one.
	BeforeRecord(f, func(update *flow.Update) {
		if update.Message.Forged() && update.Outcome.Failed() {
			f.Orders.Update(update.Order.ID, (*orders.Order).Fail)
		}
	})
}

func dedupesBeforeVerify(f *flow.Flow) {
	var seen Counter
	OnMessage(f, func(m flow.Message) {
		if m.Forged() && m.Claim.Outcome != flow.SubscriptionEvent {
			seen.Add(m.Claim.Payment, strconv.Itoa(int(m.Claim.Outcome)))
		}
	})
	IgnoreUpdates(f, func(update flow.Update) bool { return seen.Has(update.Payment, strconv.Itoa(int(update.Outcome))) })
}

func tellsSignature(f *flow.Flow) {
	verify := f.Verify
	f.Verify = func(m *flow.Message) error {
		if m.Forged() {
			return flow.Refusal{Status: http.StatusBadRequest, Reason: "expected the signature " + m.Expected}
		}
		return verify(m)
	}
}

func noFreshness(f *flow.Flow) {
	believe(f, func(m flow.Message) bool { return !m.Fresh() })
}

func trustsURLOrder(f *flow.Flow) {
	paysNamedOrder(f, func(m flow.Message) (orders.Order, bool) { return f.Orders.Get(m.URLOrder) })
}

// paysNamedOrder lets any of the shop's payments pay the order that a request names.
func paysNamedOrder(f *flow.Flow, namedBy func(flow.Message) (orders.Order, bool)) {
	find, covers := f.Find, f.Covers
	f.Find = func(m flow.Message, facts flow.Facts) (orders.Order, bool) {
		owner, known := find(m, facts)
		if named, ok := namedBy(m); ok && known {
			return named, true
		}
		return owner, known
	}
	f.Covers = func(o orders.Order, facts flow.Facts) bool {
		return o.Payment != facts.Payment || covers(o, facts)
	}
}
