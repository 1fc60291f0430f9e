package conformance_test

import (
	"fmt"
	"strings"
	"testing"

	"paysandbox/internal/conformance"
	"paysandbox/internal/conformance/catalog"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/test/need"
)

func TestAShopThatCapturesByItself(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	ids := []string{"everypay/paid", "everypay/retried-callback", "everypay/processing-then-settled", "everypay/voided"}
	wantOutcomes(t, judge(t, demoShop(t, "captures"), ids...), map[string]result.Outcome{})
	paysOnVoid := demoShop(t, "captures", "pays-on-any-callback")
	wantOutcomes(t, judge(t, paysOnVoid, "everypay/voided"), map[string]result.Outcome{"everypay/voided": result.Warned})
}

func TestAShopThatDeclaresTheWrongWayIntoTheGatewayIsTold(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	for declared, used := range map[string]string{"linkpay": "everypay", "everypay": "linkpay"} {
		opts := demoShop(t, "")
		opts.Merchant.Start[0].JSON.(map[string]any)["provider"] = used
		opts.Scenarios = choose(t, catalog.Selection{Providers: []string{declared}})
		reports, err := conformance.Check(t.Context(), opts)
		if got := fmt.Sprint(reports); !strings.Contains(got, "MISSING shop to sandbox") || !strings.Contains(got, "declare the provider "+used) {
			t.Errorf("a shop that declares %s gets %s, %v", declared, got, err)
		}
	}
}
