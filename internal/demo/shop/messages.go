package shop

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"

	"github.com/gorilla/mux"

	"paysandbox/internal/demo/shop/everypay"
	"paysandbox/internal/demo/shop/flow"
	"paysandbox/internal/demo/shop/inbank"
	"paysandbox/internal/demo/shop/lacent"
	"paysandbox/internal/demo/shop/linkpay"
)

// routeMessages mounts what the providers call. No cookie and no CSRF token
// comes with these requests, so only a signature or a status query proves them.
func (s *Shop) routeMessages(r *mux.Router) {
	if s.uses(inbank.Name) {
		r.Handle("/inbank/callback/{order}", s.callback(inbank.Name)).Methods(http.MethodPost)
		r.Handle("/inbank/return/{order}", s.shopperReturn(inbank.Name)).Methods(http.MethodGet, http.MethodPost)
	}
	if s.uses(lacent.Name) {
		r.Handle("/lacent/callback", s.callback(lacent.Name)).Methods(http.MethodPost)
		r.Handle("/lacent/return/{order}", s.shopperReturn(lacent.Name)).Methods(http.MethodGet)
	}
	if s.uses(everypay.Name) {
		r.Handle("/everypay/callback", s.callback(everypay.Name)).Methods(http.MethodGet, http.MethodPost)
		r.Handle("/everypay/return/{order}", s.shopperReturn(everypay.Name)).Methods(http.MethodGet)
	}
	if s.uses(linkpay.Name) {
		r.Handle("/linkpay/callback", s.callback(linkpay.Name)).Methods(http.MethodGet, http.MethodPost)
		r.Handle("/linkpay/subscription", s.callback(linkpay.Name)).Methods(http.MethodGet, http.MethodPost)
	}
}

func (s *Shop) callback(provider string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if status, err := s.receive(r, provider, flow.Callback); err != nil {
			http.Error(w, err.Error(), status)
			return
		}
		fmt.Fprintln(w, "OK")
	}
}

// shopperReturn shows the order even if the status query failed. The callback
// will update the order later, and the page reloads when it does.
func (s *Shop) shopperReturn(provider string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		status, err := s.receive(r, provider, flow.Return)
		if err != nil && status != http.StatusServiceUnavailable {
			s.showProblem(w, r, status, err)
			return
		}
		showOrder(w, r, mux.Vars(r)["order"])
	}
}

// receive returns no error for a message that should be acknowledged.
func (s *Shop) receive(r *http.Request, provider string, channel flow.Channel) (status int, err error) {
	err = s.flow(provider).Receive(r, channel, mux.Vars(r)["order"])
	err = cmp.Or(s.orders.Saved(), err)
	log := s.config.Logger.With("provider", provider, "channel", string(channel))
	switch {
	case err == nil:
		log.Debug("took a message")
		return http.StatusOK, nil
	case errors.Is(err, flow.ErrIgnored):
		log.Info("ignored a message", "reason", err)
		return http.StatusOK, nil
	}
	log.Warn("refused a message", "error", err)
	if errors.Is(err, flow.ErrNotGenuine) {
		return http.StatusBadRequest, err
	}
	return statusOf(err, http.StatusServiceUnavailable), err
}

func statusOf(err error, otherwise int) int {
	if refusal, ok := errors.AsType[flow.Refusal](err); ok {
		return refusal.Status
	}
	return otherwise
}
