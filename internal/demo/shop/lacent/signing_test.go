package lacent

import (
	"testing"

	"paysandbox/internal/demo/shop/flow"
)

// The vectors were computed with OpenSSL.
func TestSignaturesMatchVectors(t *testing.T) {
	config := Config{MerchantID: "merchant-1", Secret: "sandbox-secret"}
	for content, want := range map[string]string{
		onlinePath + `;{ "key1": "value1" }`: "GKwogeP5FJixN3XrtYlurnJM6Y1N9sc2Zj5lEOjDPRM=",
		statusPath + "12345678;":             "ygylR/RIl7f4vuM2LPzA77oWFTrelPZp/XXfzRh9WEw=",
		`{"decision":"Accepted"}`:            "MhxuU9x+bACwae6omi7hnTs+qEXN5l9e+ouMH7PyX50=",
		"":                                   "Tj/Oq0CHI5j2A+mvOd9ZheLmgXnmD03geOMqzbWCGJE=",
	} {
		if got := config.signContent("1558432800", "nonce-0001", content); got != want {
			t.Errorf("%q: got %s, want %s", content, got, want)
		}
	}

	m, err := New(config, flow.Env{}).readReturn("timestamp=1558432800&decision=Accepted" +
		"&decisionDateTime=2019-05-21T10%3A00%3A00.000Z&merchantRequestReference=order+42&nonce=nonce-0001" +
		"&paymentMethod=Credit&paymentRequestId=00000000-0000-4000-8000-000000000001&requestedPaymentAmount=57895" +
		"&shaSign=R1gG%2BxOUgGLQwrT1kyxNUj3YjyfR7gVFAmDvDDI%2BdJA%3D")
	if err != nil || m.Expected != "R1gG+xOUgGLQwrT1kyxNUj3YjyfR7gVFAmDvDDI+dJA=" || m.Forged() {
		t.Errorf("the return was read as %+v, %v", m, err)
	}
}
