package wait

import (
	"context"
	"time"
)

const cleanupTime = 10 * time.Second

// CleanupContext gives a context for work that an interrupt must not cut off. It
// has no deadline until ctx ends, so that a busy sandbox does not spoil a verdict.
func CleanupContext(ctx context.Context) (context.Context, context.CancelFunc) {
	lasting, cancel := context.WithCancel(context.WithoutCancel(ctx))
	stop := context.AfterFunc(ctx, func() {
		_ = Pause(lasting, cleanupTime)
		cancel()
	})
	return lasting, func() {
		stop()
		cancel()
	}
}
