package control

import (
	"encoding/json"
	"net/http"

	"github.com/gorilla/mux"

	"paysandbox/internal/api/model"
	"paysandbox/internal/api/rest"
	"paysandbox/internal/sim/engine"
	"paysandbox/simulators/linkpay/internal/catalogue"
	"paysandbox/simulators/linkpay/internal/link"
	"paysandbox/simulators/linkpay/internal/payment"
	"paysandbox/simulators/linkpay/internal/settings"
)

// objectRoutes answers the routes of one catalogue.
type objectRoutes struct {
	*API
	catalogue.Catalogue
}

// show gives an object with its defaults and its token. A link also gets its URL and how it stands.
func (c objectRoutes) show(r *http.Request, tx *engine.Tx, token string, found any) (object, error) {
	if found == nil {
		return nil, catalogue.Unknown(tx.Account, c.Noun, token)
	}
	data, err := json.Marshal(found)
	if err != nil {
		return nil, err
	}
	var members map[string]json.RawMessage
	err = json.Unmarshal(data, &members)
	shown := object{"token": token}
	for key, value := range members {
		shown[key] = value
	}
	if c.Key == catalogue.KeyLinks {
		shown["url"] = c.Gateway.BaseURL(r) + payment.PagesPath + "/" + token
		shown["used"], _ = link.Uses(tx).Get(token)
		if closed := link.CheckUsable(tx, token); closed != nil {
			shown["closed"] = closed.Error()
		}
	}
	return shown, err
}

func (c objectRoutes) showOne(r *http.Request, account, token string) (shown object, err error) {
	err = c.Engine.View(account, func(tx *engine.Tx) error {
		shown, err = c.show(r, tx, token, c.Objects(settings.Of(tx.Account))[token])
		return err
	})
	return shown, err
}

func (c objectRoutes) list(r *http.Request, account *engine.Account) (any, error) {
	all := []object{}
	err := c.Engine.View(account.Name, func(tx *engine.Tx) error {
		objects := c.Objects(settings.Of(tx.Account))
		for _, token := range settings.Names(objects) {
			shown, err := c.show(r, tx, token, objects[token])
			if err != nil {
				return err
			}
			all = append(all, shown)
		}
		return nil
	})
	return object{c.Key: all}, err
}

func (c objectRoutes) read(r *http.Request, account *engine.Account) (any, error) {
	return c.showOne(r, account.Name, mux.Vars(r)["token"])
}

func readMembers(r *http.Request) (map[string]json.RawMessage, error) {
	members := map[string]json.RawMessage{}
	err := rest.Decode(r, &members)
	if err == nil && members == nil {
		err = model.Invalid("body: must be an object, not null")
	}
	return members, err
}

func (c objectRoutes) create(r *http.Request, account *engine.Account) (any, error) {
	members, err := readMembers(r)
	if err != nil {
		return nil, err
	}
	var token string
	if given, ok := members["token"]; ok && json.Unmarshal(given, &token) != nil {
		return nil, model.Invalid("token must be a string, not %.100s", given)
	}
	delete(members, "token")
	token, err = c.Create(account.Name, token, members)
	if err != nil {
		return nil, err
	}
	return c.showOne(r, account.Name, token)
}

func (c objectRoutes) patch(r *http.Request, account *engine.Account) (any, error) {
	changes, err := readMembers(r)
	if err != nil {
		return nil, err
	}
	if err := c.Change(account.Name, mux.Vars(r)["token"], changes); err != nil {
		return nil, err
	}
	return c.read(r, account)
}

func (c objectRoutes) remove(r *http.Request, account *engine.Account) (any, error) {
	return nil, c.Delete(account, mux.Vars(r)["token"])
}
