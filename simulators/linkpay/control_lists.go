package linkpay

import (
	"net/http"
	"strconv"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/api/rest"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/store"
)

// entry is a payment or a subscription in a list: all but its timeline.
type entry struct {
	model.Payment
	Checkout string         `json:"checkout"`
	Details  map[string]any `json:"details"`
	Actions  []string       `json:"actions"`
}

func newEntry(p *engine.Payment, d engine.Description) entry {
	return entry{p.Payment, d.Checkout, d.Details, append([]string{}, d.Actions...)}
}

// listPage answers with one page of a list. next gives the item after a cursor,
// and its own cursor, or nil at the end.
func (p *provider) listPage(r *http.Request, account *engine.Account, key string, next func(*engine.Tx, string) (any, string, error)) (any, error) {
	limit, err := rest.Number(r, "limit", 50, 1, 500)
	if err != nil {
		return nil, err
	}
	items, answer := []any{}, object{}
	err = p.engine.View(account.Name, func(tx *engine.Tx) error {
		for cursor := r.URL.Query().Get("cursor"); ; {
			item, after, err := next(tx, cursor)
			if err != nil || item == nil {
				return err
			}
			if uint64(len(items)) == limit {
				answer["next"] = cursor
				return nil
			}
			items, cursor = append(items, item), after
		}
	})
	answer[key] = items
	return answer, err
}

// before returns the entry of an index that stands before a cursor.
func before(tx *engine.Tx, cursor string, index ...string) (engine.Aliased, bool) {
	if found := tx.Aliases(name, indexPrefix(tx, index...), cursor, 1); len(found) > 0 {
		return found[0], true
	}
	return engine.Aliased{}, false
}

func (p *provider) listPayments(r *http.Request, account *engine.Account) (any, error) {
	index := []string{indexPayments}
	switch link, subscription := r.URL.Query().Get("link"), r.URL.Query().Get("subscription"); {
	case link != "" && subscription != "":
		return nil, model.Invalid("give a link or a subscription, not both")
	case link != "":
		index = []string{indexLink, link}
	case subscription != "":
		index = []string{indexCharges, subscription}
	}
	return p.listPage(r, account, "payments", func(tx *engine.Tx, cursor string) (any, string, error) {
		found, ok := before(tx, cursor, index...)
		if !ok {
			return nil, "", nil
		}
		a, err := loadAttempt(tx, found.Payment)
		if err != nil {
			return nil, "", err
		}
		return newEntry(&a.Payment, describeAttempt(a)), found.Rest, nil
	})
}

// subscriptionBefore is nil at the end of an index.
func subscriptionBefore(tx *engine.Tx, cursor string, index ...string) (s *subscription, rest string, err error) {
	found, ok := before(tx, cursor, index...)
	if ok {
		s, err = loadSubscription(tx, found.Payment)
	}
	return s, found.Rest, err
}

func (p *provider) listSubscriptions(r *http.Request, account *engine.Account) (any, error) {
	index := []string{indexSubscriptions}
	if customer := r.URL.Query().Get("customer"); customer != "" {
		index = []string{indexCustomer, customer}
	}
	return p.listPage(r, account, "subscriptions", func(tx *engine.Tx, cursor string) (any, string, error) {
		s, after, err := subscriptionBefore(tx, cursor, index...)
		if s == nil {
			return nil, "", err
		}
		return newEntry(&s.Payment, describeSubscription(s)), after, nil
	})
}

// listCustomers shows each as their newest subscription has them. A token as
// the cursor skips their older ones.
func (p *provider) listCustomers(r *http.Request, account *engine.Account) (any, error) {
	return p.listPage(r, account, "customers", func(tx *engine.Tx, cursor string) (any, string, error) {
		s, after, err := subscriptionBefore(tx, cursor, indexCustomer)
		if s == nil {
			return nil, "", err
		}
		o := &s.Data.Order
		token, _, _ := strings.Cut(after, "/")
		return object{"token": token, "name": o.value(fieldName), "email": o.value(fieldEmail), "language": o.Language}, token, nil
	})
}

func (p *provider) listMail(r *http.Request, account *engine.Account) (any, error) {
	return p.listPage(r, account, "messages", func(tx *engine.Tx, cursor string) (any, string, error) {
		box := outboxOf(tx)
		id := box.last() + 1
		if cursor != "" {
			var err error
			if id, err = strconv.ParseUint(cursor, 10, 64); err != nil {
				return nil, "", model.Invalid("cursor must be the next of an earlier page, not %.100q", cursor)
			}
		}
		if l, ok := box.letters.Get(store.Num(id - 1)); ok {
			return l, strconv.FormatUint(l.ID, 10), nil
		}
		return nil, "", nil
	})
}
