package httpclient

import (
	"context"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"paysandbox/internal/api/model"
)

func answer(status int, header ...string) model.Exchange {
	response := &model.Message{Status: status, Header: http.Header{}}
	for pair := range slices.Chunk(header, 2) {
		response.Header.Set(pair[0], pair[1])
	}
	return model.Exchange{Response: response}
}

func TestRetryAfter(t *testing.T) {
	const noon = "Mon, 01 Jan 2001 12:00:00 GMT"
	for value, want := range map[string]time.Duration{
		"3": 3 * time.Second, "3600": maxRetryAfter, "Mon, 01 Jan 2001 12:00:02 GMT": 2 * time.Second,
		"": 2 * firstPause, "0": 2 * firstPause, "-1": 2 * firstPause, "soon": 2 * firstPause, noon: 2 * firstPause,
	} {
		if got := RetryAfter(answer(429, "Retry-After", value, "Date", noon), 2); got != want {
			t.Errorf("Retry-After %q gives %s, want %s", value, got, want)
		}
	}
}

// limitedShop stands in for the network, so that the tests can use synctest's clock.
type limitedShop func(body string) model.Exchange

func (shop limitedShop) client() *Client {
	c := NewClient(Guard{Hosts: []string{"shop.test"}}, time.Minute, false).Paced()
	c.transport.RegisterProtocol("http", shop)
	return c
}

func (shop limitedShop) RoundTrip(r *http.Request) (*http.Response, error) {
	body, _ := io.ReadAll(r.Body)
	time.Sleep(2 * time.Millisecond)
	response := shop(string(body)).Response
	return &http.Response{StatusCode: response.Status, Header: response.Header, Body: http.NoBody}, nil
}

func callback(url, body string) Call {
	return Call{Message: model.Message{Method: http.MethodPost, URL: url, Body: model.Body(body)}}
}

func TestALimitedShopGetsEverythingAtAboutItsRate(t *testing.T) {
	const limit, senders, each = 25, 32, 50
	for name, c := range map[string]struct {
		window     time.Duration
		retryAfter string
	}{
		"counted by the second": {time.Second, "1"},
		"with small bursts":     {time.Second / 5, "1"},
		"with no Retry-After":   {time.Second, ""},
		"counted by the minute": {time.Minute, "60"},
	} {
		synctest.Test(t, func(t *testing.T) {
			var mu sync.Mutex
			taken := map[time.Time]float64{}
			client := limitedShop(func(string) model.Exchange {
				mu.Lock()
				defer mu.Unlock()
				window := time.Now().Truncate(c.window)
				if taken[window] >= limit*c.window.Seconds() {
					return answer(429, "Retry-After", c.retryAfter)
				}
				taken[window]++
				return answer(200)
			}).client()
			started := time.Now()
			var sending sync.WaitGroup
			for range senders {
				sending.Go(func() {
					for range each {
						if e, err := client.Do(t.Context(), callback("http://shop.test/", "a")); !Acknowledged(e) {
							t.Errorf("%s: got %s, %v", name, Answer(e), err)
						}
					}
				})
			}
			sending.Wait()
			took, least := time.Since(started), senders*each*time.Second/limit
			t.Logf("%s: %s, where the limit requires %s", name, took, least)
			if took > least*3/2 {
				t.Errorf("%s: that is too slow", name)
			}
		})
	}
}

func TestAThrottledRequestIsSentAgain(t *testing.T) {
	renew := func(context.Context) (model.Message, error) {
		return callback("http://shop.test/", "fresh").Message, nil
	}
	for name, c := range map[string]struct {
		answer model.Exchange
		call   Call
		sent   []string
		lasts  bool
	}{
		"a 429":              {answer(429), Call{}, slices.Repeat([]string{"old"}, MaxThrottled), true},
		"a 503 with a delay": {answer(503, "Retry-After", "1"), Call{Renew: renew}, []string{"old", "fresh"}, false},
		"that from a hook":   {answer(503, "Retry-After", "1"), Call{Hook: true}, []string{"old"}, false},
		"a plain 503":        {answer(503), Call{}, []string{"old"}, false},
	} {
		synctest.Test(t, func(t *testing.T) {
			var sent []string
			client := limitedShop(func(body string) model.Exchange {
				sent = append(sent, body)
				return c.answer
			}).client()
			c.call.Message = callback("http://shop.test/", "old").Message
			_, err := client.Do(t.Context(), c.call)
			if errors.Is(err, ErrThrottled) != c.lasts || !slices.Equal(sent, c.sent) {
				t.Errorf("%s: sent %q, and got %v", name, sent, err)
			}
			if !c.lasts {
				return
			}
			_, err = client.Do(t.Context(), c.call)
			if !errors.Is(err, ErrThrottled) || len(sent) != MaxThrottled+1 {
				t.Errorf("%s: a route that stays shut was tried %d times, and gave %v", name, len(sent), err)
			}
		})
	}
}

func TestAThrottledRaceHasNotBeenRun(t *testing.T) {
	const copies = 4
	var arrived atomic.Int32
	shop := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		if arrived.Add(1) == copies {
			w.WriteHeader(http.StatusTooManyRequests)
		}
	}))
	defer shop.Close()
	client := NewClient(Guard{Hosts: []string{"localhost"}}, time.Minute, false).Paced()
	_, err := client.Race(t.Context(), slices.Repeat([]Call{callback(shop.URL, "a")}, copies))
	if !errors.Is(err, ErrThrottled) || arrived.Load() != copies {
		t.Errorf("got %v after %d requests", err, arrived.Load())
	}
}
