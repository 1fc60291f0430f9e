// Package control is LinkPay's part of the control API, which does what a
// merchant does in the portal. control.yaml describes it.
package control

import (
	"cmp"
	"net/http"

	"paysandbox/internal/api/model"
	"paysandbox/internal/api/rest"
	"paysandbox/internal/sim"
	"paysandbox/internal/sim/engine"
	"paysandbox/simulators/linkpay/internal/catalogue"
	"paysandbox/simulators/linkpay/internal/payment"
)

type object = map[string]any

// API answers the routes. The portal shows its lists too.
type API struct {
	sim.Host
	Processor  *payment.Processor
	Catalogues []catalogue.Catalogue
}

// handler answers a route for the account that ?account= names.
type handler func(*http.Request, *engine.Account) (any, error)

// Mount adds the routes, and serves their OpenAPI file.
func (api *API) Mount(spec []byte) {
	const get, post, patch, remove = http.MethodGet, http.MethodPost, http.MethodPatch, http.MethodDelete
	route := func(method, path string, status int, handle handler, query ...string) {
		api.Control.Methods(method).Path(path).Handler(rest.Serve(status, func(r *http.Request) (any, error) {
			account, err := api.accountOf(r, query...)
			if err != nil {
				return nil, err
			}
			return handle(r, account)
		}))
	}
	api.Control.Methods(get).Path("/openapi.yaml").HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/yaml")
		_, _ = w.Write(spec) // a caller that has gone needs no answer
	})

	for _, c := range api.Catalogues {
		objects := objectRoutes{api, c}
		route(get, "/"+c.Key, http.StatusOK, objects.list)
		route(post, "/"+c.Key, http.StatusCreated, objects.create)
		route(get, "/"+c.Key+"/{token}", http.StatusOK, objects.read)
		route(patch, "/"+c.Key+"/{token}", http.StatusOK, objects.patch)
		route(remove, "/"+c.Key+"/{token}", http.StatusNoContent, objects.remove)
	}
	route(post, "/links/{token}/sign", http.StatusOK, api.signURL)
	route(post, "/links/{token}/payments", http.StatusCreated, api.beginPayment)
	api.Control.Methods(get).Path("/links/{token}/payments.csv").HandlerFunc(api.exportPayments)
	route(post, "/resolve", http.StatusOK, api.resolveURL)

	route(get, "/payments", http.StatusOK, api.listPayments, "link", "subscription", "cursor", "limit")
	route(get, "/subscriptions", http.StatusOK, api.listSubscriptions, "customer", "cursor", "limit")
	route(get, "/customers", http.StatusOK, api.servePage("customers", Customers), "cursor", "limit")
	route(get, "/outbox", http.StatusOK, api.servePage("messages", Letters), "cursor", "limit")
}

// accountOf also refuses a query parameter that the route does not take.
func (api *API) accountOf(r *http.Request, query ...string) (*engine.Account, error) {
	if err := rest.KnownQuery(r, append([]string{"account"}, query...)...); err != nil {
		return nil, err
	}
	return api.Engine.Account(cmp.Or(r.URL.Query().Get("account"), model.DefaultAccount))
}
