package tour

import (
	"context"
	"errors"
	"slices"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/engine"
)

// A hold keeps back what a provider would do by itself, until the story gets there.
// That is how the frame never runs ahead of the caption.
type hold struct{ provider, target string }

const targetActivation = "activation"

func holds() []hold {
	return []hold{
		{"inbank", model.TargetCallbacks}, {"inbank", targetActivation},
		{"lacent", model.TargetCallbacks}, {"linkpay", model.TargetCallbacks},
	}
}

func (t *tour) setHold(account string, h hold) error {
	_, err := t.engine.AddRule(model.Rule{Kind: model.RuleHold, Account: account, Provider: h.provider, Target: h.target})
	return err
}

// letThrough lifts a hold until the provider's payments are all done, and sets it again.
func (t *tour) letThrough(ctx context.Context, r *run, h hold, done func(model.PaymentDetail) bool) error {
	rules, err := t.engine.Rules(model.RuleHold, r.account)
	if err != nil {
		return err
	}
	for _, rule := range rules {
		// A hold on one payment was set in the dashboard, and is lifted there.
		if rule.Payment == "" && (hold{rule.Provider, rule.Target}) == h {
			err = errors.Join(err, t.engine.RemoveRule(model.RuleHold, rule.ID))
		}
	}
	if err == nil {
		_, err = t.awaitPayments(ctx, r, h.provider, done)
	}
	return errors.Join(err, t.setHold(r.account, h))
}

// awaitPayments returns a provider's payments, oldest first, once each is done or the wait is over.
func (t *tour) awaitPayments(
	ctx context.Context, r *run, provider string, done func(model.PaymentDetail) bool,
) ([]model.PaymentDetail, error) {
	list, err := t.engine.Payments(engine.PaymentQuery{Account: r.account, Provider: provider, Limit: maxPayments})
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, callbackWait)
	defer cancel()
	var payments []model.PaymentDetail
	for _, listed := range slices.Backward(list.Payments) {
		p, err := t.engine.Await(ctx, listed.ID, done)
		if err != nil && !errors.Is(err, context.DeadlineExceeded) {
			return nil, err
		}
		payments = append(payments, p)
	}
	return payments, nil
}

// hasHeldCallback looks only at the next one to go, since the others wait behind it.
func hasHeldCallback(p model.PaymentDetail) bool {
	next := slices.IndexFunc(p.Callbacks, model.Callback.Open)
	return next >= 0 && p.Callbacks[next].Status == model.CallbackHeld
}
