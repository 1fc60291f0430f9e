package linkpay

import (
	"encoding/json"
	"fmt"

	"paysandbox/internal/sim/engine"
	"paysandbox/simulators/linkpay/internal/payment"
	"paysandbox/simulators/linkpay/internal/subscription"
)

// load returns the attempt or the subscription that has an id. The other is nil.
func load(tx *engine.Tx, id string) (*payment.Attempt, *subscription.Subscription, error) {
	if subscription.IsID(id) {
		s, err := subscription.Load(tx, id)
		return nil, s, err
	}
	a, err := payment.Load(tx, id)
	return a, nil, err
}

func (p *provider) Describe(tx *engine.Tx, id string) (engine.Description, error) {
	a, s, err := load(tx, id)
	switch {
	case err != nil:
		return engine.Description{}, err
	case a != nil:
		return p.processor.Describe(a), nil
	}
	return subscription.Describe(p.processor, s), nil
}

func (p *provider) Act(tx *engine.Tx, id, action string, params json.RawMessage) error {
	a, s, err := load(tx, id)
	switch {
	case err != nil:
		return err
	case a != nil:
		return p.processor.Actions().Run(tx, a, action, params)
	}
	return subscription.Actions(p.processor).Run(tx, s, action, params)
}

func (p *provider) RunJob(tx *engine.Tx, id, kind string) error {
	a, s, err := load(tx, id)
	switch {
	case err != nil:
		return err
	case a != nil:
		return p.processor.RunJob(tx, a, kind)
	case kind == payment.JobExpiry:
		return subscription.Stop(tx, s, subscription.StateExpired)
	case kind == subscription.JobBilling:
		return subscription.Charge(tx, p.processor, s, "")
	}
	return fmt.Errorf("a subscription has no job %s", kind)
}
