package lacent

import (
	"encoding/json"

	"slices"

	"paysandbox/internal/sim/checkout"
	"paysandbox/internal/sim/engine"
)

func actionNames() []string {
	return []string{engine.ActionComplete, engine.ActionAccept, engine.ActionDecline, engine.ActionCancel, engine.ActionExpire}
}

func allows(p *payment, action string) bool {
	switch action {
	case engine.ActionComplete:
		return p.State == stateInProgress
	case engine.ActionExpire:
		// Only Pending has a time that can run out.
		return p.State == statePending
	}
	return !final(p.State)
}

func (*provider) Describe(tx *engine.Tx, id string) (engine.Description, error) {
	p, err := load(tx, id)
	if err != nil {
		return engine.Description{}, err
	}
	description := engine.Description{Details: details(p)}
	if !p.Data.Offline {
		description.Checkout = checkout.CheckoutPath(name, id)
	}
	description.Actions = slices.DeleteFunc(actionNames(), func(action string) bool { return !allows(p, action) })
	return description, nil
}

func details(p *payment) object {
	d, refunds := &p.Data, []object{}
	for _, r := range d.Refunds {
		refunds = append(refunds, object{
			"id": r.ID, "at": r.At, "amount": r.Amount, "response": r.Response, "reason": r.Reason, "reference": r.Reference,
		})
	}
	all := object{
		"paymentMethod": d.Method, "merchantName": d.MerchantName, "decidedAt": d.DecidedAt,
		"refunds": refunds, "refundedAmount": refunded(p), "openAmount": openAmount(p),
	}
	if d.Offline {
		all["channel"], all["barcode"] = "offline", d.Barcode
	} else {
		all["channel"], all["callbackUrl"], all["cancelUrl"] = "online", d.CallbackURL, d.CancelURL
	}
	switch p.State {
	case stateInProgress:
		all["stage"] = d.Stage
	case statePending:
		all["pendingUntil"], all["pendingEndsAs"] = d.PendingUntil, lastState(d.Outcome)
	case stateRejected:
		all["errorCode"], all["additionalData"] = d.Rejection.Code, d.Rejection.Reason
	}
	return all
}

func (*provider) Act(tx *engine.Tx, id, action string, params json.RawMessage) error {
	if err := engine.NoParameters(action, params); err != nil {
		return err
	}
	return engine.Change(tx, name, id, func(p *payment) error {
		switch action {
		case engine.ActionComplete:
			return complete(tx, p)
		case engine.ActionExpire:
			return endPending(tx, p)
		default:
			return decide(tx, p, lastState(action))
		}
	})
}
