package lacent

import (
	"fmt"

	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/money"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/store"
)

// targetRefund is the target of a preset that decides a refund which would otherwise be accepted.
const targetRefund = "refund"

// maxRefunds limits the size of a payment's record. Refunds of 0 could otherwise grow it for ever.
const maxRefunds = 500

// refundIndex is the prefix of the aliases that list an account's refunds by time and id.
func refundIndex(tx *engine.Tx) string { return store.Prefix("index", tx.Account.Name) }

// makeRefund decides on a refund, and records it whether it is accepted or rejected.
func makeRefund(tx *engine.Tx, p *payment, r refund) refund {
	r.ID, r.At = tx.IDs.UUID(), tx.Now
	r.Response = stateRejected
	open := openAmount(p)
	switch {
	case len(p.Data.Refunds) >= maxRefunds:
		r.Reason = fmt.Sprintf("The payment request has had %d refund requests, which is the limit", maxRefunds)
		return r
	case p.State != stateAccepted:
		r.Reason = fmt.Sprintf("The payment request is %s, and only one that is Accepted can be refunded", p.State)
	case r.Amount > open:
		r.Reason = fmt.Sprintf("The refund of %d cents exceeds the open amount of %d cents", r.Amount, open)
	case tx.Preset(&p.Payment, targetRefund, model.OutcomeAccept) == model.OutcomeDecline:
		r.Reason = "The refund cannot be made"
	default:
		r.Response = stateAccepted
	}
	p.Data.Refunds = append(p.Data.Refunds, r)
	tx.Alias(&p.Payment, refundIndex(tx)+store.Key(store.Num(uint64(r.At.UnixMicro())), r.ID))
	if r.Response == stateAccepted {
		tx.Note(&p.Payment, model.EventNote, "Refunded %s EUR, which leaves %s open",
			money.Cents(r.Amount), money.Cents(openAmount(p)))
	} else {
		tx.Note(&p.Payment, model.EventNote, "A refund of %s EUR was rejected. %s", money.Cents(r.Amount), r.Reason)
	}
	return r
}
