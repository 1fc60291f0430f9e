package linkpay

import (
	"cmp"
	"net/http"

	"github.com/gorilla/mux"

	"paysandbox/internal/api/model"
	"paysandbox/internal/api/rest"
	"paysandbox/internal/sim/engine"
)

// controlHandler answers a control route for the account that ?account= names.
type controlHandler func(*http.Request, *engine.Account) (any, error)

// mountControl adds what a merchant does in the portal. control.yaml describes it.
func (p *provider) mountControl(router *mux.Router) {
	const get, post, patch, remove = http.MethodGet, http.MethodPost, http.MethodPatch, http.MethodDelete
	route := func(method, path string, status int, handle controlHandler, query ...string) {
		router.Methods(method).Path(path).Handler(rest.Serve(status, func(r *http.Request) (any, error) {
			account, err := p.controlAccount(r, query...)
			if err != nil {
				return nil, err
			}
			return handle(r, account)
		}))
	}
	router.Methods(get).Path("/openapi.yaml").HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "application/yaml")
		http.ServeFileFS(w, r, files, "control.yaml")
	})

	for _, c := range p.catalogues() {
		route(get, "/"+c.key, http.StatusOK, c.list)
		route(post, "/"+c.key, http.StatusCreated, c.create)
		route(get, "/"+c.key+"/{token}", http.StatusOK, c.read)
		route(patch, "/"+c.key+"/{token}", http.StatusOK, c.patch)
		route(remove, "/"+c.key+"/{token}", http.StatusNoContent, c.remove)
	}
	route(post, "/links/{token}/sign", http.StatusOK, p.signURL)
	route(post, "/links/{token}/payments", http.StatusCreated, p.beginPayment)
	router.Methods(get).Path("/links/{token}/payments.csv").HandlerFunc(p.exportPayments)
	route(post, "/resolve", http.StatusOK, p.resolveURL)

	route(get, "/payments", http.StatusOK, p.listPayments, "link", "subscription", "cursor", "limit")
	route(get, "/subscriptions", http.StatusOK, p.listSubscriptions, "customer", "cursor", "limit")
	route(get, "/customers", http.StatusOK, p.listCustomers, "cursor", "limit")
	route(get, "/outbox", http.StatusOK, p.listMail, "cursor", "limit")
}

func (p *provider) controlAccount(r *http.Request, query ...string) (*engine.Account, error) {
	if err := rest.KnownQuery(r, append([]string{"account"}, query...)...); err != nil {
		return nil, err
	}
	return p.engine.Account(cmp.Or(r.URL.Query().Get("account"), model.DefaultAccount))
}
