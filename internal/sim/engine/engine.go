// Package engine is what the simulators share: accounts, payments and their
// timelines, the clock and its jobs, rules, and the delivery of callbacks. It
// knows no provider.
package engine

import (
	"bytes"
	"context"
	"log/slog"
	"net/http"
	"sync"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/delivery"
	"paysandbox/internal/sim/ids"
	"paysandbox/internal/sim/store"
)

// Config is what an Engine is made of. Seed and MaxPayments are optional.
type Config struct {
	Store     store.Store
	Providers []Provider
	Transport *http.Transport // for callbacks; its dialer guards mail too
	Logger    *slog.Logger
	Now       func() time.Time // real time
	Seed      uint64           // fixes ids, unless it is 0
	// MaxPayments is how many payments are kept, or 0 for all. It needs a store
	// that starts empty.
	MaxPayments int
}

// Engine runs the transactions of one sandbox, and the work that follows them.
type Engine struct {
	Config
	providers map[string]Provider
	infos     []Info
	// Nonces have a stream of their own, so that the timing of callbacks
	// cannot change a seeded sandbox's ids.
	ids, nonces *ids.Source

	accounts   directory
	feed       feed
	pool       *delivery.Pool[string]
	alarm      alarm
	clockLocks sync.Map // account name → *clockLock
	drops      drops
	encoding   bytes.Buffer // for Tx.encodeData; a store has one writer at a time

	maxAdvanceJobs int // a field, so that a test can lower it

	stopping   context.Context // ends when no new work should start
	stop       context.CancelFunc
	sending    context.Context // ends when callbacks in flight should be given up
	abort      context.CancelFunc
	background sync.WaitGroup // the scheduler, and what Go has started
}

// New loads an engine from the store, which gets the default account if it is
// empty. No stored job runs, and no stored callback is sent, before Start.
func New(config Config) (*Engine, error) {
	e := &Engine{Config: config, providers: map[string]Provider{}, maxAdvanceJobs: maxAdvanceJobs}
	e.alarm.ring = make(chan struct{}, 1)
	for _, p := range config.Providers {
		info := p.Info()
		e.providers[info.Name] = p
		e.infos = append(e.infos, info)
	}
	err := e.Store.Update(func(tx *store.Tx) error {
		// A seeded sandbox must not repeat the ids that its store already has.
		start := store.Num(tx.Next("starts"))
		e.ids, e.nonces = ids.New(e.Seed, "ids/"+start), ids.New(e.Seed, "nonces/"+start)
		return nil
	})
	if err == nil {
		err = e.loadAccounts()
	}
	if err != nil {
		return nil, err
	}
	e.stopping, e.stop = context.WithCancel(context.Background())
	e.sending, e.abort = context.WithCancel(context.Background())
	e.pool = delivery.NewPool(e.deliver, e.backlog)
	return e, nil
}

// Start runs the scheduler, and takes up what an earlier process left undone.
// Call it once the accounts are configured, since callbacks are signed with
// their secrets.
func (e *Engine) Start() error {
	e.background.Go(e.runScheduler)
	for _, a := range e.Accounts() {
		if err := e.resume(a.Name); err != nil {
			return err
		}
	}
	return nil
}

// Close stops the scheduler, and gives callbacks in flight until ctx ends.
// Those that it cuts off stay queued. The store stays open.
func (e *Engine) Close(ctx context.Context) {
	e.stop()
	defer e.abort()
	defer context.AfterFunc(ctx, e.abort)()
	e.background.Wait()
	e.pool.Close()
}

// Infos describes the providers, in the order that they were given.
func (e *Engine) Infos() []Info { return e.infos }

// Info describes one provider.
func (e *Engine) Info(provider string) (Info, error) {
	var names []string
	for _, info := range e.infos {
		if info.Name == provider {
			return info, nil
		}
		names = append(names, info.Name)
	}
	return Info{}, model.Invalid("there is no provider %q: use %s", provider, model.OneOf(names))
}

// Go runs a provider's background work, which must return when ctx ends. Close
// waits for it. Call it while mounting.
func (e *Engine) Go(work func(ctx context.Context)) {
	e.background.Go(func() { work(e.stopping) })
}

// AfterCommit runs fn once the transaction has been committed. fn must not block.
func (tx *Tx) AfterCommit(fn func()) { tx.after = append(tx.after, fn) }

// Nonce returns 32 fresh hex digits.
func (e *Engine) Nonce() string { return e.nonces.Text(32, ids.Hex) }
