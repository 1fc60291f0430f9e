package conformance_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/smtp"
	"net/url"
	"strings"
	"sync"
	"testing"
	"time"

	"paysandbox/internal/conformance"
	"paysandbox/internal/conformance/preflight"
	"paysandbox/internal/conformance/report"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/services"
	"paysandbox/internal/test/need"
)

func TestAFindingShowsItsInterleavingAndIsFoundAgainAtTheSameStep(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	const id = "lacent/paused/callback-copy"
	opts := demoShop(t, "", "lock-expires")
	opts.Rerun = func(id string) string { return id }
	run := judge(t, opts, id)
	first := run.Scenarios[0]
	if first.Outcome != result.Failed || first.Interleaving == nil || first.Rerun != id+" --step "+first.Interleaving.Step {
		t.Fatalf("rerun %q\n%s", first.Rerun, account(run))
	}
	for name, write := range map[string]func(*strings.Builder) error{
		"markdown": func(w *strings.Builder) error { return report.Markdown(w, run) },
		"junit":    func(w *strings.Builder) error { return report.JUnit(w, run) },
		"cucumber": func(w *strings.Builder) error { return report.Cucumber(w, run) },
	} {
		var text strings.Builder
		if err := write(&text); err != nil || !strings.Contains(text.String(), "│ B: a copy of it") {
			t.Errorf("%s lacks the columns (%v):\n%s", name, err, text.String())
		}
	}

	for step, want := range map[string]result.Outcome{first.Interleaving.Step: result.Failed, "db-000000-1": result.Inconclusive} {
		opts = demoShop(t, "", "lock-expires")
		opts.OnlyStep = step
		if again := judge(t, opts, id); again.Scenarios[0].Outcome != want {
			t.Errorf("step %s: %s", step, account(again))
		}
	}

	opts = demoShop(t, "")
	opts.MaxSteps = 1
	if s := judge(t, opts, "inbank/paused/callback-copy").Scenarios[0]; !strings.HasPrefix(s.Message, "tried 1 of 2 steps; give") {
		t.Errorf("with a budget of one step it is %s: %s", s.Outcome, s.Message)
	}
}

func TestWhatIsNotConfiguredIsOneHint(t *testing.T) {
	t.Parallel()
	run := judge(t, demoShop(t, ""), "lacent/paused/callback-copy", "lacent/cut", "lacent/killed", "lacent/mail-refused")
	var text strings.Builder
	(&report.Terminal{Out: &text}).Summary(run)
	if run.Count(result.Skipped) != 5 || strings.Contains(text.String(), "SKIPPED") {
		t.Errorf("got %s", text.String())
	}
	for _, want := range []string{"Skipped 5 scenarios", "upstream:", "smtp:", "command:"} {
		if strings.Count(text.String(), want) != 1 {
			t.Errorf("want %q once in:\n%s", want, text.String())
		}
	}
}

func freeAddress() string {
	server := httptest.NewServer(nil)
	server.Close()
	return server.Listener.Addr().String()
}

func TestAShopThatBypassesItsServicesPassesNothingAboutThem(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	opts := demoShop(t, "")
	opts.Timeout = brief
	opts.Services = []services.Config{
		{Name: "db", Type: services.Relay, Listen: "127.0.0.1:0", Upstream: freeAddress()},
		{Name: "mail", Type: services.SMTP, Listen: "127.0.0.1:0"},
	}
	run := judge(t, opts, "inbank/paused/callback-copy", "inbank/cut/before", "inbank/mail-refused")
	for i, want := range []string{"bypasses the relay", "bypasses the relay", "no mail"} {
		if s := run.Scenarios[i]; s.Outcome != result.Inconclusive || !strings.Contains(s.Message, want) {
			t.Errorf("%s is %s: %s", s.ID, s.Outcome, s.Message)
		}
	}

	opts.Scenarios = ownScenario(t, "@inbank", "Then the order becomes paid")
	reports, err := conformance.Check(t.Context(), opts)
	if err != nil {
		t.Fatal(err)
	}
	lines := reports[len(reports)-1].Lines
	if len(lines) != 2 || lines[0].Outcome != preflight.Missing || lines[1].Outcome != preflight.Missing {
		t.Errorf("got %v", lines)
	}
}

// The shop fulfils at once, and mails for every callback long after the ordinary watch has ended.
func TestMailFromASlowerQueueIsWaitedFor(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	opts := demoShop(t, "")
	shop, _ := url.Parse(opts.Merchant.URL)
	server := freeAddress()
	var queue sync.WaitGroup
	defer queue.Wait()
	proxy := httputil.NewSingleHostReverseProxy(shop)
	front := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/linkpay/callback" {
			copied, _ := httputil.DumpRequest(r, true)
			queue.Go(func() {
				time.Sleep(4 * conformance.DefaultWatch)
				mail := fmt.Sprintf("Subject: Paid\r\n\r\n%q", copied)
				_ = smtp.SendMail(server, nil, "shop@example.com", []string{"staff@example.com"}, []byte(mail)) // the run may be over
			})
		}
		proxy.ServeHTTP(w, r)
	}))
	defer front.Close()
	opts.Merchant.Declared.NotificationURLs = map[string]string{"linkpay": front.URL + "/linkpay/callback"}
	opts.Services = []services.Config{{Name: "mail", Type: services.SMTP, Listen: server, Plain: true}}

	run := judge(t, opts, "linkpay/duplicate-callback")
	if s := run.Scenarios[0]; s.Outcome != result.Failed || !strings.Contains(s.Message, "got 3 of the mail “Paid”") {
		t.Error(account(run))
	}
}

func TestAShopWithOneWorkerPassesNoRace(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	run := judge(t, demoShop(t, "serial"), "everypay/paused/callback-copy")
	if s := run.Scenarios[0]; s.Outcome != result.Skipped || !strings.Contains(s.Message, "one request at a time") {
		t.Errorf("%s: %s", s.Outcome, s.Message)
	}
}
