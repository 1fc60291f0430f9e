package shop

import (
	"net/http"
	"sync"
	"time"

	"github.com/gorilla/mux"
)

// This file plays the reverse proxy that stands in front of a real shop. What
// it refuses never reaches the shop.

const (
	flakyEvery = 5
	// flakyPause keeps a retry from meeting the next 502.
	flakyPause = 2 * time.Second
)

// limitRate lets a number of requests through in each second, over all its routes.
func limitRate(perSecond int) mux.MiddlewareFunc {
	var mu sync.Mutex
	var windowStart time.Time
	var requests int
	allow := func() bool {
		mu.Lock()
		defer mu.Unlock()
		if time.Since(windowStart) >= time.Second {
			windowStart = time.Now()
			requests = 0
		}
		requests++
		return requests <= perSecond
	}
	return func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if !allow() {
				w.Header().Set("Retry-After", "1")
				http.Error(w, "Too Many Requests", http.StatusTooManyRequests)
				return
			}
			next.ServeHTTP(w, r)
		})
	}
}

// failNowAndThen answers some requests with 502, as a proxy does while a worker restarts.
func failNowAndThen(next http.HandlerFunc) http.HandlerFunc {
	var mu sync.Mutex
	var lastFailure time.Time
	var requests int
	fails := func() bool {
		mu.Lock()
		defer mu.Unlock()
		requests++
		if requests%flakyEvery != 0 || time.Since(lastFailure) < flakyPause {
			return false
		}
		lastFailure = time.Now()
		return true
	}
	return func(w http.ResponseWriter, r *http.Request) {
		if fails() {
			http.Error(w, "Bad Gateway", http.StatusBadGateway)
			return
		}
		next(w, r)
	}
}
