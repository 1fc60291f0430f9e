package main

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"time"
)

const (
	// An inbox job uses two connections, so the jobs must leave some of the pool free.
	jobsAtOnce   = 6
	pollInterval = 50 * time.Millisecond
	retryDelay   = 500 * time.Millisecond
)

// consume polls a queue and runs its jobs. Take returns nil if none is due.
func (s *shop) consume(take func(context.Context) (job func() error, err error)) {
	s.consumers = append(s.consumers, func(ctx context.Context) {
		running := make(chan struct{}, jobsAtOnce)
		for {
			running <- struct{}{}
			job, err := take(ctx)
			if err != nil {
				s.log.Warn("could not poll a queue", "error", err)
			}
			if job == nil {
				<-running
				time.Sleep(pollInterval)
				continue
			}
			go func() {
				if err := job(); err != nil {
					s.log.Warn("a job will be tried again", "error", err)
				}
				<-running
			}()
		}
	})
}

func dueIn(delay time.Duration) int64 { return time.Now().Add(delay).UnixMilli() }

func (s *shop) useInboxAndOutbox() {
	s.useInbox()
	s.plan = func(ctx context.Context, tx session, notices ...notice) error {
		for _, n := range notices {
			if err := tx.enqueue(ctx, "outbox", n, 0); err != nil {
				return err
			}
		}
		return nil
	}
	s.announce = func(context.Context, ...notice) error { return nil }
	consumeTable(s, "outbox", s.send)
}

// useInbox acknowledges a message as soon as it is stored.
func (s *shop) useInbox() {
	s.accept = func(ctx context.Context, m message) error { return s.db.enqueue(ctx, "inbox", m, s.delay()) }
	consumeTable(s, "inbox", s.handle)
}

func (s session) enqueue(ctx context.Context, table string, job any, delay time.Duration) error {
	body, err := json.Marshal(job)
	if err != nil {
		return err
	}
	_, err = s.exec(ctx, "INSERT INTO "+table+" (due, body) VALUES (?, ?)", dueIn(delay), string(body))
	return err
}

// consumeTable keeps a job's row locked while it works. A paused worker so keeps
// its job, and a killed one gives it up at once.
func consumeTable[Job any](s *shop, table string, work func(context.Context, Job) error) {
	s.consume(func(ctx context.Context) (func() error, error) {
		tx, err := s.db.pool.BeginTx(ctx, nil)
		if err != nil {
			return nil, err
		}
		var id int64
		var body []byte
		next := "SELECT id, body FROM " + table + " WHERE due <= ? ORDER BY id LIMIT 1 FOR UPDATE SKIP LOCKED"
		err = session{s.db.postgres, tx}.row(ctx, next, dueIn(0)).Scan(&id, &body)
		if errors.Is(err, sql.ErrNoRows) {
			return nil, tx.Rollback()
		}
		if err != nil {
			return nil, errors.Join(err, tx.Rollback())
		}
		return func() error {
			workErr := runJob(ctx, body, work)
			return errors.Join(workErr, s.db.finish(tx, func(tx session) (err error) {
				if workErr != nil {
					_, err = tx.exec(ctx, "UPDATE "+table+" SET due = ? WHERE id = ?", dueIn(retryDelay), id)
					return err
				}
				_, err = tx.exec(ctx, "DELETE FROM "+table+" WHERE id = ?", id)
				return err
			}))
		}, nil
	})
}

func runJob[Job any](ctx context.Context, body []byte, work func(context.Context, Job) error) error {
	var job Job
	if err := json.Unmarshal(body, &job); err != nil {
		return err
	}
	return work(ctx, job)
}
