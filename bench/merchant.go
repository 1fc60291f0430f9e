package main

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"paysandbox/internal/test/traffic"
)

// merchant is a shop with a sandbox of its own. It counts its callbacks.
type merchant struct {
	*traffic.Shop
	sandbox   *process
	server    *httptest.Server
	callbacks atomic.Int64
	orders    atomic.Int64
}

func startMerchant(ctx context.Context, c contender) (m *merchant, err error) {
	m = &merchant{}
	m.sandbox, err = c.start(ctx)
	if err != nil {
		return nil, err
	}
	m.server = httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		_, _ = io.Copy(io.Discard, r.Body)
		m.callbacks.Add(1)
	}))
	m.Shop = traffic.NewShop(m.sandbox.url, m.server.URL)
	if err := m.Register(ctx); err != nil {
		m.stop()
		return nil, err
	}
	return m, nil
}

func (m *merchant) stop() {
	m.sandbox.stop()
	m.server.Close()
}

// order runs pay n times, and returns the payments per second. The clock stops
// when callbacksEach callbacks have arrived for each payment.
func (m *merchant) order(ctx context.Context, n, callbacksEach int, pay func(context.Context, string) (string, error)) (float64, error) {
	began, expected := time.Now(), m.callbacks.Load()+int64(n*callbacksEach)
	clients, clientCtx := errgroup.WithContext(ctx)
	clients.SetLimit(connections)
	for i := 0; i < n && clientCtx.Err() == nil; i++ {
		clients.Go(func() error {
			_, err := pay(clientCtx, fmt.Sprint("order-", m.orders.Add(1)))
			return err
		})
	}
	if err := clients.Wait(); err != nil {
		return 0, err
	}
	for deadline := time.Now().Add(time.Minute); m.callbacks.Load() < expected; time.Sleep(time.Millisecond) {
		if ctx.Err() != nil || time.Now().After(deadline) {
			return 0, fmt.Errorf("%d callbacks arrived, of %d", m.callbacks.Load(), expected)
		}
	}
	return float64(n) / time.Since(began).Seconds(), nil
}
