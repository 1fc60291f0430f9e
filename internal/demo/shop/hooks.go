package shop

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"net/http"

	"github.com/gorilla/mux"

	"paysandbox/internal/demo/shop/everypay"
	"paysandbox/internal/demo/shop/lacent"
	"paysandbox/internal/demo/shop/linkpay"
	"paysandbox/internal/demo/shop/orders"
)

// routeHooks mounts the standard hooks. There is none for approve: the shop
// approves by itself.
func (s *Shop) routeHooks(r *mux.Router) {
	r.HandleFunc("/capabilities", s.capabilitiesHook).Methods(http.MethodGet)
	create := s.createHook
	if s.config.Style == styleFlakyStart {
		create = failNowAndThen(create)
	}
	r.HandleFunc("/orders", create).Methods(http.MethodPost)
	readOnly := func(*http.Request, orders.Order) error { return nil }
	r.Handle("/orders/{order}", s.orderHook(readOnly)).Methods(http.MethodGet)
	r.Handle("/orders/{order}/refund", s.orderHook(s.refundHook)).Methods(http.MethodPost)
	r.Handle("/orders/{order}/reconcile", s.orderHook(s.reconcileHook)).Methods(http.MethodPost)
	r.Handle("/orders/{order}/{action:capture|void}", s.orderHook(s.captureOrVoid)).Methods(http.MethodPost)
}

func (s *Shop) capabilitiesHook(w http.ResponseWriter, _ *http.Request) {
	actions := []string{"reconcile"}
	if s.uses(lacent.Name) || s.uses(everypay.Name) {
		actions = append(actions, "refund")
	}
	if s.uses(everypay.Name) && s.config.Style == styleCaptures {
		actions = append(actions, "capture", "void")
	}
	if s.uses(lacent.Name) {
		actions = append(actions, "barcode")
	}
	if s.uses(linkpay.Name) {
		actions = append(actions, "subscription")
	}
	writeJSON(w, http.StatusOK, map[string]any{
		"providers":        s.config.Providers,
		"actions":          actions,
		"approval":         "api",
		"notificationUrls": s.NotificationURLs(),
	})
}

type created struct {
	ID          string `json:"id,omitempty"`
	RedirectURL string `json:"redirectUrl,omitempty"`
	Amount      int64  `json:"amount,omitempty"`
	Error       string `json:"error,omitempty"`
}

func (s *Shop) createHook(w http.ResponseWriter, r *http.Request) {
	var request struct {
		Provider, Reference, Currency, Barcode string
		Kind                                   orders.Kind
		Amount                                 int64
		Customer                               orders.Customer
	}
	if err := readJSON(r, &request); err != nil {
		writeError(w, err)
		return
	}
	if request.Currency != "" && request.Currency != "EUR" {
		writeError(w, badRequest(fmt.Errorf("the currency must be EUR, got %q", request.Currency)))
		return
	}
	if s.config.Style == styleFixedPrice {
		request.Amount = fixedPrice
	}
	o, err := s.sell(w, r, orders.Order{
		Provider: request.Provider, Kind: request.Kind, Reference: request.Reference, Item: "Test order",
		Amount: request.Amount, Customer: request.Customer, Barcode: request.Barcode,
	})
	if err != nil {
		writeJSON(w, statusOf(err, http.StatusBadGateway), created{ID: o.ID, Error: err.Error()})
		return
	}
	answer := created{ID: o.ID, RedirectURL: o.PayURL}
	// The total is optional, so only some styles report it.
	if s.config.Style == styleFixedPrice || s.config.Style == styleEstonian {
		answer.Amount = o.Amount
	}
	writeJSON(w, http.StatusCreated, answer)
}

// orderHook acts on an order, and answers with the order as it then stands.
func (s *Shop) orderHook(act func(*http.Request, orders.Order) error) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		o, err := s.orderIn(r)
		if err == nil {
			err = act(r, o)
		}
		if err := cmp.Or(err, s.orders.Saved()); err != nil {
			writeError(w, err)
			return
		}
		o, _ = s.orders.Get(o.ID)
		writeJSON(w, http.StatusOK, map[string]any{
			"id":          o.ID,
			"reference":   o.Reference,
			"version":     o.Version,
			"status":      o.Status,
			"fulfilments": len(o.Parcels),
			"refunded":    o.Refunded,
			"access":      o.Access(),
		})
	}
}

func (s *Shop) refundHook(r *http.Request, o orders.Order) error {
	var request struct{ Amount int64 }
	if err := readJSON(r, &request); err != nil {
		return err
	}
	return s.refund(r.Context(), o, request.Amount)
}

func (s *Shop) reconcileHook(r *http.Request, o orders.Order) error {
	return s.reconcile(r.Context(), o)
}

func readJSON(r *http.Request, v any) error {
	body, err := io.ReadAll(r.Body)
	if err == nil {
		err = json.Unmarshal(body, v)
	}
	if err != nil {
		return badRequest(fmt.Errorf("the body must be a JSON object, with amounts in whole cents: %w", err))
	}
	return nil
}

func writeError(w http.ResponseWriter, err error) {
	writeJSON(w, statusOf(err, http.StatusBadGateway), map[string]string{"error": err.Error()})
}

func writeJSON(w http.ResponseWriter, status int, v any) {
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("Cache-Control", "no-store")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(v) // fails only if the caller has gone
}
