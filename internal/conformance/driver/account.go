package driver

import (
	"context"
	"fmt"

	"paysandbox/internal/api/model"
)

// Set changes one of the provider's settings in the sandbox. It leaves
// s.Account as it was, since scenarios may be reading that.
func (s *Stage) Set(ctx context.Context, key string, value any) (model.Account, error) {
	return s.Sandbox.PatchAccount(ctx, s.Account.Name, map[string]any{s.Profile.Name: map[string]any{key: value}})
}

// Address is a URL of the shop's that no payment holds, because a merchant
// gives it to the provider once.
type Address struct {
	Title      string // as in a sentence
	Capability string // its key in the shop's notificationUrls
	Setting    string // and on the sandbox account
}

// Declare gives the sandbox those of the addresses that the shop has declared.
// Call it only from Prepare.
func (s *Stage) Declare(ctx context.Context, addresses ...Address) error {
	for _, a := range addresses {
		if declared := s.Can.NotificationURLs[a.Capability]; declared != "" {
			account, err := s.Set(ctx, a.Setting, declared)
			if err != nil {
				return fmt.Errorf("giving the sandbox the shop's notificationUrls.%s: %w", a.Capability, err)
			}
			s.Account = account
		}
	}
	return nil
}

// Unknown says how to supply an address that neither the shop nor the account has.
func (s *Stage) Unknown(a Address) error {
	return fmt.Errorf(`the shop's %s URL is not known, since no %s payment holds it; add "notificationUrls": {%q: URL} `+
		`to the shop's capabilities or its conformance.yaml, or set %s.%s on the sandbox account %q`,
		a.Title, s.Profile.Title, a.Capability, s.Profile.Name, a.Setting, s.Account.Name)
}
