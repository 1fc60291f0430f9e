package driver

import (
	"context"
	"reflect"
	"slices"
	"time"

	"paysandbox/internal/api/client"
	"paysandbox/internal/api/model"
)

// Begin notes where the request log stands, so that older calls are not judged.
func (s *Stage) Begin(ctx context.Context) error {
	list, err := s.Sandbox.Requests(ctx, client.RequestQuery{Account: s.Account.Name, Provider: s.Profile.Name, Limit: 1})
	s.cursor = list.Last
	return err
}

// Requests gives the shop's calls to the provider since Begin, and whether the
// sandbox dropped some before they were read. It leaves out the identical copy
// of a call whose connection was dropped, which HTTP clients send by themselves.
func (s *Stage) Requests(ctx context.Context) (requests []model.Request, truncated bool, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for more := true; more; {
		list, err := s.Sandbox.Requests(ctx, client.RequestQuery{Account: s.Account.Name, Provider: s.Profile.Name, After: s.cursor})
		if err != nil {
			return nil, false, err
		}
		for _, r := range list.Requests {
			s.cursor = r.Seq
			if i := slices.IndexFunc(s.requests, func(earlier model.Request) bool { return answersChallenge(earlier, r) }); i >= 0 {
				// A copy, since callers may still be reading the old list.
				s.requests = slices.Clone(s.requests)
				s.requests[i] = r
			} else if !slices.ContainsFunc(s.requests, func(earlier model.Request) bool { return isResend(earlier, r) }) {
				s.requests = append(s.requests, r)
			}
		}
		s.truncated, more = s.truncated || list.Truncated, list.More && len(list.Requests) > 0
		if !more {
			s.cursor = max(s.cursor, list.Last)
		}
	}
	return slices.Clip(s.requests), s.truncated, nil
}

// FinishedRequests is Requests, but gives a call that was just challenged for
// its password the time to be sent again.
func (s *Stage) FinishedRequests(ctx context.Context) (requests []model.Request, truncated bool, err error) {
	requests, truncated, err = s.Requests(ctx)
	count, deadline := len(requests), time.Now().Add(s.Timeout)
	for err == nil && slices.ContainsFunc(requests, challenged) && slices.ContainsFunc(requests, hasPassword) && time.Now().Before(deadline) {
		if err = pause(ctx, slowestPoll); err != nil {
			break
		}
		if requests, truncated, err = s.Requests(ctx); err == nil {
			requests = requests[:count:count]
		}
	}
	return requests, truncated, err
}

func hasPassword(r model.Request) bool { return r.Exchange.Request.Header.Get("Authorization") != "" }

func challenged(r model.Request) bool {
	answer := r.Exchange.Response
	return r.Cause == model.CauseAuth && !hasPassword(r) && answer != nil && answer.Header.Get("WWW-Authenticate") != ""
}

// answersChallenge knows the client that sends its password only once it has
// been asked to. Its two requests are one call.
func answersChallenge(earlier, later model.Request) bool {
	first, second := earlier.Exchange.Request, later.Exchange.Request
	return challenged(earlier) && hasPassword(later) &&
		first.Method == second.Method && first.URL == second.URL && slices.Equal(first.Body, second.Body)
}

func isResend(earlier, later model.Request) bool {
	return earlier.Injected && earlier.Exchange.Response == nil && reflect.DeepEqual(earlier.Exchange.Request, later.Exchange.Request)
}
