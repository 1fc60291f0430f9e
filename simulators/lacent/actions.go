package lacent

import (
	"encoding/json"

	"paysandbox/internal/sim/checkout"
	"paysandbox/internal/sim/engine"
)

// actions is all that the control API, the dashboard and the back office can do to a request.
func actions() engine.Actions[paymentData] {
	return engine.Actions[paymentData]{
		{Name: engine.ActionComplete, Allowed: isInProgress, Do: complete},
		{Name: engine.ActionAccept, Allowed: isOpen, Do: decideAs(stateAccepted), Button: &engine.Button{
			Label: "Accept", Class: "primary", Done: "The request is Accepted.",
			Confirm: "Accept this request? That cannot be undone.",
		}},
		{Name: engine.ActionDecline, Allowed: isOpen, Do: decideAs(stateRejected), Button: &engine.Button{
			Label: "Reject", Class: "danger", Done: "The request is Rejected.",
			Confirm: "Reject this request? That cannot be undone.",
		}},
		{Name: engine.ActionCancel, Allowed: isOpen, Do: decideAs(stateCancelled), Button: &engine.Button{
			Label: "The customer withdraws", Done: "The request is Cancelled.",
			Confirm: "Withdraw this request for the customer? That cannot be undone.",
		}},
		// Only Pending has a time that can run out.
		{Name: engine.ActionExpire, Allowed: isPending, Do: endPending},
	}
}

func decideAs(state string) func(*engine.Tx, *payment) error {
	return func(tx *engine.Tx, p *payment) error { return decide(tx, p, state) }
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
	description.Actions = actions().Possible(p).Names()
	return description, nil
}

func details(p *payment) object {
	d := &p.Data
	refunds := []object{}
	for _, r := range d.Refunds {
		refunds = append(refunds, object{
			"id": r.ID, "at": r.At, "amount": r.Amount,
			"response": r.Response, "reason": r.Reason, "reference": r.Reference,
		})
	}
	all := object{
		"paymentMethod": d.Method, "merchantName": d.MerchantName, "decidedAt": d.DecidedAt,
		"refunds": refunds, "refundedAmount": refunded(p), "openAmount": openAmount(p),
	}
	if d.Offline {
		all["channel"], all["barcode"] = "offline", d.Barcode
	} else {
		all["channel"] = "online"
		all["callbackUrl"], all["cancelUrl"] = d.CallbackURL, d.CancelURL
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
	p, err := load(tx, id)
	if err != nil {
		return err
	}
	return actions().Run(tx, p, action, params)
}
