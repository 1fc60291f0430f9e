// Package index lists and finds an account's payments and subscriptions. Every
// entry is an alias of its record, and so is deleted together with the record.
package index

import (
	"math"
	"strconv"

	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/store"
	"paysandbox/simulators/linkpay/internal/settings"
)

// Index is a list of records, newest first.
type Index []string

func Payments() Index                       { return Index{"payments"} }
func ChargesOf(subscription string) Index   { return Index{"charges", subscription} }
func Subscriptions() Index                  { return Index{"subscriptions"} }
func SubscriptionsOf(customer string) Index { return Index{"customer", customer} }

// PaymentsOfLink lists the payments of one of the links that have had a token, counted from 0.
func PaymentsOfLink(token string, generation int) Index {
	if generation > 0 {
		token += "~" + strconv.Itoa(generation)
	}
	return Index{"link", token}
}

// Customers is the indexes of all customers, one after another.
func Customers() Index { return Index{"customer"} }

func (i Index) prefix(tx *engine.Tx) string {
	return store.Prefix("index", tx.Account.Name) + store.Prefix(i...)
}

// Add enters a record.
func (i Index) Add(tx *engine.Tx, p *engine.Payment) { tx.Alias(p, i.prefix(tx)+store.Num(p.Seq)) }

// Next returns the id of the record after a cursor, and that record's cursor. The id is empty at the end.
func (i Index) Next(tx *engine.Tx, cursor string) (id, next string) {
	found := tx.Aliases(settings.Provider, i.prefix(tx), cursor, 1)
	if len(found) == 0 {
		return "", ""
	}
	return found[0].Payment, found[0].Rest
}

// Count is how many records there are.
func (i Index) Count(tx *engine.Tx) int {
	return len(tx.Aliases(settings.Provider, i.prefix(tx), "", math.MaxInt))
}

func holderAlias(tx *engine.Tx, field, value string) string {
	return store.Key("taken", tx.Account.Name, field, store.Digest(value))
}

// Claim makes a record the holder of a value that must be unique, such as an order reference.
func Claim(tx *engine.Tx, p *engine.Payment, field, value string) {
	if value != "" {
		tx.Alias(p, holderAlias(tx, field, value))
	}
}

// Holder returns the record that last claimed a value, or nil.
func Holder(tx *engine.Tx, field, value string) *engine.Payment {
	holder, err := engine.LoadByAlias[struct{}](tx, settings.Provider, holderAlias(tx, field, value))
	if err != nil {
		return nil
	}
	return &holder.Payment
}
