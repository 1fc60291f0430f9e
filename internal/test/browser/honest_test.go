package browser

import (
	"io"
	"log"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"sync/atomic"
	"testing"

	"paysandbox/internal/sandbox"
	"paysandbox/internal/test/browsertest"
	"paysandbox/internal/test/need"
	"paysandbox/internal/test/sandboxtest"
	"paysandbox/internal/test/traffic"
)

func TestAPageSaysOnlyWhatIsSo(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	// The proxy keeps one address for a sandbox and for the one that replaces it.
	var running atomic.Pointer[sandboxtest.Sandbox]
	running.Store(sandboxtest.StartWith(t, sandbox.Config{Token: "first"}))
	proxy := httptest.NewServer(&httputil.ReverseProxy{ErrorLog: log.New(io.Discard, "", 0), Rewrite: func(r *httputil.ProxyRequest) {
		target, _ := url.Parse(running.Load().URL) // a listener's address always parses
		r.SetURL(target)
		r.Out.Host = r.In.Host
	}})
	t.Cleanup(proxy.Close)
	v := visit{t: t, sandbox: running.Load(), Browser: browsertest.Start(expectingRefusals{t})}

	create := func(reference string) string {
		id, err := traffic.NewShop(v.sandbox.URL, sandboxtest.NewMerchant(t, nil).URL).CreateInbank(t.Context(), reference)
		if err != nil {
			t.Fatal(err)
		}
		return id
	}
	id := create("focused")
	v.Open(proxy.URL + "/?token=first&next=_sandbox/ui/demo/payments%3Fstate=pending")
	v.Eval(`document.querySelector("tbody a").focus()`)
	create("another")
	v.sandbox.Act(id, "decline")
	v.See("tr[data-stale]", "focused")
	equal(t, "the focused row shows its old state", v.Eval(`document.activeElement.closest("tr").innerText.includes("pending")`), "false")

	running.Store(sandboxtest.StartWith(t, sandbox.Config{Token: "second"}))
	proxy.CloseClientConnections()
	v.Until(`!document.getElementById("signed-out").hidden && document.getElementById("offline").hidden`)
	v.Shoot("dashboard-signed-out")
	v.Click("#signed-out button")
	v.OnPage("sign-in")
}
