package engine

import "paysandbox/internal/sim/store"

// PaymentOf finds the id of the payment with an alias, in whichever account.
func (e *Engine) PaymentOf(provider, alias string) (id string, err error) {
	err = e.Store.View(func(tx *store.Tx) error {
		found, ok := tx.Get(aliasKey(provider, alias))
		if id = string(found); !ok {
			return e.unknownPayment(alias)
		}
		return nil
	})
	return id, err
}

// Aliased is an alias without its prefix, and the id of its payment.
type Aliased struct{ Rest, Payment string }

// Aliases returns up to limit aliases that start with prefix, highest first,
// and below prefix+before unless before is empty. An alias goes when its payment
// does, so aliases make an index that needs no clearing up.
func (tx *Tx) Aliases(provider, prefix, before string, limit int) (found []Aliased) {
	prefix = aliasKey(provider, prefix)
	for key, id := range tx.store.Descend(prefix, before) {
		if found = append(found, Aliased{key[len(prefix):], string(id)}); len(found) >= limit {
			break
		}
	}
	return found
}
