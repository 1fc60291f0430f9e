package browser

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strings"
	"testing"

	"paysandbox/internal/sandbox"
	"paysandbox/internal/sandbox/access"
	"paysandbox/internal/test/browsertest"
	"paysandbox/internal/test/need"
	"paysandbox/internal/test/sandboxtest"
)

// expectingRefusals overlooks the console's note of each 401 and 403.
type expectingRefusals struct{ testing.TB }

func (t expectingRefusals) Errorf(format string, args ...any) {
	if message := fmt.Sprintf(format, args...); !strings.Contains(message, "Failed to load resource") {
		t.Error(message)
	}
}

func TestSigningInBehindAPrefix(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	const sharedToken = "s3cret/+&token"
	s := sandboxtest.StartWith(t, sandbox.Config{Token: sharedToken})
	target, _ := url.Parse(s.URL)
	proxy := httptest.NewServer(&http.ServeMux{})
	t.Cleanup(proxy.Close)
	for _, prefix := range []string{"/tools/pay", "/second"} {
		proxy.Config.Handler.(*http.ServeMux).Handle(prefix+"/", http.StripPrefix(prefix, httputil.NewSingleHostReverseProxy(target)))
	}
	base := proxy.URL + "/tools/pay"
	other := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprintf(w, `<!doctype html><form method="post" action="%s/_sandbox/v1/accounts"><button>Go</button></form>`, base)
	}))
	t.Cleanup(other.Close)
	b := browsertest.Start(expectingRefusals{t})

	b.Open(base + "/_sandbox/v1/clock?account=demo")
	b.OnPage("sign-in")
	b.Type("#token", "wrong")
	b.Click("#sign-in")
	b.See("#error", "not this sandbox's token")
	b.Shoot("sign-in")
	b.Type("#token", sharedToken)
	b.Click("#sign-in")
	b.See("body", `"offset"`)
	if at, cookies := b.Eval("location.href"), b.Eval("document.cookie"); at != base+"/_sandbox/v1/clock?account=demo" || cookies != "" {
		t.Errorf("signing in ends at %s, where scripts can read %q", at, cookies)
	}

	// The same form passes from the sandbox's own origin, and not from another
	// port, although the cookie goes along.
	b.Eval(`document.body.innerHTML = '<form method="post" action="accounts"><button>Go</button></form>'`)
	b.Click("button")
	b.See("body", `"shopUuid"`)
	b.Open(other.URL)
	b.Eval(fmt.Sprintf(`fetch("%s/_sandbox/v1/accounts", {method: "POST", mode: "no-cors", credentials: "include"}).catch(() => {}).then(() => window.sent = true)`, base))
	b.Until("window.sent")
	b.Click("button")
	b.See("body", "another origin")
	if accounts, err := s.Client.Accounts(t.Context()); err != nil || len(accounts) != 2 {
		t.Errorf("there are %d accounts, want the default and one more: %v", len(accounts), err)
	}

	// The cookie stays within its prefix, and the printed link needs no typing.
	b.Open(proxy.URL + "/second/")
	b.OnPage("sign-in")
	b.Open(access.SignInURL(proxy.URL+"/second", sharedToken))
	b.Until(`location.pathname + location.search === "/second/" && !document.querySelector("#sign-in")`)
}
