// Package browser has every test that drives Chromium, so that they share one.
package browser

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"paysandbox/internal/demo"
	"paysandbox/internal/test/browsertest"
	"paysandbox/internal/test/need"
	"paysandbox/internal/test/sandboxtest"
)

func TestMain(m *testing.M) { browsertest.Share(m) }

// visit is a tab that reaches a new sandbox through a proxy with a path prefix.
type visit struct {
	*browsertest.Browser
	t        *testing.T
	sandbox  *sandboxtest.Sandbox
	merchant *sandboxtest.Merchant
	home     string // the sandbox's address at the proxy
}

func startVisit(t *testing.T) visit {
	need.FullRun(t)
	t.Parallel()
	v := visit{t: t, sandbox: sandboxtest.Start(t), merchant: sandboxtest.NewMerchant(t, nil)}
	v.home = sandboxtest.BehindPrefix(t, v.sandbox.URL)
	v.Browser = browsertest.Start(t)
	return v
}

// startShop runs the demo shop, with a sandbox of its own.
func startShop(t *testing.T, bugs ...string) (*sandboxtest.Sandbox, *demo.Shop) {
	need.FullRun(t)
	t.Parallel()
	sandbox := sandboxtest.Start(t)
	shop, err := demo.StartShop(t.Context(), demo.ShopConfig{Sandbox: sandbox.Client, Bugs: bugs})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := shop.Close(); err != nil {
			t.Error(err)
		}
	})
	return sandbox, shop
}

func equal[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}
