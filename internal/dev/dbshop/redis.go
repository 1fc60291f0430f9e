package main

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"time"

	"github.com/gomodule/redigo/redis"
)

// lease is how long Redis keeps a lock or a job for a worker that may have died.
// A paused worker outlasts it, so both styles still need the conditional update.
const lease = 2 * time.Second

const (
	unlockScript = `if redis.call("GET", KEYS[1]) == ARGV[1] then redis.call("DEL", KEYS[1]) end`
	takeScript   = `local job = redis.call("ZRANGEBYSCORE", KEYS[1], 0, ARGV[1], "LIMIT", 0, 1)[1]
if job then redis.call("ZADD", KEYS[1], ARGV[2], job) end
return job`
)

// openRedis returns a function that runs one command on a pooled connection.
func (s *shop) openRedis() func(command string, args ...any) (any, error) {
	pool := &redis.Pool{MaxIdle: poolSize, Dial: func() (redis.Conn, error) { return redis.DialURL(s.config.Redis) }}
	return func(command string, args ...any) (any, error) {
		conn := pool.Get()
		defer conn.Close()
		return conn.Do(command, args...)
	}
}

func (s *shop) useRedisLock() {
	do := s.openRedis()
	s.once = func(ctx context.Context, o order, work func(session) error) (bool, error) {
		key, token := "lock:order:"+o.ID, rand.Text()
		for {
			locked, err := do("SET", key, token, "NX", "PX", lease.Milliseconds())
			if err != nil {
				return false, err
			}
			if locked != nil {
				break
			}
			time.Sleep(pollInterval)
		}
		first, err := s.conditionalUpdate(ctx, o, work)
		if _, err := do("EVAL", unlockScript, 1, key, token); err != nil {
			s.log.Warn("left a lock to expire", "order", o.ID, "error", err)
		}
		return first, err
	}
}

// useRedisQueue keeps messages in a sorted set, by when they are due. A job
// stays there until it is done.
func (s *shop) useRedisQueue() {
	do := s.openRedis()
	s.accept = func(_ context.Context, m message) error {
		// The id keeps copies of a message apart.
		body, err := json.Marshal(struct {
			message
			Job string
		}{m, rand.Text()})
		if err != nil {
			return err
		}
		_, err = do("ZADD", "messages", dueIn(s.delay()), body)
		return err
	}
	s.consume(func(ctx context.Context) (func() error, error) {
		body, err := redis.Bytes(do("EVAL", takeScript, 1, "messages", dueIn(0), dueIn(lease)))
		if errors.Is(err, redis.ErrNil) {
			return nil, nil
		}
		if err != nil {
			return nil, err
		}
		return func() error {
			if workErr := runJob(ctx, body, s.handle); workErr != nil {
				_, err := do("ZADD", "messages", "XX", dueIn(retryDelay), body)
				return errors.Join(workErr, err)
			}
			_, err := do("ZREM", "messages", body)
			return err
		}, nil
	})
}
