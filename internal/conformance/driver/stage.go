// Package driver is what steps work with: the Stage that a provider's scenarios
// share, the World of one scenario, and the Provider seam.
package driver

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"paysandbox/internal/api/client"
	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/shop"
	"paysandbox/internal/conformance/shopper"
)

// Step is one phrase of the vocabulary.
type Step struct {
	// Phrase may hold {int}, {amount}, {string} and choices such as {a|b}.
	Phrase string
	Doc    string
	// Do takes a context and then one argument for each of those, an int for
	// {int} and else a string, and returns an error.
	Do any
}

// Stage is what one provider's scenarios share.
type Stage struct {
	Provider Provider
	Profile  Profile
	Sandbox  *client.Client
	Account  model.Account
	Shop     *shop.Shop
	Can      shop.Capabilities
	Web      *httpclient.Client // for the shop
	Shopper  shopper.Shopper
	Backlog  *Backlog
	// Amount is the cents of an ordinary order, or 0 for the usual.
	Amount int64
	// Timeout is how long the shop may take to act on a message, and Watch the
	// least time for which an order is watched to see that nothing happens.
	Timeout, Watch time.Duration
	// ClockOffset is how far the timelines are ahead of real time.
	ClockOffset time.Duration
	// Blocker is the scenario that found that no order gets paid. It is set
	// only between scenarios.
	Blocker string

	lacks    map[string]string
	controls controls

	mu        sync.Mutex
	cursor    uint64
	requests  []model.Request
	truncated bool
}

// Lack has the scenarios that need a trait skipped, with a reason. Call it only
// from Prepare.
func (s *Stage) Lack(trait, reason string) {
	if s.lacks == nil {
		s.lacks = map[string]string{}
	}
	s.lacks[trait] = reason
}

// Lacking gives the reason why a trait is missing, or "".
func (s *Stage) Lacking(trait string) string {
	if reason, ok := s.lacks[trait]; ok {
		return reason
	}
	if slices.Contains(s.Profile.Lacks, trait) {
		return fmt.Sprintf("%s has no %s", s.Profile.Title, trait)
	}
	if !s.Can.Can(trait) && !slices.Contains([]string{TraitReturn, TraitCreate, TraitSignature}, trait) {
		return fmt.Sprintf("the shop does not declare the action %q", trait)
	}
	return ""
}

// Rebase gives the harness's own URL for a path on the sandbox.
func (s *Stage) Rebase(path string) string { return strings.TrimRight(s.Sandbox.BaseURL, "/") + path }

// Secrets gives the account's secrets for a provider, by their keys.
func Secrets(account model.Account, profile Profile) map[string]string {
	var section map[string]any
	secrets := map[string]string{}
	if account.Section(profile.Name, &section) == nil {
		for _, key := range profile.Secrets {
			if secret, ok := section[key].(string); ok && secret != "" {
				secrets[profile.Name+"."+key] = secret
			}
		}
	}
	return secrets
}
