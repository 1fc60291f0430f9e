package driver

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/wait"
)

// These bound what a long run keeps.
const (
	maxNonces     = 10_000
	maxUnfinished = 200
)

// Audit sums up all the shop's calls to a provider in one run.
type Audit struct {
	Calls int
	// Refusals counts the calls that broke a documented rule, and Refused is the first of them.
	Refusals int
	Refused  *model.Request
	// RefusedOnGuess is the first call that was refused only because of a sandbox choice.
	RefusedOnGuess *model.Request
	// Tolerated is the first call that broke a documented rule and was accepted, and Warning says how.
	Tolerated *model.Request
	Warning   string
	// Nonces counts the calls that had one. SameNonce has the first two that shared one.
	Nonces    int
	SameNonce []model.Request
	// Truncated is set if the sandbox dropped some calls before they were read.
	Truncated bool
}

// RequestLog follows the sandbox's request log, and keeps an Audit of it.
type RequestLog struct {
	following atomic.Bool

	mu     sync.Mutex
	cursor uint64
	audit  Audit
	nonces map[string]model.Request
	// The shop's HTTP client may yet repeat these by itself.
	challenged, dropped []model.Request
	sendsPasswords      bool
}

func (l *RequestLog) begin(ctx context.Context, e *Env) (err error) {
	l.nonces = map[string]model.Request{}
	l.cursor, err = e.LogMark(ctx)
	return err
}

func (l *RequestLog) position() uint64 {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.cursor
}

func (l *RequestLog) isEmpty() bool { return l.snapshot().Calls == 0 }

// FollowLog reads what is new in the request log, unless another caller is doing
// so. Call it as the run goes, because the sandbox keeps only the newest calls.
func (e *Env) FollowLog(ctx context.Context) {
	if e.Log.following.CompareAndSwap(false, true) {
		defer e.Log.following.Store(false)
		_ = e.catchUp(ctx) // Audit reads the same part again, and reports any error
	}
}

func (e *Env) catchUp(ctx context.Context) error {
	from := e.Log.position()
	list, err := e.readLog(ctx, from)
	if err != nil {
		return err
	}
	l := &e.Log
	l.mu.Lock()
	defer l.mu.Unlock()
	l.audit.Truncated = l.audit.Truncated || list.Truncated
	for _, r := range list.Requests {
		// Another caller may have read some of these meanwhile.
		if r.Seq > l.cursor {
			l.cursor = r.Seq
			l.addLocked(r, e.Provider.Nonce(r))
		}
	}
	l.cursor = max(l.cursor, list.Last)
	return nil
}

// Audit sums up the shop's calls so far. A call that was just asked for its
// password is given the time to come again.
func (e *Env) Audit(ctx context.Context) (Audit, error) {
	var end uint64
	_, err := wait.Briefly(ctx, e.Limits.Timeout, func() (bool, error) {
		err := e.catchUp(ctx)
		end = cmp.Or(end, e.Log.position())
		return !e.Log.awaitsPassword(end), err
	})
	audit := e.Log.snapshot()
	for _, r := range e.Log.challengedUpTo(end) {
		audit.add(r)
	}
	return audit, err
}

func (l *RequestLog) snapshot() Audit {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.audit
}

func (l *RequestLog) challengedUpTo(end uint64) []model.Request {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(l.challenged), func(r model.Request) bool { return r.Seq > end })
}

func (l *RequestLog) awaitsPassword(end uint64) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.sendsPasswords && len(l.challenged) > 0 && l.challenged[0].Seq <= end
}

func (l *RequestLog) addLocked(r model.Request, nonce string) {
	l.sendsPasswords = l.sendsPasswords || hasPassword(r)
	challenge := slices.IndexFunc(l.challenged, func(earlier model.Request) bool { return answersChallenge(earlier, r) })
	switch {
	case challenge >= 0:
		l.challenged = slices.Delete(l.challenged, challenge, challenge+1)
	case slices.ContainsFunc(l.dropped, func(earlier model.Request) bool { return isResend(earlier, r) }):
		return
	case wasChallenged(r) && len(l.challenged) < maxUnfinished:
		l.challenged = append(l.challenged, r)
		return
	}
	if wasDropped(r) {
		l.dropped = append(l.dropped[max(0, len(l.dropped)-maxUnfinished):], r)
	}
	l.audit.add(r)
	if nonce == "" {
		return
	}
	l.audit.Nonces++
	if first, used := l.nonces[nonce]; used && l.audit.SameNonce == nil {
		l.audit.SameNonce = []model.Request{first, r}
	}
	if len(l.nonces) == maxNonces {
		clear(l.nonces)
	}
	l.nonces[nonce] = r
}

// add overlooks refusals for an unknown id or a state that has moved on, because
// the scenarios provoke those.
func (a *Audit) add(r model.Request) {
	a.Calls++
	switch {
	case r.Injected || !slices.Contains([]string{model.CauseAuth, model.CauseInvalid, model.CauseRoute}, r.Cause):
	case r.Assumption == "":
		a.Refusals++
		a.Refused = cmp.Or(a.Refused, &r)
	default:
		a.RefusedOnGuess = cmp.Or(a.RefusedOnGuess, &r)
	}
	for _, warning := range r.Warnings {
		if warning.Assumption == "" && a.Tolerated == nil {
			a.Tolerated, a.Warning = &r, warning.Message
		}
	}
}
