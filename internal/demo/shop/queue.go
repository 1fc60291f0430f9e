package shop

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"slices"
	"sync"
	"time"

	"paysandbox/internal/demo/shop/flow"
)

const (
	queueDelay    = 500 * time.Millisecond
	queueWorkers  = 8
	queueLength   = 4096
	queueAttempts = 10
)

// queue runs work later. The provider has had its acknowledgement by then, so
// the queue does the retrying.
type queue struct {
	log     *slog.Logger
	jobs    chan job
	stop    context.CancelFunc
	workers sync.WaitGroup
}

type job struct {
	work     func(context.Context) error
	due      time.Time
	attempts int
}

func newQueue(log *slog.Logger) *queue {
	ctx, stop := context.WithCancel(context.Background())
	q := &queue{log: log, jobs: make(chan job, queueLength), stop: stop}
	for range queueWorkers {
		q.workers.Go(func() { q.serve(ctx) })
	}
	return q
}

func (q *queue) add(j job) error {
	j.due = time.Now().Add(queueDelay)
	select {
	case q.jobs <- j:
		return nil
	default:
		return errors.New("the shop's queue is full")
	}
}

func (q *queue) serve(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case j := <-q.jobs:
			select {
			case <-ctx.Done():
				return
			case <-time.After(time.Until(j.due)):
				q.run(ctx, j)
			}
		}
	}
}

func (q *queue) run(ctx context.Context, j job) {
	err := j.work(ctx)
	if err == nil || errors.Is(err, flow.ErrIgnored) {
		return
	}
	j.attempts++
	if j.attempts == queueAttempts || q.add(j) != nil {
		q.log.Error("gave up on a message", "attempts", j.attempts, "error", err)
	}
}

// keptMessage is a message that is acknowledged and waits in the queue, as the orders' file has it.
type keptMessage struct {
	Provider string
	Message  flow.Message
}

// resumeQueue handles what was still in the queue when the shop last stopped. A
// message that fails again stays for the next start.
func (s *Shop) resumeQueue() error {
	kept, err := s.orders.Kept()
	if err != nil {
		return err
	}
	for _, number := range slices.Sorted(maps.Keys(kept)) {
		var k keptMessage
		if err := json.Unmarshal([]byte(kept[number]), &k); err != nil {
			return fmt.Errorf("a message in the shop's queue is damaged: %w", err)
		}
		err := s.flow(k.Provider).Handle(context.Background(), k.Message)
		if err == nil || errors.Is(err, flow.ErrIgnored) {
			err = s.orders.Handled(number)
		}
		if err != nil {
			s.config.Logger.Warn("could not handle a message from before the restart", "error", err)
		}
	}
	return nil
}

func (q *queue) close() {
	q.stop()
	q.workers.Wait()
}
