package engine

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/store"
)

// PaymentQuery selects payments. Empty fields select all.
type PaymentQuery struct {
	Account, Provider, Reference string
	Cursor                       string
	Limit                        int // above 0
}

// Payments returns one page of payments, newest first.
func (e *Engine) Payments(q PaymentQuery) (model.PaymentList, error) {
	list := model.PaymentList{Payments: []model.Payment{}}
	prefixes, err := e.indexesFor(q)
	if err != nil {
		return list, err
	}
	before, err := cursorKey(q.Cursor)
	if err != nil {
		return list, err
	}
	err = e.Store.View(func(tx *store.Tx) error {
		found := newest(tx, prefixes, before, q.Limit+1)
		if len(found) > q.Limit {
			found = found[:q.Limit]
			list.Next = strconv.FormatUint(found[q.Limit-1], 10)
		}
		for _, seq := range found {
			var p Payment
			if _, ok := loadRecord(tx, recordKey(seq), &p); ok {
				list.Payments = append(list.Payments, p.Payment)
			}
		}
		return nil
	})
	return list, err
}

func cursorKey(cursor string) (string, error) {
	if cursor == "" {
		return "", nil
	}
	seq, err := strconv.ParseUint(cursor, 10, 64)
	if err != nil {
		return "", model.Invalid("cursor must be the next of an earlier page, not %.100q", cursor)
	}
	return store.Num(seq), nil
}

func (e *Engine) indexesFor(q PaymentQuery) ([]string, error) {
	if q.Account == "" && q.Provider == "" && q.Reference == "" {
		return []string{recordPrefix}, nil
	}
	accounts, err := e.accountsNamed(q.Account)
	if err != nil {
		return nil, err
	}
	infos := e.infos
	if q.Provider != "" {
		info, err := e.Info(q.Provider)
		if err != nil {
			return nil, err
		}
		infos = []Info{info}
	}
	var prefixes []string
	for _, a := range accounts {
		for _, info := range infos {
			if q.Reference != "" {
				prefixes = append(prefixes, referencePrefix(a.Name, info.Name, q.Reference))
			} else {
				prefixes = append(prefixes, listPrefix(a.Name, info.Name))
			}
		}
	}
	return prefixes, nil
}

// newest merges the highest n sequence numbers of several indexes.
func newest(tx *store.Tx, prefixes []string, before string, n int) (found []uint64) {
	for _, prefix := range prefixes {
		limit := len(found) + n
		for key := range tx.Descend(prefix, before) {
			found = append(found, store.LastNum(key))
			if len(found) == limit {
				break
			}
		}
		slices.SortFunc(found, func(a, b uint64) int { return cmp.Compare(b, a) })
		found = found[:min(n, len(found))]
	}
	return found
}

// Payment returns all that is known about a payment.
func (e *Engine) Payment(id string) (detail model.PaymentDetail, err error) {
	err = e.ViewPayment(id, func(tx *Tx, p *Payment) error {
		detail, err = tx.detail(p)
		return err
	})
	return detail, err
}

func (tx *Tx) detail(p *Payment) (model.PaymentDetail, error) {
	d, err := tx.describe(p)
	return model.PaymentDetail{
		Payment: p.Payment, Checkout: d.Checkout, Details: d.Details, Actions: append([]string{}, d.Actions...),
		Callbacks: tx.callbacks(p), Timeline: tx.timeline(p),
	}, err
}

// Await returns a payment once done is true of it, or as it stands when ctx ends.
func (e *Engine) Await(ctx context.Context, id string, done func(model.PaymentDetail) bool) (model.PaymentDetail, error) {
	relevant := func(c model.Change) bool { return c.Payment == id || c.Kind == model.ChangeReset }
	changes, cancel := e.Subscribe(1, relevant)
	defer cancel()
	for {
		detail, err := e.Payment(id)
		if err != nil || done(detail) {
			return detail, err
		}
		select {
		case <-changes:
		case <-ctx.Done():
			return detail, ctx.Err()
		}
	}
}
