package lacent

import (
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/gateway"
	"paysandbox/internal/sim/store"
)

// forgottenPerRequest is how many old nonces one request removes at most. A
// request adds only one, so the removal keeps up and never makes a request slow.
const forgottenPerRequest = 8

// nonces are those that an account has used. Each has a time, in real Unix
// seconds, from which the window is counted.
type nonces struct {
	used  engine.Collection[int64]  // digest → time
	byAge engine.Collection[string] // time/digest → digest
	count engine.Collection[int]
}

const countKey = "all"

func noncesOf(tx *engine.Tx) nonces {
	return nonces{
		engine.History[int64](tx, name, "nonce"),
		engine.History[string](tx, name, "nonce-age"),
		engine.History[int](tx, name, "nonce-count"),
	}
}

func ageKey(at int64, digest string) string { return store.Key(store.Num(uint64(at)), digest) }

// spendNonce runs in the call's transaction, so that of two calls with one
// nonce only one gets through.
func spendNonce(call *gateway.Call, tx *engine.Tx) error {
	if isUnsignedHealthCheck(call) {
		return nil
	}
	signature, _ := readSignature(call.Request) // authenticate has checked it
	if !noncesOf(tx).spend(signature.nonce, signature.seconds(), tx.RealNow.Unix(), settingsOf(tx.Account)) {
		return forbidden(codeNonce,
			"the nonce %.100s has been used; make a new one for each request, and for each retry", signature.nonce)
	}
	return nil
}

func (n nonces) spend(nonce string, timestamp, now int64, config *settings) (fresh bool) {
	digest := store.Digest(nonce)
	windowStart := now - config.windowSeconds()
	count, _ := n.count.Get(countKey)
	if at, known := n.used.Get(digest); known {
		if at >= windowStart {
			return false
		}
		n.forget(at, digest)
		count--
	}
	for range forgottenPerRequest {
		at, oldest, found := n.oldest()
		if !found || at >= windowStart && count < config.MaxNonces {
			break
		}
		n.forget(at, oldest)
		count--
	}
	// A request that is dated ahead stays valid for longer, and so must its nonce.
	at := max(timestamp, now)
	n.used.Put(digest, at)
	n.byAge.Put(ageKey(at, digest), digest)
	n.count.Put(countKey, count+1)
	return true
}

func (n nonces) oldest() (at int64, digest string, found bool) {
	for key, digest := range n.byAge.Ascend("") {
		return int64(store.LastNum(key[:len(key)-len(digest)-1])), digest, true
	}
	return 0, "", false
}

func (n nonces) forget(at int64, digest string) {
	n.used.Delete(digest)
	n.byAge.Delete(ageKey(at, digest))
}
