package conformance_test

import (
	"crypto/sha256"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"paysandbox/internal/conformance"
	"paysandbox/internal/conformance/catalog"
	"paysandbox/internal/conformance/preflight"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/shop"
	"paysandbox/internal/demo"
	"paysandbox/internal/test/need"
)

func setLinkPay(t *testing.T, opts conformance.Options, settings object) {
	t.Helper()
	if _, err := opts.Sandbox.PatchAccount(t.Context(), "demo", object{"linkpay": settings}); err != nil {
		t.Fatal(err)
	}
}

func linkPaySettings(t *testing.T, opts conformance.Options) (settings object) {
	t.Helper()
	account, err := opts.Sandbox.Account(t.Context(), "demo")
	if err == nil {
		err = account.Section("linkpay", &settings)
	}
	if err != nil {
		t.Fatal(err)
	}
	return settings
}

// demoShopIn is demoShop for an account with a callback style.
func demoShopIn(t *testing.T, callbackStyle string, bugs ...string) conformance.Options {
	t.Helper()
	opts := conformance.Options{Sandbox: startSandbox(t)}
	setLinkPay(t, opts, object{"callbackStyle": callbackStyle})
	merchant, err := demo.StartShop(t.Context(), demo.ShopConfig{Sandbox: opts.Sandbox, Bugs: bugs})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { merchant.Close() })
	opts.Merchant = shop.Standard(merchant.URL())
	return opts
}

// outcomes are those of LinkPay's scenarios, by their names.
type outcomes map[string]result.Outcome

// wantLinkPay runs the scenarios that are named, and looks for words in what the run says.
func wantLinkPay(t *testing.T, opts conformance.Options, want outcomes, words ...string) *result.Run {
	t.Helper()
	var ids []string
	for name := range want {
		ids = append(ids, "linkpay/"+name)
	}
	run, got := judge(t, opts, ids...), outcomes{}
	for _, s := range run.Scenarios {
		got[strings.TrimPrefix(s.ID, "linkpay/")] = s.Outcome
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s%s", diff, account(run))
	}
	for _, word := range words {
		if !strings.Contains(account(run), word) {
			t.Errorf("nothing says %q:\n%s", word, account(run))
		}
	}
	return run
}

func TestLinkPayInTheOtherCallbackStyles(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	t.Run("form-sha256", func(t *testing.T) {
		t.Parallel()
		wantLinkPay(t, demoShopIn(t, "form-sha256"), outcomes{
			"paid": result.Passed, "forged-callback/truncated": result.Passed, "unsigned-field": result.Passed, "subscription-renewals": result.Passed,
		})
	})
	t.Run("reference", func(t *testing.T) {
		t.Parallel()
		opts := demoShopIn(t, "reference")
		opts.Scenarios = choose(t, catalog.Selection{Providers: []string{"linkpay"}, Tags: "not @slow"})
		run := judge(t, opts)
		for i, s := range run.Scenarios {
			want, signed := result.Passed, slices.Contains(opts.Scenarios[i].Values(catalog.TagNeeds), "signature")
			if signed || s.Need.Setting() != "" || s.Rule == "linkpay/tampered-price" {
				want = result.Skipped
			}
			if s.Outcome != want || signed && !strings.Contains(s.Message, "callback style is reference") {
				t.Errorf("%s is %s, want %s: %s", s.ID, s.Outcome, want, s.Message)
			}
		}
		wantNoRules(t, opts)
	})
	t.Run("reference, with bugs", func(t *testing.T) {
		t.Parallel()
		wantLinkPay(t, demoShopIn(t, "reference", "trusts-callback-reference", "last-write-wins", "no-verify"), outcomes{
			"swapped-reference": result.Failed, "second-attempt": result.Failed, "subscription-forged": result.Failed,
		})
	})
}

func TestLinkPayShopsThatMakeTheirLinksDifferently(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	sound := func(changes outcomes) outcomes {
		all := outcomes{"subscription-activated": result.Skipped, "unsigned-field": result.Skipped}
		for _, name := range []string{"paid", "signed-link", "exact-amount/8.20", "duplicate-callback", "unknown-payment", "second-attempt", "underpaid", "swapped-reference"} {
			all[name] = result.Passed
		}
		maps.Copy(all, changes)
		return all
	}
	for name, c := range map[string]struct {
		shop *linkShop
		want outcomes
		says string
	}{
		"no order reference": {&linkShop{names: "invoice_number"}, sound(nil), `does not declare the action "subscription"`},
		"a fixed price":      {&linkShop{fixedPrice: 1050_00}, sound(outcomes{"exact-amount/8.20": result.Skipped}), "1050.00 EUR for an order of 8.20, as for any other"},
		"a plain link": {
			&linkShop{token: "open01", plain: true}, sound(outcomes{"exact-amount/8.20": result.Skipped, "signed-link": result.Skipped}), "leaves the amount to the customer",
		},
		"an apostrophe that a browser encodes": {
			&linkShop{rewrite: strings.NewReplacer("%27", "'")}, outcomes{"paid": result.Passed, "signed-link": result.Failed}, "a browser encodes",
		},
		"a plus that is not encoded": {
			&linkShop{rewrite: strings.NewReplacer("%2B", "+")}, outcomes{"signed-link": result.Failed}, `customer_email as "a b@example.com"`,
		},
		"a decimal comma for large amounts": {
			&linkShop{rewrite: strings.NewReplacer("1499.95", "1%2C499.95")},
			outcomes{"exact-amount/1499.95": result.Failed, "valid-requests": result.Inconclusive}, `transaction_amount is "1,499.95"`,
		},
		"another secret": {
			&linkShop{secret: "last-year's"},
			outcomes{"signed-link": result.Failed, "paid": result.Inconclusive, "never-returns": result.Inconclusive, "declined": result.Inconclusive, "valid-requests": result.Inconclusive},
			"its secret differs",
		},
		"an unknown link":               {&linkShop{token: "nosuch"}, outcomes{"signed-link": result.Inconclusive, "paid": result.Inconclusive}, `no account has the link "nosuch"`},
		"a field that the link has not": {&linkShop{token: "open01", names: "invoice_number"}, outcomes{"paid": result.Inconclusive}, "make that field urlChangeable"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			wantLinkPay(t, serveLinkShop(t, c.shop), c.want, c.says)
		})
	}
}

func TestUnderpayingIsAMustOnlyThroughTheShopsOwnLink(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	for _, c := range []struct {
		shop  *linkShop
		want  result.Outcome
		level result.Level
	}{
		{&linkShop{names: "custom_field_2", ignoresAmount: true}, result.Warned, result.Should},
		{&linkShop{token: "open01", ignoresAmount: true}, result.Failed, result.Must},
	} {
		opts := serveLinkShop(t, c.shop)
		before := linkPaySettings(t, opts)["links"]
		if run := wantLinkPay(t, opts, outcomes{"underpaid": c.want}); run.Scenarios[0].Level != c.level {
			t.Errorf("the level is %s, want %s", run.Scenarios[0].Level, c.level)
		}
		if diff := cmp.Diff(before, linkPaySettings(t, opts)["links"]); diff != "" {
			t.Errorf("the account's links changed:\n%s", diff)
		}
	}
}

func TestAShopThatSellsOnlySubscriptionsIsJudgedOnThose(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	opts := serveLinkShop(t, &linkShop{token: "sub123", names: "merchants_subscription_id", subscribes: true})
	setLinkPay(t, opts, object{
		"plans":     object{"yearly": object{"name": "Yearly", "price": 99, "cycleUnit": "year", "trialLength": 7, "trialUnit": "day"}},
		"templates": object{"subscription": object{"plans": []string{"yearly"}}},
	})
	want := outcomes{"paid": result.Skipped, "never-returns": result.Skipped, "exact-amount/8.20": result.Skipped, "underpaid": result.Skipped, "signed-link": result.Passed}
	for _, name := range []string{"activated", "creation-failed", "renewals", "cancelled/merchant", "cancelled/failed-payments", "recovers", "replay", "forged"} {
		want["subscription-"+name] = result.Passed
	}
	wantLinkPay(t, opts, want, "sells only subscriptions")

	opts.Scenarios = choose(t, catalog.Selection{Providers: []string{"linkpay"}})
	reports, err := conformance.Check(t.Context(), opts)
	if err != nil {
		t.Fatal(err)
	}
	lines := reports[0].Lines
	if slices.ContainsFunc(lines, func(l preflight.Line) bool { return l.Outcome == preflight.Missing }) || lines[len(lines)-1].Outcome != preflight.OK {
		t.Errorf("check says %v, want nothing missing and a subscription with access", lines)
	}
}

func TestAShopInAnotherCallbackStyleIsToldTheSetting(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	for _, silent := range []bool{false, true} {
		opts := serveLinkShop(t, &linkShop{digest: sha256.New, silent: silent})
		opts.Timeout = brief
		wantLinkPay(t, opts, outcomes{"paid": result.Inconclusive}, "set account.linkpay.callbackStyle to form-sha256")
		if style := linkPaySettings(t, opts)["callbackStyle"]; style != "form-sha1" {
			t.Errorf("the account was left in the style %s", style)
		}
		setLinkPay(t, opts, object{"callbackStyle": "form-sha256"})
		wantLinkPay(t, opts, outcomes{"never-returns": result.Passed})
	}
}

func TestUnknownLinkPayNotificationURLsAreExplained(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	shop := &linkShop{}
	opts := serveLinkShop(t, shop)
	declared := shop.can.NotificationURLs["linkpay"]
	shop.can.NotificationURLs = nil
	wantLinkPay(t, opts, outcomes{"never-returns": result.Inconclusive}, `"notificationUrls": {"linkpay": URL}`)
	setLinkPay(t, opts, object{"notificationUrl": declared})
	wantLinkPay(t, opts, outcomes{"never-returns": result.Passed})

	shop.mu.Lock()
	shop.token, shop.can.Actions = "sub123", []string{"subscription"}
	shop.mu.Unlock()
	wantLinkPay(t, opts, outcomes{"subscription-activated": result.Inconclusive}, `"notificationUrls": {"linkpaySubscription": URL}`)
}
