package conformance

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"sync"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
)

// claim keeps other runs off the providers that this one uses, until release is
// called. Meanwhile it aborts the run if somebody disturbs the account, or the
// sandbox goes away, because the shop would be blamed for what follows.
func (c *connection) claim(ctx context.Context, envs []*driver.Env) (release func(), err error) {
	claimCtx, cancel := context.WithCancel(ctx)
	var watchers sync.WaitGroup
	release = func() {
		cancel()
		watchers.Wait()
	}
	var claimed []string
	for _, env := range envs {
		provider := env.Profile.Simulator
		if !c.uses(env) || slices.Contains(claimed, provider) {
			continue
		}
		changes, err := c.Sandbox.Claim(claimCtx, c.Account, provider)
		switch model.StatusOf(err) {
		case http.StatusNotFound:
			return release, nil // the first release's sandbox has no claims
		case http.StatusConflict:
			const advice = "another run is using %s on the sandbox account %q; wait for it, or give each run its own account with --account"
			return release, fmt.Errorf(advice, env.Profile.Title, c.Account)
		}
		if err != nil {
			return release, fmt.Errorf("claiming the sandbox account %q: %w", c.Account, err)
		}
		claimed = append(claimed, provider)
		watchers.Go(func() {
			for change := range changes {
				c.abort(driver.Disturbed(c.Account, change.Summary))
			}
			// A proxy may close a quiet stream while the sandbox is well.
			if err := env.CheckUndisturbed(claimCtx); err != nil && claimCtx.Err() == nil {
				c.abort(err)
			}
		})
	}
	for _, env := range envs {
		env.RuleOwner = ruleOwner
	}
	return release, c.removeLeftovers(ctx, claimed)
}

// ruleOwner marks the suite's rules, so that a run can tell them from a person's.
const ruleOwner = "conformance"

// removeLeftovers removes the rules of a run that was killed.
func (c *connection) removeLeftovers(ctx context.Context, providers []string) error {
	for _, kind := range []string{model.RuleHold, model.RulePreset, model.RuleFault} {
		rules, err := c.Sandbox.Rules(ctx, kind, c.Account)
		for _, rule := range rules {
			if rule.Owner != ruleOwner || !slices.Contains(providers, rule.Provider) {
				continue
			}
			if kind == model.RuleHold && rule.Payment != "" {
				err = errors.Join(err, c.Sandbox.DiscardCallbacks(ctx, rule.Payment))
			}
			err = errors.Join(err, c.Sandbox.RemoveRule(ctx, rule))
		}
		// A rule or its payment may have gone by itself meanwhile.
		if err != nil && model.StatusOf(err) != http.StatusNotFound {
			return fmt.Errorf("removing what an earlier run left in the sandbox: %w", err)
		}
	}
	return nil
}
