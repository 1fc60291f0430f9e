package dashboard_test

import (
	"encoding/json"
	"net/http"
	"os/exec"
	"strings"
	"testing"

	"github.com/PuerkitoBio/goquery"

	"paysandbox/internal/test/need"
	"paysandbox/internal/test/sandboxtest"
)

const (
	base     = "/_sandbox/ui/demo/"
	sessions = "/partner/v2/shops/a93f1f44-d5dd-4469-bfcc-c1de9e969213/pos_sessions"
	bearer   = "Bearer e93174d3b9158a01c861c65fab0e7f96"
)

// rig is a sandbox, and a shop that sells with Inbank.
type rig struct {
	*sandboxtest.Sandbox
	merchant *sandboxtest.Merchant
	t        testing.TB
}

func newRig(t testing.TB) *rig {
	return &rig{sandboxtest.Start(t), sandboxtest.NewMerchant(t, nil), t}
}

func (r *rig) order(reference string, euros int) []byte {
	body, _ := json.Marshal(map[string]any{
		"product_code": "hire_purchase_approval", "total_amount": euros, "currency": "EUR", "locale": "en-GB",
		"purchase":     map[string]string{"purchase_reference": reference},
		"partner_urls": map[string]string{"return_url": r.merchant.URL + "/return", "cancel_url": r.merchant.URL, "callback_url": r.merchant.URL + "/callback"},
	})
	return body
}

func (r *rig) create(reference string, euros int) (id string) {
	r.t.Helper()
	return r.Do(http.MethodPost, sessions, r.order(reference, euros), "Authorization", bearer).Want(http.StatusCreated).Get("uuid").String()
}

func (r *rig) page(path string) *goquery.Document {
	r.t.Helper()
	return r.pageWith(http.StatusOK, path)
}

func (r *rig) pageWith(status int, path string) *goquery.Document {
	r.t.Helper()
	doc, err := goquery.NewDocumentFromReader(strings.NewReader(string(r.Do(http.MethodGet, path, nil).Want(status).Body)))
	if err != nil {
		r.t.Fatal(err)
	}
	return doc
}

func texts(s *goquery.Selection) []string {
	return s.Map(func(_ int, s *goquery.Selection) string { return strings.TrimSpace(s.Text()) })
}

// paste runs a command as somebody would who copied it from the page.
func paste(t *testing.T, command string) (output string) {
	t.Helper()
	need.Programs(t, "curl", "openssl")
	shell := exec.CommandContext(t.Context(), "sh", "-c", command)
	shell.Env = append(shell.Environ(), "no_proxy=*")
	out, err := shell.Output()
	if err != nil || len(out) == 0 {
		t.Fatalf("%s\ngave %q, %v", command, out, err)
	}
	return string(out)
}

// press sends a form as the page's script does, and returns what the page would say.
func (r *rig) press(path, form string) string {
	r.t.Helper()
	answer := r.Do(http.MethodPost, path, form, "Content-Type", "application/x-www-form-urlencoded", "X-Sandbox-Page", "1")
	return answer.Get("flash").Str + answer.Get("faults.#.error").Raw
}

func (r *rig) says(got, want string) {
	r.t.Helper()
	if !strings.Contains(got, want) {
		r.t.Errorf("the page says %q, want %q", got, want)
	}
}
