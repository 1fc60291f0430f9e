package config

import (
	"encoding/json"
	"fmt"
	"html"
	"io"
	"net/http"
	"net/http/httptest"
	"os/exec"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/shop"
	"paysandbox/internal/test/need"
)

// awkward has characters that need escaping in every place where a value can go.
const awkward = `O'Neil "&" <b> a/b?c=d#e %41 + \ $(id) ${HOME} {{email}} Jüri`

// drive gives the shop that a file describes, at the handler's address.
func drive(t *testing.T, file string, handler http.Handler) (*shop.Shop, *shop.Session) {
	t.Helper()
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	config := mustLoad(t, "shop: {providers: inbank}\n"+file, map[string]string{"PASSWORD": awkward}).Shop
	config.URL = server.URL
	client := httpclient.NewClient(httpclient.Guard{Hosts: []string{"localhost"}}, time.Minute, false)
	return shop.New(config, client), &shop.Session{Jar: httpclient.NewJar(), Trace: &httpclient.Trace{}, Values: shop.Values{"id": "7"}}
}

func cookie(r *http.Request, name string) string {
	if c, err := r.Cookie(name); err == nil {
		return c.Value
	}
	return ""
}

func TestACheckoutOfSeveralStepsKeepsItsCookiesAndTokens(t *testing.T) {
	routes := http.NewServeMux()
	routes.HandleFunc("GET /cart/{name}", func(w http.ResponseWriter, r *http.Request) {
		http.SetCookie(w, &http.Cookie{Name: "XSRF-TOKEN", Value: "t%3D%3D", Path: "/"})
		fmt.Fprintf(w, `<meta name="csrf" content="m&amp;m"> <i title="other">no</i> <i title="%s">%s</i>`,
			html.EscapeString(r.PathValue("name")), html.EscapeString(r.FormValue("q")))
	})
	routes.HandleFunc("PUT /api/cart", func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		var got, want any
		_ = json.Unmarshal(body, &got)
		want = map[string]any{"name": awkward, "cents": 1999.0, "euros": 19.99, "comma": "19,99", "token": "m&m"}
		if diff := cmp.Diff(want, got); diff != "" || r.Header.Get("X-XSRF-Token") != "t==" || r.Header.Get("Origin") != "http://"+r.Host {
			t.Errorf("headers %v, and the body (-want +got):\n%s", r.Header, diff)
		}
		_ = json.NewEncoder(w).Encode([]map[string]string{{"name": "other", "next": "/wrong"}, {"name": awkward, "next": "../review?a=1&b=2"}})
	})
	routes.HandleFunc("GET /review", func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprint(w, `<b>Order #0042, 1&nbsp;499,95 €</b><form method=post action=pay><input type=hidden name=csrf value="a+b"><button name=go value=now></form>`)
	})
	routes.HandleFunc("POST /pay", func(w http.ResponseWriter, r *http.Request) {
		got := []string{r.FormValue("csrf"), r.FormValue("go"), r.FormValue("name"), cookie(r, "XSRF-TOKEN")}
		if !cmp.Equal(got, []string{"a+b", "now", awkward, "t%3D%3D"}) {
			t.Errorf("the form came with %q", got)
		}
		http.Redirect(w, r, "/leaving", http.StatusSeeOther)
	})
	routes.Handle("GET /leaving", http.RedirectHandler("http://provider.test/checkout/1", http.StatusFound))

	s, session := drive(t, `hooks:
  start:
    - get: /cart/{{lastName}}?q={{lastName}}
      extract:
        xsrf: {cookie: XSRF-TOKEN}
        token: {css: "meta[name=csrf]", attr: content}
        name: {css: 'i[title="{{lastName}}"]'}
    - put: /api/cart
      headers: {X-XSRF-Token: "{{xsrf}}"}
      json: {name: "{{name}}", cents: "{{amount}}", euros: "{{amount|decimal}}", comma: "{{amount|comma}}", token: "{{token}}"}
      extract:
        next: {json: '#(name=="{{name}}").next'}
    - when: {provider: lacent}
      get: /never
    - get: "{{next}}"
      extract:
        id: {regex: 'Order #(\d+)'}
        amount: {css: b, regex: ', (.*)', decimal: true}
    - submit: form
      form: {name: "{{name}}"}
      extract:
        redirectUrl: {header: Location}
`, routes)
	got, err := s.Start(t.Context(), session, shop.Purchase{Provider: "inbank", Amount: 1999, LastName: awkward})
	if err != nil || got.ID != "0042" || got.RedirectURL != "http://provider.test/checkout/1" || *got.Amount != 149995 {
		t.Errorf("got %+v, %v", got, err)
	}
}

const staffFile = `sessions:
  admin:
    login:
      - get: /login
      - submit: form
        form: {password: "${PASSWORD}"}
hooks:
  read:
    - get: /orders/{{id}}
      as: admin
      extract:
        status: {css: h1}
        fulfilments: {css: li, count: true}
statuses: {on its way: paid}
`

// backOffice is a shop's admin area, where each login ends the one before it.
func backOffice(logins *atomic.Int32, password, status string) http.Handler {
	shop := http.NewServeMux()
	shop.HandleFunc("/login", func(w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodPost {
			n := logins.Add(1)
			if r.FormValue("password") == password {
				http.SetCookie(w, &http.Cookie{Name: "login", Value: fmt.Sprint(n)})
			}
		}
		fmt.Fprint(w, `<form method=post></form>`)
	})
	shop.HandleFunc("GET /orders/7", func(w http.ResponseWriter, r *http.Request) {
		if cookie(r, "login") != fmt.Sprint(logins.Load()) {
			http.Redirect(w, r, "/login", http.StatusFound)
			return
		}
		fmt.Fprintf(w, "<h1>%s</h1><li><li>", status)
	})
	return shop
}

func TestStaffLogInOnceAndAgainWhenForgotten(t *testing.T) {
	var logins atomic.Int32
	s, session := drive(t, staffFile, backOffice(&logins, awkward, "On its\n way"))
	for _, want := range []int32{1, 1, 3} {
		if want == 3 {
			logins.Add(1)
		}
		state, err := s.Read(t.Context(), session)
		if err != nil || state.Status != shop.Paid || *state.Fulfilments != 2 || logins.Load() != want {
			t.Fatalf("got %+v, %v after %d logins, want %d", state, err, logins.Load(), want)
		}
	}
	if evidence, _ := json.Marshal(session.Trace.Exchanges()); strings.Contains(string(evidence), "Neil") {
		t.Errorf("the password is in the evidence: %s", evidence)
	}
}

func TestALoginThatMeetsAGatewayErrorIsNotTakenForRefused(t *testing.T) {
	var logins, requests atomic.Int32
	routes := backOffice(&logins, awkward, "paid")
	s, session := drive(t, staffFile, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if requests.Add(1) == 1 {
			w.WriteHeader(http.StatusBadGateway)
			return
		}
		routes.ServeHTTP(w, r)
	}))
	if state, err := s.Read(t.Context(), session); err != nil || state.Status != shop.Paid {
		t.Errorf("got %+v, %v", state, err)
	}
}

func TestAReadHookThatDoesNotFitSaysWhy(t *testing.T) {
	for _, c := range []struct{ file, password, status, want string }{
		{staffFile, "another", "paid", "check its password or token"},
		{staffFile, awkward, "Lost", `found the status "lost"; add it to statuses`},
		{strings.Replace(staffFile, "css: li, count: true", "css: td", 1), awkward, "paid", "found no fulfilments"},
		{strings.Replace(staffFile, "submit: form", "submit: button", 1), awkward, "paid", `nothing matches "button"`},
	} {
		var logins atomic.Int32
		s, session := drive(t, c.file, backOffice(&logins, c.password, c.status))
		for range 4 {
			if _, err := s.Read(t.Context(), session); err == nil || !strings.Contains(err.Error(), c.want) {
				t.Errorf("got %v, want %q", err, c.want)
			}
		}
		if logins.Load() > 2 {
			t.Errorf("%d logins could lock the account", logins.Load())
		}
	}
}

func TestACommandGetsValuesAsData(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		need.Skip(t, "this test needs sh")
	}
	s, session := drive(t, `hooks:
  start:
    - run: [printf, "%s", "{{lastName}}"]
      extract: {argument: {regex: ".+"}}
    - run: [sh, -c, 'printf %s "$NAME"']
      env: {NAME: "{{argument}}"}
      extract: {variable: {regex: ".+"}}
    - run: [cat]
      json: {order: {id: "{{variable}}"}, url: "http://provider.test/"}
      extract: {id: {json: order.id}, redirectUrl: {json: url}}
  approve:
    - run: [sh, -c, "exit 75"]
  refund:
    - run: [sh, -c, "echo too much >&2; exit 3"]
`, http.NotFoundHandler())
	if got, err := s.Start(t.Context(), session, shop.Purchase{LastName: awkward}); err != nil || got.ID != awkward {
		t.Errorf("got %+v, %v", got, err)
	}
	e, err := s.Act(t.Context(), session, shop.ActionApprove, nil)
	if err != nil || httpclient.Status(e) != http.StatusConflict {
		t.Errorf("exit code 75 gives %s, %v", httpclient.Answer(e), err)
	}
	e, err = s.Act(t.Context(), session, shop.ActionRefund, nil)
	if err != nil || httpclient.Answer(e) != "exit code 3 `too much`" || httpclient.Acknowledged(e) {
		t.Errorf("a failure gives %s, %v", httpclient.Answer(e), err)
	}
	_, err = s.Start(t.Context(), session, shop.Purchase{LastName: "--help"})
	if err == nil || !strings.Contains(err.Error(), "would pass for an option") {
		t.Errorf("a value like an option gives %v", err)
	}
}

func TestARegexMatchesAPlaceholderLiterally(t *testing.T) {
	page := http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "axb(: failed, a.b(: paid") })
	s, session := drive(t, "hooks: {read: {get: /, extract: {status: {regex: '{{id}}: (\\w+)'}}}}", page)
	session.Values["id"] = "a.b("
	if state, err := s.Read(t.Context(), session); err != nil || state.Status != shop.Paid {
		t.Errorf("got %+v, %v", state, err)
	}
}

func TestACommandThatFindsNothingCountsZero(t *testing.T) {
	need.Programs(t, "grep")
	for step, works := range map[string]bool{
		`{run: [grep, shipped-to-7, /dev/null], extract: {fulfilments: {regex: shipped, count: true}}}`: true,
		`{run: [grep, -c, shipped-to-7, /dev/null], extract: {fulfilments: {regex: '\d+'}}}`:            true,
		`{run: [grep, shipped, no-such.log], extract: {fulfilments: {regex: shipped, count: true}}}`:    false,
		`{run: [grep, shipped, /dev/null]}`: false,
	} {
		s, session := drive(t, "hooks: {read: [{set: {status: pending}}, "+step+"]}", http.NotFoundHandler())
		state, err := s.Read(t.Context(), session)
		if (err == nil) != works || works && *state.Fulfilments != 0 {
			t.Errorf("%s gives %+v, %v", step, state, err)
		}
	}
}
