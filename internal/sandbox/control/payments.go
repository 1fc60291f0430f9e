package control

import (
	"cmp"
	"encoding/json"
	"net/http"
	"strconv"

	"github.com/gorilla/mux"

	"paysandbox/internal/api/model"
	"paysandbox/internal/api/rest"
	"paysandbox/internal/sim/engine"
)

const defaultPage, largestPage = 100, 1000

func (a *API) listPayments(r *http.Request) (any, error) {
	limit, err := rest.Number(r, "limit", defaultPage, 1, largestPage)
	if err := cmp.Or(err, rest.KnownQuery(r, "account", "provider", "reference", "cursor", "limit")); err != nil {
		return nil, err
	}
	q := r.URL.Query()
	return a.Engine.Payments(engine.PaymentQuery{
		Account: q.Get("account"), Provider: q.Get("provider"), Reference: q.Get("reference"),
		Cursor: q.Get("cursor"), Limit: int(limit),
	})
}

func (a *API) readPayment(r *http.Request) (any, error) {
	return a.Engine.Payment(mux.Vars(r)["id"])
}

func (a *API) act(r *http.Request) (any, error) {
	var params json.RawMessage
	if err := rest.Decode(r, &params); err != nil {
		return nil, err
	}
	return a.Engine.Act(mux.Vars(r)["id"], mux.Vars(r)["action"], params)
}

func (a *API) buildMessage(r *http.Request) (any, error) {
	var spec model.MessageSpec
	if err := rest.Decode(r, &spec); err != nil {
		return nil, err
	}
	return a.Engine.BuildMessage(r.Context(), mux.Vars(r)["id"], spec)
}

func (a *API) discardCallbacks(r *http.Request) (any, error) {
	return nil, a.Engine.DiscardCallbacks(mux.Vars(r)["id"])
}

func (a *API) resend(r *http.Request) (any, error) {
	var body struct {
		Exact bool `json:"exact"`
	}
	if err := rest.Decode(r, &body); err != nil {
		return nil, err
	}
	callback, err := strconv.ParseUint(mux.Vars(r)["callback"], 10, 64)
	if err != nil {
		return nil, model.NotFound("a callback's id is a number, as the payment lists it, not %.100q", mux.Vars(r)["callback"])
	}
	return a.Engine.Resend(r.Context(), mux.Vars(r)["id"], callback, body.Exact)
}
