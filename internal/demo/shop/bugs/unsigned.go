package bugs

import (
	"paysandbox/internal/demo/shop/flow"
	"paysandbox/internal/demo/shop/orders"
)

// Unsigned returns the bugs that need a callback and a return with no signature.
func Unsigned(f *flow.Flow) Set {
	return bind(f, map[string]func(*flow.Flow){
		"believes-callback":        believesUnsigned(flow.Callback),
		"believes-return":          believesUnsigned(flow.Return),
		"trusts-request-reference": trustsRequestReference,
		"fails-unfinished-return":  failsUnfinishedReturn,
		"pays-unfinished-return":   paysUnfinishedReturn,
		"status-error-fails-order": statusErrorFailsOrder,
	})
}

// believesUnsigned takes a message for proof of payment, and makes no status
// query. A callback that names a later event, such as a refund, is still queried.
func believesUnsigned(channel flow.Channel) func(*flow.Flow) {
	return func(f *flow.Flow) {
		verify := f.Verify
		f.Verify = func(m *flow.Message) error {
			err := verify(m)
			if m.Channel == channel && (m.Claim.State == "" || m.Claim.State == "status_updated") {
				o, _ := f.Find(*m, m.Claim)
				m.Conclusive = true
				m.Claim = flow.Facts{Payment: m.Claim.Payment, State: "paid", Outcome: flow.Paid, Amount: o.Amount}
			}
			return err
		}
	}
}

func trustsRequestReference(f *flow.Flow) {
	paysNamedOrder(f, func(m flow.Message) (orders.Order, bool) {
		return f.Orders.ByReference(f.Provider, m.Claim.Reference)
	})
}

// backEarly reports whether the payer has returned from a payment that is under way.
func backEarly(update flow.Update) bool {
	underWay := update.Outcome == flow.Incomplete || update.Outcome == flow.InReview
	return update.Message.Channel == flow.Return && underWay
}

func failsUnfinishedReturn(f *flow.Flow) {
	fail := failForGood(f)
	BeforeRecord(f, func(update *flow.Update) {
		if backEarly(*update) {
			fail(update.Order.ID)
		}
	})
}

func paysUnfinishedReturn(f *flow.Flow) { AlsoPays(f, backEarly) }

func statusErrorFailsOrder(f *flow.Flow) {
	onFailedQuery(f, func(m flow.Message, _ error) (flow.Facts, error) {
		return flow.Facts{Payment: m.Claim.Payment, State: "error", Outcome: flow.Declined}, nil
	})
}
