package engine

import (
	"time"

	"paysandbox/internal/sim/store"
)

// These keys are the layout of the store. A change to one is a new format
// version. What belongs to a payment is keyed by its sequence number, so that
// new records are written next to each other.

const (
	accountPrefix  = "account/" // name → model.Account
	recordPrefix   = "payment/" // seq → Record, over all accounts
	outboxRoot     = "outbox/"
	releasedPrefix = "released/" // seq → nothing; see capacity.go
)

// Sequences.
const (
	openedSequence  = "payments"
	deletedSequence = "deleted" // how many payments
	sweptSequence   = "swept"   // see capacity.go
)

func accountKey(name string) string  { return accountPrefix + name }
func clockKey(account string) string { return "clock/" + account } // → offset
func recordKey(seq uint64) string    { return recordPrefix + store.Num(seq) }
func idKey(id string) string         { return "id/" + id } // → the record's key

// Indexes whose values are payment ids.
func listPrefix(account, provider string) string { return store.Prefix("list", account, provider) }
func aliasKey(provider, alias string) string     { return store.Key("alias", provider, alias) }

func referencePrefix(account, provider, reference string) string {
	return store.Prefix("reference", account, provider, store.Digest(reference))
}

// A payment's parts share a prefix, so that one range holds them all.
func partPrefix(p *Payment) string       { return "part/" + store.Num(p.Seq) + "/" }
func eventPrefix(p *Payment) string      { return partPrefix(p) + "event/" }
func callbackPrefix(p *Payment) string   { return partPrefix(p) + "callback/" }
func jobPointerPrefix(p *Payment) string { return partPrefix(p) + "job/" }

// The outbox has a key for each undelivered callback, whose value is the
// payment's id.
func outboxPrefix(account string) string { return outboxRoot + account + "/" }
func queuePrefix(p *Payment) string      { return outboxPrefix(p.Account) + store.Num(p.Seq) + "/" }

// A job is stored in its account's schedule, or in the parked list while it is
// held. A key under its payment points to wherever it is.
func schedulePrefix(account string) string { return store.Prefix("schedule", account) }
func parkedPrefix(account string) string   { return store.Prefix("parked", account) }

func scheduleKey(p *Payment, kind string, due time.Time) string {
	micros := uint64(max(due.UnixMicro(), 0))
	return schedulePrefix(p.Account) + store.Key(store.Num(micros), store.Num(p.Seq), kind)
}

// A rule is stored under its scope: an account, a payment or a reference. A
// second key finds it by its id.
func rulesPrefix(account string) string { return store.Prefix("rule", account) }
func rulePointerKey(id string) string   { return store.Key("ruleid", id) }

func accountScope(account string) string { return rulesPrefix(account) + "all/" }
func paymentScope(p *Payment) string     { return rulesPrefix(p.Account) + "p" + store.Num(p.Seq) + "/" }

func referenceScopes(account string) string { return rulesPrefix(account) + "r" }

func referenceScope(account, reference string) string {
	return referenceScopes(account) + store.Digest(reference) + "/"
}

// A provider's own records.
func historyPrefix(account string) string { return store.Prefix("history", account) }
