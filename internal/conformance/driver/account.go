package driver

import (
	"context"
	"fmt"

	"paysandbox/internal/api/model"
)

// Secrets gives the account's secrets for a provider, by their keys.
func Secrets(account model.Account, profile Profile) map[string]string {
	return texts(account, profile.Simulator, profile.Secrets)
}

// texts gives those of a section's settings that are set, by their full keys.
func texts(account model.Account, section string, keys []string) map[string]string {
	var settings map[string]any
	found := map[string]string{}
	if account.Section(section, &settings) == nil {
		for _, key := range keys {
			if text, ok := settings[key].(string); ok && text != "" {
				found[section+"."+key] = text
			}
		}
	}
	return found
}

// Set changes one of the provider's settings in the sandbox. It leaves
// e.Account as it was, because drivers may be reading that.
func (e *Env) Set(ctx context.Context, key string, value any) (model.Account, error) {
	return e.Sandbox.PatchAccount(ctx, e.Account.Name, map[string]any{e.Profile.Simulator: map[string]any{key: value}})
}

// NotificationURL is a URL of the shop's that no payment holds, because a
// merchant gives it to the provider once.
type NotificationURL struct {
	Title      string // as in a sentence
	Capability string // its key in the shop's notificationUrls
	Setting    string // its key in the sandbox account
}

// Register gives the sandbox those of the URLs that the shop has declared. Call
// it only from Prepare.
func (e *Env) Register(ctx context.Context, urls ...NotificationURL) error {
	for _, u := range urls {
		declared := e.Offers.NotificationURLs[u.Capability]
		if declared == "" {
			continue
		}
		account, err := e.Set(ctx, u.Setting, declared)
		if err != nil {
			return fmt.Errorf("giving the sandbox the shop's notificationUrls.%s: %w", u.Capability, err)
		}
		e.Account = account
	}
	return nil
}

// UnknownURL says how to supply a URL that neither the shop nor the account has.
func (e *Env) UnknownURL(u NotificationURL) error {
	return fmt.Errorf(`the shop's %s URL is not known, since no %s payment holds it; add "notificationUrls": {%q: URL} `+
		`to the shop's capabilities or its conformance.yaml, or set %s.%s on the sandbox account %q`,
		u.Title, e.Profile.Title, u.Capability, e.Profile.Simulator, u.Setting, e.Account.Name)
}
