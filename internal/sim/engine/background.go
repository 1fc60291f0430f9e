package engine

import "context"

// AfterCommit runs fn once the transaction has been kept. fn must not block.
func (tx *Tx) AfterCommit(fn func()) { tx.after = append(tx.after, fn) }

// Go runs a provider's background work, which must return when ctx ends. Close
// waits for it. Call it while mounting.
func (e *Engine) Go(work func(ctx context.Context)) {
	e.scheduler.Go(func() { work(e.stopping) })
}
