package control

import (
	"net/http"
	"strconv"

	"github.com/gorilla/mux"

	"paysandbox/internal/api/model"
	"paysandbox/internal/api/rest"
)

// pauseCalls lasts as long as its request, so a caller that is killed leaves no shop waiting.
func (a *API) pauseCalls(w http.ResponseWriter, r *http.Request) {
	payment, err := a.Engine.Payment(mux.Vars(r)["id"])
	if err != nil {
		rest.WriteError(w, err)
		return
	}
	pause, err := a.Gateway.Pause(payment.ID)
	if err != nil {
		rest.WriteError(w, err)
		return
	}
	defer pause.End()
	sendEvents(a.Closing, w, r, pause.Calls)
}

func (a *API) resumeCall(r *http.Request) (any, error) {
	vars := mux.Vars(r)
	id, err := strconv.ParseUint(vars["call"], 10, 64)
	if err != nil {
		return nil, model.Invalid("a paused call's id is a whole number, not %.100q", vars["call"])
	}
	return nil, a.Gateway.Resume(vars["id"], id)
}
