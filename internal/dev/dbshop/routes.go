package main

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/mail"
	"slices"

	"paysandbox/internal/demo/shop/everypay"
	"paysandbox/internal/demo/shop/flow"
	"paysandbox/internal/demo/shop/lacent"
	"paysandbox/internal/demo/shop/linkpay"
	"paysandbox/internal/demo/shop/orders"
)

const maxBody = 1 << 20

type object = map[string]any

func (s *shop) routes() http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /health", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprintln(w, "OK") })
	mux.HandleFunc("GET /capabilities", s.capabilitiesHook)
	mux.HandleFunc("POST /orders", s.startHook)
	mux.HandleFunc("GET /orders/{order}", s.readHook)
	mux.HandleFunc("GET /order/{order}", s.readHook) // the shopper's page
	if s.polls {
		mux.HandleFunc("POST /orders/{order}/reconcile", s.reconcileHook)
	}
	for _, provider := range providers() {
		mux.Handle("/"+provider+"/callback", s.receive(provider, flow.Callback))
		mux.Handle("/"+provider+"/callback/{order}", s.receive(provider, flow.Callback))
		mux.Handle("/"+provider+"/return/{order}", s.receive(provider, flow.Return))
	}
	return http.MaxBytesHandler(mux, maxBody)
}

func (s *shop) receive(provider string, channel flow.Channel) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		f := s.integration(provider)
		f.Handle = func(ctx context.Context, m flow.Message) error { return s.accept(ctx, message{provider, m}) }
		err := f.Receive(r, channel, r.PathValue("order"))
		if err != nil {
			s.log.Warn("did not take a message", "path", r.URL.Path, "error", err)
		}
		switch {
		case errors.Is(err, flow.ErrNotGenuine):
			writeError(w, http.StatusBadRequest, err)
		case channel == flow.Return:
			// The shopper sees the order even after an error, since the callback will update it.
			http.Redirect(w, r, "/order/"+r.PathValue("order"), http.StatusSeeOther)
		case err != nil:
			writeError(w, http.StatusServiceUnavailable, errors.New("send this again later"))
		default:
			fmt.Fprintln(w, "OK")
		}
	}
}

func (s *shop) capabilitiesHook(w http.ResponseWriter, _ *http.Request) {
	actions := []string{}
	if s.polls {
		actions = append(actions, "reconcile")
	}
	writeJSON(w, http.StatusOK, object{
		"providers": providers(),
		"actions":   actions,
		"notificationUrls": object{
			"lacent":   s.integration(lacent.Name).CallbackURL(),
			"linkpay":  s.integration(linkpay.Name).CallbackURL(),
			"everypay": s.integration(everypay.Name).CallbackURL(),
		},
	})
}

func readDraft(r *http.Request) (orders.Order, error) {
	var draft orders.Order
	if err := json.NewDecoder(r.Body).Decode(&draft); err != nil {
		return draft, err
	}
	if !slices.Contains(providers(), draft.Provider) || draft.Kind != orders.Online || draft.Amount < 1 {
		return draft, fmt.Errorf("an order must be online, have an amount, and use one of %v", providers())
	}
	if _, err := mail.ParseAddress(draft.Customer.Email); draft.Customer.Email != "" && err != nil {
		return draft, err
	}
	draft.Item = "Test order"
	return draft, nil
}

func (s *shop) startHook(w http.ResponseWriter, r *http.Request) {
	draft, err := readDraft(r)
	if err != nil {
		writeError(w, http.StatusBadRequest, err)
		return
	}
	ctx := context.WithoutCancel(r.Context())
	// Nobody can pay before this hook answers, so the order may be stored after the provider has it.
	placed, refusal := s.integration(draft.Provider).Place(ctx, draft)
	o := order{
		ID: placed.ID, Provider: placed.Provider, Reference: placed.Reference, Amount: placed.Amount,
		Email: placed.Customer.Email, Payment: placed.Payment, Status: string(placed.Status),
	}
	const insert = `INSERT INTO orders (id, provider, reference, amount, email, payment, status)
VALUES (?, ?, ?, ?, ?, ?, ?)`
	_, err = s.db.exec(ctx, insert, o.ID, o.Provider, o.Reference, o.Amount, o.Email, o.Payment, o.Status)
	switch {
	case err != nil:
		writeError(w, http.StatusServiceUnavailable, err)
	case refusal != nil:
		writeJSON(w, http.StatusBadGateway, object{"id": o.ID, "error": refusal.Error()})
	default:
		s.placed(o)
		_ = s.sendOrLog(ctx, placedMail(o))
		writeJSON(w, http.StatusCreated, object{"id": o.ID, "amount": o.Amount, "redirectUrl": placed.PayURL})
	}
}

// readHook uses one statement, so that its figures are of one moment.
func (s *shop) readHook(w http.ResponseWriter, r *http.Request) {
	const query = `SELECT status,
	(SELECT COUNT(*) FROM shipments WHERE order_id = orders.id),
	(SELECT COUNT(*) FROM stock_moves WHERE order_id = orders.id)
FROM orders WHERE id = ?`
	var status string
	var shipments, stock int
	// The driver would drop its connection if the caller hung up.
	row := s.db.row(context.WithoutCancel(r.Context()), query, r.PathValue("order"))
	if err := row.Scan(&status, &shipments, &stock); err != nil {
		writeError(w, statusOf(err), err)
		return
	}
	writeJSON(w, http.StatusOK, object{"status": status, "fulfilments": shipments, "effects": object{"stock": stock}})
}

func (s *shop) reconcileHook(w http.ResponseWriter, r *http.Request) {
	ctx := context.WithoutCancel(r.Context())
	o, err := s.db.findOrder(ctx, "id = ?", r.PathValue("order"))
	if err == nil && o.Payment != "" {
		question := flow.Message{Channel: flow.APIResponse, Claim: flow.Facts{Payment: o.Payment, Reference: o.Reference}}
		err = s.handle(ctx, message{o.Provider, question})
	}
	if err != nil {
		writeError(w, statusOf(err), err)
		return
	}
	s.readHook(w, r)
}

func statusOf(err error) int {
	if errors.Is(err, sql.ErrNoRows) {
		return http.StatusNotFound
	}
	return http.StatusServiceUnavailable
}

func writeError(w http.ResponseWriter, status int, err error) {
	writeJSON(w, status, object{"error": err.Error()})
}

func writeJSON(w http.ResponseWriter, status int, body object) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body) // fails only if the caller has gone
}
