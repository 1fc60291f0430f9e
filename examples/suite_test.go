//go:build unix

// Package examples_test judges the example shops with the conformance program.
package examples_test

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	// So that a change to the harness voids a cached result of these tests.
	_ "paysandbox/internal/conformance"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/test/dbtest"
	"paysandbox/internal/test/exampleshop"
	"paysandbox/internal/test/need"
	"paysandbox/internal/test/sandboxtest"
)

// verdict is a run's exit code, and its scenario ids by outcome.
type verdict struct {
	exitCode int
	ids      map[string][]string
}

func judge(t *testing.T, s exampleshop.Shop, conformance string, selection ...string) verdict {
	t.Helper()
	file := filepath.Join(t.TempDir(), "report.json")
	sandboxURL := s.Sandbox.URL
	if s.PublicURL != "" {
		sandboxURL = sandboxtest.BehindPrefix(t, sandboxURL) // a third name, beside the shop's and the browsers'
	}
	addresses := []string{"run", "--merchant", s.URL, "--sandbox", sandboxURL, "--report", "json:" + file}
	cmd := exec.CommandContext(t.Context(), conformance, slices.Concat(addresses, s.Flags, selection)...)
	cmd.Dir, cmd.Env = s.Folder, append([]string{}, s.Env...)
	output, runErr := cmd.CombinedOutput()
	t.Logf("conformance: %v\n%s", runErr, output)

	data, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	var report struct {
		Scenarios []struct {
			ID, Outcome, Message string
			Need                 result.Need
		}
	}
	if err := json.Unmarshal(data, &report); err != nil {
		t.Fatal(err)
	}
	v := verdict{exitCode: cmd.ProcessState.ExitCode(), ids: map[string][]string{}}
	for _, scenario := range report.Scenarios {
		// On a starved machine any shop is slow, and no test may go by the clock.
		if scenario.Outcome == "warned" && strings.Contains(scenario.Message, "was answered only after") {
			continue
		}
		// No example's checkout sends a price that could be lowered, and the slow scenarios are not asked for.
		if scenario.Outcome == "skipped" && (strings.HasSuffix(scenario.ID, "/tampered-price") || strings.HasSuffix(scenario.ID, "-silent")) {
			continue
		}
		// Only the Django shop has the suite run it and stand in for its services. None offers every provider.
		if scenario.Need.Setting() != "" || scenario.Need == result.NeedProvider {
			continue
		}
		v.ids[scenario.Outcome] = append(v.ids[scenario.Outcome], scenario.ID)
	}
	return v
}

// wantClean allows no outcome but passed, apart from skips whose ids hold one of the given parts.
func (v verdict) wantClean(t *testing.T, skipped ...string) {
	t.Helper()
	if v.exitCode != 0 || len(v.ids["passed"]) == 0 {
		t.Errorf("exit code %d with %d passed, want 0 and some", v.exitCode, len(v.ids["passed"]))
	}
	for _, outcome := range []string{"failed", "warned", "inconclusive"} {
		if ids := v.ids[outcome]; len(ids) > 0 {
			t.Errorf("%s: %v", outcome, ids)
		}
	}
	for _, id := range v.ids["skipped"] {
		if !slices.ContainsFunc(skipped, func(part string) bool { return strings.Contains(id, part) }) {
			t.Errorf("%s was skipped", id)
		}
	}
}

func TestSuite(t *testing.T) {
	t.Parallel()
	conformance := need.Built(t, "conformance")

	for _, tt := range []struct {
		exampleshop.Example
		skipped []string
		// faults are by the scenario that must name them. The READMEs invite some.
		faults map[string]exampleshop.Edit
	}{
		// It does not poll LinkPay.
		{exampleshop.Node(), []string{"linkpay/reconcile-", "linkpay/paused/callback-job"}, map[string]exampleshop.Edit{
			"inbank/duplicate-callback":     {File: "src/orders.js", Old: "if (!['pending', 'failed'].includes(this.status)) return;", New: ""},
			"lacent/refund-rejected":        {File: "src/providers/lacent.js", Old: "response === 'Accepted'", New: "true"},
			"linkpay/subscription-renewals": {File: "src/orders.js", Old: "if (this.#charges.has(paymentReference)) return;", New: ""},
		}},
		// Its README says why these are skipped.
		{exampleshop.PHP(), []string{
			"exact-amount", "inbank/awkward-but-valid", "lacent/awkward-but-valid", "lacent/status-", "linkpay/status-",
			"linkpay/reconcile-", "lacent/paused/", "linkpay/paused/",
		}, map[string]exampleshop.Edit{
			"inbank/duplicate-callback":         {File: "src/Orders.php", Old: " AND status IN $unpaid", New: ""},
			"lacent/stale-callback":             {File: "src/Providers/Lacent.php", Old: " && self::isFresh($timestamp)", New: ""},
			"linkpay/forged-callback/truncated": {File: "src/Providers/LinkPay.php", Old: "!hash_equals(", New: "!str_starts_with("},
		}},
	} {
		t.Run(tt.Name+" passes", func(t *testing.T) {
			t.Parallel()
			judge(t, tt.Start(t, exampleshop.Variant{Proxied: true}), conformance).wantClean(t, tt.skipped...)
		})

		for _, style := range []string{"form-sha256", "reference"} {
			t.Run(tt.Name+" takes callbacks in style "+style, func(t *testing.T) {
				t.Parallel()
				shop := tt.Start(t, exampleshop.Variant{CallbackStyle: style})
				judge(t, shop, conformance, "--scenario", "linkpay/paid", "--scenario", "linkpay/subscription-renewals").wantClean(t)
			})
		}

		for id, fault := range tt.faults {
			t.Run(tt.Name+" with one line broken fails "+id, func(t *testing.T) {
				t.Parallel()
				v := judge(t, tt.Start(t, exampleshop.Variant{Fault: fault}), conformance, "--strict", "--scenario", id)
				if v.exitCode != 1 || !slices.Equal(append(v.ids["failed"], v.ids["warned"]...), []string{id}) {
					t.Errorf("exit code %d and %v, want 1 and a finding of %s", v.exitCode, v.ids, id)
				}
			})
		}
	}
}

// judgeDjango has the suite run the shop, as its README says.
func judgeDjango(t *testing.T, fault exampleshop.Edit, selection ...string) verdict {
	t.Helper()
	conformance := need.Built(t, "conformance")
	s := exampleshop.Shop{Example: exampleshop.Django(), Folder: t.TempDir(), Sandbox: sandboxtest.Start(t)}
	s.Env = append(s.Prepare(t, s.Folder).Env, "PATH=/usr/bin:/bin", "SANDBOX_URL="+s.Sandbox.URL)
	s.CopyTo(t, s.Folder, fault)
	for _, name := range []string{"RELAY_PORT", "EMAIL_PORT", "SHOP_PORT"} {
		address, err := dbtest.FreeAddress()
		if err != nil {
			t.Fatal(err)
		}
		_, port, _ := strings.Cut(address, ":")
		s.Env = append(s.Env, name+"="+port)
		s.URL = "http://" + address // the last one is the shop's
	}
	return judge(t, s, conformance, selection...)
}

func TestDjangoShop(t *testing.T) {
	t.Parallel()
	v := judgeDjango(t, exampleshop.Edit{}, "--provider", "lacent", "--max-steps", "2")
	// It has no till and no refunds, so much is skipped. These show that each hook and service was used.
	v.wantClean(t, v.ids["skipped"]...)
	for _, name := range []string{"reconcile-paid", "provider-down/500", "paused/callback-return", "mail-refused", "killed"} {
		if !slices.Contains(v.ids["passed"], "lacent/"+name) {
			t.Errorf("%s did not pass", name)
		}
	}
}

func TestDjangoShopThatMailsOnAStaleReadFails(t *testing.T) {
	t.Parallel()
	const id = "lacent/paused/callback-copy"
	fault := exampleshop.Edit{File: "shop/payments.py", Old: "pk=order.pk, confirmation_sent=False", New: "pk=order.pk"}
	if v := judgeDjango(t, fault, "--scenario", id); !slices.Equal(v.ids["failed"], []string{id}) {
		t.Errorf("got %v", v.ids)
	}
}

// The suite runs only the PHP files that it reaches, so all of them are parsed here.
func TestPHPSyntax(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	php := exampleshop.PHP()
	php.Prepare(t, "")
	for name := range php.Sources(t) {
		if filepath.Ext(name) != ".php" {
			continue
		}
		if output, err := exec.Command("php", "-n", "-l", filepath.Join(php.Name, name)).CombinedOutput(); err != nil {
			t.Errorf("%v\n%s", err, output)
		}
	}
}
