package control

import (
	"net/http"
	"strconv"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/api/rest"
	"paysandbox/internal/sim/engine"
	"paysandbox/simulators/linkpay/internal/index"
	"paysandbox/simulators/linkpay/internal/link"
	"paysandbox/simulators/linkpay/internal/outbox"
	"paysandbox/simulators/linkpay/internal/payment"
	"paysandbox/simulators/linkpay/internal/settings"
	"paysandbox/simulators/linkpay/internal/subscription"
)

// List returns the item after a cursor, and that item's own cursor. The item is nil at the end.
type List func(tx *engine.Tx, cursor string) (item any, next string, err error)

// Page returns up to limit items after a cursor, and the cursor of the next page if there is one.
func (api *API) Page(account string, list List, cursor string, limit int) (items []any, next string, err error) {
	items = []any{}
	err = api.Engine.View(account, func(tx *engine.Tx) error {
		for {
			item, after, err := list(tx, cursor)
			if err != nil || item == nil {
				return err
			}
			if len(items) == limit {
				next = cursor
				return nil
			}
			items = append(items, item)
			cursor = after
		}
	})
	return items, next, err
}

// servePage answers with a page of a list, under a key.
func (api *API) servePage(key string, list List) handler {
	return func(r *http.Request, account *engine.Account) (any, error) {
		limit, err := rest.Number(r, "limit", 50, 1, 500)
		if err != nil {
			return nil, err
		}
		items, next, err := api.Page(account.Name, list, r.URL.Query().Get("cursor"), int(limit))
		answer := object{key: items}
		if next != "" {
			answer["next"] = next
		}
		return answer, err
	}
}

// entry is a payment or a subscription without its timeline.
type entry struct {
	model.Payment
	Checkout string         `json:"checkout"`
	Details  map[string]any `json:"details"`
	Actions  []string       `json:"actions"`
}

func newEntry(p *engine.Payment, d engine.Description) entry {
	return entry{p.Payment, d.Checkout, d.Details, append([]string{}, d.Actions...)}
}

// records lists the records of an index, each as show gives it.
func records[T any](in index.Index, show func(*engine.Record[T]) any) List {
	return func(tx *engine.Tx, cursor string) (any, string, error) {
		id, next := in.Next(tx, cursor)
		if id == "" {
			return nil, "", nil
		}
		record, err := engine.Load[T](tx, settings.Provider, id)
		if err != nil {
			return nil, "", err
		}
		return show(record), next, nil
	}
}

// Payments lists the attempts in an index.
func (api *API) Payments(in index.Index) List {
	return records(in, func(a *payment.Attempt) any { return newEntry(&a.Payment, api.Processor.Describe(a)) })
}

// PaymentsOfLink lists the attempts of the link that has a token, or that had it last.
func (api *API) PaymentsOfLink(token string) List {
	return func(tx *engine.Tx, cursor string) (any, string, error) {
		return api.Payments(link.Payments(tx, token))(tx, cursor)
	}
}

// Subscriptions lists those of one customer, or all if the customer's token is empty.
func (api *API) Subscriptions(customer string) List {
	in := index.Subscriptions()
	if customer != "" {
		in = index.SubscriptionsOf(customer)
	}
	return records(in, func(s *subscription.Subscription) any {
		return newEntry(&s.Payment, subscription.Describe(api.Processor, s))
	})
}

// Customers is a List that shows each customer as their newest subscription has them.
func Customers(tx *engine.Tx, cursor string) (any, string, error) {
	customer, next, err := records(index.Customers(), func(s *subscription.Subscription) any {
		order := s.Data.Order
		return object{
			"token": s.Data.Customer, "name": order.Value(settings.FieldName),
			"email": order.Value(settings.FieldEmail), "language": order.Language,
		}
	})(tx, cursor)
	// The index's cursor is TOKEN/NUMBER. The token alone skips the customer's older subscriptions.
	token, _, _ := strings.Cut(next, "/")
	return customer, token, err
}

// Letters is the List of the outbox.
func Letters(tx *engine.Tx, cursor string) (any, string, error) {
	box := outbox.Of(tx)
	id := box.LastID()
	if cursor != "" {
		previous, err := strconv.ParseUint(cursor, 10, 64)
		if err != nil {
			return nil, "", model.Invalid("cursor must be the next of an earlier page, not %.100q", cursor)
		}
		id = previous - 1
	}
	if letter, ok := box.Get(id); ok {
		return letter, strconv.FormatUint(id, 10), nil
	}
	return nil, "", nil
}

func (api *API) listPayments(r *http.Request, account *engine.Account) (any, error) {
	list := api.Payments(index.Payments())
	linkToken, subscriptionID := r.URL.Query().Get("link"), r.URL.Query().Get("subscription")
	switch {
	case linkToken != "" && subscriptionID != "":
		return nil, model.Invalid("give a link or a subscription, not both")
	case linkToken != "":
		list = api.PaymentsOfLink(linkToken)
	case subscriptionID != "":
		list = api.Payments(index.ChargesOf(subscriptionID))
	}
	return api.servePage("payments", list)(r, account)
}

func (api *API) listSubscriptions(r *http.Request, account *engine.Account) (any, error) {
	return api.servePage("subscriptions", api.Subscriptions(r.URL.Query().Get("customer")))(r, account)
}
