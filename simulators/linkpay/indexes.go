package linkpay

import (
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/store"
)

// Every index is made of aliases, which go when their payment is dropped.
const (
	indexPayments      = "payments"
	indexSubscriptions = "subscriptions"
	indexLink          = "link"     // by token: its payments
	indexCharges       = "charges"  // by subscription
	indexCustomer      = "customer" // by token: their subscriptions
)

func pageAlias(pair string) string { return "page/" + pair }

// takenAlias leads to what has last succeeded with a value of a unique field.
func takenAlias(tx *engine.Tx, field, value string) string {
	return store.Key("taken", tx.Account.Name, field, store.Digest(value))
}

func indexPrefix(tx *engine.Tx, index ...string) string {
	return store.Prefix("index", tx.Account.Name) + store.Prefix(index...)
}

func enter(tx *engine.Tx, p *engine.Payment, index ...string) {
	tx.Alias(p, indexPrefix(tx, index...)+store.Num(p.Seq))
}

// uses counts each link's successful payments, or sign-ups, by its token.
func uses(tx *engine.Tx) engine.Collection[int] { return engine.History[int](tx, name, "uses") }
