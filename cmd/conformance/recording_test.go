package main

import (
	"bytes"
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"paysandbox/internal/conformance/draft"
	"paysandbox/internal/demo"
	"paysandbox/internal/test/need"
	"paysandbox/internal/test/sandboxtest"
)

// recorded is a HAR entry with no answer's body, and no more than Safari would save.
func recorded(method, address, form, location string, headers ...string) map[string]any {
	pairs := []map[string]string{{"name": "Accept", "value": "text/html"}}
	for i := 0; i < len(headers); i += 2 {
		pairs = append(pairs, map[string]string{"name": headers[i], "value": headers[i+1]})
	}
	status := http.StatusOK
	if location != "" {
		status = http.StatusSeeOther
	}
	return map[string]any{
		"request": map[string]any{
			"method": method, "url": address, "headers": pairs,
			"postData": map[string]string{"mimeType": "application/x-www-form-urlencoded", "text": form},
		},
		"response": map[string]any{"status": status, "redirectURL": location},
	}
}

// initFrom gives the exit code, what was printed, and the file.
func initFrom(t *testing.T, entries []map[string]any, flags ...string) (code int, output, file string) {
	t.Helper()
	dir := t.TempDir()
	har, path := filepath.Join(dir, "purchase.har"), filepath.Join(dir, "conformance.yaml")
	if err := os.WriteFile(har, must(json.Marshal(map[string]any{"log": map[string]any{"entries": entries}})), 0o600); err != nil {
		t.Fatal(err)
	}
	var out bytes.Buffer
	code = execute(t.Context(), append([]string{"init", path, "--har", har}, flags...), &out, &out)
	text, _ := os.ReadFile(path)
	return code, out.String(), string(text)
}

func wantAll(t *testing.T, text string, present bool, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if strings.Contains(text, part) != present {
			t.Errorf("want %q to be there: %t, in:\n%s", part, present, text)
		}
	}
}

const somePayment = "/checkout/lacent/0b9c3e1a-6f0e-4c57-9d53-7a2e4f8b1c60"

func TestARecordingIsNotTrusted(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	sandbox := sandboxtest.Start(t)
	shop := must(demo.StartShop(t.Context(), demo.ShopConfig{Sandbox: sandbox.Client}))
	defer shop.Close()
	var strays atomic.Int32
	other := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { strays.Add(1) }))
	defer other.Close()

	const form = "provider=lacent&firstName=Femke&lastName=Proefstra&email=femke%40example.org&new_password=hunter2" +
		"&voucher_token=Zq81kfLw0&copy=c00kie-Value&note=%24%7BHOME%7D+%7B%7Bid%7D%7D%0Arun%3A+%5Bx%5D+for+Proefstra"
	page := shop.URL() + "/checkout/headphones"
	code, output, file := initFrom(t, []map[string]any{
		recorded("GET", shop.URL()+"/", "", "", "Cookie", "sid=c00kie-Value"),
		recorded("GET", page, "", ""),
		recorded("POST", other.URL+"/collect", "event=checkout", "", "Sec-Fetch-Dest", "empty"),
		recorded("POST", page, form, sandbox.URL+somePayment),
		recorded("GET", sandbox.URL+somePayment, "", ""),
		recorded("GET", other.URL+"/order/1", "", ""),
	})
	// There is no order's page, so the file is not complete.
	if code != 1 || strays.Load() > 0 {
		t.Errorf("exit code %d, and %d requests to another host:\n%s", code, strays.Load(), output)
	}
	wantAll(t, output, true, "found    provider", "TODO     The recording has no page")
	wantAll(t, file, true, "# TODO: The recording has no page", "${SHOP_PASSWORD}", "${SHOP_VOUCHER_TOKEN}", `"$${HOME} { {id}}\nrun: [x] for {{lastName}}"`)
	wantAll(t, file+output, false, "Femke", "Proefstra", "femke", "hunter2", "Zq81kfLw0", "c00kie", other.URL)
}

func TestARecordingThatIsOfNoUseWritesNothing(t *testing.T) {
	t.Parallel()
	for want, entries := range map[string][]map[string]any{
		"none of its 0 requests":       {},
		"never reaches a payment page": {recorded("GET", "http://shop.test/", "", ""), recorded("GET", "http://shop.test"+somePayment, "", "")},
		"starts at the sandbox's page": {recorded("GET", "http://sandbox.test"+somePayment, "", "")},
	} {
		if code, output, file := initFrom(t, entries); code != 2 || file != "" || !strings.Contains(output, want) {
			t.Errorf("exit code %d, want 2 and %q:\n%s%s", code, want, output, file)
		}
	}
}

func TestOnlyASandboxOnThisMachineIsTakenFromARecording(t *testing.T) {
	for recorded, want := range map[string]string{
		"http://localhost:9000/pay":      "http://localhost:9000/pay",
		"https://igw-demo.every-pay.com": "http://" + usualAddress,
		"http://10.0.0.7:8642":           "http://" + usualAddress,
	} {
		if got := (fromRecording{}).setup(&draft.Visit{Sandbox: recorded}).Sandbox; got != want {
			t.Errorf("%s gives %s, want %s", recorded, got, want)
		}
	}
}
