package bugs

import (
	"context"
	"net/http"
	"strconv"
	"strings"

	"paysandbox/internal/demo/shop/flow"
	"paysandbox/internal/demo/shop/orders"
)

// admit lets the matching forgeries in and acts on what they claim: a shop that
// went on to ask the provider would come to no harm.
func admit(f *flow.Flow, match func(flow.Notice) bool) {
	verify := f.Verify
	f.Verify = func(n *flow.Notice) error {
		if n.Forged() && match(*n) {
			n.Conclusive = true
			return nil
		}
		return verify(n)
	}
}

func noVerify(f *flow.Flow) {
	admit(f, func(flow.Notice) bool { return true })
}

func verifiesIfPresent(f *flow.Flow) {
	admit(f, func(n flow.Notice) bool { return n.Signature == "" })
}

func prefixCompare(f *flow.Flow) {
	admit(f, func(n flow.Notice) bool { return strings.HasPrefix(n.Expected, n.Signature) })
}

func trustsReturn(f *flow.Flow) {
	admit(f, func(n flow.Notice) bool { return n.Channel == flow.Return })
}

func verifiesOnlySuccess(f *flow.Flow) {
	admit(f, func(n flow.Notice) bool { return n.Claim.Outcome.Failed() })
	// Even a shop that keeps declined orders open fails this one.
	OnRecord(f, func(ctx context.Context, news flow.News, record Record) (bool, error) {
		if news.Notice.Forged() && news.Outcome.Failed() {
			f.Book.Update(news.Order.ID, (*orders.Order).Fail)
		}
		return record(ctx, news)
	})
}

func dedupesBeforeVerify(f *flow.Flow) {
	var seen Tally
	Watch(f, func(n flow.Notice) {
		if n.Forged() && n.Claim.Outcome != flow.Lifecycle {
			seen.Add(n.Claim.Payment, strconv.Itoa(int(n.Claim.Outcome)))
		}
	})
	OnRecord(f, func(ctx context.Context, news flow.News, record Record) (bool, error) {
		if seen.Has(news.Payment, strconv.Itoa(int(news.Outcome))) {
			return false, flow.ErrIgnored
		}
		return record(ctx, news)
	})
}

func tellsSignature(f *flow.Flow) {
	verify := f.Verify
	f.Verify = func(n *flow.Notice) error {
		if n.Forged() {
			return flow.Refusal{Status: http.StatusBadRequest, Reason: "expected the signature " + n.Expected}
		}
		return verify(n)
	}
}

func noFreshness(f *flow.Flow) {
	believe(f, func(n flow.Notice) bool { return !n.Fresh() })
}

func trustsURLOrder(f *flow.Flow) {
	find, covers := f.Find, f.Covers
	f.Find = func(n flow.Notice, facts flow.Facts) (orders.Order, bool) {
		signedFor, known := find(n, facts)
		if named, ok := f.Book.Get(n.URLOrder); ok && known {
			return named, true
		}
		return signedFor, known
	}
	f.Covers = func(o orders.Order, facts flow.Facts) bool {
		return o.Payment != facts.Payment || covers(o, facts)
	}
}
