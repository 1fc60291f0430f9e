package sandbox_test

import (
	"fmt"
	"log/slog"
	"net/http"
	"strings"
	"testing"

	"paysandbox/internal/sandbox"
	"paysandbox/internal/test/sandboxtest"
	"paysandbox/internal/test/traffic"
)

func TestABodyBeyondALimitIsToldWhich(t *testing.T) {
	t.Parallel()
	s := sandboxtest.Start(t)
	const accounts = "/_sandbox/v1/accounts"
	terms := `"t": {}`
	for n := range 1000 {
		terms += fmt.Sprintf(`, "t%d": {"title": "T", "text": "T"}`, n)
	}
	for _, c := range []struct {
		path, body string
		status     int
		says       string
	}{
		{demoSessions, strings.Repeat(" ", 1<<20+1), 413, "limit of 1 MiB"},
		{accounts, strings.Repeat(" ", 1<<20+1), 413, "limit of 1 MiB"},
		{demoSessions, strings.Repeat("[", 66) + strings.Repeat("]", 66), 422, "limit of 64 levels"},
		{accounts, strings.Repeat("[", 20_000), 400, "depth"},
		{demoSessions, "[" + strings.Repeat("{},", 20_000) + "{}]", 422, "limit of 20000"},
		{accounts, `{"linkpay": {"terms": {` + terms + `}}}`, 400, "the most is 1000"},
	} {
		answer := s.Do(http.MethodPost, c.path, c.body, "Authorization", demoBearer)
		if said := answer.Hint() + string(answer.Body); answer.Status != c.status || !strings.Contains(said, c.says) {
			t.Errorf("%.10s… to %s: %d %.300s; want %d %s", c.body, c.path, answer.Status, said, c.status, c.says)
		}
	}
}

func TestADroppedPaymentIsExplained(t *testing.T) {
	t.Parallel()
	var log sandboxtest.Log
	s := sandboxtest.StartWith(t, sandbox.Config{MaxPayments: 2, Logger: slog.New(slog.NewTextHandler(&log, nil))})
	var ids []string
	for range 3 {
		ids = append(ids, s.Do(http.MethodPost, demoSessions, traffic.InbankSession, "Authorization", demoBearer).Get("uuid").Str)
	}
	s.Payment(ids[1])
	hint := s.Do(http.MethodGet, demoSessions+"/"+ids[0], nil, "Authorization", demoBearer).Want(404).Hint()
	if !strings.Contains(hint, "only the latest 2") {
		t.Errorf("the hint is %q", hint)
	}
	if logged := log.Take(); !strings.Contains(logged, "dropping the oldest payments") {
		t.Errorf("the log is:\n%s", logged)
	}
}

func TestAPathParameterMayHoldAnEscapedSlash(t *testing.T) {
	t.Parallel()
	s := sandboxtest.Start(t)
	shop := traffic.NewShop(s.URL, sandboxtest.NewMerchant(t, nil).URL)
	id, err := shop.CreateLacent(t.Context(), "order")
	if err == nil {
		s.Act(id, "complete")
		err = shop.RefundLacent(t.Context(), id, "credit note 2024/1")
	}
	if err != nil {
		t.Fatal(err)
	}
	hint := s.Do(http.MethodGet, demoSessions+"/a%2Fb", nil, "Authorization", demoBearer).Hint()
	if !strings.Contains(hint, "a/b") {
		t.Errorf("the hint is %q", hint)
	}
}

func TestHealthAnswersHEAD(t *testing.T) {
	t.Parallel()
	knockOn(t, launch(t, sandbox.Config{}).URL(), []knock{{request: "HEAD /_sandbox/health", status: http.StatusOK}})
}
