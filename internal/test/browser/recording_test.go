//go:build unix

package browser

import (
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"

	// So that a change to the drafting voids a cached result of these tests.
	_ "paysandbox/internal/conformance/draft"
	"paysandbox/internal/test/browsertest"
	"paysandbox/internal/test/exampleshop"
	"paysandbox/internal/test/need"
)

// desk is an empty folder in which a user runs conformance.
type desk struct {
	t   *testing.T
	dir string
	env []string
}

func (d desk) run(exitCode int, args ...string) string {
	d.t.Helper()
	cmd := exec.CommandContext(d.t.Context(), need.Built(d.t, "conformance"), args...)
	cmd.Dir, cmd.Env = d.dir, append([]string{}, d.env...)
	output, _ := cmd.CombinedOutput()
	d.t.Logf("conformance %s\n%s", strings.Join(args, " "), output)
	if got := cmd.ProcessState.ExitCode(); got != exitCode {
		file, _ := os.ReadFile(filepath.Join(d.dir, "conformance.yaml"))
		d.t.Fatalf("exit code %d, want %d, with this file:\n%s", got, exitCode, file)
	}
	return string(output)
}

var tokenLike = regexp.MustCompile(`[A-Za-z]*\d[A-Za-z0-9]{19,}`)

// initFrom writes the file from a recording. It must hold each of has, and neither it nor the terminal any of private.
func initFrom(t *testing.T, har string, flags, has, private []string) desk {
	t.Helper()
	d := desk{t: t, dir: t.TempDir()}
	output := d.run(0, append([]string{"init", "--har", har}, flags...)...)
	data, err := os.ReadFile(filepath.Join(d.dir, "conformance.yaml"))
	if err != nil {
		t.Fatal(err)
	}
	file := string(data)
	t.Log("\n" + file)
	for _, text := range has {
		if !strings.Contains(file, text) {
			t.Errorf("the file lacks %s", text)
		}
	}
	for _, text := range private {
		if strings.Contains(file+output, text) {
			t.Errorf("%s was written down", text)
		}
	}
	if token := tokenLike.FindString(file); token != "" {
		t.Errorf("the file holds the token %s", token)
	}
	return d
}

func typeAll(b *browsertest.Browser, pattern string, texts map[string]string) {
	for name, text := range texts {
		b.Type(strings.Replace(pattern, "*", name, 1), text)
	}
}

// This recording has every answer, as Firefox's do.
func TestInitFromARecordingOfThePHPShop(t *testing.T) {
	t.Parallel()
	shop := exampleshop.PHP().Start(t, exampleshop.Variant{})
	b := browsertest.Start(t)
	recorder := b.Record()
	press := func(selector string) {
		b.See(selector, "")
		recorder.KeepBodies()
		b.Click(selector)
	}
	b.Open(shop.URL)
	typeAll(b, "[name=*]", map[string]string{"first_name": "Femke", "last_name": "Proefstra", "email": "femke@example.org", "street": "Geheimeweg"})
	press("form button")
	press(`form[action="/pay"] button`)
	payWithInbank(b, shop.Sandbox.URL)
	press(`a[href="/admin"]`)
	b.Type("[name=password]", "demo-admin")
	press("form button")
	press("td a")
	b.See("#parcels", "")

	d := initFrom(t, recorder.Save(), nil,
		[]string{"providers: [inbank]", "{{firstName}}", "get: /admin/order?id={{id}}", `fulfilments: {css: "#parcels"}`, "dispatched: paid", "declined: failed"},
		[]string{"demo-admin", "Femke", "Proefstra", "femke@", "Geheimeweg"})
	d.env = []string{"STAFF_PASSWORD=demo-admin"}
	d.run(0, "run", "--strict", "--scenario", "duplicate-callback", "--scenario", "granted-is-not-paid")
}

// This one has only the last page's answer, as Chrome's do.
func TestInitFromARecordingOfTheDjangoShop(t *testing.T) {
	t.Parallel()
	shop := exampleshop.Django().Start(t, exampleshop.Variant{})
	b := browsertest.Start(t)
	recorder := b.Record()
	b.Open(shop.URL)
	typeAll(b, "[name=*]", map[string]string{
		"first_name": "Femke", "last_name": "Proefstra", "email": "femke@example.org",
		"street": "Geheimeweg", "house_number": "77", "postal_code": "8011 PK", "city": "Zwolle",
	})
	b.Click("#checkout button")
	b.Click("#pay button")
	b.OnPage("login")
	b.Open(shop.URL + "/staff/")
	typeAll(b, "[name=*]", map[string]string{"username": "admin", "password": "demo-admin"})
	b.Click("#login button")
	b.Click("td a")
	b.See("#shipments", "0")

	initFrom(t, recorder.Save(), []string{"--notification-url", "/lacent/notification/"},
		[]string{"get: /staff/orders/{{id}}/", `fulfilments: {css: "#shipments"}`, `effects.stock: {css: "#stock"}`, "open: pending"},
		[]string{"demo-admin", "Femke", "Proefstra", "femke@", "Geheimeweg", "8011", "Zwolle"})
}

func TestInitFromARecordingOfAScriptedCheckout(t *testing.T) {
	sandbox, behind := startShop(t, "no-dedupe")
	var tracked atomic.Int32
	analytics := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { tracked.Add(1) }))
	defer analytics.Close()
	shop := startScriptShop(t, behind, analytics.URL)
	b := browsertest.Start(t)
	recorder := b.Record()
	b.Open(shop)
	typeAll(b, "#*", map[string]string{"eesnimi": "Külli", "perenimi": "Proovik", "epost": "kylli@example.org", "tanav": "Salajane 7"})
	b.Click("#osta")
	b.OnPage("login")
	b.Open(shop)
	b.Type("#parool", scriptShopPassword)
	b.Click("#sisene")
	b.See("#teade", "Ootab makset")
	recorded := tracked.Load()

	// The callbacks go to the demo shop, which is on another port.
	callbacks := sandbox.Do(http.MethodGet, "/_sandbox/v1/accounts/demo", nil).Get("lacent.notificationUrl").String()

	d := initFrom(t, recorder.Save(), []string{"--notification-url", callbacks},
		[]string{"/api/carts/{{cartId}}/items", "{{uuid}}", "Makstud: paid", "Tühistatud: failed", "saadetised.#"},
		[]string{scriptShopPassword, "Külli", "Proovik", "kylli@", "Salajane", "/api/events", "/api/products", "app.js"})
	d.env = []string{"STAFF_PASSWORD=" + scriptShopPassword}
	verdict := d.run(1, "run", "--scenario", "duplicate-callback", "--scenario", "tampered-price", "--scenario", "declined")
	for _, want := range []string{"FAILED lacent/duplicate-callback", "WARNED lacent/tampered-price", "1 passed"} {
		if !strings.Contains(verdict, want) {
			t.Errorf("the verdict lacks %q", want)
		}
	}
	if recorded == 0 || tracked.Load() != recorded {
		t.Errorf("the other host got %d requests from the browser, and %d in all", recorded, tracked.Load())
	}
}
