package driver

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"paysandbox/internal/api/client"
	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/shop"
	"paysandbox/internal/conformance/shopper"
	"paysandbox/internal/conformance/wait"
)

// Env is what one provider's drivers share. Its settings are fixed once
// Prepare has returned.
type Env struct {
	*Surroundings
	Provider Provider
	Profile  Profile
	Sandbox  *client.Client
	Account  model.Account
	Shop     *shop.Shop
	Offers   shop.Capabilities
	Client   *httpclient.Client // for the shop
	Shopper  shopper.Shopper
	Limits   wait.Limits
	// Amount is the cents of an ordinary order, or 0 for the usual.
	Amount int64
	// ClockOffset is how far the timelines are ahead of real time.
	ClockOffset time.Duration
	// Silence is nil unless the run may wait for a shop whose provider does not answer.
	Silence *Silence
	// RuleOwner labels the rules that drivers set.
	RuleOwner string

	Log RequestLog
	// JobAsks is set once the shop's reconciliation job has been seen to call this provider.
	JobAsks atomic.Bool

	missing  map[string]string // the reason, by trait
	canaries wait.Canaries
	// reportsEffects is set once the read hook has given any.
	reportsEffects atomic.Bool
	baseline       once[Baseline]
	rehearsals     [triggerCount]once[Rehearsal]
	// Whether a return alone has ever got an order paid, and has ever failed to.
	returnPaid, returnIgnored atomic.Bool
}

// Prepare readies the account for the shop. An error means that nothing can be judged.
func (e *Env) Prepare(ctx context.Context) error {
	if err := e.Log.begin(ctx, e); err != nil {
		return err
	}
	return e.Provider.Prepare(ctx, e)
}

// MarkMissing records that a trait is missing, and why. Call it only from Prepare.
func (e *Env) MarkMissing(trait, reason string) {
	if e.missing == nil {
		e.missing = map[string]string{}
	}
	e.missing[trait] = reason
}

// WhyMissing gives the reason why a trait is missing, or "".
func (e *Env) WhyMissing(trait string) string {
	if reason, ok := e.missing[trait]; ok {
		return reason
	}
	if slices.Contains(e.Profile.Lacks, trait) {
		return fmt.Sprintf("%s has no %s", e.Profile.Title, trait)
	}
	if e.NeedFor(trait) != "" {
		return fmt.Sprintf("the shop does not declare the action %q", trait)
	}
	return ""
}

// NeedFor gives the Need for a trait that is an action which the shop does not declare.
func (e *Env) NeedFor(trait string) result.Need {
	if e.Offers.Can(trait) || slices.Contains([]string{TraitReturn, TraitCreate, TraitSignature}, trait) {
		return ""
	}
	return result.NeedAction(trait)
}

// Has reports whether the provider and the shop have a trait.
func (e *Env) Has(trait string) bool { return e.WhyMissing(trait) == "" }

// SandboxURL gives the harness's own URL for a path on the sandbox.
func (e *Env) SandboxURL(path string) string { return strings.TrimRight(e.Sandbox.BaseURL, "/") + path }
