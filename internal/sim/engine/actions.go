package engine

import (
	"encoding/json"
	"slices"

	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/strictjson"
)

// Actions that mean the same for every provider that has them.
const (
	ActionComplete = "complete" // the shopper finishes, and the demo decision applies
	ActionAccept   = "accept"
	ActionDecline  = "decline"
	ActionCancel   = "cancel"
	ActionExpire   = "expire"
	// actionRetry is the engine's own: a callback that waits for a retry goes now.
	actionRetry = "retry"
)

func (tx *Tx) describe(p *Payment) (Description, error) {
	d, err := tx.engine.providers[p.Provider].Describe(tx, p.ID)
	if head, ok := tx.nextCallback(p); ok && head.Status == model.CallbackRetrying {
		d.Actions = append(d.Actions, actionRetry)
	}
	return d, err
}

// Act runs an action on a payment, and returns the payment as that left it.
func (e *Engine) Act(id, action string, params json.RawMessage) (detail model.PaymentDetail, err error) {
	err = e.UpdatePayment(id, func(tx *Tx, p *Payment) error {
		if err := tx.act(p, action, params); err != nil {
			return err
		}
		p, _ = tx.payment(id)
		detail, err = tx.detail(p)
		return err
	})
	return detail, err
}

func (tx *Tx) act(p *Payment, action string, params json.RawMessage) error {
	info, err := tx.engine.Info(p.Provider)
	if err != nil {
		return err
	}
	if known := slices.Concat(info.Actions, []string{actionRetry}); !slices.Contains(known, action) {
		return model.NotFound("%s has no action %.100q: use %s", info.Title, action, model.OneOf(known))
	}
	now, err := tx.describe(p)
	if err != nil {
		return err
	}
	if !slices.Contains(now.Actions, action) {
		return model.Conflict("%s is not possible now: the %s is %s, and allows %s", action, p.Kind, p.State, model.OneOf(now.Actions))
	}
	tx.Note(p, model.EventNote, "Action: %s", action)
	if action == actionRetry {
		tx.retryCallback(p)
		return nil
	}
	return tx.engine.providers[p.Provider].Act(tx, p.ID, action, params)
}

// NoParameters refuses any that were given to an action which takes none.
func NoParameters(action string, params json.RawMessage) error {
	if strictjson.Decode(params, &struct{}{}) != nil {
		return model.Invalid("%s takes no parameters", action)
	}
	return nil
}
