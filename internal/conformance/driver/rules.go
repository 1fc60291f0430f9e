package driver

import (
	"context"
	"fmt"
	"slices"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/wait"
)

// AddRule sets a rule for an order, or with a nil order for the whole account.
// Close removes it.
func (d *Driver) AddRule(ctx context.Context, o *Order, rule model.Rule) (model.Rule, error) {
	rule.Account = d.Env.Account.Name
	rule.Provider = d.Env.Profile.Simulator
	rule.Owner = d.Env.RuleOwner
	switch {
	case o == nil:
		mark, err := d.Env.LogMark(ctx)
		if err != nil {
			return rule, err
		}
		d.accountRuleMark.Store(mark)
	case o.Payment == "":
		return rule, fmt.Errorf("order %s has no payment to set a %s on", o.ID, rule.Kind)
	default:
		rule.Payment = o.Payment
	}
	// An interrupt must not lose the answer, because it has the id that Close needs.
	ctx, cancel := wait.CleanupContext(ctx)
	defer cancel()
	added, err := d.Env.Sandbox.AddRule(ctx, rule)
	if err != nil {
		return rule, fmt.Errorf("setting a %s in the sandbox: %w", rule.Kind, err)
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	d.rules = append(d.rules, added)
	return added, nil
}

// RemoveRule removes rules ahead of Close. One that is used up is gone already.
func (d *Driver) RemoveRule(ctx context.Context, rules ...model.Rule) error {
	for _, rule := range rules {
		if err := d.Env.Sandbox.RemoveRule(ctx, rule); err != nil {
			return fmt.Errorf("removing a %s from the sandbox: %w", rule.Kind, err)
		}
		d.mu.Lock()
		d.rules = slices.DeleteFunc(d.rules, func(r model.Rule) bool { return r.Kind == rule.Kind && r.ID == rule.ID })
		d.mu.Unlock()
	}
	return nil
}

// DisturbsAccount reports whether one of the driver's rules is for the whole account, or the shop is down.
func (d *Driver) DisturbsAccount() bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.shopKilled || slices.ContainsFunc(d.rules, func(r model.Rule) bool { return r.Payment == "" })
}

func (d *Driver) hasPreset(target string) bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	return slices.ContainsFunc(d.rules, func(r model.Rule) bool { return r.Kind == model.RulePreset && r.Target == target })
}

// Preset fixes an outcome for the order's payment, such as its decision.
type Preset struct{ Target, Outcome string }

// Do implements Action.
func (a Preset) Do(ctx context.Context, d *Driver, o *Order) error {
	_, err := d.AddRule(ctx, o, model.Rule{Kind: model.RulePreset, Target: a.Target, Outcome: a.Outcome})
	return err
}

// FailNext makes the next call of one kind about the order's payment go wrong.
type FailNext struct {
	Target string
	Fault  model.Fault
}

// Do implements Action.
func (a FailNext) Do(ctx context.Context, d *Driver, o *Order) error {
	if err := d.Env.Provider.Open(ctx, d, o); err != nil {
		return err
	}
	_, err := d.AddRule(ctx, o, model.Rule{Kind: model.RuleFault, Target: a.Target, Fault: a.Fault, Times: 1})
	return err
}

// Hold has the sandbox keep back something of the order's, such as its callbacks.
type Hold struct{ Target string }

// Do implements Action.
func (a Hold) Do(ctx context.Context, d *Driver, o *Order) error {
	if o.Held(a.Target) {
		return nil
	}
	if err := d.Env.Provider.Open(ctx, d, o); err != nil {
		return err
	}
	rule, err := d.AddRule(ctx, o, model.Rule{Kind: model.RuleHold, Target: a.Target})
	if err != nil {
		return err
	}
	o.holds[a.Target] = rule
	return nil
}

// Release ends a Hold, if there is one.
type Release struct{ Target string }

// Do implements Action.
func (a Release) Do(ctx context.Context, d *Driver, o *Order) error {
	rule, held := o.holds[a.Target]
	if !held {
		return nil
	}
	delete(o.holds, a.Target)
	return d.RemoveRule(ctx, rule)
}

// SandboxAction runs one of the control API's actions on the order's payment.
type SandboxAction struct {
	Name   string
	Params any
}

// Do implements Action.
func (a SandboxAction) Do(ctx context.Context, d *Driver, o *Order) error {
	if _, err := d.Env.Sandbox.Act(ctx, o.Payment, a.Name, a.Params); err != nil {
		return fmt.Errorf("the sandbox's %q action on payment %s: %w", a.Name, o.Payment, err)
	}
	return nil
}
