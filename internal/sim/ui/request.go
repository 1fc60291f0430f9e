package ui

import (
	"cmp"
	"net/http"
	"strings"

	"github.com/gorilla/mux"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/engine"
)

// Request is a request for a page, or a form that was sent.
type Request struct {
	*http.Request
	Account *engine.Account
}

// request finds the path's account. With an error it returns a request for the
// default account, so that the error can still be shown as a page.
func (k *Kit) request(raw *http.Request) (*Request, error) {
	account, err := k.Engine.Account(cmp.Or(mux.Vars(raw)["account"], model.DefaultAccount))
	if err != nil {
		account = &engine.Account{Account: model.Account{Name: model.DefaultAccount}}
	}
	return &Request{Request: raw, Account: account}, err
}

// Var is a {variable} of the route.
func (r *Request) Var(name string) string { return mux.Vars(r.Request)[name] }

// Value is a field of the form or the query, without spaces around it.
func (r *Request) Value(name string) string {
	return strings.ToValidUTF8(strings.TrimSpace(r.FormValue(name)), "\uFFFD")
}

// base is the account's folder, relative to the request's address.
func (r *Request) base() string {
	up := strings.Repeat("../", strings.Count(r.URL.EscapedPath(), "/")-1)
	return up + Prefix[1:] + r.Account.Name + "/"
}

// path is the request's path below the base.
func (r *Request) path() string {
	path, _ := strings.CutPrefix(r.URL.EscapedPath(), Prefix+r.Account.Name)
	return strings.TrimPrefix(path, "/")
}

// fromScript reports whether the page's own script asks. It is answered with a
// 200 whatever happens, which keeps a refused form off the browser's console.
func (r *Request) fromScript() bool { return r.Header.Get("X-Sandbox-Page") != "" }
