// Package nonces remembers the nonces that an account's requests have used.
package nonces

import (
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/store"
)

// forgottenPerRequest is how many old nonces one request removes at most. A
// request adds only one, so the removal keeps up and never makes a request slow.
const forgottenPerRequest = 8

const countKey = "all"

// Used is the nonces that an account has used with one provider. Each has a
// time, in real Unix seconds, from which the window is counted.
type Used struct {
	window int64 // seconds
	limit  int

	times engine.Collection[int64]  // digest → time
	byAge engine.Collection[string] // time/digest → digest
	count engine.Collection[int]
}

// Of remembers each nonce for a window of seconds, and at most limit of them.
func Of(tx *engine.Tx, provider string, window int64, limit int) Used {
	return Used{
		window: window, limit: limit,
		times: engine.History[int64](tx, provider, "nonce"),
		byAge: engine.History[string](tx, provider, "nonce-age"),
		count: engine.History[int](tx, provider, "nonce-count"),
	}
}

// Spend records the nonce of a request with a timestamp, and reports whether it was fresh.
func (u Used) Spend(nonce string, timestamp, now int64) (fresh bool) {
	digest := store.Digest(nonce)
	windowStart := now - u.window
	count, _ := u.count.Get(countKey)
	if at, known := u.times.Get(digest); known {
		if at >= windowStart {
			return false
		}
		u.forget(at, digest)
		count--
	}
	for range forgottenPerRequest {
		at, oldest, found := u.oldest()
		if !found || at >= windowStart && count < u.limit {
			break
		}
		u.forget(at, oldest)
		count--
	}
	// A request that is dated ahead stays valid for longer, and so must its nonce.
	at := max(timestamp, now)
	u.times.Put(digest, at)
	u.byAge.Put(ageKey(at, digest), digest)
	u.count.Put(countKey, count+1)
	return true
}

func ageKey(at int64, digest string) string { return store.Key(store.Num(uint64(at)), digest) }

func (u Used) oldest() (at int64, digest string, found bool) {
	for key, digest := range u.byAge.Ascend("") {
		return int64(store.LastNum(key[:len(key)-len(digest)-1])), digest, true
	}
	return 0, "", false
}

func (u Used) forget(at int64, digest string) {
	u.times.Delete(digest)
	u.byAge.Delete(ageKey(at, digest))
}
