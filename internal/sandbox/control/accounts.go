package control

import (
	"cmp"
	"net/http"

	"github.com/gorilla/mux"

	"paysandbox/internal/api/model"
	"paysandbox/internal/api/rest"
	"paysandbox/internal/sim/engine"
)

func shown(a *engine.Account, err error) (any, error) {
	if err != nil {
		return nil, err
	}
	return a.Account, nil
}

func (a *API) listAccounts(*http.Request) (any, error) {
	var accounts []model.Account
	for _, account := range a.Engine.Accounts() {
		accounts = append(accounts, account.Account)
	}
	return map[string]any{"accounts": accounts}, nil
}

func (a *API) createAccount(r *http.Request) (any, error) {
	var wanted model.Account
	if err := rest.Decode(r, &wanted); err != nil {
		return nil, err
	}
	return shown(a.Engine.CreateAccount(wanted))
}

func (a *API) readAccount(r *http.Request) (any, error) {
	return shown(a.Engine.Account(mux.Vars(r)["name"]))
}

func (a *API) patchAccount(r *http.Request) (any, error) {
	var patch model.Account
	if err := rest.Decode(r, &patch); err != nil {
		return nil, err
	}
	return shown(a.Engine.PatchAccount(mux.Vars(r)["name"], patch))
}

func (a *API) deleteAccount(r *http.Request) (any, error) {
	name := mux.Vars(r)["name"]
	if err := a.Engine.DeleteAccount(name); err != nil {
		return nil, err
	}
	a.Gateway.Log.Clear(name)
	return nil, nil
}

func (a *API) reset(r *http.Request) (any, error) {
	// A body that names an account must not be taken for "all of them".
	if rest.Decode(r, &struct{}{}) != nil {
		return nil, model.Invalid("a reset takes no body: name the account with ?account=")
	}
	if err := rest.KnownQuery(r, "account"); err != nil {
		return nil, err
	}
	account := r.URL.Query().Get("account")
	if err := a.Engine.Reset(account); err != nil {
		return nil, err
	}
	a.Gateway.Log.Clear(account)
	return nil, nil
}

func clockAccount(r *http.Request) (string, error) {
	return cmp.Or(r.URL.Query().Get("account"), model.DefaultAccount), rest.KnownQuery(r, "account")
}

func (a *API) clock(r *http.Request) (any, error) {
	account, err := clockAccount(r)
	if err != nil {
		return nil, err
	}
	return a.Engine.Clock(account)
}

func (a *API) advance(r *http.Request) (any, error) {
	var body struct {
		By *model.Duration `json:"by"`
	}
	account, err := clockAccount(r)
	if err := cmp.Or(err, rest.Decode(r, &body)); err != nil {
		return nil, err
	}
	if body.By == nil {
		return nil, model.Invalid(`say how far, such as {"by": "72h"} or {"by": "30d"}`)
	}
	return a.Engine.Advance(r.Context(), account, *body.By)
}
