package tour_test

import (
	"net/http"
	"strings"
	"testing"

	"paysandbox/internal/api/model"
	"paysandbox/internal/demo/tour"
	"paysandbox/internal/sandbox"
	"paysandbox/internal/test/sandboxtest"
)

func startStory(s *sandboxtest.Sandbox, id string) sandboxtest.Response {
	return s.Do(http.MethodPost, "/_sandbox/ui/demo/stories", "story="+id, "Content-Type", "application/x-www-form-urlencoded", "X-Sandbox-Page", "1")
}

func TestStoriesLeaveNoPileOfAccounts(t *testing.T) {
	t.Parallel()
	config := sandbox.Config{Data: t.TempDir(), Extend: tour.Mount}
	expect := func(t *testing.T, s *sandboxtest.Sandbox, want int) {
		t.Helper()
		if accounts, err := s.Client.Accounts(t.Context()); err != nil || len(accounts) != want {
			t.Errorf("there are %d accounts (%v), want %d", len(accounts), err, want)
		}
	}
	t.Run("the least used gives way", func(t *testing.T) {
		s := sandboxtest.StartWith(t, config)
		if _, err := s.Client.CreateAccount(t.Context(), model.Account{Name: "story-of-my-own"}); err != nil {
			t.Fatal(err)
		}
		if refusal := startStory(s, "nonesuch").Get("faults.0.error").String(); !strings.Contains(refusal, `no story "nonesuch"`) {
			t.Errorf("an unknown story gives %q", refusal)
		}
		shop := func() string {
			return "/demo-shop/" + strings.Split(startStory(s, "approved").Get("go").String(), "/")[1] + "/"
		}
		inUse, idle := shop(), shop()
		for range 11 {
			s.Do(http.MethodGet, inUse, nil).Want(http.StatusOK)
			shop()
		}
		s.Do(http.MethodGet, inUse, nil).Want(http.StatusOK)
		s.Do(http.MethodGet, idle, nil).Want(http.StatusNotFound)
		expect(t, s, 2+12)
	})
	t.Run("a restart keeps only the user's", func(t *testing.T) {
		s := sandboxtest.StartWith(t, config)
		expect(t, s, 2)
		ended := s.Do(http.MethodGet, "/_sandbox/ui/story-approved-abcdefgh/stories?shown=3", nil).Want(http.StatusSeeOther)
		if got := ended.Header.Get("Location"); got != "../demo/stories?over=1" {
			t.Errorf("a story that has ended leads to %q", got)
		}
		s.Do(http.MethodGet, "/_sandbox/ui/story-of-my-own/stories", nil).Want(http.StatusOK)
	})
}
