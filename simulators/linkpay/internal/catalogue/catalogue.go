// Package catalogue makes, changes and deletes the portal's objects: links,
// templates, plans and terms. Each change is a patch of the account, so it is
// checked exactly as a config file is.
package catalogue

import (
	"encoding/json"
	"maps"
	"net/http"
	"slices"
	"sync"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/engine"
	"paysandbox/simulators/linkpay/internal/link"
	"paysandbox/simulators/linkpay/internal/settings"
)

// KeyLinks is the key of the catalogue of links.
const KeyLinks = "links"

// Catalogue is one kind of object.
type Catalogue struct {
	Key  string // in the settings and in paths
	Noun string
	// Objects returns an account's objects by their tokens.
	Objects func(*settings.Settings) map[string]any
	// Defaults are the settings that every account starts with.
	Defaults *settings.Settings

	engine *engine.Engine
	// editing is held from looking for a token until the account is patched.
	editing *sync.Mutex
}

// All returns a catalogue for each kind.
func All(e *engine.Engine, defaults *settings.Settings) []Catalogue {
	editing := &sync.Mutex{}
	of := func(key, noun string, objects func(*settings.Settings) map[string]any) Catalogue {
		return Catalogue{key, noun, objects, defaults, e, editing}
	}
	return []Catalogue{
		of("templates", "template", func(s *settings.Settings) map[string]any { return untyped(s.Templates) }),
		of(KeyLinks, "link", func(s *settings.Settings) map[string]any { return untyped(s.Links) }),
		of("plans", "plan", func(s *settings.Settings) map[string]any { return untyped(s.Plans) }),
		of("terms", "terms of service", func(s *settings.Settings) map[string]any { return untyped(s.Terms) }),
	}
}

func untyped[T any](objects map[string]T) map[string]any {
	all := make(map[string]any, len(objects))
	for token, object := range objects {
		all[token] = object
	}
	return all
}

// Unknown is the error for a token that an account does not have.
func Unknown(account *engine.Account, noun, token string) error {
	return model.NotFound("the account %s has no %s %.100q", account.Name, noun, token)
}

// Create adds an object, and returns its token. An empty token gets a made-up one.
func (c Catalogue) Create(account, token string, object any) (string, error) {
	c.editing.Lock()
	defer c.editing.Unlock()
	err := c.engine.View(account, func(tx *engine.Tx) error {
		if token == "" {
			token = settings.NewToken(tx.IDs)
		}
		if c.Objects(settings.Of(tx.Account))[token] != nil {
			return model.Conflict("the account %s has the %s %q already: change it by PATCH", account, c.Noun, token)
		}
		if c.Key == KeyLinks && c.engine.AccountOf(settings.Provider, settings.LinkKey(token)) != nil {
			return model.Conflict("another account has the link %q, and a token must lead to one account", token)
		}
		return nil
	})
	if err != nil {
		return token, err
	}
	return token, c.patchAccount(account, token, object)
}

// Change merges changes into an object.
func (c Catalogue) Change(accountName, token string, changes any) error {
	c.editing.Lock()
	defer c.editing.Unlock()
	account, err := c.engine.Account(accountName)
	if err != nil {
		return err
	}
	if c.Objects(settings.Of(account))[token] == nil {
		return Unknown(account, c.Noun, token)
	}
	return c.patchAccount(accountName, token, changes)
}

func (c Catalogue) patchAccount(account, token string, changes any) error {
	section, err := json.Marshal(map[string]map[string]any{c.Key: {token: changes}})
	if err != nil {
		return err
	}
	patch := model.Account{Sections: map[string]json.RawMessage{settings.Provider: section}}
	_, err = c.engine.PatchAccount(account, patch)
	return err
}

// Delete removes an object, unless it is built in or another object uses it.
func (c Catalogue) Delete(account *engine.Account, token string) error {
	if c.IsBuiltIn(account, token) {
		return model.Conflict("the %s %s comes with the account, so it can be changed but not deleted", c.Noun, token)
	}
	err := c.Change(account.Name, token, nil) // in a merge patch, null removes
	if model.StatusOf(err) == http.StatusBadRequest {
		return model.Conflict("the %s %s is in use. Without it: %v", c.Noun, token, err)
	}
	if err != nil || c.Key != KeyLinks {
		return err
	}
	return c.engine.Update(account.Name, func(tx *engine.Tx) error {
		link.Retire(tx, token)
		return nil
	})
}

// IsBuiltIn reports whether an object comes with every account.
func (c Catalogue) IsBuiltIn(account *engine.Account, token string) bool {
	if c.Key == KeyLinks {
		return slices.Contains(slices.Collect(maps.Values(settings.Of(account).StandardLinks)), token)
	}
	return c.Objects(c.Defaults)[token] != nil
}
