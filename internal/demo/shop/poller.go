package shop

import (
	"context"
	"sync"
	"time"

	"paysandbox/internal/demo/shop/orders"
)

const (
	pollInterval = 500 * time.Millisecond
	polledOrders = 200 // only the newest, since abandoned orders pile up
)

// poller runs a job again and again, with a pause after each round.
type poller struct {
	stop   context.CancelFunc
	worker sync.WaitGroup
}

func startPoller(job func(context.Context)) *poller {
	ctx, stop := context.WithCancel(context.Background())
	p := &poller{stop: stop}
	p.worker.Go(func() {
		for {
			select {
			case <-ctx.Done():
				return
			case <-time.After(pollInterval):
				job(ctx)
			}
		}
	})
	return p
}

func (p *poller) close() {
	p.stop()
	p.worker.Wait()
}

// reconcilePending only logs a failed query, because the next round tries again.
func (s *Shop) reconcilePending(ctx context.Context) {
	for _, o := range s.orders.Recent(polledOrders) {
		if o.Status != orders.Pending {
			continue
		}
		if err := s.reconcile(ctx, o); err != nil && ctx.Err() == nil {
			s.config.Logger.Warn("could not poll a payment", "provider", o.Provider, "order", o.ID, "error", err)
		}
	}
}
