package sandbox_test

import (
	"crypto/hmac"
	"crypto/sha512"
	"encoding/hex"
	"encoding/json"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/tidwall/gjson"

	"paysandbox/internal/api/client"
	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/userfile"
	"paysandbox/internal/sandbox"
	"paysandbox/internal/sandbox/config"
	"paysandbox/internal/test/sandboxtest"
)

func configFile(t *testing.T, text string) *userfile.Value {
	t.Helper()
	file, err := userfile.Parse("sandbox.yaml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func TestPrintedConfigLoadsUnchanged(t *testing.T) {
	t.Parallel()
	accounts, err := sandbox.PreviewAccounts(configFile(t, `
accounts:
  - name: 007
    inbank: {apiKey: 00123, shopName: "null", bands: []}
    lacent: {secret: 1e5, password: "“a”: #b", username: "No"}
    linkpay:
      apiSecret: 0123
      links: {123456: {template: invoice, name: 2030, expiresAt: 2030-12-31, fields: {invoice_number: {value: 0042}}}}
  - name: empty
    inbank:
`), 0)
	if err != nil {
		t.Fatal(err)
	}
	first, _ := json.Marshal(accounts)
	got := gjson.GetBytes(first, "0.[name,inbank.apiKey,lacent.secret,inbank.vatRate,linkpay.links.123456.name,linkpay.links.123456.fields.invoice_number.value]").Raw
	if got != `["007","00123","1e5",0.21,"2030","0042"]` {
		t.Errorf("the account has %s", got)
	}
	for _, write := range []func([]model.Account) ([]byte, error){config.YAML, config.JSON} {
		printed, err := write(accounts)
		if err != nil {
			t.Fatal(err)
		}
		again, err := sandbox.PreviewAccounts(configFile(t, string(printed)), 0)
		if err != nil {
			t.Fatal(err)
		}
		reprinted, _ := write(again)
		if diff := cmp.Diff(string(printed), string(reprinted)); diff != "" {
			t.Error(diff)
		}
	}
}

func TestConfigMistakesNameTheirLine(t *testing.T) {
	t.Parallel()
	const demo = "accounts:\n- name: demo\n"
	for text, want := range map[string]string{
		"acounts: []":                          `line 1: acounts: unknown key "acounts"; the nearest is "accounts"`,
		"inbank: {}":                           `line 1: inbank: unknown key "inbank" here; it belongs to an account`,
		"accounts:\n- inbank: {}":              "line 2: accounts[0]: an account needs a name",
		"accounts:\n- name: a/b":               "line 2: accounts[0]: name must be",
		demo + "- name: demo":                  `line 3: accounts[1].name: the file has an account "demo" already`,
		demo + "  imbank: {}":                  `line 3: accounts[0].imbank: unknown key "imbank"; the nearest is "inbank"`,
		demo + "  lacent:\n    secrte: x":      `line 4: accounts[0].lacent.secrte: unknown key "secrte"; the nearest is "secret"`,
		demo + "  inbank:\n    apiKey:":        "line 4: accounts[0].inbank.apiKey: must be",
		demo + "  callbacks:\n    timeout: 1h": "line 4: accounts[0].callbacks.timeout: must be",
		demo + "  inbank:\n    models:\n    - maxNetPrice: 1.000":                                                      "line 5: accounts[0].inbank.models[0].maxNetPrice: the amount 1.000 is ambiguous",
		demo + "  inbank:\n    bands:\n    - from: 1\n      outcome: win":                                              "line 6: accounts[0].inbank.bands[0].outcome: ",
		demo + "  linkpay:\n    links:\n      mine:\n        feilds: {}":                                               `line 6: accounts[0].linkpay.links.mine.feilds: unknown key "feilds"; the nearest is "fields"`,
		demo + "  linkpay:\n    plans:\n      gold: {name: Gold, price: 1,001}":                                        "line 5: accounts[0].linkpay.plans.gold.price: the amount 1,001 is ambiguous",
		demo + "  linkpay:\n    links:\n      mine: {template: invoice, fields: {transaction_amount: {value: 1.001}}}": "line 5: accounts[0].linkpay.links.mine",
		demo + "- name: b\n  inbank: {apiKey: " + demoKey + "}":                                                        `line 4: accounts[1].inbank: account "demo" has one of these credentials`,
	} {
		_, err := sandbox.PreviewAccounts(configFile(t, text), 0)
		if err == nil || !strings.Contains(err.Error(), "sandbox.yaml, "+want) {
			t.Errorf("%q gives %v, want %s", text, err, want)
		}
	}
}

func TestOwedCallbacksAreSignedWithTheNewSecret(t *testing.T) {
	t.Parallel()
	data := t.TempDir()
	shop := sandboxtest.NewMerchant(t, http.NotFound)
	first := launch(t, sandbox.Config{Data: data, Accounts: configFile(t, "accounts: [{name: demo, callbacks: {retries: [1h]}}]")})
	control := &client.Client{BaseURL: first.URL()}
	id := newSession(t, http.DefaultClient, first.URL(), shop.URL)
	if _, err := control.Act(t.Context(), id, "complete", nil); err != nil {
		t.Fatal(err)
	}
	shop.Next()
	if err := first.Close(); err != nil {
		t.Fatal(err)
	}

	// The retry is overdue at the restart, so it goes out as soon as jobs run.
	changed := configFile(t, "accounts: [{name: demo, inbank: {apiKey: changed}}]")
	launch(t, sandbox.Config{Data: data, Accounts: changed, Now: func() time.Time { return time.Now().Add(2 * time.Hour) }})
	form, _ := url.ParseQuery(string(shop.Next().Body))
	mac := hmac.New(sha512.New, []byte("changed"))
	mac.Write([]byte(form.Get("timestamp") + "." + form.Get("message")))
	if form.Get("hmac") != hex.EncodeToString(mac.Sum(nil)) {
		t.Error("the retry is not signed with the new key")
	}
}

func TestConfigOverStoredAccounts(t *testing.T) {
	t.Parallel()
	data := t.TempDir()
	restart := func(file *userfile.Value, patch string) gjson.Result {
		t.Helper()
		server := launch(t, sandbox.Config{Data: data, Accounts: file})
		defer server.Close()
		account, err := (&client.Client{BaseURL: server.URL()}).PatchAccount(t.Context(), "shop", json.RawMessage(patch))
		if err != nil {
			t.Fatal(err)
		}
		text, _ := json.Marshal(account)
		return gjson.GetBytes(text, "[inbank.shopUuid,inbank.apiKey,inbank.shopName,inbank.sessionLifetime,inbank.vatRate,callbacks.timeout,linkpay.plans.@keys]")
	}
	first := restart(configFile(t, "accounts: [{name: shop, inbank: {apiKey: mine, shopName: One, sessionLifetime: 1h}, callbacks: {timeout: 1s},\n"+
		"linkpay: {plans: {filed: {name: A, price: 1, cycleUnit: day}}}}]"),
		`{"inbank": {"shopName": "Patched", "vatRate": 0.24}, "linkpay": {"plans": {"patched": {"name": "B", "price": 2, "cycleUnit": "day"}}}}`)

	// The file wins where it speaks, and what it has dropped is the default
	// again. Credentials and what the API alone has set stay.
	want := "[" + first.Get("0").Raw + `,"mine","Two","7d",0.24,"10s",["monthly","patched"]]`
	if got := restart(configFile(t, "accounts: [{name: shop, inbank: {shopName: Two}}]"), `{}`).Raw; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	broken := configFile(t, "accounts: [{name: shop, inbank: {shopName: Three}}, {name: last, callbacks: {timeout: 1h}}]")
	if _, err := sandbox.Start(sandbox.Config{Listen: "127.0.0.1:0", Data: data, Accounts: broken}); err == nil {
		t.Fatal("a broken file was taken")
	}
	if got := restart(nil, `{}`).Raw; got != want {
		t.Errorf("after a broken file and then none: got %s, want %s", got, want)
	}
}
