package main

import (
	"bytes"
	"strings"
	"testing"

	"paysandbox/internal/sandbox"
	"paysandbox/internal/test/vectortest"
)

func piped(t *testing.T, input string, args ...string) (code int, stdout, stderr string) {
	var out, errs bytes.Buffer
	code = run(console{ctx: t.Context(), stdin: strings.NewReader(input), stdout: &out, stderr: &errs}, args)
	return code, out.String(), errs.String()
}

func TestSignAndVerify(t *testing.T) {
	t.Parallel()
	link, inbank, post := vectortest.Named(t, "linkpay-link"), vectortest.Named(t, "inbank-callback"), vectortest.Named(t, "lacent-request-post")
	config := saved(t, "accounts: [{name: ci, inbank: {apiKey: test-key}, lacent: {merchantId: m-2, secret: other-secret}}]")
	_, others, _ := piped(t, "GET /merchant-api/v1/health", "sign", "--config", config, "--account", "ci")
	_, response, _ := piped(t, "HTTP/1.1 200 OK\n\nOK", "sign", "--kind", "lacent-response", "--secret", "k", "--merchant-id", "m-3")
	_, refreshed, _ := piped(t, inbank.Message.Body, "sign", "--fresh")
	_, message, _ := strings.Cut(inbank.Signed, ".")
	if strings.Contains(refreshed, "1553072069") {
		t.Errorf("--fresh keeps the timestamp: %s", refreshed)
	}
	for _, c := range []struct {
		input string
		args  []string
		code  int
		want  string
	}{
		{"", []string{"verify", link.Message.URL}, 0, "valid:   LinkPay link\n"},
		{"", []string{"verify", saved(t, inbank.Message.Body+"\r\n"), "--secret", "test-key"}, 0, "string:  " + inbank.Signed + "\n"},
		{inbank.Message.Body, []string{"verify", "--config", config, "--account", "ci"}, 0, "account: ci"},
		{others, []string{"verify", "-", "--config", config}, 0, "account: ci"},
		{response, []string{"verify", "--secret", "k", "--merchant-id", "m-3"}, 0, "Lacent response"},
		{refreshed, []string{"verify"}, 0, "valid:"},
		{response, []string{"verify", "--secret", "k"}, 1, "--merchant-id gives another"},
		{others, []string{"verify"}, 1, "must be the merchant id, merchant-1"},
		{inbank.Message.Body, []string{"verify"}, 1, "invalid: Inbank callback or return\ncause:   none of the usual"},
		{"message={%1B[2J}&hmac=&timestamp=1", []string{"verify"}, 1, `"1.{\x1b[2J}"`},
		{"/lp?" + link.Signed, []string{"verify"}, 1, `there is no "hmac" parameter`},

		{"", []string{"sign", "/lp?" + link.Signed}, 0, "/lp?" + link.Signed + "&hmac=" + link.Signature + "\n"},
		{message + "\n", []string{"sign", "--kind", "inbank-return", "--secret", "test-key", "--timestamp", "1553072069"}, 0, inbank.Message.Body + "\n"},
		{
			"", []string{"sign", post.Message.URL, "--body", saved(t, post.Message.Body), "--nonce", "nonce-0001", "--timestamp", "1558432800", "--print", "header"},
			0, "X-Authorization: " + post.Message.Headers["X-Authorization"] + "\n",
		},
		{"payment_state=settled", []string{"sign", "--nonce", "n", "--timestamp", "1", "--print", "string"}, 0, "hmac_fields=hmac_fields,nonce,payment_state,timestamp&nonce=n&"},

		{" \n", []string{"verify"}, 2, "standard input: it is empty"},
		{"", []string{"verify", "missing.txt"}, 2, "open missing.txt"},
		{"hello", []string{"verify"}, 2, "no HTTP message, form, JSON body or URL"},
		{"a=b", []string{"verify"}, 2, "give --kind"},
		{"a=b", []string{"verify", "--kind", "lacent-request"}, 2, "its path is signed"},
		{"a=b", []string{"verify", "--kind", "linkpay-callback"}, 2, "must be a form with"},
		{"/lp?linkpay_token=1\n&hmac=1", []string{"verify"}, 2, "on one line"},
		{"/lp?linkpay_token=1&amp;hmac=1", []string{"verify"}, 2, "copied from HTML"},
		{"POST /\nHost: a\nb c\n\n", []string{"verify"}, 2, `"b c" is no header`},
		{"curl http://shop.example", []string{"verify"}, 2, "a curl command"},
		{"/hook?payment_reference=1&event_name=status_updated", []string{"verify"}, 2, "style reference has no signature"},
		{strings.Repeat("x", longestMessage+1), []string{"verify"}, 2, "over 4 MiB"},
		{link.Message.URL, []string{"verify", "--secret", ""}, 2, "is empty"},
		{link.Message.URL, []string{"verify", "--account", "ci"}, 2, `no account "ci"`},
		{link.Message.URL, []string{"sign", "--algorithm", "sha1"}, 2, "takes only the HMAC-SHA256"},
		{link.Message.URL, []string{"sign", "--print", "header"}, 2, "in no header"},
		{post.Message.URL, []string{"sign", "--timestamp", "1558432800000"}, 2, "in milliseconds"},
		{post.Message.URL, []string{"sign", "--nonce", "a\nb"}, 2, "letters, digits and dashes"},
	} {
		code, stdout, stderr := piped(t, c.input, c.args...)
		if c.code == exitUnreadable {
			stdout, stderr = stderr, stdout
		}
		if code != c.code || !strings.Contains(stdout, c.want) || stderr != "" && c.args[0] == "verify" {
			t.Errorf("%.80q into %q: exit %d, want %d and %q:\n%s%s", c.input, c.args, code, c.code, c.want, stdout, stderr)
		}
	}
}

func TestKindsAreThoseOfTheSimulators(t *testing.T) {
	t.Parallel()
	tool, err := sandbox.Signatures(nil, 0)
	if err != nil {
		t.Fatal(err)
	}
	if _, out := sandboxSays(t, "completion", "bash", "--line=sandbox verify --kind "); out != strings.Join(tool.Kinds(), "\n")+"\n" {
		t.Errorf("--kind completes to %q, and the kinds are %v", out, tool.Kinds())
	}
}
