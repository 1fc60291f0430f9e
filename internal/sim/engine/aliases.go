package engine

import "paysandbox/internal/sim/store"

// PaymentOf finds the id of the payment with an alias, in whichever account.
func (e *Engine) PaymentOf(provider, alias string) (id string, err error) {
	err = e.Store.View(func(tx *store.Tx) error {
		found, ok := tx.Get(aliasKey(provider, alias))
		if !ok {
			return e.unknownPayment(alias)
		}
		id = string(found)
		return nil
	})
	return id, err
}

// Aliased is an alias without its prefix, and the id of its payment.
type Aliased struct{ Rest, Payment string }

// Aliases returns up to limit aliases that start with prefix, highest first. If
// before is not empty, it starts below prefix+before. An alias is deleted with
// its payment, so a provider can use aliases as an index that needs no cleaning.
func (tx *Tx) Aliases(provider, prefix, before string, limit int) (found []Aliased) {
	prefix = aliasKey(provider, prefix)
	for key, id := range tx.store.Descend(prefix, before) {
		found = append(found, Aliased{key[len(prefix):], string(id)})
		if len(found) >= limit {
			break
		}
	}
	return found
}
