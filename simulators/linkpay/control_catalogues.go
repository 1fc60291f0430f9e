package linkpay

import (
	"encoding/json"
	"net/http"
	"slices"

	"github.com/gorilla/mux"

	"paysandbox/internal/api/model"
	"paysandbox/internal/api/rest"
	"paysandbox/internal/sim/engine"
)

const keyLinks = "links"

// catalogue is one kind of the portal's objects. Changing one patches the
// account, so it is checked exactly as a config file is.
type catalogue struct {
	*provider
	key, noun string
	objects   func(*settings) map[string]any
}

func (p *provider) catalogues() []catalogue {
	return []catalogue{
		{p, "templates", "template", func(s *settings) map[string]any { return untyped(s.templates) }},
		{p, keyLinks, "link", func(s *settings) map[string]any { return untyped(s.links) }},
		{p, "plans", "plan", func(s *settings) map[string]any { return untyped(s.Plans) }},
		{p, "terms", "terms of service", func(s *settings) map[string]any { return untyped(s.Terms) }},
	}
}

func untyped[T any](objects map[string]T) map[string]any {
	all := make(map[string]any, len(objects))
	for token, o := range objects {
		all[token] = o
	}
	return all
}

func (c catalogue) unknown(account *engine.Account, token string) error {
	return model.NotFound("the account %s has no %s %.100q", account.Name, c.noun, token)
}

// show gives objects with their defaults filled in and their tokens, and links
// with how they stand. Without tokens it gives all.
func (c catalogue) show(r *http.Request, account string, wanted ...string) (shown []object, err error) {
	err = c.engine.View(account, func(tx *engine.Tx) error {
		objects := c.objects(settingsOf(tx.Account))
		if shown = []object{}; wanted == nil {
			wanted = tokens(objects)
		}
		for _, token := range wanted {
			if objects[token] == nil {
				return c.unknown(tx.Account, token)
			}
			o, err := flatten(objects[token])
			if err != nil {
				return err
			}
			if o["token"] = token; c.key == keyLinks {
				o["url"] = c.gateway.BaseURL(r) + linkPath + "/" + token
				o["used"], _ = uses(tx).Get(token)
				if closed := checkOpen(tx, token); closed != nil {
					o["closed"] = closed.Error()
				}
			}
			shown = append(shown, o)
		}
		return nil
	})
	return shown, err
}

func flatten(v any) (object, error) {
	var members map[string]json.RawMessage
	data, err := json.Marshal(v)
	if err == nil {
		err = json.Unmarshal(data, &members)
	}
	return untyped(members), err
}

func (c catalogue) showOne(r *http.Request, account, token string) (any, error) {
	shown, err := c.show(r, account, token)
	if err != nil {
		return nil, err
	}
	return shown[0], nil
}

func (c catalogue) list(r *http.Request, account *engine.Account) (any, error) {
	shown, err := c.show(r, account.Name)
	return object{c.key: shown}, err
}

func (c catalogue) read(r *http.Request, account *engine.Account) (any, error) {
	return c.showOne(r, account.Name, mux.Vars(r)["token"])
}

// write merges changes into an object that must, or must not, exist. Nil removes it.
func (c catalogue) write(accountName, token string, changes map[string]json.RawMessage, isNew bool) error {
	c.editing.Lock()
	defer c.editing.Unlock()
	account, err := c.engine.Account(accountName)
	if err != nil {
		return err
	}
	switch _, exists := c.objects(settingsOf(account))[token]; {
	case exists && isNew:
		return model.Conflict("the account %s has the %s %q already: change it by PATCH", accountName, c.noun, token)
	case !exists && !isNew:
		return c.unknown(account, token)
	case isNew && c.key == keyLinks && c.engine.AccountOf(name, linkIdentity(token)) != nil:
		return model.Conflict("another account has the link %q, and a token must lead to one account", token)
	}
	section, err := json.Marshal(object{c.key: object{token: changes}})
	if err == nil {
		_, err = c.engine.PatchAccount(accountName, model.Account{Sections: map[string]json.RawMessage{name: section}})
	}
	return err
}

func (c catalogue) freshToken(account string) (token string, err error) {
	err = c.engine.View(account, func(tx *engine.Tx) error {
		token = newToken(tx.IDs)
		return nil
	})
	return token, err
}

func readChanges(r *http.Request) (map[string]json.RawMessage, error) {
	changes := map[string]json.RawMessage{}
	err := rest.Decode(r, &changes)
	if err == nil && changes == nil {
		err = model.Invalid("body: must be an object, not null")
	}
	return changes, err
}

func (c catalogue) create(r *http.Request, account *engine.Account) (any, error) {
	changes, err := readChanges(r)
	if err != nil {
		return nil, err
	}
	var token string
	if given, ok := changes["token"]; ok && json.Unmarshal(given, &token) != nil {
		return nil, model.Invalid("token must be a string, not %.100s", given)
	}
	if delete(changes, "token"); token == "" {
		token, err = c.freshToken(account.Name)
	}
	if err == nil {
		err = c.write(account.Name, token, changes, true)
	}
	if err != nil {
		return nil, err
	}
	return c.showOne(r, account.Name, token)
}

func (c catalogue) patch(r *http.Request, account *engine.Account) (any, error) {
	changes, err := readChanges(r)
	if err == nil {
		err = c.write(account.Name, mux.Vars(r)["token"], changes, false)
	}
	if err != nil {
		return nil, err
	}
	return c.read(r, account)
}

func (c catalogue) remove(r *http.Request, account *engine.Account) (any, error) {
	token := mux.Vars(r)["token"]
	if builtIn, err := c.isBuiltIn(account, token); err != nil {
		return nil, err
	} else if builtIn {
		return nil, model.Conflict("the %s %s comes with the account, so it can be changed but not deleted", c.noun, token)
	}
	if err := c.write(account.Name, token, nil, false); model.StatusOf(err) == http.StatusBadRequest {
		return nil, model.Conflict("the %s %s is in use. Without it: %v", c.noun, token, err)
	} else if err != nil || c.key != keyLinks {
		return nil, err
	}
	return nil, c.engine.Update(account.Name, func(tx *engine.Tx) error {
		uses(tx).Delete(token)
		return nil
	})
}

func (c catalogue) isBuiltIn(account *engine.Account, token string) (bool, error) {
	if c.key == keyLinks {
		standard := settingsOf(account).StandardLinks
		return slices.ContainsFunc(tokens(standard), func(template string) bool { return standard[template] == token }), nil
	}
	defaults, err := c.ParseSettings(c.defaults)
	if err != nil {
		return false, err
	}
	return c.objects(defaults.(*settings))[token] != nil, nil
}
