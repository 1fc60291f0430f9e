package engine

import (
	"strconv"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/store"
)

const (
	// searchBatch is how many payments one transaction looks at, so that a
	// search never keeps a writer waiting.
	searchBatch = 250
	// searchDepth is how many payments one search looks at before it returns a cursor.
	searchDepth = 50_000
)

// Search narrows a PaymentQuery. Empty fields select all.
type Search struct {
	// Text is an amount, a long part of an id, or words from the reference and from
	// what the provider's Info names. Case does not matter.
	Text  string
	State string
}

// Search returns one page of the payments that match, newest first. A page that
// is not full may have a Next too, if there was too much to look through.
func (e *Engine) Search(q PaymentQuery, search Search) (model.PaymentList, error) {
	if search == (Search{}) {
		return e.Payments(q)
	}
	list := model.PaymentList{Payments: []model.Payment{}}
	prefixes, err := e.indexesFor(q)
	if err != nil {
		return list, err
	}
	before, err := cursorKey(q.Cursor)
	matches, more := e.matcher(search).matches, true
	for seen := 0; err == nil && more && seen < searchDepth; seen += searchBatch {
		err = e.Store.View(func(tx *store.Tx) error {
			batch := newest(tx, prefixes, before, searchBatch)
			for _, seq := range batch {
				var p Payment
				if data, ok := loadRecord(tx, recordKey(seq), &p); ok && matches(&p, data) {
					if len(list.Payments) == q.Limit {
						more = false
						return nil
					}
					list.Payments = append(list.Payments, p.Payment)
				}
				list.Next = strconv.FormatUint(seq, 10)
			}
			more = len(batch) == searchBatch
			if more {
				before = store.Num(batch[searchBatch-1])
			} else {
				list.Next = ""
			}
			return nil
		})
	}
	return list, err
}
